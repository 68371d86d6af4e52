"""Readers for every format, in two stages.

`split` cuts a stream into small picklable records, cheaply and without RDKit. `parse` makes a
structure of one of them, wherever there is a core to spare. `read` does both.
"""

from canon_core.formats.catalogue import FORMATS
from canon_core.formats.containers.opening import open_path
from canon_core.formats.graphs.ids import json_id
from canon_core.formats.reading import read
from canon_core.formats.records import RawRecord, ReadOptions, Record
from canon_core.formats.rewriting import Verdict, rewrite
from canon_core.formats.screening import is_one_molecule, may_expand, needs_rdkit
from canon_core.formats.splitting import split
from canon_core.formats.stored import parse_exported, parse_stored
from canon_core.formats.structure import parse, parse_source
from canon_core.formats.text.jsontext import load_json

__all__ = [
    "FORMATS",
    "RawRecord",
    "ReadOptions",
    "Record",
    "Verdict",
    "is_one_molecule",
    "json_id",
    "load_json",
    "may_expand",
    "needs_rdkit",
    "open_path",
    "parse",
    "parse_exported",
    "parse_source",
    "parse_stored",
    "read",
    "rewrite",
    "split",
]
