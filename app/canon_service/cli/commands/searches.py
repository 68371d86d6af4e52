"""Searching a collection by likeness, fragment, substructure, name or metadata."""

from collections.abc import Iterable, Iterator
from typing import Annotated

from typer import Argument, Option, Typer

from canon_core import InvalidInput
from canon_service.cli.asking import with_warnings
from canon_service.cli.commands.lookups import PANEL, as_read_by
from canon_service.cli.connection import RegistryConnection
from canon_service.cli.declaring import command
from canon_service.cli.listing import list_pages, names_of
from canon_service.cli.options import Collection, File, Limit, Reading, given
from canon_service.cli.output import Json, Output, counted
from canon_service.cli.sources import inputs, only_record, source_of
from canon_service.cli.status import Status, status_of_verdict

commands = Typer()


@command(commands, panel=PANEL)
def similar(
    collection: Collection,
    file: File,
    *,
    limit: Annotated[int, Option(min=1, max=1000, help="How many.")] = 10,
    output: Output,
    reading: Reading,
    connection: RegistryConnection,
) -> Status:
    """List the structures most like this one, by the Tanimoto coefficient of their fragments.

    The collection needs a fragment radius. Exits with 1 if none shares a fragment.
    """
    inputs([file])
    with connection.open() as backend, output.bar.showing("Working"):
        record = only_record(file, as_read_by(backend, collection, reading))
        fields = {"graph": source_of(record), "similar": limit}
        answer = backend.look_up(collection, fields | reading.for_request())
    if output.answer(with_warnings(answer, record.warnings)):
        found = answer["similar"]
        output.rows([f"{m['similarity']:.3f}", f"id {m['id']}", names_of(m)] for m in found)
    return status_of_verdict(bool(answer["similar"]))


@command(commands, panel=PANEL)
def find(
    collection: Collection,
    *,
    substructure: Annotated[
        str | None, Option(metavar="FILE", help="A structure that it contains, such as smiles:CO.")
    ] = None,
    smarts: Annotated[str | None, Option(help="A SMARTS that it contains.")] = None,
    text: Annotated[str | None, Option(help="Any part of a name, in any letter case.")] = None,
    metadata: Annotated[
        list[str] | None, Option(metavar="FIELD=VALUE", help="May be given several times.")
    ] = None,
    inchikey: Annotated[str | None, Option(help="Whole, or its first block.")] = None,
    atoms: Annotated[bool, Option("--atoms", help="Add the ids of the matched atoms.")] = False,
    limit: Limit = None,
    output: Output,
    reading: Reading,
    connection: RegistryConnection,
) -> Status:
    """List the structures that meet all the conditions given.

    A substructure or an InChIKey needs that index of the collection. Exits with 1 if none is found.
    """
    if substructure is not None and smarts is not None:
        raise InvalidInput("--substructure and --smarts exclude each other")
    fields = given(text=text, metadata=_field_values(metadata or ()), inchikey=inchikey)
    fields |= given(include_atoms=atoms, timeout=reading.timeout)

    def rows(match: Json) -> Iterator[list[str]]:
        matched = [" ".join(map(str, match["atoms"]))] if atoms else []
        yield [f"id {match['id']}", names_of(match), *matched]

    with connection.open() as backend:
        if smarts is not None:
            fields["substructure"] = {"format": "smarts", "data": smarts}
        elif substructure is not None:
            inputs([substructure])
            record = only_record(substructure, as_read_by(backend, collection, reading))
            fields["substructure"] = source_of(record)

        def page(paging: Json) -> Json:
            answer = backend.find(collection, fields | paging)
            if paging["cursor"] is None:
                for warning in answer["warnings"]:
                    output.remark(f"warning: {warning}")
            return answer

        return status_of_verdict(list_pages(output, page, rows, limit) > 0)


@command(commands, panel=PANEL)
def containing(
    collection: Collection,
    fragment: Annotated[str, Argument(help="A key from canon fragments, at its radius.")],
    limit: Limit = None,
    *,
    output: Output,
    connection: RegistryConnection,
) -> Status:
    """List the structures that contain a fragment, and how often.

    The collection needs a fragment radius. Exits with 1 if there are none.
    """

    def rows(match: Json) -> Iterator[list[str]]:
        yield [f"id {match['id']}", counted(match["count"], "time"), names_of(match)]

    with connection.open() as backend:

        def page(paging: Json) -> Json:
            answer = backend.look_up(collection, {"fragment": fragment, **paging})
            return {"items": answer["matches"], "next_cursor": answer["next_cursor"]}

        return status_of_verdict(list_pages(output, page, rows, limit) > 0)


def _field_values(pairs: Iterable[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for pair in pairs:
        field, equals, value = pair.partition("=")
        if not equals:
            raise InvalidInput(f"--metadata takes FIELD=VALUE, not {pair[:80]!r}")
        if values.setdefault(field, value) != value:
            raise InvalidInput(f"--metadata gives two values for {field[:80]!r}")
    return values
