"""Cut streamed text into lines and records, holding no more than one record at a time."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, count, repeat
from operator import itemgetter

from canon_core.formats.records import RawRecord

# Stands for text that passed the record limit and was dropped. Decoded text never holds a "\r".
TOO_LONG = "\0\r\0"

_LINE = re.compile(r".*\n|.+")
_LOOKAHEAD = 64  # longer than any token's fixed part


class Pile:
    """Text that arrives in pieces, and the line on which it starts."""

    def __init__(self, limit: int) -> None:
        self.line = 1
        self._limit = limit
        self._pieces: list[str] = []
        self._size = 0
        self._dropped_lines = 0

    def add(self, piece: str) -> None:
        self._size += len(piece)
        if self._size <= self._limit:
            self._pieces.append(piece)
        else:
            self._dropped_lines += sum(text.count("\n") for text in (*self._pieces, piece))
            self._pieces.clear()

    def take(self) -> tuple[int, str]:
        """The first line's number and the text, or TOO_LONG. The pile starts again after it."""
        line, text = self.line, "".join(self._pieces) if self._size <= self._limit else TOO_LONG
        self.line += text.count("\n") + self._dropped_lines
        self._pieces.clear()
        self._size = self._dropped_lines = 0
        return line, text

    def record(self, format: str) -> RawRecord:
        """The text as a record, without the blank space around it."""
        line, text = self.take()
        data = text.lstrip(" \t\n\ufeff")
        return RawRecord(format, data.rstrip(), line + text.count("\n", 0, len(text) - len(data)))


def lines(chunks: Iterator[str], limit: int) -> Iterator[str]:
    """Each line without its end, or TOO_LONG."""
    return chain.from_iterable(_line_lists(chunks, limit))


def content_lines(chunks: Iterator[str], limit: int) -> Iterator[tuple[int, str]]:
    """Each line that is neither blank nor a comment, stripped, with its number."""
    return _content(enumerate(lines(chunks, limit), 1))


def line_records(
    format: str, chunks: Iterator[str], limit: int, skipped: tuple[str, ...] = ()
) -> Iterator[RawRecord]:
    """A record for each of the `content_lines`, but for those that are one of `skipped`."""

    def pieces() -> Iterator[Iterable[RawRecord]]:
        start, defaults = 1, [repeat(value) for value in RawRecord._field_defaults.values()][1:]
        for rows in _line_lists(chunks, limit):
            if _are_all_content(rows, skipped):  # then no Python code need run for each
                fields = zip(repeat(format), rows, count(start), *defaults)
                yield map(tuple.__new__, repeat(RawRecord), fields)
            else:
                content = _content(enumerate(rows, start))
                yield [RawRecord(format, text, at) for at, text in content if text not in skipped]
            start += len(rows)

    return chain.from_iterable(pieces())


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Each line of one record's text that is not blank, stripped, with its number."""
    for number, line in enumerate(_LINE.finditer(text), 1):
        if stripped := line[0].strip().lstrip("\ufeff\x1a"):
            yield number, stripped


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def whole(format: str, chunks: Iterator[str], limit: int) -> Iterator[RawRecord]:
    """All the text as one record, if there is any."""
    pile = Pile(limit)
    for chunk in chunks:
        pile.add(chunk)
    if (raw := pile.record(format)).data:
        yield raw


def marks(
    chunks: Iterator[str], pattern: re.Pattern[str], limit: int
) -> Iterator[tuple[str | None, str]]:
    """All the text in pieces, with the name of each piece that is a named group of `pattern`.

    Its other matches are strings and comments, which hide marks. Where one is not closed it must
    match to the end of the text, so that it is tried again once more has come.
    """
    text, wanted = "", 0
    waiting: list[str] = []
    while True:
        chunk = next(chunks, None)
        if chunk is not None:
            waiting.append(chunk)
            wanted -= len(chunk)
            if wanted > 0:
                continue
        text = "".join((text, *waiting))
        waiting.clear()
        done, safe = 0, len(text) if chunk is None else max(0, len(text) - _LOOKAHEAD)
        for match in pattern.finditer(text):
            if match.end() > safe:
                if len(text) - match.start() <= limit + _LOOKAHEAD:
                    safe = min(safe, match.start())
                break
            if match.lastgroup:
                yield None, text[done : match.start()]
                yield match.lastgroup, match[0]
                done = match.end()
        yield None, text[done:safe]
        if chunk is None:
            return
        text = text[safe:]
        wanted = len(text) - _LOOKAHEAD  # doubling keeps the rescans of a long string linear


def blocks(
    format: str, chunks: Iterator[str], pattern: re.Pattern[str], limit: int
) -> Iterator[RawRecord]:
    """Cut after each `close` mark that leaves no `open` mark unclosed. The rest comes last."""
    pile, depth = Pile(limit), 0
    for kind, piece in marks(chunks, pattern, limit):
        pile.add(piece)
        if kind == "open":
            depth += 1
        elif kind == "close" and not (depth := max(0, depth - 1)):
            yield pile.record(format)
    if (raw := pile.record(format)).data:
        yield raw


def _line_lists(chunks: Iterator[str], limit: int) -> Iterator[list[str]]:
    unfinished = Pile(limit)
    for chunk in chunks:
        rows = chunk.split("\n")
        unfinished.add(rows[0])
        if len(rows) > 1:
            rows[0] = unfinished.take()[1]
            unfinished.add(rows.pop())
            yield rows if len(chunk) <= limit else [_fit(line, limit) for line in rows]
    if last := unfinished.take()[1]:
        yield [last]


def _content(rows: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    for number, line in rows:
        # Files joined with `cat` have byte-order marks in the middle, and DOS ends one with ^Z.
        text = line.strip().lstrip("\ufeff\x1a")
        if text and not text.startswith(("#", "//")):
            yield number, text


def _are_all_content(rows: list[str], skipped: tuple[str, ...]) -> bool:
    """True only if `_content` would leave every row as it is, and none is one of `skipped`."""
    if not all(rows) or rows != list(map(str.strip, rows)):
        return False
    doubtful = {"#", "/", "\ufeff", "\x1a", *(text[0] for text in skipped)}
    return doubtful.isdisjoint(map(itemgetter(0), rows))


def _fit(line: str, limit: int) -> str:
    return line if len(line) <= limit else TOO_LONG
