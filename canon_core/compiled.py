"""The compiled path from texts to keys, which makes no Python object for an atom or an edge.

The Python readers are the definition. The compiled ones decline whatever they do not fully
understand, and all that would be refused. Without the kernel, all is declined.
"""

from array import array
from collections.abc import Callable, Hashable, Sequence
from contextvars import ContextVar
from math import inf
from typing import AnyStr, Literal, TypeVar

from canon_core import engine
from canon_core.indexed import IndexedGraph
from canon_core.limits import Limits
from canon_core.schemes import Scheme

if engine.NAME == "kernel":
    from canon_core import _kernel

Result = TypeVar("Result")

_kernel_only = ContextVar("kernel_only", default=False)


class Declined(Exception):
    """Work under `kernel_only` has met a molecule that needs the Python path."""


def kernel_only(work: Callable[..., Result], /, **arguments: object) -> Result:
    """Do `work`, but raise Declined rather than take the Python path for any molecule.

    That path may call RDKit, which no deadline can stop and whose crash ends the process.
    """
    token = _kernel_only.set(True)
    try:
        return work(**arguments)
    finally:
        _kernel_only.reset(token)


def before_python_path() -> None:
    if _kernel_only.get():
        raise Declined


def keys(
    items: Sequence[object],
    format: str,
    level: str,
    scheme: Scheme,
    limits: Limits,
    prefix: AnyStr,
    timeout: float | None = None,
    turn: float = inf,
    check: Callable[[], object] | None = None,
) -> tuple[list[AnyStr | Literal[False] | None], dict[int, str], dict[int, str]]:
    """The key of each item, computed while other threads run; then names, and warnings.

    An item is the text of one record of `format`, or an IndexedGraph, which is keyed as it is.
    Its key is `prefix` and the digest: in hexadecimal after text, and as it is after bytes. In
    place of a key stands None if the item is declined, and False if it ran past `timeout`.
    Names and warnings go by the position of their item; each warning is a line of its text.

    No item is begun after `turn` seconds of work, so there may be fewer keys than items.
    `check` is called now and then during a long search, and may raise to end the call.
    """
    if engine.NAME == "reference":
        return [None] * len(items), {}, {}
    seconds = inf if timeout is None else timeout
    return _kernel.keys(items, format, level, scheme, limits, prefix, seconds, turn, check)


def graph(
    text: str | bytes, format: str, limits: Limits
) -> tuple[IndexedGraph, Sequence[Hashable], bool | None] | None:
    """The graph in "graph6" or "json" text, its ids, and whether it is a multigraph.

    The last is what the text says, but True where no edge is repeated. None declines the text.
    """
    if engine.NAME == "reference" or not (found := _kernel.read_graph(text, format, limits)):
        return None
    directed, labels, sources, targets, edge_labels, ids, multigraph = found
    indexed = IndexedGraph(directed, labels, array("I", sources), array("I", targets), edge_labels)
    return indexed, ids or range(len(labels)), multigraph
