"""The structures in a request, and what answers say about them besides their own result."""

from functools import lru_cache
from typing import Any

from msgspec import Raw

from canon_core.errors import CanonError
from canon_core.formats import ReadOptions, Record, parse_source
from canon_core.graph import Graph
from canon_core.levels import Structure
from canon_core.limits import Limits
from canon_core.schemes import Scheme
from canon_service.operations.requests import GraphRequest, LabelledRequest, PairRequest

_read_options = lru_cache(maxsize=64)(ReadOptions)


def read_graph(request: GraphRequest, scheme: Scheme, limits: Limits) -> Record:
    return read_field("graph", request.graph, request, scheme, limits)


def read_pair(
    request: PairRequest, scheme: Scheme, limits: Limits
) -> tuple[Structure, Structure, list[str]]:
    """Both structures, and the warnings from reading them."""
    a, b = (
        read_field("a", request.a, request, scheme, limits),
        read_field("b", request.b, request, scheme, limits),
    )
    warnings = [*(f"a: {w}" for w in a.warnings), *(f"b: {w}" for w in b.warnings)]
    return a.structure, b.structure, warnings


def remarks(record: Record, warnings: tuple[str, ...] = ()) -> dict[str, Any]:
    """The fields of a `Described` answer."""
    return {"warnings": distinct(*record.warnings, *warnings), **describe(record.structure)}


def describe(structure: Structure) -> dict[str, Any]:
    """A molecule's formula and SMILES; nothing for a graph."""
    if isinstance(structure, Graph):
        return {}
    return {"formula": structure.formula, "smiles": structure.smiles}


def distinct(*warnings: str) -> list[str]:
    return list(dict.fromkeys(warnings))


def read_field(
    field: str, source: Raw, request: LabelledRequest, scheme: Scheme, limits: Limits
) -> Record:
    options = _read_options(request.node_labels, request.edge_labels, limits, scheme=scheme)
    try:
        return parse_source(source, options)
    except CanonError as error:
        raise type(error)(f"{field}: {error}") from None
