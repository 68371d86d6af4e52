"""From a request for a drawing to its answer."""

from collections.abc import Hashable, Mapping
from typing import Annotated, Any, Literal, NamedTuple

from msgspec import UNSET, Meta, Raw, Struct, UnsetType, field

from canon_core import Graph, InvalidInput, Molecule
from canon_core.formats import json_id, load_json
from canon_core.labels import encode_label
from canon_core.levels import Structure
from canon_core.limits import Limits
from canon_core.rooted import tree_root
from canon_core.schemes import Scheme
from canon_service.api.drawing.svg import Guide, Mark, graph_svg, molecule_svg
from canon_service.operations.answers import Described
from canon_service.operations.reading import read_field, remarks
from canon_service.operations.requests import NULL, LabelledRequest, Source

MAX_VERTICES, MAX_EDGES = 300, 1500
_DIFFERENT = "#ffb8c6"

Pixels = Annotated[int, Meta(ge=50, le=4000, description="In pixels.")]
Note = Annotated[str, Meta(max_length=40)]
Colour = Annotated[str, Meta(pattern="^#[0-9A-Fa-f]{6}$", max_length=7)]
Id = Annotated[Raw, Meta(description="A vertex's id.")]


class DrawRequest(LabelledRequest, kw_only=True):
    """`notes` are `[id, text]` pairs, and `colours` are `[id, "#rrggbb"]` pairs.

    `like` is a structure whose drawing this one is to follow, and `mapping` pairs its ids with
    those of `graph`. Two molecules need no mapping: the atoms at which they differ are coloured.
    """

    graph: Source
    notes: tuple[tuple[Id, Note], ...] = ()
    colours: tuple[tuple[Id, Colour], ...] = ()
    width: Pixels = 600
    height: Pixels = 400
    like: Source = field(default_factory=Raw)
    mapping: tuple[tuple[Id, Id], ...] = ()

    def sources(self) -> tuple[Raw, ...]:
        return (self.graph, self.like) if self.like else (self.graph,)


class Differing(Struct):
    """The ids of the atoms at which two molecules differ, in each of them."""

    graph: list[int]
    like: list[int]


class DrawAnswer(Described):
    """`svg` is null, with a `reason`, for a structure too large to draw. A tree is a rooted one."""

    kind: Literal["graph", "tree", "molecule"]
    vertices: int
    edges: int
    svg: str | None = None
    reason: str | None = None
    differing: Differing | UnsetType = UNSET


def draw(request: DrawRequest, scheme: Scheme, limits: Limits, timeout: float | None) -> DrawAnswer:
    """An SVG picture of a structure, or only its size if it is too large to draw."""
    # The limits on size keep this short, so it needs no deadline of its own.
    record = read_field("graph", request.graph, request, scheme, limits)
    structure, (vertices, edges) = record.structure, _size(record.structure)
    root = _root(structure) if isinstance(structure, Graph) else None
    kind: Any = (
        "tree" if root is not None else "graph" if isinstance(structure, Graph) else "molecule"
    )
    answer = DrawAnswer(kind=kind, vertices=vertices, edges=edges, **remarks(record))
    if not _fits(structure):
        answer.reason = f"a drawing holds at most {MAX_VERTICES} vertices and {MAX_EDGES:,} edges"
        return answer
    own = _Ids(structure, scheme, limits)
    notes = {own.find("notes", id): text for id, text in request.notes}
    colours = {own.find("colours", id): colour for id, colour in request.colours}
    model = _model(request, structure, scheme, limits)
    size = request.width, request.height
    if isinstance(structure, Graph):
        marks = {node: Mark(notes.get(node), colours.get(node)) for node in own.all}
        answer.svg = graph_svg(structure, root, marks, *size, _guide(structure, model))
    else:
        if model and not model.mapping:
            model, answer.differing = _aligned(model, structure)
            colours = dict.fromkeys(answer.differing.graph, _DIFFERENT) | colours
        answer.svg = molecule_svg(_drawn(structure, model, notes, colours, size), own.all, *size)
    return answer


class _Model(NamedTuple):
    """The structure `like`, and for its ids those of the structure that is drawn."""

    structure: Any
    mapping: dict[Any, Any]


class _Ids:
    """The ids of a structure, in its order. Those of a request are compared as JSON values."""

    def __init__(self, structure: Structure, scheme: Scheme, limits: Limits) -> None:
        graph = structure if isinstance(structure, Graph) else structure.to_graph(scheme=scheme)
        self.all = [node for node, _ in graph.nodes()]
        self._by_text = {encode_label(json_id(node)): node for node in self.all}
        self._limits = limits

    def find(self, field: str, id: Raw) -> Hashable:
        text = encode_label(load_json(bytes(id), limits=self._limits))
        if text not in self._by_text:
            raise InvalidInput(f"{field}: no vertex has the id {text[:80] or 'null'}")
        return self._by_text[text]


def _size(structure: Structure) -> tuple[int, int]:
    if isinstance(structure, Graph):
        return structure.node_count, structure.edge_count
    return structure.atom_count, structure.bond_count


def _fits(structure: Structure) -> bool:
    vertices, edges = _size(structure)
    return vertices <= MAX_VERTICES and edges <= MAX_EDGES


def _model(
    request: DrawRequest, structure: Structure, scheme: Scheme, limits: Limits
) -> _Model | None:
    """None unless `like` is a structure of the same kind that has a drawing to follow."""
    if not request.like or request.like == NULL:
        return None
    like = read_field("like", request.like, request, scheme, limits).structure
    if type(like) is not type(structure) or not _fits(like):
        return None
    theirs, own = _Ids(like, scheme, limits), _Ids(structure, scheme, limits)
    pairs = {theirs.find("mapping", u): own.find("mapping", v) for u, v in request.mapping}
    if len(set(pairs.values())) < len(request.mapping):
        raise InvalidInput("mapping: it has an id twice")
    return _Model(like, pairs)


def _guide(graph: Graph, model: _Model | None) -> Guide | None:
    """A graph can follow another only if every vertex of each has its partner."""
    if model is None or not len(model.mapping) == graph.node_count == model.structure.node_count:
        return None
    return Guide(model.structure, _root(model.structure), model.mapping)


def _aligned(model: _Model, molecule: Molecule) -> tuple[_Model, Differing]:
    from canon_core.chem.side_by_side import differing_atoms  # the server never loads RDKit

    found = differing_atoms(model.structure, molecule)
    return model._replace(mapping=found.mapping), Differing(found.in_second, found.in_first)


def _drawn(
    molecule: Molecule,
    model: _Model | None,
    notes: Mapping[Any, str],
    colours: Mapping[Any, str],
    size: tuple[int, int],
) -> str:
    from canon_core.chem.side_by_side import svg_like

    notes = {atom: note for atom, note in notes.items() if note}
    if model is None:
        return molecule.to_svg(notes, colours, *size)
    return svg_like(molecule, *model, notes, colours, *size)


def _root(graph: Graph) -> int | None:
    try:
        return tree_root(graph)
    except InvalidInput:
        return None
