"""A Kekulé structure for aromatic input: a double bond at each atom whose valence has room.

Nothing here asks whether a ring is aromatic, and the key is the same whichever structure is found.
"""

from collections.abc import Collection

from canon_core.chem.reading.scheme2.sketch import Sketch
from canon_core.chem.reading.scheme2.valence import shortfall
from canon_core.chem.rings import components, ring_bonds
from canon_core.chem.table import DOUBLE
from canon_core.errors import InvalidInput, Unsupported

_Rows = dict[int, list[int]]


def kekulise(sketch: Sketch, aromatic: Collection[int], used: list[int]) -> None:
    """Make some `aromatic` bonds double. They are single on entry, and `used` counts them so."""
    table, in_rings = sketch.table, ring_bonds(sketch.table)
    rows: _Rows = {}
    for bond in sorted(in_rings.intersection(aromatic)):
        u, v = table.sources[bond], table.targets[bond]
        rows.setdefault(u, []).append(v)
        rows.setdefault(v, []).append(u)
    for bond in sorted(set(aromatic) - in_rings):
        if table.sources[bond] not in rows or table.targets[bond] not in rows:
            raise Unsupported(
                f"{sketch.bond_name(bond)} has no definite order: it is aromatic but in no ring"
            )
    for system in components(rows, rows.__getitem__):
        wanting = [v for v in system if _wants_double(sketch, v, used[v])]
        pairs = _perfect_matching(rows, wanting)
        if pairs is None and (spare := [v for v in system if _may_take_double(sketch, v, used[v])]):
            pairs = _perfect_matching(rows, wanting + spare)
        if pairs is None:
            raise no_kekule_structure(wanting)
        for u, v in pairs:
            table.bonds[table.neighbours[u][v]] = DOUBLE


def no_kekule_structure(atoms: list[int]) -> InvalidInput:
    return InvalidInput(
        f"the aromatic atoms {', '.join(map(str, sorted(atoms)[:20]))} have no Kekulé structure: "
        "is a hydrogen, as in [nH], or a charge missing?"
    )


def _wants_double(sketch: Sketch, v: int, used: int) -> bool:
    table = sketch.table
    element, _, charge, _ = table.atoms[v]
    if v in sketch.valences:
        return sketch.valences[v] > used
    if (element, charge, used, len(table.neighbours[v])) == ("N", 0, 4, 3):
        return not table.has_only_single_bonds(v)  # five-valent, as in O=n1ccccc1
    radical = sketch.radicals.get(v, 0) if v in sketch.implicit else 0
    return shortfall(element, charge, used + radical) > 0


def _may_take_double(sketch: Sketch, v: int, used: int) -> bool:
    """An attachment point may, and so may a nitrogen on a metal, as in c1ccccn1[Pt]."""
    element, _, charge, _ = sketch.table.atoms[v]
    return element == "*" or (
        (element, charge, used) == ("N", 0, 3) and bool(sketch.table.metals_on(v))
    )


def _perfect_matching(rows: _Rows, atoms: list[int]) -> list[tuple[int, int]] | None:
    """Pairs of neighbours that cover `atoms`. Taking forced pairs first nearly always does it."""
    if len(atoms) % 2:
        return None
    members = set(atoms)
    free = {u: [v for v in rows[u] if v in members] for u in atoms}
    waiting = [*reversed(atoms), *(u for u in atoms if len(free[u]) == 1)]
    pairs = []
    while waiting:
        u = waiting.pop()
        if not free.get(u):
            continue
        pair = u, free[u][0]
        pairs.append(pair)
        for end in pair:
            for v in free.pop(end):
                free[v].remove(end)
                if len(free[v]) == 1:
                    waiting.append(v)
    if free:
        import networkx as nx

        graph = nx.Graph((u, v) for u in atoms for v in rows[u] if v in members)
        pairs = list(nx.max_weight_matching(graph, maxcardinality=True))
    return pairs if 2 * len(pairs) == len(atoms) else None
