"""Where in a file each key first came, in constant memory."""

import sqlite3
from collections.abc import Sequence
from typing import Generic, TypeVar

from canon_service.registry.errors import Unavailable

Key = TypeVar("Key", int, bytes)

_IN_MEMORY = 20_000
_AT_ONCE = 500


class FirstSeen(Generic[Key]):
    """Holds the latest keys in memory, and the rest in a temporary file that SQLite unlinks."""

    def __init__(self) -> None:
        self._recent: dict[Key, int] = {}
        self._file: sqlite3.Connection | None = None

    def earlier(
        self, keys: Sequence[Key], indexes: Sequence[int], suspects: Sequence[Key]
    ) -> list[int | None]:
        """Note each key's index, and give the index at which it came before, if it did.

        Only `suspects` can have come in an earlier call.
        """
        try:
            if len(self._recent) > _IN_MEMORY:
                self._spill()
            self._recall(suspects)
        except sqlite3.Error as error:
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
        values = [value for pair in sorted(self._recent.items()) for value in pair]
        for start in range(0, len(values), 2 * _AT_ONCE):
            some = values[start : start + 2 * _AT_ONCE]
            rows = ",".join(["(?,?)"] * (len(some) // 2))
            self._file.execute(f"INSERT OR IGNORE INTO seen VALUES {rows}", some)
        self._file.commit()
        self._recent.clear()

    def _recall(self, keys: Sequence[Key]) -> None:
        if self._file is None:
            return
        for start in range(0, len(keys), _AT_ONCE):
            some = keys[start : start + _AT_ONCE]
            query = f"SELECT key, first FROM seen WHERE key IN ({','.join('?' * len(some))})"
            self._recent.update(self._file.execute(query, some))
