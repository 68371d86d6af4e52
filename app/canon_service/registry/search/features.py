"""The stored features of structures: one row for each, in the fragment or the substructure index.

A search reads all the rows of an index, so a process keeps a copy in memory. Rows are numbered as
they are written, and each search first adds those that are new. A deleted row stays in the copy,
so whatever the copy finds is checked against the database.
"""

import threading
from collections import OrderedDict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Protocol, TypeVar

from sqlalchemy import Connection, bindparam, select

from canon_service.registry.catalog import CollectionRow
from canon_service.registry.errors import StaleIndex
from canon_service.registry.storage.schema import feature_kind, features
from canon_service.registry.storage.sql import among

_MOST_COPIES = 16
_ROWS_AT_ONCE = 20_000
_NEWER = (
    select(*features.c["serial", "structure_id", "version", "features"])
    .where(
        features.c.collection_id == bindparam("collection"),
        features.c.kind == bindparam("kind"),
        features.c.serial > bindparam("after"),
    )
    .order_by(features.c.serial)
    .limit(_ROWS_AT_ONCE)
)


class Copy(Protocol):
    """An index in memory. A structure that was deleted and put back is in it twice."""

    def extend(self, ids: Sequence[int], features: Sequence[bytes]) -> None: ...

    def __len__(self) -> int: ...


SomeCopy = TypeVar("SomeCopy", bound=Copy)


class _Held:
    def __init__(self, copy: Any, revision: int) -> None:
        self.copy, self.revision = copy, revision
        self.serial = 0  # of the last row that it has
        self.lock = threading.Lock()


class Copies:
    """The copies of the indexes that were searched last. Thread-safe."""

    def __init__(self) -> None:
        self._held: OrderedDict[tuple[int, str], _Held] = OrderedDict()
        self._lock = threading.Lock()

    @contextmanager
    def of(
        self,
        connection: Connection,
        row: CollectionRow,
        kind: str,
        new: Callable[[], SomeCopy],
        version: str | None = None,
    ) -> Iterator[SomeCopy]:
        """An index with all that `connection` sees. Raises StaleIndex for another version's row."""
        held = self._find(row, kind, new)
        with held.lock:
            place = {"collection": row.id, "kind": kind}
            while rows := connection.execute(_NEWER, {**place, "after": held.serial}).all():
                serials, ids, versions, blobs = zip(*rows, strict=True)
                if set(versions) != {version}:
                    raise StaleIndex(f"another RDKit has built the {kind} index")
                held.copy.extend(ids, blobs)
                held.serial = serials[-1]
                if len(rows) < _ROWS_AT_ONCE:
                    break
            yield held.copy

    def _find(self, row: CollectionRow, kind: str, new: Callable[[], Copy]) -> _Held:
        with self._lock:
            held = self._held.pop((row.id, kind), None)
            mostly_deleted = held and len(held.copy) > 2 * row.structure_count + _ROWS_AT_ONCE
            if not held or held.revision != row.revision or mostly_deleted:
                held = _Held(new(), row.revision)
            self._held[row.id, kind] = held
            if len(self._held) > _MOST_COPIES:
                self._held.popitem(last=False)
            return held


def read(
    connection: Connection, collection: int, kind: str, ids: Sequence[int]
) -> dict[int, bytes]:
    """The features of those of the structures that are still there."""
    wanted = among(connection, collection, features.c.structure_id, ids)
    query = select(*features.c["structure_id", "features"])
    return dict(connection.execute(query.where(wanted, feature_kind == kind)).all())
