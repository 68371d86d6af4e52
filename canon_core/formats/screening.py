"""What parsing a structure may cost, told without parsing it.

A `structure` is a RawRecord, a JSON text or decoded JSON. No function here raises.
"""

from typing import Any

import msgspec

from canon_core.formats.catalogue import CATALOGUE, format_or_none
from canon_core.formats.records import RawRecord
from canon_core.formats.text.jsontext import DECODE_ERRORS, JsonText

_LEVELS = 3  # a line, a document with "graph" inside it, and the structure


class _Outline(msgspec.Struct):
    format: Any = None
    graph: msgspec.Raw = msgspec.Raw()
    edge_index: msgspec.Raw = msgspec.Raw()  # its nodes are implied by their highest number


class _Text(msgspec.Struct, forbid_unknown_fields=True):
    format: str
    data: str


_OUTLINE = msgspec.json.Decoder(_Outline)
_TEXT = msgspec.json.Decoder(_Text)


def needs_rdkit(structure: object) -> bool:
    """Whether parsing may call RDKit."""
    formats = (CATALOGUE[name] for name in _text_formats(structure))
    return any(format.molecules or format.parse is None for format in formats)


def may_expand(structure: object) -> bool:
    """Whether a small input may be much work, as `p edge 5000000 0` is. True if `needs_rdkit`."""
    return bool(_text_formats(structure))


def is_one_molecule(text: JsonText) -> bool:
    """Whether JSON text is one SMILES or molfile, and so is read by `Molecule` alone."""
    try:
        given = _TEXT.decode(text)
    except DECODE_ERRORS:
        return False
    name = format_or_none(given.format)
    return name == "sdf" or (name == "smiles" and given.data.isprintable())


def _text_formats(structure: object) -> list[str]:
    """The formats in which `structure` may hold text; none if it spells everything out."""
    if isinstance(structure, RawRecord):
        if CATALOGUE[structure.format].parse:
            return [structure.format]
        structure = structure.data
    names: list[str] = []
    for _ in range(_LEVELS):
        if isinstance(structure, dict):
            names += ["edge-index"] * ("edge_index" in structure)
            name, structure = structure.get("format"), structure.get("graph")
        elif structure and isinstance(structure, str | bytes | msgspec.Raw):
            try:
                outline = _OUTLINE.decode(structure)
            except DECODE_ERRORS:
                break
            names += ["edge-index"] * bool(outline.edge_index)
            name, structure = outline.format, outline.graph
        else:
            break
        if name is not None and (known := format_or_none(name)):
            names.append(known)
    return names
