from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import AnyStr, Literal

from canon_core.indexed import IndexedGraph
from canon_core.limits import Limits
from canon_core.schemes import Scheme
from canon_core.search import Strategy

class OutOfTime(Exception): ...

def label(graph: IndexedGraph, scheme: int, seconds: float, /) -> tuple[str, list[int]]:
    """The trace and the order, in the scheme of that number."""

def group(
    graph: IndexedGraph, seconds: float, /
) -> tuple[list[int], list[int], list[dict[int, int]]]:
    """Numbers whose product is the order, the least vertex of each orbit, and the generators."""

def search(
    graph: IndexedGraph, strategy: Strategy, tree_limit: int, seconds: float, /
) -> tuple[list[int], tuple[int, ...], list[tuple[int, int, int, int, bool, str]], bool]:
    """The order, the fields of SearchStats, the tree, and whether `tree_limit` cut it short.

    A node of the tree is its parent, vertex, depth, cell count, whether it is a leaf, and its fate.
    """

def pick(ids: Sequence[Hashable], order: list[int], /) -> list[Hashable]:
    """`ids[v]` for each `v` of `order` that has one."""

class KeyTable:
    """A compact dictionary from keys of 33 bytes to integers."""

    def __len__(self) -> int: ...
    def setdefault(self, key: bytes, number: int, /) -> int: ...
    def sorted_items(self, start: int, end: int, /) -> list[tuple[bytes, int]]:
        """That slice of the items in the order of their keys. Nothing can be added afterwards."""

def keys(
    items: Sequence[object],
    format: str,
    level: str,
    scheme: Scheme,
    limits: Limits,
    prefix: AnyStr,
    seconds: float,
    turn: float,
    check: Callable[[], object] | None,
    /,
) -> tuple[list[AnyStr | Literal[False] | None], dict[int, str], dict[int, str]]:
    """The batch call, which `canon_core.compiled.keys` describes."""

def sha256(text: bytes, portably: bool, /) -> bytes:
    """The batch call's hash, for tests; with `portably`, without the processor's instructions."""

def read_graph(
    text: str | bytes, format: str, limits: Limits, /
) -> tuple[bool, list[str], bytes, bytes, list[str], list[Hashable] | None, bool | None] | None:
    """What `canon_core.compiled.graph` returns, with the edges' ends as the bytes of arrays."""

class Molecule:
    """An ordinary molecule. Its methods return None for what they decline."""

    name: str
    atom_count: int
    bond_count: int
    formula: str

    def canonize(
        self, level: str, scheme: Scheme, seconds: float, /
    ) -> (
        tuple[str, list[Hashable], tuple[str, ...], list[tuple[str, str, list[int]]], list[int]]
        | None
    ):
        """The trace, the order, the warnings, and what `parent` removed and neutralised."""

    def warnings(self, scheme: Scheme, /) -> tuple[str, ...] | None: ...
    def smiles(self, scheme: Scheme, seconds: float, /) -> str | None: ...
    def table(
        self, scheme: Scheme, /
    ) -> (
        tuple[
            list[tuple[int, str, int, int, int]],
            list[tuple[int, int, int, bool]],
            list[tuple[int, int, tuple[int, ...], int]],
            tuple[str, ...],
        ]
        | None
    ):
        """The atoms, bonds, marks and warnings of `chem.compiled.reading`."""

def list_counterions(scheme: int, entries: Iterable[tuple[str, int, str]], /) -> None:
    """Hand over the SMILES, tier and name of each entry in a scheme's list, once."""

def list_faults(warnings: Sequence[str], /) -> None:
    """Hand over scheme m1's warnings, once, in the order of the kernel's `Fault`."""

def read_molecule(format: str, text: object, /) -> Molecule | None:
    """A SMILES or a V2000 molfile, unless it is declined."""
