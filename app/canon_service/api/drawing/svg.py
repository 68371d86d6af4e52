"""Graphs and molecules as SVG that is safe to put into a page.

It holds no script, style, link or element id, and ElementTree escapes every text. Each vertex of a
graph, and each coloured atom, has its id as JSON in `data-id`.
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, fromstring, tostring

from canon_core import Graph
from canon_core.formats import json_id
from canon_service.api.drawing.curves import RADIUS, Curve, arc, freest, loop, unit
from canon_service.operations.answers import encode

_NAMESPACE = "http://www.w3.org/2000/svg"
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_INK, _LINE, _NOTE = "#1c2430", "#8792a2", "#2952cc"
_EDGE, _MARGIN, _LETTER = 70, 42, 7.5
_INSIDE, _LONGEST = 3, 14  # letters that fit in a vertex, and under it
# Where text that is not inside a vertex may go, from its centre, the best place first.
_BESIDE = [RADIUS * step for step in (1.65j, 1.4 - 0.9j, -1.4 - 0.9j, 1.75, -1.75, -1.65j)]
_UNDER_OR_OVER = [1.7j * RADIUS, -1.7j * RADIUS]
_MOST_ENLARGED = 1.35


Directions = dict[Hashable, list[complex]]  # from each vertex


class Mark(NamedTuple):
    note: str | None
    colour: str | None


class Guide(NamedTuple):
    """A graph whose layout to take, and for each of its vertices the one that goes in its place."""

    graph: Graph
    root: int | None
    mapping: Mapping[Hashable, Hashable]


def molecule_svg(drawing: str, ids: Sequence[Hashable], width: int, height: int) -> str:
    """RDKit's drawing, its styles turned into attributes. `ids` has every atom, in order."""
    atoms = {f"atom-{index}": atom for index, atom in enumerate(ids)}
    svg = _canvas([0j, complex(width, height)], 0, width, height)
    for shape in fromstring(drawing):
        tag, role = shape.tag.rpartition("}")[2], shape.attrib.pop("class", "")
        style = dict(re.findall(r"([\w-]+):([^;]+)", shape.attrib.pop("style", "")))
        if role == "note":
            style["fill"] = _NOTE
        if tag == "ellipse" and role in atoms:
            style["data-id"] = _json(atoms[role])
        SubElement(svg, tag, shape.attrib | style)
    return tostring(svg, "unicode")


def graph_svg(
    graph: Graph,
    root: int | None,
    marks: Mapping[Hashable, Mark],
    width: int,
    height: int,
    guide: Guide | None,
) -> str:
    """`root` is its index, if the graph is a rooted tree. The drawing is scaled to fit."""
    labels = {node: _shown(label) for node, label in graph.nodes()}
    letters = min(max(map(len, labels.values()), default=0), _LONGEST)
    guide = guide or Guide(graph, root, {node: node for node in labels})
    partners = (guide.mapping[node] for node, _ in guide.graph.nodes())
    points = dict(zip(partners, _points(guide.graph, guide.root, letters * _LETTER), strict=True))
    taken = _edge_directions(graph, points)
    short = all(len(mark.note or "") <= _INSIDE for mark in marks.values()) and letters <= _INSIDE
    places = _BESIDE if short else _UNDER_OR_OVER
    aside = {node: freest(places, ways, enough=0.6) for node, ways in taken.items()}
    edges = list(_curves(graph, points, {node: [*taken[node], aside[node]] for node in points}))
    margin = max(_MARGIN, letters * _LETTER / 2)
    svg = _canvas([*points.values(), *(curve.middle for curve, _ in edges)], margin, width, height)
    for curve, label in edges:
        _edge(svg, curve, label, arrow=graph.directed and root is None)
    for node, label in labels.items():
        _vertex(svg, node, points[node], aside[node], label, marks[node], letters)
    return tostring(svg, "unicode")


def _points(graph: Graph, root: int | None, label_width: float) -> list[complex]:
    from canon_service.api.drawing import layout  # the server itself never needs networkx

    index = {node: place for place, (node, _) in enumerate(graph.nodes())}
    edges = [(index[u], index[v]) for u, v, _ in graph.edges()]
    if root is None:
        longest = min(max((len(_shown(label)) for *_, label in graph.edges()), default=0), _LONGEST)
        scale = max(_EDGE, label_width, longest * _LETTER + 3 * RADIUS)
        return [point * scale for point in layout.graph_layout(len(index), edges)]
    points = layout.tree_layout(len(index), edges, root)
    column = max(3.6 * RADIUS, label_width + _LETTER)
    span, depth = max(p.real for p in points) * column, max(p.imag for p in points)
    row = max(_EDGE + 30 * (label_width > _INSIDE * _LETTER), span / 3 / (depth or 1))
    return [complex(point.real * column, point.imag * row) for point in points]


def _edge_directions(graph: Graph, points: Mapping[Hashable, complex]) -> Directions:
    directions: Directions = {node: [] for node in points}
    for u, v, _ in graph.edges():
        if u != v:
            directions[u].append(points[v] - points[u])
            directions[v].append(points[u] - points[v])
    return directions


def _curves(
    graph: Graph, points: Mapping[Hashable, complex], taken: Directions
) -> Iterator[tuple[Curve, str]]:
    """Each edge and its label. Loops keep clear of the directions that are `taken`."""
    bundles = defaultdict(list)
    for u, v, label in graph.edges():
        bundles[frozenset((u, v))].append((u, v, _shown(label)))
    for bundle in bundles.values():
        for place, (u, v, text) in enumerate(bundle):
            if u == v:
                yield loop(points[u], place, taken[u]), text
            else:
                yield arc(points[u], points[v], place, len(bundle)), text


def _canvas(points: list[complex], margin: float, width: int, height: int) -> Element:
    """An empty picture with `points` in its middle."""
    xs, ys = [point.real for point in points] or [0], [point.imag for point in points] or [0]
    size = complex(
        max(width / _MOST_ENLARGED, max(xs) - min(xs) + 2 * margin),
        max(height / _MOST_ENLARGED, max(ys) - min(ys) + 2 * margin),
    )
    box = f"{_xy((complex(min(xs) + max(xs), min(ys) + max(ys)) - size) / 2)} {_xy(size)}"
    return Element("svg", xmlns=_NAMESPACE, width=str(width), height=str(height), viewBox=box)


def _edge(svg: Element, curve: Curve, label: str, arrow: bool) -> None:
    path = "M{}C{} {} {}".format(*map(_xy, curve))
    _add(svg, "path", d=path, fill="none", stroke=_LINE, stroke_width=1.6)
    if arrow:
        back = unit(curve.pull_end - curve.end)
        corners = (curve.end + back * corner for corner in (0, 10 + 4j, 10 - 4j))
        _add(svg, "polygon", points=" ".join(map(_xy, corners)), fill=_LINE)
    _text(svg, label, curve.middle, 12, _INK, halo=True)


def _vertex(
    svg: Element, node: Hashable, at: complex, aside: complex, label: str, mark: Mark, letters: int
) -> None:
    """Text goes inside or `aside`, by `letters`: the length of the graph's longest label."""
    group = _add(svg, "g", data_id=_json(node))
    title = f"id {_shown(json_id(node))[:200]}" + (f", label {label[:200]}" if label else "")
    SubElement(group, "title").text = _NOT_XML.sub("\ufffd", title)
    x, y = _xy(at).split()
    fill = mark.colour or "#ffffff"
    _add(group, "circle", cx=x, cy=y, r=RADIUS, fill=fill, stroke=_INK, stroke_width=1.3)
    note = mark.note or ""
    if letters <= _INSIDE:
        _text(group, label, at, 14, _INK)
    else:
        _text(group, label, at + aside, 13, _INK, halo=True)
        aside = -aside
    if 0 < letters <= _INSIDE or len(note) > _INSIDE:
        _text(group, note, at + aside, 12, _NOTE, halo=True)
    else:
        _text(group, note, at, 13, _INK)


def _text(parent: Element, text: str, at: complex, size: int, ink: str, halo: bool = False) -> None:
    if not text:
        return
    x, y = _xy(at + 0.35j * size).split()
    font = {"font_size": size, "font_family": "sans-serif", "text_anchor": "middle"}
    outline = {"stroke": "#ffffff", "stroke_width": 4, "paint_order": "stroke"} if halo else {}
    element = _add(parent, "text", x=x, y=y, fill=ink, **font, **outline)
    cut = text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"
    element.text = _NOT_XML.sub("\ufffd", cut)


def _add(parent: Element, tag: str, /, **attributes: object) -> Element:
    named = {name.replace("_", "-"): str(value) for name, value in attributes.items()}
    return SubElement(parent, tag, named)


def _shown(value: object) -> str:
    if value is None:
        return ""
    return value if isinstance(value, str) and value else encode(value).decode()


def _json(node: Hashable) -> str:
    text = encode(json_id(node)).decode()
    return _NOT_XML.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def _xy(point: complex) -> str:
    return f"{point.real:.1f} {point.imag:.1f}"
