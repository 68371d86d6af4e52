"""Scheme 2 beside standard InChI, on all the public sets of molecules together.

docs/inchi.md explains each kind of disagreement.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from rdkit import Chem, rdBase
from rdkit.Chem import rdinchi

from benchmarks.harness import Table
from benchmarks.molecule_sets import (
    chembl_spellings,
    is_molfile,
    molecule_of,
    public_sets,
    tautobase_pairs,
)
from canon_core import CanonError, canonize
from canon_core.chem.elements import NON_METALS
from canon_core.schemes import SCHEME_2

_STEREO_LAYERS = "btms"


class Names(NamedTuple):
    """What each tool calls a molecule; None where it cannot read it."""

    ours: str | None
    inchi: str | None


def run() -> Iterator[Table]:
    with rdBase.BlockLogs():
        sets = {name: {text: _names(text) for text in texts} for name, texts in public_sets()}
        yield _counts(sets)
        names = {text: row for rows in sets.values() for text, row in rows.items()}
        yield _disagreements({text: row for text, row in names.items() if all(row)})
        yield _known_answers(names)


def _key(text: str, level: str = "exact", scheme: int = 2) -> str | None:
    try:
        return canonize(molecule_of(text, scheme), level, scheme=scheme).key
    except CanonError:
        return None


def _inchi(text: str) -> str | None:
    """A molfile goes to the InChI library as it is, and a SMILES through RDKit."""
    if is_molfile(text):
        return rdinchi.MolBlockToInchi(text, "")[0] or None
    mol = Chem.MolFromSmiles(text)
    return (rdinchi.MolToInchi(mol, "")[0] or None) if mol else None


def _names(text: str) -> Names:
    return Names(_key(text), _inchi(text))


def _counts(sets: dict[str, dict[str, Names]]) -> Table:
    rows = []
    for name, found in sets.items():
        both = [row for row in found.values() if all(row)]
        refused = (sum(row[tool] is None for row in found.values()) for tool in (0, 1))
        distinct = (len({row[tool] for row in both}) for tool in (0, 1))
        rows.append([name, len(found), *refused, *distinct])
    columns = ["Set", "Texts", "We refuse", "No InChI", "Our keys", "InChIs"]
    return Table("Distinct molecules, among those that both tools read", columns, rows)


def _disagreements(names: dict[str, Names]) -> Table:
    rows = []
    for same, tool, explain in ((0, "us", _why_we_merge), (1, "InChI", _why_we_split)):
        for kind, pairs in sorted(_kinds(names, same, explain).items()):
            shortest = min(pairs, key=lambda pair: len("".join(pair)))
            example = ", ".join(f"`{molecule_of(text).smiles}`" for text in shortest)
            rows.append([tool, kind, len(pairs), example])
    return Table("Disagreements at level exact", ["Merged by", "Kind", "Pairs", "Example"], rows)


def _kinds(
    names: dict[str, Names], same: int, explain: Callable[[str, str], str]
) -> dict[str, list[tuple[str, str]]]:
    """Within each class of one tool, the first member paired with one of each other class."""
    classes: dict[object, dict[object, str]] = defaultdict(dict)
    for text, row in names.items():
        classes[row[same]].setdefault(row[1 - same], text)
    kinds = defaultdict(list)
    for first, *others in (members.values() for members in classes.values()):
        for other in others:
            kinds[explain(first, other)].append((first, other))
    return kinds


def _why_we_merge(a: str, b: str) -> str:
    layers = [set(str(_inchi(text)).split("/")) for text in (a, b)]
    differing = {layer[0] for layer in layers[0] ^ layers[1]}
    if differing == {"b"}:
        return "E or Z that we do not count"
    if differing <= set(_STEREO_LAYERS):
        return "a centre that we do not count"
    return "unexplained" if "c" in differing else "resonance forms"


def _why_we_split(a: str, b: str) -> str:
    def same(level: str) -> bool:
        return _key(a, level) == _key(b, level)

    if same("no_stereo"):
        return "stereo that InChI leaves out"
    if same("tautomer"):
        return "tautomers or protonation"
    if same("tautomer_no_stereo"):
        return "tautomers with other stereo"
    elements = (atom.element for atom in molecule_of(a)._read(SCHEME_2).table.atoms)
    return "unexplained" if NON_METALS.issuperset(elements) else "bonds to a metal"


def _known_answers(names: dict[str, Names]) -> Table:
    spellings, pairs = chembl_spellings(), tautobase_pairs()

    def merged(groups: list[list[str]], name: Callable[[str], object]) -> int:
        found = (set(map(name, group)) for group in groups)
        return sum(len(values) == 1 and None not in values for values in found)

    def inchi(text: str) -> str | None:
        return names[text].inchi if text in names else _inchi(text)

    rows = [
        [
            title,
            len(groups),
            *(merged(groups, partial(_key, level=level, scheme=scheme)) for scheme in (2, 1)),
            merged(groups, inchi),
        ]
        for title, groups, level in (
            ("ChEMBL as three toolkits spell it", spellings, "exact"),
            ("Tautobase pairs", pairs, "tautomer"),
        )
    ]
    return Table("Groups that should get one name", ["Set", "Groups", "m2", "m1", "InChI"], rows)
