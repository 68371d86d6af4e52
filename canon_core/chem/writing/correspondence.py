"""Which atoms of two molecules correspond, and where the two differ. It bears on no key."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from math import ceil
from typing import Any, NamedTuple

from rdkit.Chem import rdFMCS

from canon_core import engine
from canon_core.chem.identity.coordination import same_shape
from canon_core.chem.identity.stereo import is_odd
from canon_core.chem.table import COORDINATION, Mark, Table
from canon_core.chem.toolkit import quietly
from canon_core.chem.writing.building import build, telling_marks
from canon_core.deadline import Deadline
from canon_core.errors import BudgetExceeded
from canon_core.schemes import Scheme

_LARGEST_FOR_SUBSTRUCTURE = 300  # atoms; RDKit looks at its clock too seldom on larger ones
_MOST_MATCHES = 200

_Mapping = dict[int, int]


class Correspondence(NamedTuple):
    """Atoms by their ids. The lists hold those that have no partner, or differ from it."""

    mapping: _Mapping  # from atoms of the first molecule to atoms of the second
    in_first: list[int]
    in_second: list[int]


def correspondence(a: Table, b: Table, scheme: Scheme, seconds: float) -> Correspondence:
    """All of two molecules with one skeleton, or else the largest common part found in time."""
    a, b = (replace(table, marks=telling_marks(table, scheme)) for table in (a, b))
    mapping = None
    with suppress(BudgetExceeded):
        deadline = Deadline(seconds)
        mapping = _isomorphism(a, b, scheme, deadline, hydrogens=True)
        mapping = mapping or _isomorphism(a, b, scheme, deadline, hydrogens=False)
    mapping = mapping or quietly(_common_part, a, b, seconds)
    unlike = _unlike(a, b, mapping)
    alike = {u: v for u, v in mapping.items() if u not in unlike}
    partners = set(alike.values())
    return Correspondence(
        {a.ids[u]: b.ids[v] for u, v in sorted(mapping.items())},
        [atom for u, atom in enumerate(a.ids) if u not in alike],
        [atom for v, atom in enumerate(b.ids) if v not in partners],
    )


def _isomorphism(
    a: Table, b: Table, scheme: Scheme, deadline: Deadline, hydrogens: bool
) -> _Mapping | None:
    """A mapping that keeps elements and connections, turned by symmetries while that helps."""
    graphs = [
        replace(
            table,
            atoms=[
                atom._replace(hydrogens=atom.hydrogens * hydrogens, charge=0, isotope=0)
                for atom in table.atoms
            ],
            bonds=[""] * len(table.bonds),
            delocalised=(),
        ).graph()
        for table in (a, b)
    ]
    first, second = (engine.label(graph, scheme, deadline) for graph in graphs)
    if first.trace != second.trace:
        return None
    mapping = dict(zip(first.order, second.order, strict=True))
    generators = engine.group(graphs[0], deadline).generators
    with suppress(BudgetExceeded):
        while generators:
            deadline.check()
            turned = ({u: mapping[moves.get(u, u)] for u in mapping} for moves in generators)
            best = min(turned, key=lambda each: len(_unlike(a, b, each)))
            if len(_unlike(a, b, best)) >= len(_unlike(a, b, mapping)):
                break
            mapping = best
    return mapping


def _common_part(a: Table, b: Table, seconds: float) -> _Mapping:
    if max(len(a.atoms), len(b.atoms)) > _LARGEST_FOR_SUBSTRUCTURE:
        return {}
    toolkit: Any = rdFMCS
    mols = [build(replace(table, marks=[])) for table in (a, b)]
    found = toolkit.FindMCS(
        mols,
        bondCompare=toolkit.BondCompare.CompareAny,
        ringMatchesRingOnly=True,
        timeout=max(1, ceil(seconds)),
    )
    if found.queryMol is None:
        return {}
    here = mols[0].GetSubstructMatch(found.queryMol)
    there = mols[1].GetSubstructMatches(found.queryMol, uniquify=False, maxMatches=_MOST_MATCHES)
    mappings = (dict(zip(here, match, strict=True)) for match in there)
    return min(mappings, key=lambda each: len(_unlike(a, b, each)), default={})


def _unlike(a: Table, b: Table, mapping: _Mapping) -> set[int]:
    """The mapped atoms of `a` that differ from their partners in isotope, protons or stereo.

    An atom that only bears another substituent is not among them: the substituent is what differs.
    """
    unlike = set()
    for u, v in mapping.items():
        same_degree = len(a.neighbours[u]) == len(b.neighbours[v])
        x, y = a.atoms[u], b.atoms[v]
        if x.isotope != y.isotope or (same_degree and x.hydrogens != y.hydrogens):
            unlike.add(u)
    back = {v: u for u, v in mapping.items()}
    unlike |= _unmatched_stereo(a, b, mapping)
    return unlike | {back[v] for v in _unmatched_stereo(b, a, back)}


def _unmatched_stereo(a: Table, b: Table, mapping: Mapping[int, int]) -> set[int]:
    """The atoms of the marks of `a` that `b` lacks at their place, or has otherwise."""
    others = {frozenset(mark.atoms): mark for mark in b.marks}
    found: set[int] = set()
    for mark in a.marks:
        if all(v in mapping for v in mark.atoms):
            atoms = tuple(mapping[v] for v in mark.atoms)
            other = others.get(frozenset(atoms))
            if other is None or not _agree(mark._replace(atoms=atoms), other, mapping):
                found.update(mark.atoms)
    return found


def _agree(mark: Mark, other: Mark, mapping: Mapping[int, int]) -> bool:
    """Whether two marks at one place say the same. One changed ligand is taken to be replaced."""
    if mark.kind != other.kind or (mark.group > 0, mark.group < 0) != (
        other.group > 0,
        other.group < 0,
    ):
        return False
    if mark.atoms != other.atoms:
        other = other._replace(ligands=other.ligands[2:] + other.ligands[:2])
    size, odd = len(mark.ligands) // len(mark.atoms), False
    for start in range(0, len(mark.ligands), size):
        theirs = other.ligands[start : start + size]
        ours = [v if v < 0 else mapping.get(v) for v in mark.ligands[start : start + size]]
        spare = [v for v in theirs if v not in ours]
        if len(spare) > 1:
            return True  # too much differs around it to compare the two
        ligands = tuple(v if v is not None and v in theirs else [*spare, -1][0] for v in ours)
        if mark.kind in COORDINATION:
            return same_shape(mark._replace(ligands=ligands), other)
        odd ^= is_odd(ligands) != is_odd(theirs)
    return not odd
