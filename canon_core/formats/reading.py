"""From a file to its records."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack

from canon_core.errors import CanonError
from canon_core.formats.containers.opening import open_path
from canon_core.formats.records import DEFAULT_OPTIONS, Column, ReadOptions, Record
from canon_core.formats.splitting import split
from canon_core.formats.structure import parse
from canon_core.formats.text.compression import Readable
from canon_core.limits import Limits
from canon_core.schemes import Scheme, scheme_for


def read(
    file: str | os.PathLike[str] | Readable,
    format: str | None = None,
    *,
    node_labels: str | Sequence[str] = "label",
    edge_labels: str | Sequence[str] = "label",
    encoding: str | None = None,
    smiles_column: Column | None = None,
    source_column: Column | None = None,
    target_column: Column | None = None,
    graph_column: Column | None = None,
    name_column: Column | None = None,
    header: bool | None = None,
    sheet: str | int | None = None,
    directed: bool | None = None,
    scheme: int | Scheme = 1,
    chiral_flag: str = "absolute",
    limits: Limits = DEFAULT_OPTIONS.limits,
    on_error: Callable[[CanonError], object] | None = None,
) -> Iterator[Record]:
    """Each record of a path or a binary stream, compressed or not, one at a time.

    Without `format`, it is taken from the file's name or content. A column is given by its header
    or by its number from 1, and so is a sheet. Molecules are read by the rules of `scheme`.

    A bad record raises a CanonError that names its line; with `on_error`, that is called instead
    and the reading goes on.
    """
    options = ReadOptions(
        node_labels,
        edge_labels,
        limits,
        encoding,
        smiles_column,
        directed,
        scheme_for(scheme, chiral_flag),
        header=header,
        source_column=source_column,
        target_column=target_column,
        graph_column=graph_column,
        name_column=name_column,
        sheet=sheet,
    )
    with ExitStack() as stack:
        if isinstance(file, str | os.PathLike):
            file = stack.enter_context(open_path(file))
        for raw in split(file, format, str(getattr(file, "name", "")), options):
            try:
                record = parse(raw, options)
            except CanonError as error:
                if on_error is None:
                    raise
                on_error(error)
            else:
                yield record
