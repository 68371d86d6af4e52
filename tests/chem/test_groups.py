import random
from itertools import product

import pytest

from canon_core import InvalidInput, TooLarge
from tests.chem.parity import Skeleton, partition

GROUPS = (None, "&1", "&2", "o1", "o2")


def spelled(skeleton, tags, groups):
    members = {}
    for atom, group in zip(skeleton.centres, groups, strict=True):
        if group:
            members.setdefault(group, []).append(str(atom))
    fields = ",".join(f"{group}:{','.join(atoms)}" for group, atoms in members.items())
    return skeleton.smiles(tags) + (f" |{fields}|" if fields else "")


def meaning(skeleton, tags, groups):
    """The alternatives that the OR groups allow, each a mixture of isomers."""

    def isomer(inverted):
        return skeleton.name([tag ^ (g in inverted) for tag, g in zip(tags, groups, strict=True)])

    def subsets(a, b):
        return [(), (a,), (b,), (a, b)]

    return frozenset(
        frozenset(isomer(chosen + mixed) for mixed in subsets("&1", "&2"))
        for chosen in subsets("o1", "o2")
    )


@pytest.mark.parametrize(
    "template",
    [
        "C[C{}H](O)[C{}H](F)[C{}H](C)N",
        "C[C{}H](O)[C{}H](C)O",
        "C[C{}H](O)[C{}H](F)[C{}H](C)O",
        "C[C{}H]1C[C{}H](C)C[C{}H](C)C1",
        "C[C{}H](O)[C{}H]1CC[C{}H](C)CC1",
        "C[C{}H](F)O[C{}H]([C{}H](C)O)[C{}H](C)O",
        "C[C{}H](F)O[C{}H](Cl)O[C{}H]1C[C{}H](C)C1",
        "C[C{}H](F)O.C[C{}H](F)O",
    ],
)
def test_groups_have_one_key_exactly_when_they_stand_for_one_set(template, key):
    skeleton = Skeleton(template)
    drawings = list(product(skeleton.isomers(), product(GROUPS, repeat=skeleton.size)))
    sample = random.Random(template).sample(drawings, min(len(drawings), 250))
    by_key = partition(sample, lambda drawing: key(spelled(skeleton, *drawing)))
    assert by_key == partition(sample, lambda drawing: meaning(skeleton, *drawing))


def test_racemate_unknown_enantiomer_pure_enantiomer_and_flat_drawing_differ(key):
    drawings = ["C[C@H](F)O |&1:1|", "C[C@H](F)O |o1:1|", "C[C@H](F)O", "CC(F)O"]
    assert len(set(map(key, drawings))) == 4


def test_an_absolute_group_and_the_number_of_a_group_say_nothing(key):
    assert key("C[C@H](F)O |a:1|") == key("C[C@H](F)O")
    assert key("C[C@H](F)O |&7:1|") == key("C[C@@H](F)O |&1:1|")


@pytest.mark.parametrize("group", ["&1", "o1"])
def test_an_axis_may_be_in_a_group(group, key):
    biaryl = "Cc1cccc(F)c1-c1c(C)cccc1Cl"
    either = {key(f"{biaryl} |{wedge}:7.7,{group}:7|") for wedge in ("wU", "wD")}
    assert len(either) == 1
    assert either.isdisjoint({key(f"{biaryl} |wU:7.7|"), key(f"{biaryl} |wD:7.7|"), key(biaryl)})


def chain(start, count, tag):
    groups = ",".join(f"&{i + 1}:{2 * i + 1}" for i in range(count))
    return f"{start}{f'[C{tag}H](O)' * count}C |{groups}|"


def test_any_number_of_groups_on_unsymmetric_atoms(key):
    assert key(chain("N", 40, "@")) == key(chain("N", 40, "@@"))


def test_too_many_groups_on_symmetric_atoms_are_refused(key):
    with pytest.raises(TooLarge, match="12 stereo groups"):
        key(chain("C", 12, "@"))


def test_an_atom_in_two_groups_is_refused(key):
    with pytest.raises(InvalidInput, match="atom 1 is in two"):
        key("C[C@H](F)O |&1:1,o1:1|")
