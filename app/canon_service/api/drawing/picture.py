"""From a request for a drawing to its answer."""

from collections.abc import Hashable, Sequence
from typing import Annotated, Any, Literal

from msgspec import Meta, Raw

from canon_core import Graph, InvalidInput
from canon_core.formats import json_id, load_json
from canon_core.labels import encode_label
from canon_core.limits import Limits
from canon_core.rooted import tree_root
from canon_core.schemes import Scheme
from canon_service.api.drawing.svg import Mark, graph_svg, molecule_svg
from canon_service.operations.answers import Described
from canon_service.operations.reading import read_graph, remarks
from canon_service.operations.requests import GraphRequest, LabelledRequest, Source

MAX_VERTICES, MAX_EDGES = 300, 1500

Pixels = Annotated[int, Meta(ge=50, le=4000, description="In pixels.")]
Note = Annotated[str, Meta(max_length=40)]
Colour = Annotated[str, Meta(pattern="^#[0-9A-Fa-f]{6}$", max_length=7)]
Id = Annotated[Raw, Meta(description="A vertex's id.")]


class DrawRequest(LabelledRequest, kw_only=True):
    """`notes` are `[id, text]` pairs, and `colours` are `[id, "#rrggbb"]` pairs."""

    graph: Source
    notes: tuple[tuple[Id, Note], ...] = ()
    colours: tuple[tuple[Id, Colour], ...] = ()
    width: Pixels = 600
    height: Pixels = 400

    def sources(self) -> tuple[Raw, ...]:
        return (self.graph,)


class DrawAnswer(Described):
    """`svg` is null, with a `reason`, for a structure too large to draw. A tree is a rooted one."""

    kind: Literal["graph", "tree", "molecule"]
    vertices: int
    edges: int
    svg: str | None = None
    reason: str | None = None


def draw(request: DrawRequest, scheme: Scheme, limits: Limits, timeout: float | None) -> DrawAnswer:
    """An SVG picture of a structure, or only its size if it is too large to draw."""
    # The limits on size keep this short, so it needs no deadline of its own.
    labels: dict[str, Any] = {
        "node_labels": request.node_labels,
        "edge_labels": request.edge_labels,
    }
    record = read_graph(GraphRequest(graph=request.graph, **labels), scheme, limits)
    structure = record.structure
    if isinstance(structure, Graph):
        root = _root(structure)
        kind: Any = "graph" if root is None else "tree"
        vertices, edges = structure.node_count, structure.edge_count
    else:
        kind, vertices, edges = "molecule", structure.atom_count, structure.bond_count
    answer = DrawAnswer(kind=kind, vertices=vertices, edges=edges, **remarks(record))
    size = request.width, request.height
    if vertices > MAX_VERTICES or edges > MAX_EDGES:
        answer.reason = f"a drawing holds at most {MAX_VERTICES} vertices and {MAX_EDGES:,} edges"
    elif isinstance(structure, Graph):
        answer.svg = graph_svg(structure, root, _marks(request, structure, limits), *size)
    else:
        answer.svg = molecule_svg(
            structure, _marks(request, structure.to_graph(scheme=scheme), limits), *size
        )
    return answer


def _root(graph: Graph) -> int | None:
    try:
        return tree_root(graph)
    except InvalidInput:
        return None


def _marks(request: DrawRequest, graph: Graph, limits: Limits) -> dict[Hashable, Mark]:
    """Every vertex's note and colour, in the graph's order. Ids are compared as JSON values."""
    ids = {encode_label(json_id(node)): node for node, _ in graph.nodes()}

    def by_id(field: str, pairs: Sequence[tuple[Raw, str]]) -> dict[Hashable, str]:
        found = {encode_label(load_json(bytes(id), limits=limits)): text for id, text in pairs}
        if unknown := found.keys() - ids.keys():
            raise InvalidInput(f"{field}: no vertex has the id {min(unknown)[:80] or 'null'}")
        return {ids[id]: text for id, text in found.items()}

    notes, colours = by_id("notes", request.notes), by_id("colours", request.colours)
    return {node: Mark(notes.get(node), colours.get(node)) for node, _ in graph.nodes()}
