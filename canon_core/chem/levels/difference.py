"""How two molecules differ, in a chemist's words."""

from collections.abc import Callable, Iterable

from canon_core.chem.identity.encoding import without_idle_marks
from canon_core.chem.levels import views
from canon_core.chem.levels.scheme1.parent import parent_of
from canon_core.chem.levels.view import View, topology_of
from canon_core.chem.table import Atom, Table, formula
from canon_core.deadline import Deadline
from canon_core.engine import label, labelling_of
from canon_core.schemes import Scheme

_STEREO = "they differ only in stereochemistry"
_ONE_SKELETON = "they are isomers with one skeleton, but other atoms, bonds or charges on it"
_OTHER_SKELETONS = "they are isomers with different skeletons"

_Pair = tuple[Table, Table]


def difference(a: Table, b: Table, level: str, scheme: Scheme, deadline: Deadline) -> str:
    """The reason why two molecules, known to differ at `level`, do so."""
    if level == "topology":
        return "their heavy-atom skeletons differ"
    return _REASONS[scheme.number]((a, b), level, scheme, deadline)


def _reason_in_m1(pair: _Pair, level: str, scheme: Scheme, deadline: Deadline) -> str:
    if level == "parent":
        a, b = (parent_of(without_idle_marks(t, scheme, deadline), deadline)[0] for t in pair)
        pair = a, b
    same = _comparer(pair, scheme, deadline)
    if reason := _other_atoms((table.atoms for table in pair), level):
        return reason
    if same("no_stereo"):
        return _STEREO
    if same("tautomer"):
        return "they are tautomers or resonance forms: only mobile hydrogens or charges differ"
    return _ONE_SKELETON if same("topology") else _OTHER_SKELETONS


def _reason_in_m2(pair: _Pair, level: str, scheme: Scheme, deadline: Deadline) -> str:
    family = level.removesuffix("no_stereo").rstrip("_")
    viewed = [views.view(table, level, scheme, deadline) for table in pair]
    atoms = map(_neutral_atoms, viewed) if family == "parent" else (table.atoms for table in pair)
    if reason := _other_atoms(atoms, level):
        return reason
    same = _comparer(pair, scheme, deadline)
    if same(f"{family}_no_stereo" if family in ("tautomer", "parent") else "no_stereo"):
        return _STEREO
    if family != "parent" and same("tautomer_no_stereo"):
        words = "they are tautomers, or two spellings of one salt or zwitterion"
        stereo = level == "exact" and not same("tautomer")
        return f"{words}, and differ in stereochemistry" if stereo else words
    skeletons = {label(topology_of(v.table).graph, scheme, deadline).trace for v in viewed}
    return _ONE_SKELETON if len(skeletons) == 1 else _OTHER_SKELETONS


_REASONS = {1: _reason_in_m1, 2: _reason_in_m2}


def _neutral_atoms(parent: View) -> list[Atom]:
    """Atoms with the formula of a parent, once its anionic systems have their protons back."""
    charges = (int(name.removeprefix("charge")) for name, _ in parent.pools)
    atoms = parent.table.atoms.copy()
    for charge in charges:
        element, hydrogens, own, isotope = atoms[0]
        atoms[0] = Atom(element, hydrogens + max(-charge, 0), own + max(charge, 0), isotope)
    return atoms


def _comparer(pair: _Pair, scheme: Scheme, deadline: Deadline) -> Callable[[str], bool]:
    def same(level: str) -> bool:
        encodings = (views.encode(table, level, scheme, (), deadline) for table in pair)
        return len({labelling_of(encoding, scheme, deadline).trace for encoding in encodings}) == 1

    return same


def _other_atoms(pair: Iterable[list[Atom]], level: str) -> str | None:
    a, b = pair
    names = ("the parent of a", "that of b") if level.startswith("parent") else ("a", "b")
    if formula(a) != formula(b):
        return f"{names[0]} is {formula(a)} and {names[1]} is {formula(b)}"
    return "they have different isotopes" if _isotopes(a) != _isotopes(b) else None


def _isotopes(atoms: list[Atom]) -> list[tuple[str, int]]:
    return sorted((atom.element, atom.isotope) for atom in atoms if atom.isotope)
