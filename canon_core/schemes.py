"""The schemes: each names the rules by which a structure gets its key."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from hashlib import sha256

from canon_core.errors import InvalidInput

CHIRAL_FLAGS = ("absolute", "relative")


@dataclass(frozen=True, slots=True)
class Scheme:
    """A numbered set of rules, with the options that it was given."""

    number: int
    graph_prefix: str
    molecule_prefix: str
    molecule_levels: tuple[str, ...]
    chiral_flag: str = "absolute"
    salts: tuple[str, ...] = ()  # SMILES of further counter-ions and solvents


SCHEME_1 = Scheme(1, "g1", "m1", ("exact", "no_stereo", "parent", "tautomer", "topology"))
SCHEME_2 = Scheme(
    2, "g2", "m2", (*SCHEME_1.molecule_levels, "tautomer_no_stereo", "parent_no_stereo")
)
SCHEMES = {scheme.number: scheme for scheme in (SCHEME_1, SCHEME_2)}


def scheme_for(
    scheme: int | Scheme, chiral_flag: str = "absolute", salts: str | Iterable[str] = ()
) -> Scheme:
    """The scheme that a caller names. Raises InvalidInput for an option that it does not take."""
    if not isinstance(scheme, Scheme):
        if type(scheme) is not int or scheme not in SCHEMES:
            raise InvalidInput(f"scheme must be {' or '.join(map(str, SCHEMES))}, not {scheme!r}")
        scheme = SCHEMES[scheme]
    if chiral_flag not in CHIRAL_FLAGS:
        raise InvalidInput(f"chiral_flag must be {' or '.join(CHIRAL_FLAGS)}, not {chiral_flag!r}")
    listed = () if salts == () else _smiles_list(salts)
    if chiral_flag == "absolute" and not listed:
        return scheme
    if scheme.number == 1:
        raise InvalidInput(f"{'salts' if listed else 'chiral_flag'} needs scheme 2")
    return replace(scheme, chiral_flag=chiral_flag, salts=listed)


def digest_of(trace: str) -> bytes:
    return sha256(trace.encode()).digest()


def key_of(prefix: str, trace: str) -> str:
    return f"{prefix}:{digest_of(trace).hex()}"


def _smiles_list(salts: object) -> tuple[str, ...]:
    given = tuple(salts) if isinstance(salts, Iterable) and not isinstance(salts, str) else (salts,)
    if not all(isinstance(smiles, str) for smiles in given):
        raise InvalidInput(f"salts must be a list of SMILES, not {salts!r}")
    return tuple(dict.fromkeys(given))
