"""Square planar, trigonal bipyramidal and octahedral centres, from tags and from coordinates."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import acos, degrees

from canon_core.chem.reading.scheme2.sketch import Sketch
from canon_core.chem.reading.vectors import Vector, dot, minus, volume
from canon_core.chem.table import BIPYRAMID, HYDROGEN, LONE_PAIR, OCTAHEDRON, SQUARE, Mark
from canon_core.errors import InvalidInput, Unsupported

_Order = tuple[int, ...]  # the ligands of a Mark, as places in the order in which they are written

_SQUARES = {"@SP1": (0, 2, 1, 3), "@SP2": (0, 1, 2, 3), "@SP3": (0, 3, 1, 2)}
# The axis of a bipyramid, and its tags for the others running anticlockwise and clockwise.
_APEXES = {
    (0, 4): (1, 2), (0, 3): (3, 4), (0, 2): (5, 6), (0, 1): (7, 8), (1, 4): (9, 11),
    (1, 3): (10, 12), (1, 2): (13, 14), (2, 4): (15, 20), (2, 3): (16, 19), (3, 4): (17, 18),
}  # fmt: skip
# The ligand of an octahedron that is opposite the first, and such a pair of tags for each of the
# three ways in which the other four may go round.
_ROUNDS = (0, 1, 2, 3), (0, 1, 3, 2), (0, 3, 1, 2)
_OPPOSITES = {
    5: ((1, 2), (4, 14), (10, 8)),
    4: ((3, 16), (5, 15), (11, 9)),
    3: ((6, 18), (7, 17), (13, 12)),
    2: ((19, 24), (20, 23), (22, 21)),
    1: ((25, 30), (26, 29), (28, 27)),
}


def _tags() -> Iterator[tuple[str, tuple[str, _Order]]]:
    yield from ((tag, (SQUARE, order)) for tag, order in _SQUARES.items())
    for (top, bottom), (left, right) in _APEXES.items():
        equator = [i for i in range(5) if i not in (top, bottom)]
        yield f"@TB{left}", (BIPYRAMID, (top, bottom, *equator))
        yield f"@TB{right}", (BIPYRAMID, (bottom, top, *equator))
    for bottom, pairs in _OPPOSITES.items():
        equator = [i for i in range(1, 6) if i != bottom]
        for places, (left, right) in zip(_ROUNDS, pairs, strict=True):
            a, b, c, d = (equator[i] for i in places)
            yield f"@OH{left}", (OCTAHEDRON, (0, bottom, a, c, b, d))
            yield f"@OH{right}", (OCTAHEDRON, (bottom, 0, a, c, b, d))


_ORDERS = dict(_tags())
TAGS = {tag: len(order) for tag, (_, order) in _ORDERS.items()}  # each with its number of sites

# Angles in degrees. Each lies about halfway between those of two ideal shapes.
_TRANS = 135
_FLAT_ENOUGH = 145
_STRAIGHT = 155
_BIPYRAMID_GAP = 30  # between the two widest angles; this is Addison's index at one half
_LEAST_VOLUME = 0.1


def tagged_shape(sketch: Sketch, atom: int, tag: str, written: Sequence[int]) -> list[Mark]:
    """The mark of a tag such as `@OH12`, if it has a number.

    Hydrogens, or else one empty site, stand at the HYDROGEN in `written`.
    """
    if tag in ("@SP", "@TB", "@OH"):
        sketch.warnings.append(f"the tag {tag} at atom {atom} has no number, so it says nothing")
        return []
    if tag not in _ORDERS:
        raise InvalidInput(f"atom {atom} has the tag {tag}, which SMILES does not define")
    hydrogens = sketch.table.atoms[atom].hydrogens
    empty = len(_ORDERS[tag][1]) - hydrogens - (len(written) - 1)
    if not 0 <= empty <= (hydrogens == 0):
        raise Unsupported(
            f"the tag {tag} does not fit the ligands of atom {atom}: "
            "one site may be empty, and then any hydrogens must be written as atoms"
        )
    place = written.index(HYDROGEN)
    absent = [HYDROGEN] * hydrogens + [LONE_PAIR] * empty
    return [shape_of(atom, tag, [*written[:place], *absent, *written[place + 1 :]])]


def shape_of(atom: int, tag: str, ligands: Sequence[int]) -> Mark:
    kind, order = _ORDERS[tag]
    return Mark(kind, (atom,), tuple(ligands[i] for i in order))


def measured_shape(atom: int, ligands: Sequence[int], rays: Sequence[Vector]) -> Mark | None:
    """The shape of three to six unit vectors, if it is one of ours with at most one empty site."""
    angles = {
        pair: degrees(acos(max(-1.0, min(1.0, dot(rays[pair[0]], rays[pair[1]])))))
        for pair in combinations(range(len(rays)), 2)
    }
    pairs = _trans_pairs(len(rays), angles)
    if not pairs:
        return None
    order = [i for pair in pairs for i in pair]
    order += [i for i in range(len(rays)) if i not in order]
    size = 4 if (len(rays), len(pairs)) in ((3, 1), (4, 2)) else 5 if len(pairs) == 1 else 6
    mark = Mark(
        (SQUARE, BIPYRAMID, OCTAHEDRON)[size - 4],
        (atom,),
        (*(ligands[i] for i in order), LONE_PAIR)[:size],
    )
    if mark.kind == SQUARE:
        return mark
    a, b, c, d, e = [*(rays[i] for i in order), (0.0, 0.0, 0.0)][:5]
    if mark.kind == OCTAHEDRON:
        turn = volume(minus(a, b), minus(c, d), e)
    else:
        turn = volume(minus(a, b), minus(c, e), minus(d, e))
    return None if abs(turn) < _LEAST_VOLUME else mark if turn > 0 else mark.inverted()


def _trans_pairs(count: int, angles: dict[tuple[int, int], float]) -> list[tuple[int, int]]:
    """The pairs of ligands that lie opposite each other; none unless a shape is clear."""
    wide = sorted((pair for pair in angles if angles[pair] > _TRANS), key=lambda p: -angles[p])
    first, second = [*map(angles.__getitem__, wide), 0.0, 0.0][:2]
    if count == 5 and first - max(second, _TRANS - _BIPYRAMID_GAP / 2) > _BIPYRAMID_GAP:
        return wide[:1]
    if len({i for pair in wide for i in pair}) < 2 * len(wide):
        return []
    if count < 5 and second <= _FLAT_ENOUGH:
        return wide[:1] if first > _STRAIGHT else []
    return wide if len(wide) == count // 2 else []
