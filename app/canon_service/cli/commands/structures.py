"""Questions about structures. None stores anything."""

import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

from canon_core import METHODS, InvalidInput
from canon_service.cli.asking import ask
from canon_service.cli.connection import Connection
from canon_service.cli.declaring import command
from canon_service.cli.options import File, Files, Level, Reading, Variant, one_of
from canon_service.cli.output import Json, Output, arrows, literal, literals
from canon_service.cli.reports import Report, label, one_by_one
from canon_service.cli.sources import STANDARD_INPUT
from canon_service.cli.status import Status, status_of_verdict

commands = Typer()
PANEL = "Structures"


@command(commands, panel=PANEL)
def key(
    files: Files = None,
    *,
    level: Level = "exact",
    trace: Annotated[bool, Option("--trace", help="Print the trace after the key.")] = False,
    variant: Variant = None,
    file: Annotated[
        Path | None,
        Option("--output", "-o", metavar="OUT", help="Write the file with a key on each record."),
    ] = None,
    output: Output,
    reading: Reading,
    connection: Connection,
) -> Status:
    """Print the key and the name of each record."""

    def rows(line: Json) -> Iterator[list[object]]:
        yield [line["key"], *([line["trace"]] if trace else []), *filter(None, [label(line)])]

    report = Report(output, files, reading, level)
    if file is not None:
        if trace or variant is not None:
            raise InvalidInput("--output takes neither --trace nor --variant")
        with (
            connection.open() as backend,
            report.writing(file, "keyed", backend.deduplicate) as work,
        ):
            report.run("Keying", work, lambda line: ())
        report.sum_up("new", "duplicates")
        return report.status()
    with connection.open() as backend:

        def canonical(fields: Json) -> Json:
            return backend.perform("canonical", fields | reading.for_request() | {"level": level})

        whole_answers = trace or output.json or variant is not None
        report.run(
            "Keying",
            partial(one_by_one, canonical, variant=variant) if whole_answers else backend.keys,
            rows,
        )
    if not report.summary["records"]:
        raise InvalidInput("the input holds no record")
    return report.status()


@command(commands, panel=PANEL)
def compare(
    a: File,
    b: File,
    *,
    level: Level = "exact",
    method: Annotated[
        str,
        Option(
            callback=one_of(METHODS),
            help=f"One of {', '.join(METHODS)}. Only exact always decides.",
        ),
    ] = "exact",
    output: Output,
    reading: Reading,
    connection: Connection,
) -> Status:
    """Say whether two structures are the same, with a verified mapping or a reason.

    Exits with 0 if they are, 1 if they differ, and 3 if that stays undecided.
    """
    pair = {"a": a, "b": b}
    answer = ask(connection, output, reading, "isomorphism", pair, level=level, method=method)
    if output.answer(answer):
        verdict = {True: "same", False: "different", None: "undecided"}[answer["isomorphic"]]
        output.line(f"{verdict}: {answer['reason']}" if answer["reason"] else verdict)
        facts = {side: formula_of(about) for side, about in answer.get("molecules", {}).items()}
        output.facts(facts | {"mapping": arrows(answer["mapping"] or ()) or None})
    return status_of_verdict(answer["isomorphic"])


@command(commands, panel=PANEL)
def automorphisms(
    file: File, *, level: Level = "exact", output: Output, reading: Reading, connection: Connection
) -> None:
    """Print the symmetry group: its exact order, its orbits and its generators."""
    answer = ask(connection, output, reading, "automorphisms", {"graph": file}, level=level)
    if output.answer(answer):
        output.facts(
            {
                "molecule": formula_of(answer),
                "order": answer["order"],
                "orbits": classes(answer["orbits"]),
                "generators": len(answer["generators"]),
            }
        )
        output.rows([f"  {_cycles(moves)}"] for moves in answer["generators"])


@command(commands, panel=PANEL)
def fragments(
    file: File,
    *,
    radius: Annotated[int, Option("--radius", "-r", min=0, help="In edges from the centre.")] = 1,
    level: Level = "exact",
    output: Output,
    reading: Reading,
    connection: Connection,
) -> None:
    """Print the key, count, trace and centres of each distinct neighbourhood of a vertex."""
    answer = ask(
        connection, output, reading, "fragments", {"graph": file}, level=level, radius=radius
    )
    if output.answer(answer):
        found = answer["fragments"]
        output.rows([f["key"], f["count"], f["trace"], literals(f["centres"])] for f in found)


@command(commands, panel=PANEL)
def decode(
    trace: Annotated[str, Argument(help="A trace, or - to read one from standard input.")],
    *,
    output: Output,
    connection: Connection,
) -> None:
    """Print the canonical graph of a trace, as node-link JSON."""
    if trace == STANDARD_INPUT:
        trace = sys.stdin.buffer.read().decode(errors="surrogateescape").rstrip("\r\n")
    with connection.open() as backend:
        answer = backend.perform("decode", {"trace": trace})
    if output.answer(answer):
        output.values([answer["graph"]])


def formula_of(answer: Json) -> str | None:
    return f"{answer['formula']} {answer['smiles']}" if "formula" in answer else None


def classes(parts: list[list[object]]) -> str:
    return " ".join(f"{{{literals(part)}}}" for part in parts)


def _cycles(moves: list[list[object]]) -> str:
    """A permutation in cycle notation."""
    image = {literal(u): literal(v) for u, v in moves}
    cycles = []
    for node in list(image):
        cycle = []
        while node in image:
            cycle.append(node)
            node = image.pop(node)
        if cycle:
            cycles.append(f"({' '.join(cycle)})")
    return "".join(cycles)
