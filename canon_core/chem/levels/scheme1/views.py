"""What counts as the same molecule at each level of scheme m1."""

from dataclasses import replace

from canon_core.chem.identity.encoding import without_idle_marks
from canon_core.chem.levels.scheme1 import faults
from canon_core.chem.levels.scheme1.parent import parent_of
from canon_core.chem.levels.scheme1.resonance import with_pooled_charges
from canon_core.chem.levels.scheme1.tautomer import tautomer_of
from canon_core.chem.levels.view import View, topology_of
from canon_core.chem.table import Table
from canon_core.deadline import Deadline
from canon_core.schemes import Scheme


def view(table: Table, level: str, scheme: Scheme, deadline: Deadline) -> View:
    warnings = faults.in_drawing(table, level)
    if level == "no_stereo":
        return View(replace(table, marks=[]), table.graph(), warnings=warnings)
    if level == "parent":
        table = without_idle_marks(table, scheme, deadline)
        parent, details = parent_of(table, deadline)
        warnings += faults.in_parent(table, parent, deadline)
        pooled, charges = with_pooled_charges(parent)
        return View(pooled, pooled.graph(), charges, details, warnings)
    if level == "tautomer":
        table = without_idle_marks(table, scheme, deadline)
        tautomer, pools = tautomer_of(table, deadline)
        warnings += faults.in_tautomer(table, tautomer, deadline)
        pooled, charges = with_pooled_charges(tautomer)
        return View(pooled, pooled.graph(), pools + charges, warnings=warnings)
    if level == "topology":
        return topology_of(table)._replace(warnings=warnings)
    return View(table, table.graph(), warnings=warnings)
