"""The one place that decides what the rows of a table stand for: molecules, edges or a matrix.

The evidence is weighed in this order: the user's options, declarations in comments, the header,
and what the cells hold.
"""

import re

from canon_core.formats.records import ReadOptions
from canon_core.formats.tables import (
    edge_doubts,
    edge_header,
    edge_rows,
    matrix_layout,
    molecule_layout,
)
from canon_core.formats.tables.cells import BLANK, Row, edge_cells, without_dictionary
from canon_core.formats.tables.contents import is_likely_molecule, is_surely_molecule
from canon_core.formats.tables.molecule_rows import MoleculeLayout
from canon_core.formats.text.values import number

HEAD_LINES = 50  # how many lines of a table of molecules are weighed as evidence

_IDENTIFIER = re.compile(r"\w|[A-Z]+|.*(?:[0-9_@]|://).*")


def format_of(head: str, whole: bool, options: ReadOptions) -> str | None:
    """The format that a table's options, declarations, header or columns prove, if any.

    `head` is the start of the file, or all of it if `whole`. Molecules give "smiles".
    """
    if options.smiles_column is not None:
        return "smiles"
    declared = edge_rows.declarations_in(head)
    if declared.matrix_market:
        return "matrix-market"
    if declared.konect or options.source_column or options.target_column or options.graph_column:
        return "edgelist"
    rows = list(enumerate(head.split("\n")[:HEAD_LINES], 1))
    if molecule_layout.by_header(rows, options):
        return "smiles"
    molecules = molecule_layout.by_later_column(rows, options, is_known=False)
    if edges := edge_header.by_header(head, options):
        return "smiles" if _is_about_molecules(edges, head) else "edgelist"
    if molecules:
        return "smiles"
    first = [row for _, row in edge_rows.head_of(head)]
    table = list(matrix_layout.cells_in(first, _table(head)[0], first))
    is_whole = whole and len(table) < edge_rows.HEAD_ROWS
    if table and options.header is not False and matrix_layout.is_matrix(table, is_whole):
        return "matrix"
    return None


def declares_matrix_market(head: str) -> bool:
    return edge_rows.declarations_in(head).matrix_market


def starts_with_smiles(head: str) -> bool:
    """Whether most lines start with what can only be a molecule."""
    rows = [row.strip('" ') for _, row in edge_rows.head_of(head)]
    return sum(is_surely_molecule(re.split(r'[\s,;"]', row)[0]) for row in rows) > len(rows) / 2


def has_edges(head: str) -> bool:
    """Whether rows with no header show that they are edges, and not just pairs of words.

    Numbers and networkx's dictionaries do, and so does a node that is both a source and a target.
    A list of names such as "sodium chloride" and "sodium bromide" does not.
    """
    rows = [row.strip() for _, row in edge_rows.head_of(head)]
    delimiter, table = _table(head)
    if not rows:
        return False
    if _lists_measurements(table):
        return False
    # One line must be all numbers, since 1,2,3-triazole starts like an edge.
    numbers = table[0] if len(rows) == 1 else [cell for cells in table[:20] for cell in cells[:2]]
    if all(map(edge_rows.starts_with_numbers, rows[:20])) and None not in map(number, numbers):
        return True
    if not all(len(cells) in (2, 3) for cells in table[:20]):
        return False
    ends = [cells[:2] for cells in table if len(cells) > 1]
    sources, targets = ({pair[side] for pair in ends} for side in (0, 1))
    nodes = sources | targets
    if all(without_dictionary(row)[1] for row in rows) or (
        None not in map(number, nodes) and len(rows) > 1
    ):
        return True
    if all((len(node) == 1 and node.isalpha()) or node.startswith("(") for node in nodes):
        return True
    if len(rows) < 2:
        return edge_doubts.has_siblings(ends[0][:1], ends[0][1:])
    if sources & targets:
        return True
    if any(" " in node for node in nodes):
        return False
    is_connected = len(nodes) < 2 * len(ends)
    named_like_ids = all(map(_IDENTIFIER.fullmatch, nodes))
    return named_like_ids or (is_connected and delimiter != BLANK)


def of_molecules(head: list[Row], options: ReadOptions, *, is_table: bool) -> MoleculeLayout | None:
    """The layout of a file of molecules; None if each line is a SMILES and then its name."""
    layout = molecule_layout.by_header(head, options)
    if layout is None and any(row.strip() for _, row in head):
        if is_table or options.header:
            layout = molecule_layout.by_contents(head, options)
        else:
            layout = molecule_layout.by_first_column(head)
            layout = layout or molecule_layout.by_later_column(head, options, is_known=True)
        if layout is None and options.name_column is not None:
            layout = molecule_layout.by_contents(head, options)
    return layout and molecule_layout.completed(layout, head, options)


def _is_about_molecules(layout: edge_header.EdgeLayout, head: str) -> bool:
    """Whether Source and Target are a compound's vendor and protein, beside a column of SMILES."""
    rows = [layout.cells(row)[0] for at, row in edge_rows.head_of(head) if at > layout.header_line]
    ends = [row for row in rows if max(layout.source, layout.target) < len(row)]
    pairs = {(row[layout.source], row[layout.target]) for row in ends}
    targets = {target for source, target in pairs if target not in ("", source)}
    if any(source in targets for source, target in pairs if source != target):
        return False  # edges that follow one another, as in a pathway with its cofactors
    for column in set(range(len(layout.header))) - {layout.source, layout.target}:
        cells = [row[column] for row in rows if column < len(row)]
        likely = sum(map(is_likely_molecule, cells))
        if likely > len(rows) / 2 and any(map(is_surely_molecule, cells)):
            return layout.header[column].lower() != "label"
    return False


def _lists_measurements(table: list[list[str]]) -> bool:
    """Whether the second column holds amounts such as 5.2, which the first never names."""
    seconds = {cell for cells in table for cell in cells[1:2]}
    amounts = list(map(number, seconds))
    if None in amounts or not any(amount and amount % 1 for amount in amounts):
        return False
    return not any(cells[0] in seconds or "." in cells[0] for cells in table if cells)


def _table(head: str) -> tuple[str, list[list[str]]]:
    rows = edge_rows.head_of(head)
    delimiter = edge_rows.delimiter_of(rows)
    return delimiter, [edge_cells(without_dictionary(row.strip())[0], delimiter) for _, row in rows]
