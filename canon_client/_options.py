"""The keyword arguments that most calls share. One that is left out takes the server's default."""

from collections.abc import Mapping, Sequence
from typing import Any, TypedDict


class LabelOptions(TypedDict, total=False):
    node_labels: str | Sequence[str]
    edge_labels: str | Sequence[str]
    chiral_flag: str
    salts: str | Sequence[str]
    timeout: float


class Options(LabelOptions, total=False):
    level: str


class FileOptions(Options, total=False):
    format: str
    encoding: str
    smiles_column: str | int  # a column is given by its header, or by its number from 1
    source_column: str | int
    target_column: str | int
    graph_column: str | int
    name_column: str | int
    header: bool
    sheet: str | int
    directed: bool


class Settings(LabelOptions, total=False):
    levels: Sequence[str]
    fragment_radius: int | None
    indexes: Sequence[str]


def fields_of(options: Mapping[str, Any], kind: Any) -> dict[str, Any]:
    """`options` as the fields of a request. Python itself does not check their names."""
    if unknown := options.keys() - kind.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    fields = dict(options)
    for name in fields.keys() & {"node_labels", "edge_labels", "levels", "salts", "indexes"}:
        if fields[name] is not None:
            fields[name] = [fields[name]] if isinstance(fields[name], str) else list(fields[name])
    return fields
