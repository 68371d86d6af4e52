"""What the searches in graphs and in molecules have in common."""

from collections.abc import Hashable
from typing import NamedTuple, Protocol

from canon_core.deadline import Deadline
from canon_core.levels import Structure

SCREEN_BITS = 2048

# The first byte of a packed structure.
GRAPH, MOLECULE = b"g", b"m"


class SearchForm(NamedTuple):
    """A structure as it is stored for searching: its screen, and what the matcher loads."""

    screen: bytes
    packed: bytes


class Query(Protocol):
    """A graph matches only graphs, and a molecule or a SMARTS only molecules."""

    def screen(self) -> bytes: ...

    def is_in(self, packed: bytes, deadline: Deadline) -> bool: ...

    def locate(self, structure: Structure, deadline: Deadline) -> list[Hashable]:
        """The ids of one match, in the order of the query's vertices; none if there is no match."""
