"""Each scheme's reader. They are imported on first use, since that of scheme m1 needs RDKit."""

from canon_core.chem.reading.source import Reading, Source
from canon_core.compiled import before_python_path
from canon_core.schemes import Scheme


def read(source: Source, scheme: Scheme) -> Reading:
    """Raises InvalidInput for what cannot be read, and Unsupported for what can have no key."""
    before_python_path()
    if scheme.number > 1:
        from canon_core.chem.reading.scheme2.reader import read_by_own_rules

        return read_by_own_rules(source, scheme.chiral_flag)
    from canon_core.chem.reading.scheme1.reader import read_with_rdkit

    return read_with_rdkit(source)
