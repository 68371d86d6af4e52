import random
import re

import pytest

from canon_core import Molecule
from canon_core.chem.side_by_side import differing_atoms, svg_like
from tests.chem.rewriting import random_smiles

TAXOL = (
    "CC1=C2[C@H](C(=O)[C@@]3([C@{}H](C[C@@H]4[C@]([C@H]3[C@@H]([C@@](C2(C)C)(C[C@@H]1OC(=O)"
    "[C@@H]([C@H](c5ccccc5)NC(=O)c6ccccc6)O)O)OC(=O)c7ccccc7)(CO4)OC(=O)C)O)C)OC(=O)C"
)


@pytest.mark.parametrize(
    ("a", "b", "in_first", "count_in_second"),
    [
        (TAXOL.format(""), TAXOL.format("@"), [7], 1),
        (TAXOL.format(""), TAXOL.format(""), [], 0),
        ("C/C=C/CO", "C/C=C\\CO", [1, 2], 2),
        ("C[C@H](N)CO", "CC(N)CO", [1], 1),
        ("C[C@H](O)C[C@H](O)C", "C[C@H](O)C[C@H](O)C", [], 0),
        ("Oc1ccccn1", "O=c1cccc[nH]1", [0, 6], 2),
        ("Clc1ccc(cc1)[C@H](C)N", "CCc1ccc(cc1)[C@H](C)N", [0], 2),
        ("C[C@H](Cl)CO", "C[C@@H](Br)CO", [1, 2], 2),
        ("O", "[Na+]", [0], 1),
    ],
)
def test_the_atoms_at_which_two_molecules_differ(a, b, in_first, count_in_second):
    shuffled = random_smiles(b, random.Random(b))
    found = differing_atoms(*(Molecule.from_smiles(text, scheme=2) for text in (a, shuffled)))
    assert (found.in_first, len(found.in_second)) == (in_first, count_in_second)


def test_a_molecule_is_drawn_in_the_orientation_of_another():
    def highlighted(svg):
        return re.search(r"<ellipse cx='([\d.]+)' cy='([\d.]+)'", svg).groups()

    a, b = (Molecule.from_smiles(text, scheme=2) for text in ("OCCc1ccccn1", "n1ccccc1CCO"))
    mapping = differing_atoms(a, b).mapping
    like = svg_like(b, a, mapping, colours={mapping[0]: "#ff0000"})
    assert highlighted(like) == highlighted(a.to_svg(colours={0: "#ff0000"}))
    assert highlighted(like) != highlighted(b.to_svg(colours={mapping[0]: "#ff0000"}))
