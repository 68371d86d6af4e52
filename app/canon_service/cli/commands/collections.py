"""Collections, and the structures stored in them."""

import sys
from dataclasses import dataclass
from functools import partial
from typing import Annotated

from typer import Abort, Argument, Option, Typer, confirm

from canon_core import InvalidInput
from canon_service.cli.backend import Backend
from canon_service.cli.commands.structures import formula_of
from canon_service.cli.connection import RegistryConnection
from canon_service.cli.declaring import command
from canon_service.cli.listing import following, list_pages, names_of
from canon_service.cli.options import (
    ChiralFlag,
    Cluster,
    Collection,
    EdgeLabels,
    Limit,
    NodeLabels,
    Salts,
    Timeout,
    comma_separated,
    given,
)
from canon_service.cli.output import Json, Output, counted, literal

collections = Typer(help="List, create, configure and delete collections.", no_args_is_help=True)
structures = Typer(help="List, show and delete stored structures.", no_args_is_help=True)

Id = Annotated[int, Argument(help="The id of the structure.")]
Erase = Annotated[bool, Option("--erase", help="From the history too: this cannot be undone.")]


@dataclass
class Settings:
    levels: Annotated[
        list[str] | None,
        Option(metavar="NAMES", help="All the levels to index, with commas; exact is always one."),
    ] = None
    node_labels: NodeLabels = None
    edge_labels: EdgeLabels = None
    chiral_flag: ChiralFlag = None
    salts: Salts = None
    fragment_radius: Annotated[
        int | None, Option(min=0, help="Index fragments, for canon similar and canon containing.")
    ] = None
    no_fragments: Annotated[bool, Option("--no-fragments", help="Drop that index.")] = False
    indexes: Annotated[
        list[str] | None,
        Option(metavar="NAMES", help="For canon find: substructure, inchikey, both, or ''."),
    ] = None
    timeout: Timeout = None

    def for_request(self) -> Json:
        if self.no_fragments and self.fragment_radius is not None:
            raise InvalidInput("--no-fragments and --fragment-radius exclude each other")
        return given(
            levels=comma_separated(self.levels),
            node_labels=comma_separated(self.node_labels),
            edge_labels=comma_separated(self.edge_labels),
            chiral_flag=self.chiral_flag,
            salts=comma_separated(self.salts),
            fragment_radius=self.fragment_radius,
            indexes=comma_separated(self.indexes),
            timeout=self.timeout,
        ) | ({"fragment_radius": None} if self.no_fragments else {})


@command(collections, "list")
def list_collections(*, output: Output, connection: RegistryConnection) -> None:
    """List the collections."""
    with connection.open() as backend:
        found = backend.collections()
    if output.json:
        output.values(found)
    elif found:
        rows = (
            [c["name"], f"{c['count']:,}", ",".join(c["levels"]), c["fragment_radius"]]
            for c in found
        )
        output.table(["name", "structures", "levels", "fragment radius"], rows)
        for collection in found:
            for warning in collection["warnings"]:
                output.remark(f"warning: {collection['name']}: {warning}")
    else:
        output.remark("no collections")


@command(collections, "show")
def show_collection(
    collection: Collection, *, output: Output, connection: RegistryConnection
) -> None:
    """Print a collection's settings and its count of distinct structures."""
    with connection.open() as backend:
        _print_collection(output, backend.collection(collection))


@command(collections)
def create(
    collection: Collection, *, settings: Settings, output: Output, connection: RegistryConnection
) -> None:
    """Create a collection. A first import or registration does too, with the defaults."""
    with connection.open() as backend:
        if any(found["name"] == collection for found in backend.collections()):
            raise InvalidInput(f"collection {collection!r} exists: use canon collections configure")
        _configure(backend, collection, settings, output, 0)


@command(collections)
def configure(
    collection: Collection,
    *,
    settings: Settings,
    output: Output,
    connection: RegistryConnection,
    cluster: Cluster = None,
) -> None:
    """Change the settings given, and index what is stored. Run it again to resume."""
    with connection.open(cluster) as backend:
        _configure(backend, collection, settings, output, backend.collection(collection)["count"])


@command(collections, "delete")
def delete_collection(
    collection: Collection,
    yes: Annotated[bool, Option("--yes", "-y", help="Do not ask first.")] = False,
    *,
    output: Output,
    connection: RegistryConnection,
) -> None:
    """Delete a collection for good, with all that it holds and its history."""
    with connection.open() as backend:
        count = backend.collection(collection)["count"]
        what = f"{collection} and its {counted(count, 'structure')}"
        if not (yes or _confirmed(f"Delete {what}?")):
            raise InvalidInput(f"nothing was deleted: pass --yes to delete {what}")
        with output.bar.showing("Deleting"):
            backend.delete_collection(collection)
    if output.answer({"deleted": collection}):
        output.line(f"deleted {what}")


@command(structures, "list")
def list_structures(
    collection: Collection,
    key: Annotated[str | None, Option(help="Only the one with this exact key.")] = None,
    name: Annotated[str | None, Option(help="Only those submitted under this name.")] = None,
    limit: Limit = None,
    *,
    output: Output,
    connection: RegistryConnection,
) -> None:
    """List the id, key and names of each structure."""
    with connection.open() as backend:
        list_pages(
            output,
            lambda paging: backend.structures(collection, given(key=key, name=name) | paging),
            lambda match: [[match["id"], match["key"], names_of(match)]],
            limit,
        )


@command(structures, "show")
def show_structure(
    collection: Collection, id: Id, *, output: Output, connection: RegistryConnection
) -> None:
    """Print a structure's keys, and its submissions as they came."""
    with connection.open() as backend:
        stored = backend.structure(collection, id, {})
        if stored.get("next_cursor"):
            rest = list(
                following(stored, "submissions", partial(backend.structure, collection, id))
            )
            stored.update(submissions=stored["submissions"] + rest, next_cursor=None)
    if not output.answer(stored):
        return
    keys = {f"{level} key": key for level, key in stored["keys"].items()}
    inchi = {"InChI": stored.get("inchi"), "InChIKey": stored.get("inchikey")}
    output.facts({"id": stored["id"], "molecule": formula_of(stored), **inchi, **keys})
    for submission in stored["submissions"]:
        output.line()
        output.facts(
            {
                "number": submission.get("number"),
                "submitted": submission["created_at"],
                "name": submission["name"],
                "metadata": submission["metadata"] and literal(submission["metadata"]),
                "graph": literal(submission["graph"]),
            }
        )


@command(structures, "delete")
def delete_structure(
    collection: Collection,
    id: Id,
    erase: Erase = False,
    *,
    output: Output,
    connection: RegistryConnection,
) -> None:
    """Delete a structure and its submissions. canon undo brings them back."""
    with connection.open() as backend:
        backend.delete_structure(collection, id, erase)
    if output.answer({"deleted": id}):
        output.line(f"{'erased' if erase else 'deleted'} structure {id}")


def _confirmed(question: str) -> bool:
    try:
        return sys.stdin.isatty() and confirm(question, err=True)
    except Abort:
        return False


def _configure(backend: Backend, name: str, settings: Settings, output: Output, size: int) -> None:
    with output.bar.showing("Indexing") as bar:

        def advance(structures: int) -> None:
            bar.done += structures
            bar.fraction = bar.done / max(size, bar.done, 1)

        answer = backend.configure(name, settings.for_request(), advance)
    _print_collection(output, answer)


def _print_collection(output: Output, collection: Json) -> None:
    if output.answer(collection):
        output.facts(
            {
                "name": collection["name"],
                "structures": f"{collection['count']:,}",
                "levels": ", ".join(collection["levels"]),
                "node labels": ", ".join(collection["node_labels"]) or "(none)",
                "edge labels": ", ".join(collection["edge_labels"]) or "(none)",
                "chiral flag": "relative" if collection.get("chiral_flag") == "relative" else None,
                "salts": ", ".join(collection.get("salts", ())) or None,
                "fragment radius": collection["fragment_radius"],
                "indexes": ", ".join(collection.get("indexes", ())) or None,
                "still indexing": ", ".join(collection["pending"]) or None,
                "schemes": ", ".join(collection["schemes"].values()),
                "RDKit": collection["rdkit_version"],
                "created": collection["created_at"],
            }
        )
