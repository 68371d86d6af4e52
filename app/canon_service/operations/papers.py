"""The operations that run a paper's own method."""

import canon_core
from canon_core import Graph, InvalidInput
from canon_core.formats import load_json
from canon_core.limits import Limits
from canon_core.schemes import Scheme
from canon_core.symmetry import decimal
from canon_service.operations import answers, requests
from canon_service.operations.reading import distinct, read_graph, read_pair, remarks


def tree_cipher(
    request: requests.TreeCipherRequest, scheme: Scheme, limits: Limits, timeout: float | None
) -> answers.TreeCipherAnswer:
    """Whether two rooted trees are the same up to a one-to-one renaming of labels."""
    a, b, warnings = read_pair(request, scheme, limits)
    if not isinstance(a, Graph) or not isinstance(b, Graph):
        raise InvalidInput("`a` and `b` must be rooted trees, not molecules")
    fixed = [load_json(bytes(label), limits=limits) for label in request.fixed]
    result = canon_core.tree_cipher(a, b, fixed=fixed, scheme=scheme, timeout=timeout)
    return answers.TreeCipherAnswer(
        equivalent=result.equivalent,
        cipher=result.cipher,
        edge_cipher=result.edge_cipher,
        mapping=None if result.mapping is None else list(result.mapping.items()),
        reason=result.reason,
        tree_isomorphisms=decimal(result.tree_isomorphisms),
        stages=[answers.CipherStage(s.name, decimal(s.search_space)) for s in result.stages],
        decided_by=result.decided_by,
        warnings=distinct(*warnings, *result.warnings),
    )


def scott(
    request: requests.GraphRequest, scheme: Scheme, limits: Limits, timeout: float | None
) -> answers.ScottAnswer:
    """Scott's trace as published. Not exact: different graphs can share one."""
    record = read_graph(request, scheme, limits)
    result = canon_core.scott_trace(record.structure, request.level, scheme=scheme, timeout=timeout)
    return answers.ScottAnswer(trace=result.trace, **remarks(record, result.warnings))


def kelley(
    request: requests.GraphRequest, scheme: Scheme, limits: Limits, timeout: float | None
) -> answers.KelleyAnswer:
    """Kelley's symmetry classes and order. Not exact: the order can depend on the input's."""
    record = read_graph(request, scheme, limits)
    result = canon_core.kelley_order(
        record.structure, request.level, scheme=scheme, timeout=timeout
    )
    return answers.KelleyAnswer(
        classes=result.classes, order=result.order, **remarks(record, result.warnings)
    )


def trofimov(
    request: requests.GraphRequest, scheme: Scheme, limits: Limits, timeout: float | None
) -> answers.TrofimovAnswer:
    """Trofimov's vertex weights. Not exact: equal weights need not mean symmetry."""
    record = read_graph(request, scheme, limits)
    result = canon_core.trofimov_weights(
        record.structure, request.level, scheme=scheme, timeout=timeout
    )
    return answers.TrofimovAnswer(
        weights=list(result.weights.items()),
        classes=result.classes,
        **remarks(record, result.warnings),
    )
