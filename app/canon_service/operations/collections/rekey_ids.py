"""Which id each submission of a rekeyed collection gets.

The old structures are taken in order of id, so of those that merge the lowest id survives. A
submission whose new key is not that of its structure's first has split off. It waits until the
end, because a later structure may turn out to have its key, and that one keeps its own id.
"""

import pickle
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from tempfile import TemporaryFile
from typing import IO, NamedTuple

from canon_core.errors import CanonError
from canon_core.formats import load_json
from canon_service.operations.answers import Line
from canon_service.operations.seen import FirstSeen
from canon_service.registry import Import, Registry
from canon_service.registry.rekeying import Destination
from canon_service.stored import EXACT, Entry, Keyed, unpack_key


class _Move(NamedTuple):
    """A submission on its way. `keyed` is None if it is there already."""

    old_id: int
    old_key: bytes
    name: str | None
    key: bytes
    keyed: Keyed | None
    reported: bool  # whether it is the first of its structure with this key, and so gets a line


@dataclass
class _OldStructure:
    id: int
    keys: list[bytes] = field(default_factory=list)
    outcomes: set[bytes | str] = field(default_factory=set)  # the keys and errors that have a line


class Mover:
    """Gives each submission its new id, stores it, and keeps the counts."""

    def __init__(
        self, registry: Registry, destination: Destination, dry_run: bool, by: str | None
    ) -> None:
        self.summary = {"structures": 0, "merged": 0, "split": 0, "errors": 0}
        self._registry, self._destination, self._dry_run = registry, destination, dry_run
        self._run = Import(by, keep_ids=True, keep_numbers=True)
        self._next_id = destination.next_id
        self._ids = FirstSeen[bytes]()
        self._marks = count(-1, -1)
        self._old = _OldStructure(0)
        self._waiting: IO[bytes] = TemporaryFile()  # noqa: SIM115

    def take(self, entries: list[Entry], results: list[Keyed | bytes | CanonError]) -> list[Line]:
        """Place the submissions that stay with their structure, and put the others aside."""
        staying: list[_Move] = []
        leaving: list[_Move] = []
        lines: list[Line] = []
        for entry, result in zip(entries, results, strict=True):
            if entry.id != self._old.id:
                self._old = _OldStructure(entry.id)
                self.summary["structures"] += 1
            if isinstance(result, CanonError):
                lines += self._failure(entry, result)
                continue
            move = self._move(entry, result)
            (staying if move.key == self._old.keys[0] else leaving).append(move)
        if leaving:
            pickle.dump(leaving, self._waiting)
        keys = [move.key for move in staying]
        earlier = self._ids.earlier(keys, [move.old_id for move in staying], suspects=keys)
        ids = [id or move.old_id for move, id in zip(staying, earlier, strict=True)]
        for move, id, other in zip(staying, self._store(staying, ids), earlier, strict=True):
            if move.reported:
                self.summary["merged"] += other is not None
                lines.append(_line(move, id, "merged" if other else None))
        return sorted(lines, key=lambda line: line["old_id"])

    def place_split_off(self) -> Iterator[list[Line]]:
        """Place what `take` has put aside, once it has seen every submission."""
        self._waiting.seek(0)
        with suppress(EOFError):
            while True:
                yield self._place(pickle.load(self._waiting))

    def close(self) -> None:
        self._ids.close()
        self._waiting.close()

    def _place(self, moves: list[_Move]) -> list[Line]:
        ids = []
        for move in moves:
            # A key that an earlier run has placed needs no new id, only a mark that it was seen.
            stored = self._stored_id(move.key)
            mark = next(self._marks) if stored else self._next_id
            (earlier,) = self._ids.earlier([move.key], [mark], suspects=[move.key])
            self._next_id += not stored and not earlier
            self.summary["merged"] += move.reported and earlier is not None
            ids.append(stored or earlier or mark)
        placed = zip(moves, self._store(moves, ids), strict=True)
        return [_line(move, id, "split") for move, id in placed if move.reported]

    def _move(self, entry: Entry, result: Keyed | bytes) -> _Move:
        key, keyed = (result, None) if isinstance(result, bytes) else (result.keys[0], result)
        old = self._old
        if is_first := key not in old.outcomes:
            old.outcomes.add(key)
            old.keys.append(key)
            self.summary["split"] += len(old.keys) == 2
        if keyed and key == old.keys[0]:
            keyed.id = old.id
        return _Move(old.id, entry.key, entry.name, key, keyed, is_first)

    def _failure(self, entry: Entry, error: CanonError) -> Iterator[Line]:
        if str(error) not in self._old.outcomes:
            self._old.outcomes.add(str(error))
            self.summary["errors"] += 1
            problem = {"code": error.code, "detail": str(error)}
            yield {"old_id": entry.id, "name": load_json(entry.name or "null"), "error": problem}

    def _stored_id(self, key: bytes) -> int | None:
        """The id that an earlier run gave to a structure that split off."""
        if not self._destination.begun:
            return None
        found = self._registry.structures(self._destination.plan.collection, key=unpack_key(key))
        return found.items[0].id if found.items else None

    def _store(self, moves: list[_Move], expected: list[int]) -> list[int]:
        """The ids as stored. They are those expected unless others write to the collection too."""
        batch = [move.keyed for move in moves if move.keyed]
        if self._dry_run or not batch:
            return expected
        ids = iter(self._registry.store(self._destination.plan, batch, EXACT, self._run).ids)
        return [next(ids) if move.keyed else move.old_id for move in moves]


def _line(move: _Move, id: int, change: str | None) -> Line:
    line: Line = {"old_id": move.old_id, "old_key": unpack_key(move.old_key)}
    line |= {"id": id, "key": unpack_key(move.key)}
    return line | {"change": change, "name": load_json(move.name or "null")} if change else line
