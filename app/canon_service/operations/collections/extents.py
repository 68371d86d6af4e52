"""How long an answer may be. Under `/v2` it is a page; `/v1` keeps its whole answers.

A whole answer that turns out to be long is built again, apart from other work, and only one such
is built at a time.
"""

import threading
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from canon_service.operations.collections.context import Context
from canon_service.registry import LongAnswer
from canon_service.registry.models import Extent

Result = TypeVar("Result")

_ONE_AT_A_TIME = threading.Lock()


async def read(context: Context, question: Callable[[Extent], Result], few: bool = False) -> Result:
    """`few` says that a page of the answer is a few rows, found by index."""
    with suppress(LongAnswer):
        return await (context.probe if few else context.read)(question, _first(context.scheme))
    return await context.read_long(_whole, question)


def read_here(scheme: int, question: Callable[[Extent], Result]) -> Result:
    """`read` for work that has a thread of its own."""
    with suppress(LongAnswer):
        return question(_first(scheme))
    return _whole(question)


def _first(scheme: int) -> Extent:
    return Extent.WHOLE_IF_SHORT if scheme == 1 else Extent.PAGE


def _whole(question: Callable[[Extent], Result]) -> Result:
    with _ONE_AT_A_TIME:
        return question(Extent.WHOLE)
