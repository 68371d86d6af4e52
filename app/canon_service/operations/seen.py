"""Where in a file each key first came, in bounded memory."""

import sqlite3
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from canon_core import engine

if TYPE_CHECKING or engine.NAME == "kernel":
    from canon_core._kernel import KeyTable

Key = TypeVar("Key", int, bytes)

# How many keys stay in memory: 3 MB of them in a dictionary, or 32 MB in the kernel's table.
_IN_DICTIONARY, _IN_TABLE = 20_000, 500_000
_AT_ONCE = 500


class FirstSeen(Generic[Key]):
    """Holds the latest keys in memory, and the rest in a temporary file that SQLite unlinks.

    The keys are all ids, or all packed keys. Those fall anywhere in the file, which makes it slow,
    so many more of them stay in memory.
    """

    def __init__(self) -> None:
        self._recent: Any = None
        self._file: sqlite3.Connection | None = None

    def earlier(
        self, keys: Sequence[Key], indexes: Sequence[int], suspects: Sequence[Key]
    ) -> list[int | None]:
        """Note each key's index, and give the index at which it came before, if it did.

        Only `suspects` can have come in an earlier call.
        """
        if not keys:
            return []
        compact = isinstance(keys[0], bytes) and engine.NAME == "kernel"
        try:
            if self._recent and len(self._recent) > (_IN_TABLE if compact else _IN_DICTIONARY):
                self._spill()
            if self._recent is None:
                self._recent = KeyTable() if compact else {}
            self._recall(suspects)
        except sqlite3.Error as error:
            from canon_service.registry.errors import Unavailable  # it loads SQLAlchemy

            raise Unavailable(f"the temporary file of keys failed: {error}") from error
        firsts = map(self._recent.setdefault, keys, indexes)
        return [None if first == own else first for first, own in zip(firsts, indexes, strict=True)]

    def close(self) -> None:
        if self._file:
            self._file.close()

    def _spill(self) -> None:
        if self._file is None:
            self._file = sqlite3.connect("", check_same_thread=False)
            self._file.execute("PRAGMA journal_mode = OFF")
            self._file.execute("PRAGMA cache_size = -256")  # the system caches the file anyway
            self._file.execute("CREATE TABLE seen (key PRIMARY KEY, first) WITHOUT ROWID")
        for some in self._sorted_slices():
            rows = ",".join(["(?,?)"] * len(some))
            values = list(chain.from_iterable(some))
            self._file.execute(f"INSERT OR IGNORE INTO seen VALUES {rows}", values)
        self._file.commit()
        self._recent = None

    def _sorted_slices(self) -> Iterator[list[tuple[Any, int]]]:
        starts = range(0, len(self._recent), _AT_ONCE)
        if isinstance(self._recent, dict):
            items: list[Any] = sorted(self._recent.items())
            for start in starts:
                yield items[start : start + _AT_ONCE]
        else:
            for start in starts:
                yield self._recent.sorted_items(start, start + _AT_ONCE)

    def _recall(self, keys: Sequence[Key]) -> None:
        if self._file is None:
            return
        for start in range(0, len(keys), _AT_ONCE):
            some = keys[start : start + _AT_ONCE]
            query = f"SELECT key, first FROM seen WHERE key IN ({','.join('?' * len(some))})"
            for key, first in self._file.execute(query, some):
                self._recent.setdefault(key, first)
