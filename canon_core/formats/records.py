"""What the readers take and give."""

import codecs
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from canon_core.errors import CanonError, InvalidInput
from canon_core.limits import Limits
from canon_core.schemes import SCHEME_1, Scheme
from canon_core.wording import listed as listed
from canon_core.wording import quoted as quoted

if TYPE_CHECKING:
    from canon_core.levels import Structure

Column: TypeAlias = str | int  # a column's header, or its number from 1

KEY = re.compile(r"[gm][0-9]+:[0-9a-f]{64}")  # in a file that was given back with its keys
VARIANT_FIELD = "canon_variant"  # the column or field of a file that gives a molecule its variant
# The options that describe one text. They may stand beside it in `{"format", "data"}`.
TEXT_OPTIONS = (
    "directed",
    "header",
    "smiles_column",
    "source_column",
    "target_column",
    "graph_column",
    "name_column",
)


@dataclass(frozen=True, slots=True)
class ReadOptions:
    node_labels: Sequence[str] = ("label",)
    edge_labels: Sequence[str] = ("label",)
    limits: Limits = field(default_factory=Limits)
    encoding: str | None = None  # of a file that has no byte-order mark
    smiles_column: Column | None = None
    directed: bool | None = None  # for the formats that cannot say
    scheme: Scheme = SCHEME_1  # under which molecules are read
    header: bool | None = None  # whether a table's first row names its columns
    source_column: Column | None = None
    target_column: Column | None = None
    graph_column: Column | None = None  # "" says that all the rows are one graph
    name_column: Column | None = None
    sheet: str | int | None = None
    keeps_ignored: bool = False  # whether a record is to have its `ignored`

    def __post_init__(self) -> None:
        for option in ("node_labels", "edge_labels"):
            names = getattr(self, option)
            names = (names,) if isinstance(names, str) else tuple(dict.fromkeys(names))
            object.__setattr__(self, option, names)
        if self.encoding is not None:
            object.__setattr__(self, "encoding", text_encoding(self.encoding))
        for option in ("name_column", "sheet"):  # a form sends an empty field for "not given"
            if getattr(self, option) == "":
                object.__setattr__(self, option, None)
        for option in (*TEXT_OPTIONS, "sheet"):
            value, is_flag = getattr(self, option), option in ("directed", "header")
            if value is None or (value in (True, False) if is_flag else _is_column(value)):
                continue
            expected = "true or false" if is_flag else "a name, or a number from 1"
            raise InvalidInput(f'"{option}" must be {expected}, not {quoted(value)}')


def _is_column(value: object) -> bool:
    return isinstance(value, str) or (type(value) is int and value > 0)


class RawRecord(NamedTuple):
    """One record, cut out of a file but not yet parsed."""

    format: str
    data: str
    line: int = 1
    name: str | None = None  # these two come from the file around `data`, such as a table's row
    metadata: dict[str, Any] | None = None
    warnings: tuple[str, ...] = ()
    error: CanonError | None = None  # what `parse` will raise
    borrowed_lines: int = 0  # how many lines at the top of `data` repeat the file's header
    settings: dict[str, Any] | None = None  # the TEXT_OPTIONS that the file around `data` settles
    member: str | None = None  # the file of an archive that holds it
    default_name: str | None = None  # for a record that turns out to have none


@dataclass(slots=True)
class Record:
    """A structure, and what its file says of it.

    `source` is JSON text that reads as the same structure without the rest of the file. `extra`
    holds the fields of an NDJSON line besides graph, name and metadata. `misread` is set on a
    stored submission that an earlier release read differently, and says what is wrong with it.
    """

    structure: "Structure"
    name: str | None = None
    metadata: dict[str, Any] | None = None
    warnings: tuple[str, ...] = ()
    source: str | None = None
    extra: Mapping[str, Any] | None = None
    misread: str | None = None
    # For each attribute that does not count, as "node" or "edge" and its name: the graph if it did.
    ignored: Mapping[tuple[str, str], "Structure"] | None = None


class AtLine(Exception):
    """A fault on a line of one record's text, counted from 1. It never leaves this package."""

    def __init__(self, line: int, error: CanonError | str) -> None:
        self.line = line
        self.error = InvalidInput(error) if isinstance(error, str) else error


DEFAULT_OPTIONS = ReadOptions()


def text_encoding(name: str) -> str:
    """Python's name for a character encoding."""
    try:
        known = codecs.lookup(name).name
        b"0000".decode(known, "replace")  # fails for codecs such as zlib and idna
    except (LookupError, ValueError):
        known = None
    if known is None or known in ("punycode", "unicode-escape", "raw-unicode-escape", "utf-7"):
        raise InvalidInput(f"unknown encoding {quoted(name)}: try utf-8, cp1252 or shift_jis")
    return known


def within(place: str, error: CanonError) -> CanonError:
    """The same kind of error, its message starting with `place`."""
    return type(error)(f"{place}: {error}")
