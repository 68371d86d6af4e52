"""The lines of a bulk lookup, handed on a few at a time, since each may hold many matches."""

from collections.abc import Callable, Sequence
from functools import partial

from canon_core.errors import CanonError
from canon_core.formats import RawRecord
from canon_service.compute.batches import Workers
from canon_service.operations.answers import Line, Lines
from canon_service.operations.collections import extents, related
from canon_service.operations.files.compiled import keyer_to_find
from canon_service.operations.files.input import InputFile
from canon_service.operations.files.ledger import Ledger
from canon_service.operations.keying import RecordKey
from canon_service.registry import Registry
from canon_service.stored import Plan, unpack_key

_MATCHES_A_LINE = 100
_HELD_AT_MOST = 5000  # matches and names, in the lines that have not been handed on


class Matcher:
    """Its lines hold `Match` objects: turning 100,000 into dicts would stall a server's loop."""

    def __init__(
        self,
        registry: Registry,
        file: InputFile,
        ledger: Ledger,
        workers: Workers,
        relating: bool | None,
    ) -> None:
        self._registry, self._file, self._ledger, self._workers = registry, file, ledger, workers
        self._level, self._relating = file.asked.level, relating
        self.found = 0

    def keyer(self, plan: Plan) -> Callable[[RawRecord], RecordKey]:
        reading = self._file.options_for(plan), self._workers.timeout
        if others := self._others(plan):
            return partial(related.key_raw, plan, self._level, others, *reading)
        return keyer_to_find(plan, self._level, *reading)

    def match(self, plan: Plan, results: Sequence[RecordKey | CanonError]) -> Lines:
        lines: list[Line] = []
        start = held = 0
        others = self._others(plan)
        for end, record in enumerate(results, 1):
            self._workers.check()
            if not isinstance(record, CanonError):
                index = self._ledger.answered + end - 1 - start
                lines.append(self._line(plan, others, index, record))
                held += _size(lines[-1])
            if held >= _HELD_AT_MOST or end == len(results):
                self.found += sum(line["found"] for line in lines)
                yield self._ledger.answer(results[start:end], lines)
                lines, start, held = [], end, 0

    def _others(self, plan: Plan) -> list[str] | None:
        return related.levels_for(plan, self._level, self._file.scheme, self._relating)

    def _line(self, plan: Plan, others: list[str] | None, index: int, record: RecordKey) -> Line:
        key, scheme = unpack_key(record.key), self._file.scheme
        question = partial(self._registry.lookup, plan, key, self._level, None, _MATCHES_A_LINE)
        page = extents.read_here(scheme, question)
        line: Line = {"index": index, "name": record.name, "key": key, "found": page.count > 0}
        line["matches"] = page.items
        if scheme > 1:
            line |= {"match_count": page.count, "next_cursor": page.next_cursor}
        if others is not None:
            keys = record.level_keys if isinstance(record, related.RecordKeys) else {}
            line["related"] = related.find(self._registry, plan, others, keys, related.MATCHES)
        return line


def _size(line: Line) -> int:
    lists = line["matches"], *(found.matches for found in line.get("related", ()))
    return sum(1 + len(match.names) for matches in lists for match in matches)
