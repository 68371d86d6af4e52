"""How the history travels in an NDJSON export: in the field `history` of its lines.

The pieces are spread over the records, so that every line stays one that any reader takes. Only
those for which the records have no room get lines of their own, at the end.
"""

from collections.abc import Iterator
from contextlib import suppress

import msgspec
from msgspec import Raw

from canon_core.formats import RawRecord
from canon_service.registry import Registry

_LINE_BYTES = 1 << 20  # a line takes no further piece that would make it longer
_STORED_AT_ONCE = 1000
_fields = msgspec.json.Decoder(dict[str, Raw]).decode
_pieces = msgspec.json.Decoder(list[Raw]).decode


class HistoryWriter:
    def __init__(self, pieces: Iterator[str], count: int, records: int) -> None:
        self._pieces, self._next = pieces, next(pieces, None)
        self._share = -(-count // max(records, 1))

    def added_to(self, line: str) -> str:
        """A record's line, with its share of the pieces."""
        if self._next is None or not (some := self._take(self._share, _LINE_BYTES - len(line))):
            return line
        return f'{line[:-2]},"history":[{",".join(some)}]}}\n'

    def rest(self) -> Iterator[str]:
        """The field `history` of each further line."""
        while self._next is not None:
            some = self._take(_STORED_AT_ONCE, max(_LINE_BYTES, len(self._next)))
            yield f'"history":[{",".join(some)}]'

    def _take(self, count: int, room: int) -> list[str]:
        taken: list[str] = []
        while self._next is not None and len(taken) < count and len(self._next) <= room:
            taken.append(self._next)
            room -= len(self._next)
            self._next = next(self._pieces, None)
        return taken


class HistoryReader:
    """Takes the history off an export's lines, and stores it if it is `wanted`."""

    def __init__(self, registry: Registry, collection: str, wanted: bool) -> None:
        self._registry, self._collection, self._wanted = registry, collection, wanted
        self._held: list[Raw] = []
        self._bytes = 0
        self.restored = 0

    def records(self, lines: Iterator[RawRecord]) -> Iterator[RawRecord]:
        for line in lines:
            if (record := self._without_history(line)) is not None:
                yield record
            if len(self._held) >= _STORED_AT_ONCE or self._bytes >= _LINE_BYTES:
                self._store(last=False)

    def finish(self, pieces: int) -> None:
        """Unless all `pieces` came, the collection stays open to another run of the import."""
        if self._wanted:
            self._store(last=self.restored + len(self._held) >= pieces)

    def _without_history(self, line: RawRecord) -> RawRecord | None:
        if '"history"' in line.data:
            with suppress(msgspec.DecodeError, RecursionError, UnicodeError, KeyError):
                fields = _fields(line.data)
                pieces = _pieces(fields.pop("history"))
                if self._wanted:
                    self._held += pieces
                    self._bytes += len(line.data)
                if fields.keys() <= {"collection"}:
                    return None
                return line._replace(data=msgspec.json.encode(fields).decode())
        return line

    def _store(self, last: bool) -> None:
        self.restored += self._registry.restore_history(self._collection, self._held, last)
        self._held, self._bytes = [], 0
