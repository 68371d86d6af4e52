"""Correcting and removing submissions, the history, and undoing."""

from collections.abc import Iterator
from typing import Annotated

from typer import Argument, Option, Typer

from canon_core import InvalidInput
from canon_service.cli.commands.collections import Erase, Id
from canon_service.cli.commands.lookups import PANEL, as_read_by, json_object
from canon_service.cli.connection import RegistryConnection
from canon_service.cli.declaring import command
from canon_service.cli.listing import list_pages
from canon_service.cli.options import Collection, Limit, Reading, Variant, given
from canon_service.cli.output import Json, Output, counted, literal
from canon_service.cli.sources import inputs, only_record, source_of

commands = Typer()
submissions = Typer(help="Correct or remove one submission of a structure.", no_args_is_help=True)

Number = Annotated[int, Argument(help="The submission's number, from canon structures show.")]


@command(submissions)
def correct(
    collection: Collection,
    id: Id,
    number: Number,
    *,
    name: Annotated[str | None, Option(help="The right name.")] = None,
    no_name: Annotated[bool, Option("--no-name", help="Remove the name.")] = False,
    metadata: Annotated[
        str | None, Option(metavar="JSON", help="An object that replaces the old one, or null.")
    ] = None,
    graph: Annotated[
        str | None,
        Option(metavar="FILE", help="The right structure: a file of one record, or FORMAT:TEXT."),
    ] = None,
    variant: Variant = None,
    output: Output,
    reading: Reading,
    connection: RegistryConnection,
) -> None:
    """Correct a name, metadata or structure. A new structure moves the submission to it."""
    if no_name and name is not None:
        raise InvalidInput("--no-name and --name exclude each other")
    if variant is not None and graph is None:
        raise InvalidInput("--variant needs --graph")
    fields = given(name=name, timeout=reading.timeout) | ({"name": None} if no_name else {})
    if metadata is not None:
        fields["metadata"] = None if metadata == "null" else json_object(metadata)
    with connection.open() as backend, output.bar.showing("Working"):
        if graph is not None:
            inputs([graph])
            record = only_record(graph, as_read_by(backend, collection, reading))
            fields["graph"] = source_of(record, variant)
        answer = backend.correct(collection, id, number, fields)
    if output.answer(answer):
        outcome = "corrected" if answer["id"] == id else "moved"
        output.line(
            outcome if answer["event"] else "unchanged", f"id {answer['id']}", answer["key"]
        )


@command(submissions, "delete")
def remove(
    collection: Collection,
    id: Id,
    number: Number,
    erase: Erase = False,
    *,
    output: Output,
    connection: RegistryConnection,
) -> None:
    """Remove one submission, and its structure with the last. canon undo brings it back."""
    with connection.open() as backend:
        backend.remove_submission(collection, id, number, erase)
    if output.answer({"deleted": number, "id": id}):
        output.line(f"{'erased' if erase else 'removed'} submission {number} of structure {id}")


@command(commands, panel=PANEL)
def history(
    collection: Collection,
    id: Annotated[int | None, Option(help="Only what touched this structure.")] = None,
    limit: Limit = None,
    *,
    output: Output,
    connection: RegistryConnection,
) -> None:
    """List who registered, changed or deleted what, the newest first."""

    def rows(event: Json) -> Iterator[list[object]]:
        what = ", ".join(_what_changed(event))
        yield [event["event"], event["at"], event["by"] or "-", event["action"], what]

    with connection.open() as backend:

        def page(paging: Json) -> Json:
            return backend.history(collection, given(id=id) | paging)

        if not list_pages(output, page, rows, limit) and not output.json:
            output.remark("no events")


@command(commands, panel=PANEL)
def undo(
    collection: Collection,
    event: Annotated[int, Argument(help="The event's number, from canon history.")],
    *,
    output: Output,
    connection: RegistryConnection,
) -> None:
    """Undo a correction or a deletion, with the same ids."""
    with connection.open() as backend, output.bar.showing("Working"):
        answer = backend.undo(collection, event)
    if output.answer(answer):
        output.line(f"undid event {event}", f"id {answer['id']}", answer["key"])


def _what_changed(event: Json) -> Iterator[str]:
    before, after = event.get("before"), event.get("after")
    if "undoes" in event:
        yield f"event {event['undoes']}"
    if "id" in event:
        moved = before and before["id"] != event["id"]
        yield f"id {before['id']} -> {event['id']}" if before and moved else f"id {event['id']}"
    if "number" in event:
        yield f"submission {event['number']}"
    for field in "structures", "submissions":
        if field in event:
            yield counted(event[field], field[:-1])
    if before and after:
        for field in "name", "metadata":
            if before[field] != after[field]:
                yield f"{field} {literal(before[field])} -> {literal(after[field])}"
        if before["graph"] != after["graph"]:
            yield "new graph"
    else:
        names = event.get("names", [(before or event).get("name")])
        yield from (literal(name) for name in names if name is not None)
    for name, change in event.get("settings", {}).items():
        yield f"{name} {literal(change.get('before'))} -> {literal(change.get('after'))}"
    if "undone_by" in event:
        yield f"undone by event {event['undone_by']}"
    if event.get("erased"):
        yield "erased"
