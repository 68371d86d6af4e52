"""What parsing a structure may cost, told without parsing it.

Each function takes a RawRecord, a JSON text or decoded JSON, and never raises.
"""

from typing import Any

import msgspec

from canon_core.formats.catalogue import CATALOGUE, format_or_none
from canon_core.formats.records import RawRecord
from canon_core.formats.text.jsontext import DECODE_ERRORS

_LEVELS = 3  # a line, a document with "graph" inside it, and the structure


class _Outline(msgspec.Struct):
    format: Any = None
    graph: msgspec.Raw = msgspec.Raw()


_OUTLINE = msgspec.json.Decoder(_Outline)


def needs_rdkit(structure: object) -> bool:
    """Whether parsing may call RDKit."""
    formats = (CATALOGUE[name] for name in _text_formats(structure))
    return any(format.molecules or format.parse is None for format in formats)


def may_expand(structure: object) -> bool:
    """Whether a small input may be much work, as `p edge 5000000 0` is. True if `needs_rdkit`."""
    return bool(_text_formats(structure))


def _text_formats(structure: object) -> list[str]:
    """The formats in which `structure` may hold text; none if it is all JSON."""
    if isinstance(structure, RawRecord):
        if CATALOGUE[structure.format].parse:
            return [structure.format]
        structure = structure.data
    names = []
    for _ in range(_LEVELS):
        if isinstance(structure, dict):
            name, structure = structure.get("format"), structure.get("graph")
        elif structure and isinstance(structure, str | bytes | msgspec.Raw):
            try:
                outline = _OUTLINE.decode(structure)
            except DECODE_ERRORS:
                break
            name, structure = outline.format, outline.graph
        else:
            break
        if name is not None and (known := format_or_none(name)):
            names.append(known)
    return names
