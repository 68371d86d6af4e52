"""The valences of scheme m2, which decide implicit hydrogens and so are part of every key."""

from functools import lru_cache

from canon_core.chem.elements import NUMBERS, SYMBOLS

_ELEMENTS_BY_VALENCES = {
    (0,): "He Ne Ar Kr Rn",
    (1,): "H Li Na K Rb Cs Fr F Cl Br",
    (2,): "Be Mg Ca Sr Ba Ra O",
    (3,): "B Al Ga In N",
    (4,): "C Si Ge",
    (2, 4): "Sn Pb",
    (3, 5): "P As Sb Bi",
    (2, 4, 6): "S Se Te Po",
    (1, 3, 5): "I At",
    (0, 2, 4, 6): "Xe",
}
_NEUTRAL = {
    element: valences
    for valences, elements in _ELEMENTS_BY_VALENCES.items()
    for element in elements.split()
}
# An anion of these keeps an expanded shell, though the halogen that it resembles has none.
_EXPANDING = frozenset({"P", "As", "S", "Se"})
_NOBLE_GASES = (2, 10, 18, 36, 54, 86, 118)


@lru_cache(maxsize=1024)
def valences(element: str, charge: int) -> tuple[int, ...]:
    """The sums of bond orders and hydrogens that an atom may have, in rising order.

    An ion has those of the element of its period with as many electrons: N+ is like C, and O- like
    F. Transition metals have none, and so never get an implicit hydrogen.
    """
    if element not in _NEUTRAL:
        return ()
    number = NUMBERS[element]
    like = number - charge
    if not 0 < like < len(SYMBOLS) or _period(like) != _period(number):
        return ()
    found = _NEUTRAL.get(SYMBOLS[like], ())
    if element in _EXPANDING and charge < 0 and len(found) == 1:
        return tuple(valence + charge for valence in _NEUTRAL[element] if valence + charge >= 0)
    return found


def shortfall(element: str, charge: int, used: int) -> int:
    """How far `used` is below the atom's next valence; 0 if it is above them all."""
    return next((valence - used for valence in valences(element, charge) if valence >= used), 0)


def _period(number: int) -> int:
    return sum(number > last for last in _NOBLE_GASES)
