"""PubChem's XML: a record for each PC-Compound, with its properties as metadata."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, TreeBuilder

from canon_core.errors import InvalidInput
from canon_core.formats.records import RawRecord, ReadOptions, Record
from canon_core.formats.text import xmltext


def split(chunks: Iterator[str], options: ReadOptions) -> Iterator[RawRecord]:
    limit = options.limits.record_bytes
    return xmltext.elements("pubchem-xml", "PC-Compound", chunks, limit, nested=False)


def parse(text: str, options: ReadOptions) -> Record:
    from canon_core.chem import Molecule

    options.limits.check_size(text.count("<PC-Atoms_aid_E>"), text.count("<PC-Bonds_aid1_E>"))
    tree = TreeBuilder()
    xmltext.read(text, tree.start, tree.end, tree.data)
    compound = next(tree.close().iter("PC-Compound"), None)
    if compound is None:
        raise InvalidInput("there is no PC-Compound element: expected PubChem's XML")
    molecule = Molecule.from_pubchem_xml(compound, scheme=options.scheme)
    name = compound.findtext("PC-Compound_id//PC-CompoundType_id_cid", "").strip()
    return Record(molecule, name or None, dict(_properties(compound)) or None)


def _properties(compound: Element) -> Iterator[tuple[str, str]]:
    for item in compound.iterfind("PC-Compound_props/PC-InfoData"):
        label, kind = item.findtext(".//PC-Urn_label"), item.findtext(".//PC-Urn_name")
        value = item.findtext("PC-InfoData_value/*", "").strip()
        if label and value:
            yield f"{label} ({kind})" if kind else label, value
