"""Stereo marks as labels and auxiliary vertices, and the dropping of marks that say nothing."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import combinations, compress, permutations
from typing import NamedTuple

from canon_core import engine
from canon_core.chem.identity.coordination import ROTATIONS, rearrangements
from canon_core.chem.table import (
    AXIS,
    CENTRE,
    COORDINATION,
    HYDROGEN,
    LONE_PAIR,
    PLANE,
    Mark,
    Table,
    add_edge,
    atom_label,
)
from canon_core.deadline import Deadline
from canon_core.indexed import IndexedGraph, Labelling
from canon_core.schemes import Scheme

# What a mark is called when it agrees with the ranks of its ligands, and when it does not.
_NAMES = {CENTRE: ("@", "@@"), PLANE: ("cis", "trans"), AXIS: ("plus", "minus")}


def is_odd(values: Sequence[int]) -> bool:
    """Whether sorting `values` takes an odd number of swaps."""
    return sum([a > b for a, b in combinations(values, 2)]) % 2 == 1


# The reorderings of a mark's ligands that describe the same shape.
_SYMMETRIES: dict[str, Sequence[tuple[int, ...]]] = {
    CENTRE: [order for order in permutations(range(4)) if not is_odd(order)],
    **dict.fromkeys((PLANE, AXIS), ((0, 1, 2, 3), (1, 0, 3, 2), (2, 3, 0, 1), (3, 2, 1, 0))),
    **ROTATIONS,
}

_Unit = tuple[Mark, ...]  # what can be inverted alone: one mark, or all those of a cage
_Edges = tuple[Sequence[int], Sequence[str]]  # of an auxiliary vertex: their far ends and labels


class Isomer(NamedTuple):
    """The marks that say something, and the graph that holds them."""

    marks: list[Mark]
    graph: IndexedGraph
    labelling: Labelling
    first_edge: dict[Mark, int]  # of the auxiliary vertices of each tied mark


class Frame:
    """A molecule without its stereo, whose symmetry classes are what marks are stated against."""

    def __init__(
        self, table: Table, plain: IndexedGraph, scheme: Scheme, deadline: Deadline
    ) -> None:
        self.table = table
        self.plain = plain
        self.scheme = scheme
        self.deadline = deadline
        _, orbits, self._generators = engine.group(plain, deadline)
        first: dict[int, int] = {}
        for position, v in enumerate(engine.label(plain, scheme, deadline).order):
            first.setdefault(orbits[v], position)
        # LONE_PAIR and HYDROGEN index from the end, and rank as themselves: below every atom.
        self.ranks = [*map(first.__getitem__, orbits), -2, -1]
        self._written: dict[Mark, str | list[_Edges]] = {}  # each search changes only one mark

    def is_tied(self, mark: Mark) -> bool:
        """Whether two ligands of one atom are alike but for stereo.

        A coordination centre has more than two arrangements, so it is always written as if tied.
        """
        if mark.kind in COORDINATION:
            return True
        ranks, (a, b, c, d) = self.ranks, mark.ligands
        a, b, c, d = ranks[a], ranks[b], ranks[c], ranks[d]
        return len({a, b, c, d}) < 4 if mark.kind == CENTRE else a == b or c == d

    def is_unique(self, mark: Mark) -> bool:
        """Whether no symmetry of the frame inverts the mark or moves it elsewhere."""
        classes = {self.ranks[v] for v in mark.atoms}
        return not self.is_tied(mark) and sum(map(self.ranks.count, classes)) == len(mark.atoms)

    def disagrees(self, mark: Mark) -> bool:
        """Whether a mark that is not tied inverts when its ligands are put in order of rank."""
        a, b, c, d = map(self.ranks.__getitem__, mark.ligands)
        across = mark.kind == CENTRE and (a > c) ^ (a > d) ^ (b > c) ^ (b > d)
        return (a > b) ^ (c > d) ^ across

    def isomer(self, marks: list[Mark]) -> Isomer:
        """The marks without the idle ones: those whose inversion changes nothing.

        Dropping one can make another count, and the input may have dropped either. So the idle
        marks that are missing are put back, and the choice is made here.
        """
        isomer = self._search(marks)
        if not isomer.first_edge and not any(mark.cage for mark in marks):
            return isomer  # no mark is in doubt
        reduced = completed = self._without_idle(isomer)
        while more := self._with_one_more(completed):
            completed = more
        return reduced if completed is reduced else self._without_idle(completed)

    def _without_idle(self, isomer: Isomer) -> Isomer:
        while True:
            units = _in_order(self._doubtful(isomer), isomer)
            idle = next((unit for unit in units if self._is_idle(unit, isomer)), None)
            if idle is None:
                return isomer
            isomer = self._search([mark for mark in isomer.marks if mark not in idle])

    def _with_one_more(self, isomer: Isomer) -> Isomer | None:
        for unit in _in_order(self._unmarked_images(isomer), isomer):
            more = self._search([*isomer.marks, *unit])
            if self._is_idle(unit, more):
                return more
        return None

    def _doubtful(self, isomer: Isomer) -> list[_Unit]:
        """The units that may be idle. Inverting another changes how many atoms have its name."""
        units: list[_Unit] = [(mark,) for mark in isomer.first_edge if not mark.cage]
        cages: dict[int, list[Mark]] = {}
        for mark in isomer.marks:
            if mark.cage:
                cages.setdefault(mark.cage, []).append(mark)
        return units + [tuple(c) for c in cages.values() if not any(map(self.is_unique, c))]

    def _is_idle(self, unit: _Unit, isomer: Isomer) -> bool:
        if unit[0].cage:
            inverse = [mark.inverted() if mark in unit else mark for mark in isomer.marks]
            return self._search(inverse).labelling.trace == isomer.labelling.trace
        if unit[0].kind in COORDINATION:
            rest = [mark for mark in isomer.marks if mark not in unit]
            others = (self._search([*rest, mark]) for mark in rearrangements(self.table, unit[0]))
            return all(other.labelling.trace == isomer.labelling.trace for other in others)
        # Inverting a tied mark moves the far ends of its own edges, and nothing else.
        self.deadline.check()
        [mark] = unit
        moved = [v for ends, _ in self._orderings(mark.inverted()) for v in ends]
        start, targets = isomer.first_edge[mark], list(isomer.graph.targets)
        targets[start : start + len(moved)] = moved
        graph = isomer.graph._replace(targets=targets)
        return engine.label(graph, self.scheme, self.deadline).trace == isomer.labelling.trace

    def _unmarked_images(self, isomer: Isomer) -> list[_Unit]:
        """A unit for each place without marks to which a symmetry takes a doubtful unit."""
        reached, marks = self._doubtful(isomer), isomer.marks
        if not reached or self._orbits_are_marked(reached, marks):
            return []
        places = set(map(_place, reached))
        for unit in reached:
            atoms = [v for mark in unit for v in mark.atoms]
            for moves in self._generators:
                if moves.keys().isdisjoint(atoms):
                    continue
                image = _image(unit, moves)
                if (place := _place(image)) not in places:
                    places.add(place)
                    reached.append(image)
        marked = _place(marks)
        return [unit for unit in reached if marked.isdisjoint(_place(unit))]

    def _orbits_are_marked(self, units: list[_Unit], marks: list[Mark]) -> bool:
        """Whether every unit has a centre that symmetries can only take to marked centres."""
        centres = {mark.atoms[0] for mark in marks if mark.kind == CENTRE}
        unmarked = {rank for v, rank in enumerate(self.ranks) if v not in centres}
        return all(
            first.kind == CENTRE and self.ranks[first.atoms[0]] not in unmarked
            for first, *_ in units
        )

    def _search(self, marks: list[Mark]) -> Isomer:
        self.deadline.check()
        _, labels, sources, targets, edge_labels = graph = copy_of(self.plain)
        first_edge = {}
        for mark in marks:
            written = self._written.get(mark)
            if written is None:
                written = self._orderings(mark) if self.is_tied(mark) else self._name(mark)
                self._written[mark] = written
            if isinstance(written, str):
                self._add_name(graph, mark, written)
                continue
            first_edge[mark] = len(targets)
            for ends, names in written:
                sources += [len(labels)] * len(ends)
                targets += ends
                edge_labels += names
                labels.append(mark.kind)
        return Isomer(marks, graph, engine.label(graph, self.scheme, self.deadline), first_edge)

    def _name(self, mark: Mark) -> str:
        return _NAMES[mark.kind][self.disagrees(mark)]

    def _add_name(self, graph: IndexedGraph, mark: Mark, name: str) -> None:
        u, v = mark.atoms[0], mark.atoms[-1]
        if mark.kind == CENTRE:
            graph.labels[u] = atom_label(self.table.atoms[u], name)
        elif v in self.table.neighbours[u]:
            graph.edge_labels[self.table.neighbours[u][v]] += name
        else:
            add_edge(graph, u, v, f"@{name}")

    def _orderings(self, mark: Mark) -> list[_Edges]:
        """A vertex for each ordering of the ligands that has the mark's shape and least ranks."""
        kind, atoms, ligands, _, _ = mark
        if kind in COORDINATION:  # an empty site is an edge back to the centre, unlike a hydrogen
            ligands = tuple(atoms[0] if v == LONE_PAIR else v for v in ligands)
        ranks = [self.ranks[v] for v in ligands]
        pattern = tuple(map(sorted(ranks).index, ranks))
        absent = ligands.count(HYDROGEN) + ligands.count(LONE_PAIR)
        return [
            ((*atoms, *map(ligands.__getitem__, places)), names)
            for places, names in _least_orders(kind, pattern, absent)
        ]


@cache
def _least_orders(kind: str, pattern: tuple[int, ...], absent: int) -> list[_Edges]:
    """For each least ordering of ranks like `pattern`: which ligands it joins, by which edges.

    The `absent` ligands that rank lowest are not atoms, and get no edge.
    """
    orders = _SYMMETRIES[kind]
    least = min([pattern[i] for i in order] for order in orders)
    present = [rank >= absent for rank in least]
    names = ("",) * (2 if kind in (PLANE, AXIS) else 1) + (*compress("123456", present),)
    return [
        ([*compress(order, present)], names)
        for order in orders
        if [pattern[i] for i in order] == least
    ]


def _place(marks: Sequence[Mark]) -> frozenset[frozenset[int]]:
    return frozenset(frozenset(mark.atoms) for mark in marks)


def _image(unit: _Unit, moves: Mapping[int, int]) -> _Unit:
    """Where a symmetry takes a unit. A new cage gets a negative number, which no other has."""

    def moved(atoms: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(map(moves.get, atoms, atoms))

    cage = ~moved(unit[0].atoms)[0] if unit[0].cage else 0
    return tuple(Mark(m.kind, moved(m.atoms), moved(m.ligands), cage=cage) for m in unit)


def _in_order(units: list[_Unit], isomer: Isomer) -> list[_Unit]:
    """`units` by the places of their atoms in the canonical order."""
    if len(units) < 2:
        return units
    position = {v: i for i, v in enumerate(isomer.labelling.order)}
    return sorted(units, key=lambda unit: sorted(position[v] for m in unit for v in m.atoms))


def copy_of(graph: IndexedGraph) -> IndexedGraph:
    _, labels, sources, targets, edge_labels = graph
    return IndexedGraph(False, labels.copy(), list(sources), list(targets), edge_labels.copy())
