"""The user's own file back: without its repeats, or with a key on every record."""

from collections.abc import Callable
from contextlib import closing
from pathlib import PurePath
from tempfile import TemporaryFile

import msgspec

from canon_core.errors import InvalidInput
from canon_core.formats import Verdict
from canon_core.formats.rewriting.verdicts import Output
from canon_service.operations.answers import Line, Lines
from canon_service.operations.files.input import InputFile
from canon_service.operations.files.ledger import NOT_READ

_encode = msgspec.json.Encoder().encode_lines
_decode = msgspec.json.Decoder(Verdict).decode


def with_output(
    report: Lines,
    file: InputFile,
    kind: Output,
    write: Callable[[bytes], object],
    name: str | None = None,
) -> Lines:
    """Pass on the `report` that deduplicates `file`, and write the file out before its summary.

    The file is read again from its start, so its stream must be able to seek. The output is
    compressed as `name` says, or without one as the input is. A file that breaks midway raises
    before anything is written, since its remaining records would be lost.
    """
    with TemporaryFile() as verdicts, closing(report):
        for lines in report:
            verdicts.write(_encode([_verdict(line) for line in lines if "index" in line]))
            if lines and "summary" in lines[-1]:
                verdicts.seek(0)
                for chunk in file.rewritten(map(_decode, verdicts), kind, name):
                    write(chunk)
            yield lines


def output_name(name: str | None, kind: Output) -> str:
    """`train.csv.gz` gives `train.unique.csv.gz`."""
    stem, dot, suffixes = PurePath(name or "records").name.partition(".")
    return f"{stem}.{kind}{dot}{suffixes}"


def _verdict(line: Line) -> Verdict:
    if error := line.get("error"):
        if error["detail"].endswith(NOT_READ):
            raise InvalidInput(f"{error['detail']}, so nothing was written")
        return Verdict(error=error["detail"])
    first = line["duplicate_of"]
    return Verdict(line["key"], f"against {first}" if "in_against" in line else first)
