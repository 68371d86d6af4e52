"""How two molecules differ, in a chemist's words."""

from canon_core.chem.identity.encoding import without_idle_marks
from canon_core.chem.levels import views
from canon_core.chem.levels.scheme1.parent import parent_of
from canon_core.chem.table import Table, formula
from canon_core.deadline import Deadline
from canon_core.engine import labelling_of
from canon_core.schemes import Scheme


def difference(a: Table, b: Table, level: str, scheme: Scheme, deadline: Deadline) -> str:
    """The reason why two molecules, known to differ at `level`, do so."""
    if level == "topology":
        return "their heavy-atom skeletons differ"
    names = "a", "b"
    if level == "parent":
        names = "the parent of a", "that of b"
        a, b = (parent_of(without_idle_marks(t, scheme, deadline), deadline)[0] for t in (a, b))

    def same(coarser: str) -> bool:
        encodings = (views.encode(table, coarser, scheme, (), deadline) for table in (a, b))
        return len({labelling_of(encoding, scheme, deadline).trace for encoding in encodings}) == 1

    if formula(a.atoms) != formula(b.atoms):
        return f"{names[0]} is {formula(a.atoms)} and {names[1]} is {formula(b.atoms)}"
    if _isotopes(a) != _isotopes(b):
        return "they have different isotopes"
    if same("no_stereo"):
        return "they differ only in stereochemistry"
    if same("tautomer"):
        return "they are tautomers or resonance forms: only mobile hydrogens or charges differ"
    if same("topology"):
        return "they are isomers with one skeleton, but other atoms, bonds or charges on it"
    return "they are isomers with different skeletons"


def _isotopes(table: Table) -> list[tuple[str, int]]:
    return sorted((atom.element, atom.isotope) for atom in table.atoms if atom.isotope)
