"""Whole files: finding their duplicates, importing them, and exporting and checking collections."""

import gzip
import os
import signal
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import IO, Annotated, Any

from typer import Argument, Option, Typer

from canon_core import InvalidInput
from canon_service.cli.backend import Backend
from canon_service.cli.connection import Connection, RegistryConnection
from canon_service.cli.declaring import command
from canon_service.cli.options import Cluster, Collection, Files, Level, Reading, one_of
from canon_service.cli.output import Json, Output, counted
from canon_service.cli.reports import Report, describe
from canon_service.cli.sources import Source, named_after_file
from canon_service.cli.status import Status
from canon_service.operations.answers import Lines

commands = Typer()
PANEL = "Files"

_EXPORTS = ("ndjson", "sdf", "csv")


@command(commands, panel=PANEL)
def dedupe(
    files: Files = None,
    *,
    level: Level = "exact",
    output: Output,
    reading: Reading,
    connection: Connection,
    cluster: Cluster = None,
) -> Status:
    """List the records that repeat an earlier one. Nothing is stored."""
    report = Report(output, files, reading, level)
    # A temporary file, which SQLite unlinks, so that memory does not grow with the input.
    with connection.open(cluster) as backend, closing(sqlite3.connect("")) as firsts:
        firsts.execute("CREATE TABLE firsts (number INTEGER PRIMARY KEY, title)")

        def rows(line: Json) -> Iterator[list[str]]:
            if line["duplicate_of"] is None:
                firsts.execute("INSERT INTO firsts VALUES (?, ?)", (line["index"], describe(line)))
                return
            query = "SELECT title FROM firsts WHERE number = ?"
            (first,) = firsts.execute(query, [line["duplicate_of"]]).fetchone()
            yield [f"{describe(line)} repeats {first}"]

        with _across_files(report) as revise:
            report.run("Deduplicating", backend.deduplicate, rows, revise)
    report.sum_up("new", "duplicates")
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
    with connection.open(cluster) as backend, _across_files(report) as revise:

        def work(source: Source) -> Lines:
            named = named_after_file(source) if report.several else source
            return backend.import_file(collection, named)

        report.run("Importing", work, lambda line: (), revise)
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
        write = stack.enter_context(_replacing(file)).write if file else output.data
        bar = stack.enter_context(output.bar.showing("Exporting", "bytes"))
        for chunk in stack.enter_context(closing(backend.export(collection, str(format)))):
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
def _across_files(report: Report) -> Iterator[Any]:
    """What makes `duplicate_of` point into earlier files too, each of which was sent by itself."""
    if not report.several:
        yield None
        return
    from canon_service.registry.seen import FirstSeen
    from canon_service.stored import pack_key

    def revise(lines: list[Json]) -> None:
        keyed = [line for line in lines if "key" in line]
        keys = [pack_key(line["key"]) for line in keyed]
        earlier = seen.earlier(keys, [line["index"] for line in keyed], suspects=keys)
        for line, first in zip(keyed, earlier, strict=True):
            # An import has asked the database, which knows of the earlier files.
            if first is not None and line["duplicate_of"] is None and "duplicate" not in line:
                report.summary.update(new=-1, duplicates=1)
            line["duplicate_of"] = first

    with closing(FirstSeen[bytes]()) as seen:
        yield revise


@contextmanager
def _replacing(path: Path) -> Iterator[IO[bytes] | gzip.GzipFile]:
    """The file appears only once it is whole, so a failed export never replaces a good one."""
    in_place = path.exists() and not path.is_file()  # a device or a pipe
    target = path if in_place else path.resolve()
    draft = target if in_place else target.with_name(f".{target.name}.{os.getpid()}.part")
    with ExitStack() as cleanup:
        for stop in signal.SIGINT, signal.SIGTERM:
            if signal.getsignal(stop) is signal.SIG_DFL:  # there is now something to undo
                signal.signal(stop, lambda number, _: sys.exit(128 + number))
                cleanup.callback(signal.signal, stop, signal.SIG_DFL)
        try:
            file = cleanup.enter_context(open(draft, "wb"))
        except OSError as error:
            raise InvalidInput(f"{path} cannot be written: {error.strerror}") from None
        if not in_place:
            cleanup.callback(draft.unlink, missing_ok=True)
            if target.exists():
                draft.chmod(target.stat().st_mode)
        if path.suffix.lower() == ".gz":
            with gzip.GzipFile(path.name, "wb", 6, file) as compressed:
                yield compressed
        else:
            yield file
        file.flush()
        if not in_place:
            os.fsync(file.fileno())
            draft.replace(target)
