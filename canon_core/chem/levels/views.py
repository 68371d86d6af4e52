"""What counts as the same molecule at each level.

In scheme m2 each level is made from the one before it, so molecules that are equal at a finer
level cannot differ at a coarser one.
"""

from dataclasses import replace

from canon_core.chem.identity.encoding import constitution, with_stereo
from canon_core.chem.identity.skeleton import skeleton_of
from canon_core.chem.levels.parent import parent_of
from canon_core.chem.levels.scheme1 import views as scheme1
from canon_core.chem.levels.tautomer import tautomer_of
from canon_core.chem.levels.view import View, topology_of
from canon_core.chem.table import Pool, Table, add_vertex
from canon_core.deadline import Deadline
from canon_core.errors import InvalidInput
from canon_core.indexed import Encoding
from canon_core.schemes import Scheme


def view(table: Table, level: str, scheme: Scheme, deadline: Deadline) -> View:
    """The view of a table that the same scheme has read."""
    if level not in scheme.molecule_levels:
        raise InvalidInput(
            f"a molecule has no level {level!r}: use {', '.join(scheme.molecule_levels)}"
        )
    return _VIEWS[scheme.number](table, level, scheme, deadline)


def encode(
    table: Table, level: str, scheme: Scheme, warnings: tuple[str, ...], deadline: Deadline
) -> Encoding:
    table, graph, pools, details, faults = view(table, level, scheme, deadline)
    for label, atoms in pools:
        add_vertex(graph, label, [(v, "") for v in atoms])
    graph, labelling = with_stereo(table, constitution(table, graph), scheme, deadline)
    return Encoding(scheme.molecule_prefix, graph, table.ids, warnings + faults, details, labelling)


def _view(drawn: Table, level: str, scheme: Scheme, deadline: Deadline) -> View:
    if drawn.marks and level.endswith(("no_stereo", "topology")):
        drawn = replace(drawn, marks=[])
    skeleton = skeleton_of(drawn)
    if level == "topology":
        return topology_of(skeleton.table)
    if level.startswith("parent"):
        parent, details = parent_of(
            drawn, tautomer_of(skeleton, scheme, deadline), scheme, deadline
        )
        return View(parent.table, parent.table.graph(), parent.pools(), details)
    if level.startswith("tautomer"):
        tautomer = tautomer_of(skeleton, scheme, deadline)
        charge = sum(atom.charge for atom in drawn.atoms)
        net: tuple[Pool, ...] = ((f"net{charge:+}", []),) if charge else ()
        return View(tautomer.table, tautomer.table.graph(), tautomer.pools() + net)
    return View(skeleton.table, skeleton.table.graph(), skeleton.pools())


_VIEWS = {1: scheme1.view, 2: _view}
