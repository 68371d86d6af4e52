"""The account of a file: each record gets one result line, in order, and the last line sums up."""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from itertools import chain, compress, count
from operator import attrgetter, itemgetter
from typing import Any, TypeVar

from msgspec import DecodeError, Struct, json

from canon_core.errors import CanonError
from canon_core.formats import RawRecord
from canon_service.compute.batches import Workers
from canon_service.operations.answers import Line

Result = TypeVar("Result")

NOT_READ = "the rest of the file was not read"


class Ledger:
    """The records of a file, each of which is held from when it is read until it has its line."""

    def __init__(self, records: Iterable[RawRecord]) -> None:
        self._unread = iter(records)
        self._held: list[RawRecord] = []
        self._broken: CanonError | None = None
        self.answered = self.errors = 0

    def map(
        self, workers: Workers, function: Callable[[RawRecord], Result]
    ) -> Generator[list[Result | CanonError], None, None]:
        """Batches of results, for the records that have no line yet."""
        records = chain(list(self._held), self._read())
        with closing(workers.map(function, records, _size)) as batches:
            yield from map(itemgetter(1), batches)  # a loop variable would keep the records alive

    def successes(self, results: list[Result | CanonError]) -> tuple[list[int], list[Result]]:
        """The results that are no errors, and before them the index of each in the file."""
        if _all_succeeded(results):
            return list(range(self.answered, self.answered + len(results))), results  # type: ignore[return-value]
        good = [not isinstance(result, CanonError) for result in results]
        kept: Any = compress(results, good)
        return list(compress(count(self.answered), good)), list(kept)

    def answer(self, results: Sequence[Any], successes: list[Line]) -> list[Line]:
        """All the lines of a batch, given those of its successes."""
        records, self._held[: len(results)] = self._held[: len(results)], []
        if len(successes) == len(results) and not _has_remarks(results):
            self.answered += len(results)
            return successes
        lines, ready = [], iter(successes)
        for result, record in zip(results, records, strict=True):
            if isinstance(result, CanonError):
                lines.append(self._failure(_name_of(record), _placed(result, record)))
                continue
            lines.append(next(ready))
            if result.warnings:
                lines[-1]["warnings"] = list(result.warnings)
            if result.details:
                lines[-1]["details"] = result.details
            self.answered += 1
        return lines

    def end(
        self, word: str, number: int, others: str, warnings: Sequence[str] = ()
    ) -> Iterator[list[Line]]:
        if self._broken:
            yield [self._failure(None, self._broken)]
        rest = self.answered - self.errors - number
        summary = {"records": self.answered, word: number, others: rest, "errors": self.errors}
        yield [{"summary": summary, "warnings": warnings} if warnings else {"summary": summary}]

    def _failure(self, name: str | None, error: CanonError) -> Line:
        problem = {"code": error.code, "detail": str(error)}
        self.errors += 1
        self.answered += 1
        return {"index": self.answered - 1, "name": name, "error": problem}

    def _read(self) -> Iterator[RawRecord]:
        try:
            for record in self._unread:
                self._held.append(record)
                yield record
        except CanonError as error:
            if not self.answered and not self._held:
                raise
            self._broken = type(error)(f"{error}; {NOT_READ}")


class _HasName(Struct):
    name: str | int


def _all_succeeded(results: Sequence[object]) -> bool:
    return not any(issubclass(kind, CanonError) for kind in set(map(type, results)))


def _has_remarks(results: Sequence[object]) -> bool:
    return any(any(map(attrgetter(field), results)) for field in ("warnings", "details"))


def _size(record: RawRecord) -> int:
    return len(record.data)


def _name_of(record: RawRecord) -> str | None:
    """The name of a record that failed, as far as it can be had without parsing its structure."""
    if record.name is None and record.format in ("json", "ndjson"):
        with suppress(DecodeError, RecursionError, UnicodeError):
            return str(json.decode(record.data, type=_HasName).name)
    return record.name


def _placed(error: CanonError, record: RawRecord) -> CanonError:
    """Readers name the line themselves; the search and the pool cannot."""
    placed = str(error).startswith("line ")
    return error if placed else type(error)(f"line {record.line}: {error}")
