"""Square planar, bipyramidal and octahedral centres in scheme m2. The counts are from textbooks."""

import random
import re
from itertools import permutations
from math import cos, radians, sin

import pytest
from rdkit import Chem

from canon_core import InvalidInput, Molecule, automorphisms, canonize
from tests.chem import rewriting
from tests.chem.rewriting import DATA, molblock, needs_data

TAG_COUNTS = {"SP": 3, "TB": 20, "OH": 30}
SITES = {
    "SP": [(1, 0, 0), (0, 1, 0), (-1, 0, 0), (0, -1, 0)],
    "TB": [(0, 0, 1), *((cos(radians(a)), sin(radians(a)), 0) for a in (0, 120, 240)), (0, 0, -1)],
    "OH": [(0, 0, 1), (1, 0, 0), (0, 1, 0), (-1, 0, 0), (0, -1, 0), (0, 0, -1)],
}
TRIS_CHELATE = "[Co@OH{}]123([NH2]CC[NH2]1)([NH2]CC[NH2]2)[NH2]CC[NH2]3"


def key(smiles, level="exact"):
    return rewriting.key(smiles, level, scheme=2)


def molblock_key(block):
    return rewriting.molblock_key(block, scheme=2)


def tagged(shape, ligands, number):
    first, *middle, last = ligands
    return f"{first}[Co@{shape}{number}]{''.join(f'({ligand})' for ligand in middle)}{last}"


def isomers(shape, ligands):
    return [tagged(shape, ligands, number + 1) for number in range(TAG_COUNTS[shape])]


def solid(shape, ligands, rng=None):
    """A 3D molfile with the ligands in the order of the shape's first tag, a little out of true."""
    noise = (lambda: rng.uniform(-0.15, 0.15)) if rng else (lambda: 0)
    atoms = [
        (symbol, *(2 * x + noise() for x in site))
        for symbol, site in zip(ligands, SITES[shape], strict=True)
    ]
    block = molblock([("Co", 0, 0, 0), *atoms], [(0, v + 1, 1) for v in range(len(atoms))])
    return block.replace("2D", "3D")


@pytest.mark.parametrize(
    ("shape", "ligands", "count"),
    [
        ("SP", "F F F Cl", 1),
        ("SP", "F F Cl Cl", 2),
        ("SP", "F Cl Br I", 3),
        ("TB", "F F F F Cl", 2),
        ("TB", "F F F Cl Cl", 3),
        ("TB", "F Cl Br I O", 20),
        ("OH", "F F F F F Cl", 1),
        ("OH", "F F F F Cl Cl", 2),
        ("OH", "F F F Cl Cl Cl", 2),
        ("OH", "F F Cl Cl Br Br", 6),
        ("OH", "F F Cl Br I O", 15),
        ("OH", "F Cl Br I O N", 30),
        ("OH", "F Cl Br I O", 30),
        ("OH", "[H] F Cl Br I", 30),
        ("TB", "[H] F Cl Br", 20),
    ],
)
def test_counts_of_isomers(shape, ligands, count):
    spellings = isomers(shape, ligands.split())
    assert len(set(map(key, spellings))) == count
    assert len({key(smiles, "no_stereo") for smiles in spellings}) == 1


@pytest.mark.parametrize(
    ("shape", "ligands"), [("SP", "F Cl Br I"), ("TB", "F Cl Br I O"), ("OH", "F Cl Br I O N")]
)
def test_coordinates_give_the_key_of_the_tag(shape, ligands):
    rng = random.Random(shape)
    for order in rng.sample(list(permutations(ligands.split())), 12):
        assert molblock_key(solid(shape, order, rng)) == key(tagged(shape, order, 1))


@pytest.mark.parametrize(
    "template",
    [
        *(
            tagged(shape, ligands.split(), "{}")
            for shape, ligands in [
                ("SP", "F Cl Br I"),
                ("TB", "F Cl Br I O"),
                ("OH", "F Cl Br I O"),
            ]
        ),
        "[Co@OH{}H](F)(Cl)(Br)(I)O",
        "Cl[Co@OH{}]12(Cl)(<-NCCN->1)<-NCCN->2",
        TRIS_CHELATE,
    ],
)
def test_every_spelling_of_an_isomer_has_its_key(template):
    count = TAG_COUNTS[re.search("@(..)", template)[1]]
    for number in random.Random(template).sample(range(1, count + 1), 3):
        smiles = template.format(number)
        mol = Chem.MolFromSmiles(smiles, sanitize=False)
        mol.UpdatePropertyCache(strict=False)
        molecule = Molecule.from_rdkit(mol, scheme=2)
        keys = {key(text) for text in (*Chem.MolToRandomSmilesVect(mol, 3, 1), molecule.smiles)}
        keys |= {canonize(molecule, scheme=2).key, molblock_key(molecule.to_molblock())}
        assert keys == {key(smiles)}


def test_a_shape_that_cannot_be_drawn_flat_says_so():
    assert "does not read back" in Molecule.from_smiles("F[Pt@SP1](Cl)Br", scheme=2).to_molblock()


def test_a_mark_that_allows_no_other_isomer_says_nothing():
    assert key("Cl[Pt@SP1](Cl)(Cl)[NH3]") == key("Cl[Pt](Cl)(Cl)[NH3]")
    chelate = "Cl[Pt{}]1(Cl)[NH2]CC[NH2]1"
    assert key(chelate.format("@SP3")) == key(chelate.format("")) != key(chelate.format("@SP1"))
    assert key("Cl[Pt@SP1](Cl)([NH3])[NH3]") != key("Cl[Pt](Cl)([NH3])[NH3]")


def test_a_plain_tag_on_five_or_six_ligands_names_their_shape():
    assert key("F[As@@](Cl)(Br)(I)O") == key("F[As@TB2](Cl)(Br)(I)O")
    assert key("F[Co@](Cl)(Br)(I)(N)O") == key("F[Co@OH1](Cl)(Br)(I)(N)O")


def test_a_tag_needs_no_help_from_flat_coordinates():
    smiles = "Cl[Pt@SP1](Cl)(F)F"
    form = canonize(Molecule.from_smiles(f"{smiles} |(1,0,;0,0,;-1,0,;0,1,;0,-1,)|"), scheme=2)
    assert (form.key, form.warnings) == (key(smiles), ())


def test_a_complex_may_be_racemic():
    delta, mirror = TRIS_CHELATE.format(1), TRIS_CHELATE.format(2)
    racemate = key(f"{delta} |r|")
    assert racemate == key(f"{mirror} |&1:0|")
    assert len({racemate, key(delta), key(mirror)}) == 3
    assert key("Cl[Pt@SP1](Cl)([NH3])[NH3] |r|") == key("Cl[Pt@SP1](Cl)([NH3])[NH3]")


def test_the_symmetries_of_a_complex_are_its_rotations():
    fac_and_mer = isomers("OH", ["F", "F", "F", "Cl", "Cl", "Cl"])
    orders = {automorphisms(Molecule.from_smiles(s), scheme=2).order for s in fac_and_mer}
    assert orders == {3, 2}


def test_a_flat_cross_is_read_only_if_it_is_declared_3d():
    cis, trans = (solid("SP", order) for order in (["Cl", "Cl", "F", "F"], ["Cl", "F", "Cl", "F"]))
    assert molblock_key(cis) != molblock_key(trans)
    flat = Molecule.from_molblock(cis.replace("3D", "2D"))
    assert canonize(flat, scheme=2).key == key("Cl[Co](Cl)(F)F")
    assert "arrangement of the ligands of atom 0" in canonize(flat, scheme=2).warnings[0]
    assert "scheme 2" in flat.warnings[0]


@pytest.mark.parametrize(
    ("smiles", "cause"),
    [
        ("F[Co@OH31](Cl)(Br)(I)(N)O", "does not define"),
        ("F[Co@OH1](Cl)Br", "does not fit"),
        ("F[Pt@SP1](Cl)(Br)(I)O", "does not fit"),
    ],
)
def test_a_tag_that_fits_no_shape_is_refused(smiles, cause):
    with pytest.raises(InvalidInput, match=cause):
        key(smiles)


@needs_data
def test_rdkits_3d_centres_have_the_keys_of_their_stated_tags():
    records = (DATA / "molecules" / "nontetrahedral_3d.sdf").read_text().split("$$$$")[:-1]
    for record in (record.removeprefix("\n") if i else record for i, record in enumerate(records)):
        shape, number = re.findall(r"<Chiral\w+>\n(.*)", record)
        [metal] = (a for a in Chem.MolFromMolBlock(record).GetAtoms() if a.GetSymbol() == "Pt")
        ligands = [bond.GetOtherAtom(metal).GetSymbol() for bond in metal.GetBonds()]
        assert molblock_key(record) == key(tagged(shape, ligands, number).replace("Co", "Pt"))
    assert len(records) == 53
