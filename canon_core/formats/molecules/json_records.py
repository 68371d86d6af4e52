"""A JSON object that is a row of a table: a field holds its SMILES, and the rest is metadata."""

import re
from typing import Any

from canon_core.errors import InvalidInput
from canon_core.formats.records import RawRecord, ReadOptions, listed, quoted
from canon_core.formats.tables import headers
from canon_core.formats.tables.contents import INCHI
from canon_core.formats.tables.molecule_rows import MoleculeLayout, broken_by_space
from canon_core.formats.text.jsontext import kind_of, load, members, with_nulls

_MOLECULE_FIELD = re.compile("smi|inchi", re.IGNORECASE)
_OF_GRAPHS = ("nodes", "edges", "links", "children", "graph", "graphs", "elements", "edge_index")


def as_row(text: str, options: ReadOptions) -> RawRecord | None:
    """The record of a SMILES or an InChI; None if the JSON has no such field, or is a graph."""
    if '"edges"' in text or not (options.smiles_column or _MOLECULE_FIELD.search(text)):
        return None
    data = with_nulls(text) if "NaN" in text else text
    names = (members(data) or {}).keys()
    is_tree = names <= {"id", "label", *options.node_labels}
    if is_tree or not names.isdisjoint(_OF_GRAPHS) or names >= {"format", "data"}:
        return None
    return _row(load(data, options.limits), options)


def _row(fields: dict[str, Any], options: ReadOptions) -> RawRecord | None:
    titles, values = list(fields), list(fields.values())
    warnings: tuple[str, ...] = ()
    if (wanted := options.smiles_column) is not None:
        if (column := headers.column_called(wanted, titles)) is None:
            raise InvalidInput(f"no field is called {quoted(wanted)}; there are {listed(titles)}")
    elif columns := headers.columns_like(headers.SMILES, titles):
        column, warnings = headers.best_smiles(columns, titles) if columns[1:] else (columns[0], ())
    elif columns := headers.columns_like(headers.INCHI, titles):
        column = columns[0]
    else:
        return None
    if not isinstance(text := values[column], str):
        cause = f"the field {quoted(titles[column])} must be text, not {kind_of(text)}"
        advice = ': write an object for each molecule, as pandas does with orient="records"'
        raise InvalidInput(cause + advice if isinstance(text, list | dict) else cause)
    error = broken_by_space(text := text.strip())
    if wanted is None and not error:
        rivals = tuple(headers.columns_like(headers.PERHAPS_SMILES, titles))
        layout = MoleculeLayout("", titles, 0, column, rivals=rivals)
        error = layout.lost_stereo([str(value) for value in values])
    if options.name_column is None:
        named = headers.name_columns(titles)
    else:
        named = [i for i in [headers.column_called(options.name_column, titles)] if i is not None]
    name = next((str(values[i]) for i in named if type(values[i]) in (str, int)), None)
    metadata = {k: v for k, v in fields.items() if k != titles[column] and k.lower() != "name"}
    format = "inchi" if text.startswith(INCHI) else "smiles"
    return RawRecord(format, text, 1, name or None, metadata or None, warnings, error)
