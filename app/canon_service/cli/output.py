"""All that a command prints. Results go to standard output and remarks to standard error.

Names, labels and messages come from files and servers, so none may drive the terminal.
"""

import json
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, TextIO

import msgspec
from typer import Option

from canon_service.cli.progress import Bar

Json = dict[str, Any]

_BEYOND_ASCII_TEXT = re.compile(r"[^\t\n -~]")
_encoder = msgspec.json.Encoder()


@dataclass
class Output:
    json: Annotated[
        bool, Option("--json", help="Print the answers of the HTTP API, one JSON value a line.")
    ] = False
    bar: Bar = field(default_factory=Bar, init=False)
    aside: bool = field(default=False, init=False)  # standard output is taken by a file

    def rows(self, rows: Iterable[Sequence[object]]) -> None:
        """A line for each row, with tabs between its cells."""
        self.data("".join("\t".join(map(shown, row)) + "\n" for row in rows).encode())

    def line(self, *cells: object) -> None:
        self.rows([cells])

    def values(self, values: Iterable[object]) -> None:
        self.data(_encoder.encode_lines(values))

    def answer(self, answer: Json) -> bool:
        """Print `answer` whole if JSON is wanted. If not, print its warnings and return True."""
        if self.json:
            self.values([answer])
        else:
            for warning in warnings_of(answer):
                self.remark(f"warning: {warning}")
        return not self.json

    def facts(self, facts: Mapping[str, object]) -> None:
        """Names and values in two columns, without the values that are None."""
        known = {name: value for name, value in facts.items() if value is not None}
        width = max(map(len, known), default=0)
        self.rows([f"{name:{width}}  {shown(value)}"] for name, value in known.items())

    def table(self, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        """Columns that line up. Nothing is cut or folded, so that a key can be copied."""
        from rich.cells import cell_len

        cells = [header, *([shown(cell) for cell in row] for row in rows)]
        widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
        padded = (
            [text + " " * (width - cell_len(text)) for text, width in zip(row, widths, strict=True)]
            for row in cells
        )
        self.rows(["  ".join(row).rstrip()] for row in padded)

    def data(self, content: bytes) -> None:
        """A file or a pipe gets `content` as it is; a terminal gets control characters escaped."""
        stream = sys.stderr if self.aside else sys.stdout
        if stream.isatty():
            text = content.decode(errors="replace").replace("\r\n", "\n")
            content = _BEYOND_ASCII_TEXT.sub(lambda found: shown(found[0]), text).encode()
        self._write(stream, content)

    def remark(self, text: str) -> None:
        self._write(sys.stderr, f"{shown(text)}\n".encode())

    def _write(self, stream: TextIO, content: bytes) -> None:
        if content and stream.isatty():
            with self.bar.hidden():
                _write_all(stream, content)
        else:
            _write_all(stream, content)


def warnings_of(answer: Json) -> list[str]:
    """Its warnings, and what its level left out of the structure."""
    warnings = list(answer.get("warnings", ()))
    if removed := answer.get("details", {}).get("removed"):
        parts = dict.fromkeys(f"{part['name']} ({part['formula']})" for part in removed)
        warnings.append(f"this level leaves out {', '.join(parts)}")
    return warnings


def shown(value: object) -> str:
    """`value` on one line, with whatever cannot be printed escaped as JSON escapes it."""
    text = "" if value is None else str(value)
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else _escaped(c) for c in text)


def literal(value: object) -> str:
    """An id or a label: a plain word as it is, and anything else as JSON."""
    if isinstance(value, str) and value.isidentifier() and value not in ("true", "false", "null"):
        return value
    return _encoder.encode(value).decode()


def literals(values: Iterable[object]) -> str:
    return " ".join(map(literal, values))


def arrows(pairs: Iterable[Sequence[object]]) -> str:
    return ", ".join(f"{literal(source)} -> {literal(target)}" for source, target in pairs)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _escaped(character: str) -> str:
    return "\\u007f" if character == "\x7f" else json.dumps(character)[1:-1]


def _write_all(stream: TextIO, content: bytes) -> None:
    rest = memoryview(content)
    while rest:  # with `python -u` the stream is raw, and may take only a part
        rest = rest[stream.buffer.write(rest) :]
    stream.buffer.flush()
