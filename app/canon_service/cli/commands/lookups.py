"""Putting one structure into a collection, and finding structures there."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Annotated

import msgspec
from typer import Option, Typer

from canon_core import CanonError, InvalidInput
from canon_core.schemes import SCHEME_2
from canon_service.cli.asking import with_warnings
from canon_service.cli.backend import Backend
from canon_service.cli.connection import RegistryConnection
from canon_service.cli.declaring import command
from canon_service.cli.listing import following, list_pages, names_of, related_rows
from canon_service.cli.options import Collection, File, Files, Level, Limit, Reading, Variant, given
from canon_service.cli.output import Json, Output, arrows, counted
from canon_service.cli.reports import Report, describe, one_by_one
from canon_service.cli.sources import inputs, only_record, source_of
from canon_service.cli.status import Status, status_of_verdict
from canon_service.stored import scheme_with

commands = Typer()
PANEL = "Registry"


@command(commands, panel=PANEL)
def register(
    collection: Collection,
    file: File,
    *,
    name: Annotated[str | None, Option(help="By default, the record's own.")] = None,
    metadata: Annotated[str | None, Option(metavar="JSON", help="An object to keep.")] = None,
    variant: Variant = None,
    level: Level = "exact",
    output: Output,
    reading: Reading,
    connection: RegistryConnection,
) -> None:
    """Store one structure, and say whether it was known."""
    fields = given(level=level, name=name, metadata=metadata and json_object(metadata))
    inputs([file])
    with connection.open() as backend, output.bar.showing("Working"):
        record = only_record(file, as_read_by(backend, collection, reading))
        own = given(graph=source_of(record, variant), name=record.name, metadata=record.metadata)
        answer = backend.register(collection, own | fields | reading.for_request())
    answer = with_warnings(answer, record.warnings)
    if output.answer(answer):
        output.line("known" if answer["duplicate"] else "new", f"id {answer['id']}", answer["key"])
        output.rows(related_rows(answer))


@command(commands, panel=PANEL)
def lookup(
    collection: Collection,
    files: Files = None,
    *,
    key: Annotated[str | None, Option(help="Look up this key instead of a file.")] = None,
    mapping: Annotated[
        bool, Option("--mapping", help="Add a verified mapping onto each match.")
    ] = False,
    variant: Variant = None,
    level: Level = "exact",
    output: Output,
    reading: Reading,
    connection: RegistryConnection,
) -> Status:
    """Have we seen these before?

    Exits with 0 if every record is found, and 1 if any is not.
    """
    with connection.open() as backend:
        if key is not None:
            if files or mapping or variant is not None:
                raise InvalidInput("--key takes no file, --mapping or --variant")
            answer = _with_all_matches(backend, collection, key, level)
            if output.answer(answer):
                output.rows(row[1:] for row in _match_rows(answer, ""))
            return status_of_verdict(answer["found"])
        work = partial(backend.look_up_file, collection)
        if mapping or variant is not None:
            reading = as_read_by(backend, collection, reading)
            fields = reading.for_request() | {"level": level, "include_mapping": mapping}
            work = partial(
                one_by_one,
                lambda graph: backend.look_up(collection, fields | graph),
                variant=variant,
            )
        report = Report(output, files, reading, level)
        report.run("Looking up", work, lambda line: _match_rows(line, describe(line)))
    if not report.summary["records"]:
        raise InvalidInput("the input holds no record")
    if output.json or report.summary["records"] > 1:
        report.sum_up("found", "missing")
    return report.status() or status_of_verdict(not report.summary["missing"])


@command(commands, panel=PANEL)
def duplicates(
    collection: Collection,
    level: Level = "exact",
    limit: Limit = None,
    *,
    output: Output,
    connection: RegistryConnection,
) -> None:
    """List the groups that were submitted more than once, or that are equal at a level."""

    def rows(group: Json) -> Iterator[list[str]]:
        yield [group["key"], counted(group["submissions"], "submission")]
        rest = following(group, "matches", _matches_of(backend, collection, group["key"], level))
        for match in chain(group["structures"], rest):
            yield [f"  id {match['id']}", names_of(match)]

    with connection.open() as backend:

        def page(paging: Json) -> Json:
            return backend.duplicates(collection, {"level": level, **paging})

        if not list_pages(output, page, rows, limit) and not output.json:
            output.remark(f"no duplicates at level {level}")


def _matches_of(backend: Backend, collection: str, key: str, level: str) -> Callable[[Json], Json]:
    """A function that gets a further page of the structures that have a key."""
    fields = {"key": key, "level": level, "related": False}
    return lambda paging: backend.look_up(collection, fields | paging)


def _with_all_matches(backend: Backend, collection: str, key: str, level: str) -> Json:
    answer = backend.look_up(collection, {"key": key, "level": level})
    if answer.get("next_cursor"):
        rest = list(following(answer, "matches", _matches_of(backend, collection, key, level)))
        answer.update(matches=answer["matches"] + rest, next_cursor=None)
    return answer


def _match_rows(answer: Json, record: str) -> Iterator[list[str]]:
    for match in answer["matches"]:
        mapping = [arrows(match["mapping"])] if "mapping" in match else []
        yield [record, "found", f"id {match['id']}", names_of(match), *mapping]
    if not answer["matches"]:
        yield [record, "not found"]
    if (more := answer.get("match_count", 0) - len(answer["matches"])) > 0:
        yield [record, "found", f"{more:,} more, which --key {answer['key']} lists"]
    yield from ([record, *row] for row in related_rows(answer))


def as_read_by(backend: Backend, collection: str, reading: Reading) -> Reading:
    """Read as the collection will, or the warnings would be about other attributes or rules."""
    with suppress(CanonError):  # the request itself says what is wrong, or makes the collection
        settings = backend.collection(collection)
        unset = [name for name in ("node_labels", "edge_labels") if getattr(reading, name) is None]
        scheme = (scheme_with(settings["schemes"]) or SCHEME_2).number
        return replace(reading, scheme=scheme, **{name: settings[name] for name in unset})
    return reading


def json_object(text: str) -> msgspec.Raw:
    try:
        msgspec.json.decode(text, type=dict[str, msgspec.Raw])
    except (msgspec.DecodeError, RecursionError) as error:
        raise InvalidInput(f"--metadata must be a JSON object: {error}") from None
    return msgspec.Raw(text)
