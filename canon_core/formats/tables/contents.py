"""What the text of a cell says about its column, told without parsing a molecule."""

import re
from collections import Counter

INCHI = "InChI="

_SMILES = re.compile(
    r"(?=[\[A-Za-z*])(?>\[[^\[\]\s]+\]|Cl|Br|[BCNOPSFIbcnops*0-9%()=#$:/\\.~-]|<-|(?<=-)>)++"
    r"(?:\s+\|.*)?"
)
_RING_CLOSURE = re.compile(r"\[[^\]]*\]|(%[0-9]{2}|[0-9])")
_ONLY_IN_SMILES = re.compile(r"[=#(\[]|([0-9]).*[A-Za-z].*\1|CC[A-Z]|[A-Z]CC")
_NOT_BARE = re.compile(r"\[[^\]]*\]|Cl|Br")
_AROMATIC = re.compile(r"[bcnops]")
_STEREO = re.compile(r"[@/\\]")
# The prefixes of names such as (S)-ibuprofen and N,N-dimethylformamide.
_CHEMICAL_NAME = re.compile(
    r"\s*(?:\([^()\s]{1,30}\)-|[NOSP]'*(?:,[NOSP0-9]'*){1,9}-)[^;]{0,40}?[a-z]{3}[^;]*+"
)
_ELEMENT = re.compile(r"[A-GI-Z]")


def looks_like_smiles(text: str) -> bool:
    return _SMILES.fullmatch(text) is not None


def looks_like_chemical_name(text: str) -> bool:
    """Such a name would pass for a Newick tree, or for a row that starts with a SMILES."""
    return _CHEMICAL_NAME.fullmatch(text) is not None


def looks_like_molecule(text: str) -> bool:
    return looks_like_smiles(text) or text.startswith(INCHI)


def is_convincing_smiles(text: str) -> bool:
    """As `looks_like_smiles`, but false for names such as "n1" and "No", which close no ring."""
    if not looks_like_smiles(text):
        return False
    closures = Counter(filter(None, _RING_CLOSURE.findall(text.split()[0])))
    if not closures and _AROMATIC.search(_NOT_BARE.sub("", text.split()[0])):
        return False
    return all(count % 2 == 0 for count in closures.values())


def is_likely_molecule(text: str) -> bool:
    return text.startswith(INCHI) or is_convincing_smiles(text)


def is_surely_molecule(text: str) -> bool:
    """False also for SMILES that could be a word, such as "NO", "PPI" or "SOS"."""
    if text.startswith(INCHI):
        return True
    return is_convincing_smiles(text) and _ONLY_IN_SMILES.search(text[:200]) is not None


def continues_smiles(smiles: str, rest: str) -> bool:
    """Whether the words after a SMILES are more of it, and no name, as in `CCN . Cl`."""
    if rest == smiles or not is_convincing_smiles("".join((smiles, *rest.split()))):
        return False
    return rest.startswith((".", "=", ")")) or is_surely_molecule(rest.split()[0])


def adds_stereo(other: str, smiles: str) -> bool:
    """Whether `other` has the atoms of `smiles`, and stereo marks where that has none."""
    if not _STEREO.search(other) or _STEREO.search(smiles) or not looks_like_smiles(other):
        return False
    return sorted(_ELEMENT.findall(other.upper())) == sorted(_ELEMENT.findall(smiles.upper()))
