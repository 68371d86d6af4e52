"""Conjugated cations and ligands, whose charges and double bonds can be drawn in several ways.

Level `exact` keeps a charge where it is drawn, so that a mapping keeps every atom's label.
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from typing import Any

from canon_core.chem.elements import NON_METALS, PROTON_SITES, VALENCES
from canon_core.chem.identity.kekule import delocalised_bonds
from canon_core.chem.rings import components
from canon_core.chem.table import DOUBLE, ORDERS, SINGLE, Pool, Table
from canon_core.deadline import Deadline

# Which donor gives up its proton, if any, of the nearest ones that could.
Chooser = Callable[[Table, list[int]], int | None]


def deprotonated(table: Table, donors: set[int], choose: Chooser, deadline: Deadline) -> Table:
    """R2N+=C-XH as R2N-C=X, over any length of conjugation that holds just one such cation."""
    cations = {v for v, atom in enumerate(table.atoms) if atom.charge == 1 and _is_onium(table, v)}
    if not cations or not donors:
        return table
    import networkx as nx

    graph = nx.Graph(_conjugation(table, donors))
    result = replace(table, atoms=table.atoms.copy(), bonds=table.bonds.copy())
    for system in nx.connected_components(graph):
        if len(found := cations & system) != 1:
            continue
        [cation] = found
        unsaturated = system - donors - found
        layers = (donors.intersection(layer) for layer in nx.bfs_layers(graph, cation))
        tries = (dict(_neutral_forms(graph, unsaturated, layer, deadline)) for layer in layers)
        forms = next(filter(None, tries), {})
        donor = choose(table, list(forms)) if forms else None
        if donor is not None:
            for u, v in graph.edges(system):
                double = (u, v) in forms[donor] or (v, u) in forms[donor]
                result.bonds[table.neighbours[u][v]] = DOUBLE if double else SINGLE
            atom = table.atoms[donor]
            result.atoms[donor] = atom._replace(hydrogens=atom.hydrogens - 1)
            result.atoms[cation] = table.atoms[cation]._replace(charge=0)
            result.marks = [m for m in result.marks if {cation, donor}.isdisjoint(m.atoms)]
    result.delocalised = delocalised_bonds(result)
    return result


def with_pooled_charges(table: Table) -> tuple[Table, tuple[Pool, ...]]:
    """Unsaturated cations and ligands without their bond orders and charges, and the sums."""
    atoms, rows = table.atoms.copy(), table.neighbours
    metals = {v for v, atom in enumerate(atoms) if atom.element not in NON_METALS}
    ligands = {v for metal in metals for v in rows[metal]}
    starts = [v for v, atom in enumerate(atoms) if atom.charge > 0 or v in ligands]

    def takes_part(v: int) -> bool:
        mobile = any(bond in table.delocalised for bond in rows[v].values())
        return v not in metals and (mobile or len(rows[v].keys() - metals) + atoms[v].hydrogens < 4)

    def along(u: int) -> list[int]:
        return [v for v, bond in rows[u].items() if takes_part(v) and table.bonds[bond] in ORDERS]

    delocalised, pools = set(table.delocalised), []
    for system in components(filter(takes_part, starts), along):
        charge = sum(atoms[v].charge for v in system)
        if len(system) > 1 and (charge > 0 or not ligands.isdisjoint(system)):
            pools.append((f"charge{charge:+}", system))
            for u in system:
                atoms[u] = atoms[u]._replace(charge=0)
                delocalised.update(rows[u][v] for v in along(u))
    if not pools:
        return table, ()
    return replace(table, atoms=atoms, delocalised=delocalised), tuple(pools)


def _is_onium(table: Table, v: int) -> bool:
    """Whether a cation is an N or a chalcogen with a double bond, and no anion beside it."""
    element = table.atoms[v].element
    usual = element in PROTON_SITES and table.valence(v) == VALENCES[element] + 1
    paired = any(table.atoms[u].charge < 0 for u in table.neighbours[v])
    return usual and not paired and _partner(table, v) is not None


def _partner(table: Table, atom: int) -> int | None:
    """The other end of the atom's double bond, if it has just one."""
    ends = [v for v, bond in table.neighbours[atom].items() if table.bonds[bond] == DOUBLE]
    return ends[0] if len(ends) == 1 else None


def _conjugation(table: Table, donors: Collection[int]) -> list[tuple[int, int]]:
    """The double bonds that can move, and the single bonds among them and the donors."""
    partners = {v: _partner(table, v) for v in range(len(table.atoms))}
    members = {v for v, u in partners.items() if u is not None and partners[u] == v}.union(donors)
    return [
        (u, v)
        for u, v, kind in zip(table.sources, table.targets, table.bonds, strict=True)
        if kind in (SINGLE, DOUBLE) and u in members and v in members
    ]


def _neutral_forms(
    graph: Any, unsaturated: set[int], donors: set[int], deadline: Deadline
) -> Iterator[tuple[int, set[tuple[int, int]]]]:
    """Each donor that could take the cation's double bond, with the double bonds that result."""
    import networkx as nx

    for donor in donors:
        deadline.check()
        doubles = nx.max_weight_matching(nx.Graph(graph.subgraph({*unsaturated, donor})), True)
        if 2 * len(doubles) == len(unsaturated) + 1:
            yield donor, doubles
