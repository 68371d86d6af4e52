"""The operations of the exact search."""

import re

from msgspec import UNSET, convert
from msgspec.structs import asdict

import canon_core
from canon_core import Graph, InvalidInput, TooLarge
from canon_core.limits import Limits
from canon_core.schemes import Scheme
from canon_core.symmetry import decimal
from canon_service.operations import answers, requests
from canon_service.operations.reading import describe, distinct, read_graph, read_pair, remarks

_MAX_ADJACENCY_VERTICES = 2000
_KEY = re.compile("[a-z][0-9]+:[0-9a-f]{64}")


def canonical(
    request: requests.CanonicalRequest, scheme: Scheme, limits: Limits, timeout: float | None
) -> answers.CanonicalAnswer:
    """The canonical trace, key and vertex order of a structure."""
    record = read_graph(request, scheme, limits)
    form = canon_core.canonize(record.structure, request.level, scheme=scheme, timeout=timeout)
    answer = answers.CanonicalAnswer(
        key=form.key, trace=form.trace, order=form.order, **remarks(record, form.warnings)
    )
    if form.details:
        answer.details = dict(form.details)
    if request.include_graph or request.include_adjacency:
        graph = canon_core.decode(form.trace)
        answer.graph = graph.to_node_link() if request.include_graph else UNSET
        answer.adjacency = _adjacency(graph) if request.include_adjacency else UNSET
    return answer


def decode(
    request: requests.DecodeRequest, scheme: Scheme, limits: Limits, timeout: float | None
) -> answers.DecodeAnswer:
    """The canonical graph that a trace describes, as node-link JSON."""
    if _KEY.fullmatch(request.trace):
        raise InvalidInput("trace: this is a key, which is a hash: only a trace can be decoded")
    graph = canon_core.decode(request.trace)
    limits.check_size(graph.node_count, graph.edge_count)
    return answers.DecodeAnswer(graph=graph.to_node_link(), warnings=[])


def isomorphism(
    request: requests.IsomorphismRequest, scheme: Scheme, limits: Limits, timeout: float | None
) -> answers.IsomorphismAnswer:
    """Whether two structures are the same, with a verified mapping or a reason."""
    a, b, warnings = read_pair(request, scheme, limits)
    verdict = canon_core.compare_by(
        request.method, a, b, request.level, scheme=scheme, timeout=timeout
    )
    facts = {"a": describe(a), "b": describe(b)}
    return answers.IsomorphismAnswer(
        isomorphic=verdict.isomorphic,
        method=request.method,
        mapping=None if verdict.mapping is None else list(verdict.mapping.items()),
        reason=verdict.reason,
        molecules={side: answers.Description(**f) for side, f in facts.items() if f} or UNSET,
        warnings=distinct(*warnings, *verdict.warnings),
    )


def automorphisms(
    request: requests.GraphRequest, scheme: Scheme, limits: Limits, timeout: float | None
) -> answers.AutomorphismsAnswer:
    """The symmetry group of a structure: its exact order, orbits and generators."""
    record = read_graph(request, scheme, limits)
    group = canon_core.automorphisms(
        record.structure, request.level, scheme=scheme, timeout=timeout
    )
    return answers.AutomorphismsAnswer(
        order=decimal(group.order),
        orbits=group.orbits,
        generators=[list(moves.items()) for moves in group.generators],
        **remarks(record, group.warnings),
    )


def search(
    request: requests.SearchRequest, scheme: Scheme, limits: Limits, timeout: float | None
) -> answers.SearchAnswer:
    """The exact search with a strategy of your choice: its order, statistics and tree."""
    record = read_graph(request, scheme, limits)
    result = canon_core.search(
        record.structure,
        canon_core.Strategy(**asdict(request.strategy)),
        request.level,
        tree=request.include_tree,
        max_tree_nodes=request.max_tree_nodes,
        scheme=scheme,
        timeout=timeout,
    )
    answer = answers.SearchAnswer(result.order, result.stats, **remarks(record, result.warnings))
    if result.tree is not None:
        answer.tree = convert(result.tree, answers.SearchTree, from_attributes=True)
        answer.dot = result.tree.to_dot()
    return answer


def fragments(
    request: requests.FragmentsRequest, scheme: Scheme, limits: Limits, timeout: float | None
) -> answers.FragmentsAnswer:
    """The key and trace of each distinct vertex neighbourhood within a radius."""
    record = read_graph(request, scheme, limits)
    found = canon_core.find_fragments(
        record.structure, request.radius, request.level, scheme=scheme, timeout=timeout
    )
    return answers.FragmentsAnswer(
        radius=request.radius,
        fragments=[
            answers.FragmentCount(f.key, f.trace, f.count, f.centres) for f in found.fragments
        ],
        **remarks(record, found.warnings),
    )


def _adjacency(graph: Graph) -> list[list[int]]:
    """How many edges go from each vertex to each; an undirected loop counts once."""
    size = graph.node_count
    if size > _MAX_ADJACENCY_VERTICES:
        raise TooLarge(
            f"include_adjacency: a matrix is given for at most {_MAX_ADJACENCY_VERTICES} vertices, "
            f"and this graph has {size}; use include_graph"
        )
    matrix = [[0] * size for _ in range(size)]
    for u, v in zip(graph._indexed.sources, graph._indexed.targets, strict=True):
        matrix[u][v] += 1
        if not graph.directed and u != v:
            matrix[v][u] += 1
    return matrix
