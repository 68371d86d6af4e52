"""Whole files: finding their duplicates, importing them, and exporting and checking collections."""

import gzip
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import IO, Annotated

from typer import Argument, Option, Typer

from canon_core import InvalidInput
from canon_service.cli.backend import Backend
from canon_service.cli.connection import Connection, RegistryConnection
from canon_service.cli.declaring import command
from canon_service.cli.options import Cluster, Collection, Files, Level, Reading, one_of
from canon_service.cli.output import Json, Output, counted
from canon_service.cli.reports import Report, describe
from canon_service.cli.saving import saving
from canon_service.cli.sources import Source, named_after_file
from canon_service.cli.status import Status
from canon_service.cli.titles import Titles
from canon_service.operations.answers import Lines

commands = Typer()
PANEL = "Files"

_EXPORTS = ("ndjson", "sdf", "csv")


@command(commands, panel=PANEL)
def dedupe(
    files: Files = None,
    *,
    level: Level = "exact",
    against: Annotated[
        list[str] | None,
        Option(metavar="OTHER", help="What this file holds is a repeat too. Repeat it for more."),
    ] = None,
    file: Annotated[
        Path | None,
        Option("--output", "-o", metavar="OUT", help="Write the file without its repeats."),
    ] = None,
    output: Output,
    reading: Reading,
    connection: Connection,
    cluster: Cluster = None,
) -> Status:
    """List the records that repeat an earlier one. Nothing is stored."""
    report = Report(output, files, reading, level, against or ())
    with connection.open(cluster) as backend, closing(Titles()) as titles:

        def rows(line: Json) -> list[list[str]]:
            return [[f"{describe(line)} repeats {titles.of_first(line)}"]]

        with (
            report.across_files() as marked,
            report.writing(file, "unique", lambda s: marked(backend.deduplicate(s))) as work,
        ):
            report.hold(backend.deduplicate, titles.hold)
            report.run("Deduplicating", work, rows, shown=titles.repeats)
    report.sum_up("new", "duplicates", *(["in_against"] if against else []))
    return report.status()


@command(commands, "import", panel=PANEL)
def import_files(
    collection: Collection,
    files: Files = None,
    *,
    level: Level = "exact",
    output: Output,
    reading: Reading,
    connection: RegistryConnection,
    cluster: Cluster = None,
) -> Status:
    """Register every record, or restore an export. It is safe to run again after a break.

    Of several files, one that holds a single record with no name gives it the file's name.
    """
    report = Report(output, files, reading, level)
    with connection.open(cluster) as backend, report.across_files() as marked:

        def work(source: Source) -> Lines:
            named = named_after_file(source) if report.several else source
            return marked(backend.import_file(collection, named))

        report.run("Importing", work, lambda line: (), shown=lambda lines: [])
    report.sum_up("new", "duplicates")
    return report.status()


@command(commands, panel=PANEL)
def export(
    collection: Collection,
    format: Annotated[
        str | None,
        Option(
            "--format",
            "-f",
            callback=one_of(_EXPORTS),
            help="ndjson, sdf or csv; by default from the file's name, or else ndjson.",
        ),
    ] = None,
    file: Annotated[
        Path | None,
        Option("--output", "-o", help="Write this file, gzipped if its name ends in .gz."),
    ] = None,
    history: Annotated[
        bool, Option(help="Whether NDJSON carries the history, which holds what was deleted.")
    ] = True,
    *,
    connection: RegistryConnection,
) -> None:
    """Write a whole collection out. Importing the NDJSON restores it, in any database."""
    output = Output()
    file = None if file == Path("-") else file
    suffix = file.name.lower().removesuffix(".gz").rpartition(".")[2] if file else None
    format = format or (suffix if suffix in _EXPORTS else "ndjson")
    with ExitStack() as stack:
        backend = stack.enter_context(connection.open())
        write = stack.enter_context(_saving_export(file)).write if file else output.data
        bar = stack.enter_context(output.bar.showing("Exporting", "bytes"))
        for chunk in stack.enter_context(closing(backend.export(collection, str(format), history))):
            write(chunk)
            bar.done += len(chunk)


@command(commands, panel=PANEL)
def verify(
    collections: Annotated[
        list[str] | None, Argument(metavar="COLLECTION", help="By default, all of them.")
    ] = None,
    *,
    output: Output,
    connection: RegistryConnection,
    cluster: Cluster = None,
) -> Status:
    """Compute every stored key again, and report any difference.

    Exits with 1 if there is one.
    """
    with connection.open(cluster) as backend:
        names = collections or [found["name"] for found in backend.collections()]
        if not names:
            raise InvalidInput("there is no collection to verify: is this the right database?")
        problems = sum(_verify(backend, name, output) for name in names)
    return Status.NO if problems else Status.OK


def _verify(backend: Backend, name: str, output: Output) -> int:
    summary: Json = {}
    with output.bar.showing("Verifying"), closing(backend.verify(name)) as batches:
        for line in (line for lines in batches for line in lines):
            summary = line.get("summary", summary)
            if output.json:
                output.values([{"collection": name, **line}])
            elif "problem" in line:
                where = "" if line["id"] is None else f"structure {line['id']}: "
                output.line(f"{name}: {where}{line['problem']}")
    if not output.json:
        output.line(f"{name}: " + ", ".join(counted(n, what[:-1]) for what, n in summary.items()))
    return int(summary["problems"])


@contextmanager
def _saving_export(path: Path) -> Iterator[IO[bytes] | gzip.GzipFile]:
    with saving(path) as file:
        if path.suffix.lower() == ".gz":
            with gzip.GzipFile(path.name, "wb", 6, file) as compressed:
                yield compressed
        else:
            yield file
