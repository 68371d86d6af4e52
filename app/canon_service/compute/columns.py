"""Records cross between processes as columns, which pickle several times faster than objects."""

from collections.abc import Iterable
from itertools import repeat
from typing import Any, TypeVar

from msgspec import Struct
from msgspec.structs import astuple

Item = TypeVar("Item")


class Columnar(list[Item]):
    """Unpickles as a plain list. Structs or named tuples, if all of one type, go field by field."""

    def __reduce__(self) -> tuple[Any, ...]:
        kinds = set(map(type, self))
        kind: Any = kinds.pop() if len(kinds) == 1 else object
        rows: Iterable[Any] = self
        if issubclass(kind, Struct):
            rows = map(astuple, rows)
        elif not hasattr(kind, "_fields"):
            return list, (list(self),)
        return _rebuild, (kind, *zip(*rows, strict=True))


def _rebuild(kind: Any, *columns: Iterable[object]) -> list[Any]:
    if issubclass(kind, tuple):  # a named tuple's own constructor is written in Python
        return list(map(tuple.__new__, repeat(kind), zip(*columns, strict=True)))
    return list(map(kind, *columns))
