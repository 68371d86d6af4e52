"""The golden vectors of g2 pin its definition: each change to the reference fails one of them."""

import sys
from pathlib import Path
from types import ModuleType

import pytest

from canon_core import decode, reference
from canon_core.deadline import Deadline
from canon_core.schemes import SCHEMES
from tests.core.test_golden import vectors

# By name, a text in the reference and what replaces it. A vector lists the names that fail it.
MUTATIONS = {
    "3 splits": ("choose_for_g2, 4", "choose_for_g2, 3"),
    "5 splits": ("choose_for_g2, 4", "choose_for_g2, 5"),
    "test cells of 4": ("LEAST_CELL = 5", "LEAST_CELL = 4"),
    "test no cell of 5": ("LEAST_CELL = 5", "LEAST_CELL = 6"),
    "test degree 2": ("[0]]) > 2", "[0]]) > 1"),
    "test no degree 3": ("[0]]) > 2", "[0]]) > 3"),
    "a word fewer": ("MEMBER * len(cell)", "MEMBER * len(cell) - 1"),
    "a word more": ("MEMBER * len(cell)", "MEMBER * len(cell) + 1"),
    "rule 1 up to 8": ("max(sizes) <= SMALL", "max(sizes) <= 8"),
    "rule 1 up to 10": ("max(sizes) <= SMALL", "max(sizes) <= 10"),
    "rule 2 up to 8": ("narrow.size <= SMALL", "narrow.size <= 8"),
    "rule 2 up to 10": ("narrow.size <= SMALL", "narrow.size <= 10"),
    "rule 2 from 15 times": ("MANY_CELLS = 16", "MANY_CELLS = 15"),
    "rule 2 over 16 times": (">= MANY_CELLS", "> MANY_CELLS"),
    "rule 2 takes a cell again": ("if narrow.inside else", "if False else"),
    "rule 2 stays inside": ("key=_bulk", "key=lambda c: (c.inside, _bulk(c))"),
    "rule 3 goes outside": ("if c.inside and ", "if "),
    "rule 3 from 3 joins": ("SINGLE_JOINS = 4", "SINGLE_JOINS = 3"),
    "rule 3 from 5 joins": ("SINGLE_JOINS = 4", "SINGLE_JOINS = 5"),
    "rule 3 up to a seventh": ("MUCH_SMALLER = 8", "MUCH_SMALLER = 7"),
    "rule 3 under an eighth": ("<= large.size", "< large.size"),
    "rule 3 ignores size": ("(c.size, c.rank)", "c.rank"),
    "rule 3 takes the last": ("(c.size, c.rank)", "(c.size, -c.rank)"),
    "rule 3 stays inside": ("becomes_focus=False", "becomes_focus=True"),
    "large goes outside": ("(c.inside, _bulk(c))", "_bulk(c)"),
    "large from degree 2": ("c.degree > 2", "c.degree > 1"),
    "large from degree 4": ("c.degree > 2", "c.degree > 3"),
    "large ignores size": ("c.size, c.joins,", "c.joins,"),
    "large ignores joins": ("c.size, c.joins,", "c.size,"),
    "large has joins first": ("c.size, c.joins,", "c.joins, c.size,"),
    "large takes the last": ("c.joins, -c.rank", "c.joins, c.rank"),
    "6 coordinates": ("COORDINATES = 7", "COORDINATES = 6"),
    "8 coordinates": ("COORDINATES = 7", "COORDINATES = 8"),
    "coordinates of equal size": ("< len(cell) for", "<= len(cell) for"),
}


def mutate(monkeypatch, old, new):
    """Load the modules that define g2 again, with one text replaced."""
    replaced = 0
    for name in ("targets", "search", "root_split", "reductions"):
        source = Path(reference.__file__).with_name(f"{name}.py").read_text(encoding="utf-8")
        replaced += source.count(old)
        module = ModuleType(f"{reference.__name__}.{name}")
        monkeypatch.setitem(sys.modules, module.__name__, module)
        exec(source.replace(old, new), vars(module))
    assert replaced == 1
    monkeypatch.setattr(reference, "solve", module.solve)
    monkeypatch.setattr(reference, "RULES", module.RULES)


@pytest.mark.parametrize("mutation", MUTATIONS)
def test_a_changed_definition_fails_a_golden_vector(mutation, monkeypatch):
    [trace] = [trace for name, _, trace in vectors(2) if f"[{mutation}]" in name]
    mutate(monkeypatch, *MUTATIONS[mutation])
    assert reference.label(decode(trace)._indexed, SCHEMES[2], Deadline()).trace != trace
