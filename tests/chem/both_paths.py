"""Compares the compiled path for molecules with the Python path, which is the definition."""

from unittest.mock import patch

from canon_core import CanonError, Molecule, canonize, engine
from canon_core.chem import compiled
from canon_core.chem.reading.source import Source
from canon_core.deadline import Deadline
from canon_core.levels import encode
from canon_core.schemes import scheme_for


def in_python(source, scheme, variant=None):
    with patch.object(compiled, "parse", return_value=None):
        return Molecule(source, variant, scheme)


def check(format, text, scheme, levels=None):
    """Asserts that both paths agree on a text. Returns the levels at which it was compiled.

    Without `levels`, all are compared, and the written SMILES is read back too.
    """
    source, scheme = Source(format, text), scheme_for(scheme)
    if compiled.parse(source) is None:
        return []
    ours = Molecule(source, scheme=scheme)
    try:
        theirs = in_python(source, scheme)
    except CanonError as error:
        raise AssertionError(f"only Python refuses it: {error}") from None
    for fact in ("name", "formula", "atom_count", "bond_count", "warnings"):
        assert getattr(ours, fact) == getattr(theirs, fact), fact
    taken = []
    if not levels and (smiles := compiled.smiles(ours._compiled, scheme)):
        again = in_python(Source("smiles", smiles), scheme)
        keys = {canonize(each, scheme=scheme).key for each in (again, theirs)}
        assert len(keys) == 1, f"{smiles} does not read back"
    for level in levels or scheme.molecule_levels:
        form, expected = (canonize(each, level, scheme=scheme) for each in (ours, theirs))
        assert form.trace == expected.trace, f"trace at {level}"
        assert (form.key, form.warnings) == (expected.key, expected.warnings), f"at {level}"
        assert form.details == expected.details, f"details at {level}"
        if form.order != expected.order:
            encoding = encode(theirs, level, scheme, Deadline())
            traces = {_pinned(encoding, each.order, scheme) for each in (form, expected)}
            assert len(traces) == 1, f"order at {level}"
        if ours._compiled_form(level, scheme, Deadline()):
            taken.append(level)
    return taken


def _pinned(encoding, order, scheme):
    """The trace with each atom labelled by its place. Symmetric orders give the same one."""
    places = {atom: place for place, atom in enumerate(order)}
    labels = list(encoding.graph.labels)
    for v, atom in enumerate(encoding.ids):
        labels[v] = f"{labels[v]}{places[atom]}"
    return engine.label(encoding.graph._replace(labels=labels), scheme, Deadline()).trace
