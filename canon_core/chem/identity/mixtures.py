"""AND and OR groups, encoded so that only the set of stereoisomers they stand for matters."""

from collections.abc import Iterator
from itertools import combinations

from canon_core.chem.identity.stereo import Frame, Isomer, copy_of
from canon_core.chem.table import Mark, add_vertex
from canon_core.errors import TooLarge
from canon_core.indexed import IndexedGraph
from canon_core.labels import encode_label

MAX_ENUMERATED_GROUPS = 10

# The alternatives that the OR groups allow, each the traces of the mixture that AND groups make.
Family = frozenset[frozenset[str]]


def encode_groups(frame: Frame, marks: list[Mark]) -> IndexedGraph:
    """The graph of a molecule in which some marks belong to groups.

    A group of unique marks multiplies the set by two whatever the rest is, so it is written as a
    vertex. Symmetry can make other groups overlap in any way, so their isomers are listed.
    """
    stereo = _Groups(frame, marks)
    stereo.separate_unique_marks()
    family = stereo.family(stereo.entangled)
    traces = frozenset().union(*family)
    graph = copy_of(stereo.by_trace[min(traces)].graph)
    for group, members in stereo.independent:
        edges = [(v, "") for i in members for v in marks[i].atoms]
        add_vertex(graph, "and" if group > 0 else "or", edges)
    if len(traces) > 1:
        add_vertex(graph, encode_label(sorted(map(sorted, family))))
    return graph


_Group = tuple[int, frozenset[int]]  # its number, and the indices of its marks


class _Groups:
    def __init__(self, frame: Frame, marks: list[Mark]) -> None:
        self.frame = frame
        self.marks = marks
        self.independent: list[_Group] = []
        self.entangled: list[_Group] = []
        self.by_trace: dict[str, Isomer] = {}
        self._traces: dict[frozenset[int], str] = {}
        self._base: frozenset[int] = frozenset()  # the marks inverted in every isomer
        self._unique = {i for i, mark in enumerate(marks) if mark.group and frame.is_unique(mark)}
        for group in {mark.group for mark in marks} - {0}:
            members = frozenset(i for i, mark in enumerate(marks) if mark.group == group)
            if members <= self._unique:
                self._make_independent(group, members)
            else:
                self.entangled.append((group, members))
        if len(self.entangled) > MAX_ENUMERATED_GROUPS:
            raise TooLarge(
                f"{len(self.entangled)} stereo groups lie on symmetric atoms; "
                f"the limit is {MAX_ENUMERATED_GROUPS}"
            )

    def separate_unique_marks(self) -> None:
        """Give a group's unique marks a group of their own where that leaves the set as it is."""
        for place, (group, members) in enumerate(self.entangled):
            unique = members & self._unique
            if unique and self.family([*self.entangled, (group, unique)]) == self.family(
                self.entangled
            ):
                self.entangled[place] = (group, members - unique)
                self._make_independent(group, unique)

    def family(self, groups: list[_Group]) -> Family:
        mixed = list(_inversions([members for group, members in groups if group > 0]))
        return frozenset(
            frozenset(self._trace(self._base ^ choice ^ inverted) for inverted in mixed)
            for choice in _inversions([members for group, members in groups if group < 0])
        )

    def _make_independent(self, group: int, members: frozenset[int]) -> None:
        """Of the group's two forms, fix the one in which its first mark agrees with the ranks."""
        self.independent.append((group, members))
        ranks = self.frame.ranks
        first = min(
            (self.marks[i] for i in members), key=lambda m: sorted(ranks[v] for v in m.atoms)
        )
        if self.frame.disagrees(first):
            self._base ^= members

    def _trace(self, inverted: frozenset[int]) -> str:
        if inverted not in self._traces:
            marks = [m.inverted() if i in inverted else m for i, m in enumerate(self.marks)]
            isomer = self.frame.isomer(marks)
            self._traces[inverted] = isomer.labelling.trace
            self.by_trace[isomer.labelling.trace] = isomer
        return self._traces[inverted]


def _inversions(groups: list[frozenset[int]]) -> Iterator[frozenset[int]]:
    """The marks that are inverted, for each way of inverting some of the groups."""
    for count in range(len(groups) + 1):
        for chosen in combinations(groups, count):
            inverted: frozenset[int] = frozenset()
            for members in chosen:
                inverted ^= members
            yield inverted
