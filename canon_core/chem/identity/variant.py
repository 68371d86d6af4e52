"""A variant: text that tells apart two compounds that have one drawing."""

from unicodedata import normalize

from canon_core.chem.identity.stereo import copy_of
from canon_core.chem.table import add_vertex
from canon_core.errors import InvalidInput
from canon_core.indexed import IndexedGraph
from canon_core.labels import encode_label

VARIANT_IGNORED = "the variant is not part of the key in scheme 1; scheme 2 counts it"


def checked_variant(variant: object) -> str | None:
    """The text as it is compared, which is as a label is. An empty one is no variant."""
    if variant is None:
        return None
    if not isinstance(variant, str):
        raise InvalidInput(f"a variant must be text, not {type(variant).__name__}")
    encode_label(variant)  # refuses a lone surrogate
    return normalize("NFC", variant) or None


def with_variant(graph: IndexedGraph, variant: str) -> IndexedGraph:
    """A copy of `graph` with an isolated vertex for the variant. No other label is an object."""
    graph = copy_of(graph)
    add_vertex(graph, encode_label({"variant": variant}))
    return graph
