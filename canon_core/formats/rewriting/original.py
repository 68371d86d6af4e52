"""A file's text as it is written, which is taken piece by piece behind the reader that cuts it."""

import re
from collections import deque
from collections.abc import Iterator
from itertools import islice

from canon_core.errors import TooLarge
from canon_core.formats.text.decoding import plain_line_ends

LINE_END = r"(?:\r{0,3}\n|\r)"  # what `plain_line_ends` makes one "\n" of

_LINE_END = re.compile(LINE_END)
_REST_OF_LINE = re.compile(rf"[ \t]*+{LINE_END}")


class Original:
    """`chunks` feeds a reader; the `take` methods give the same text with its own line ends."""

    def __init__(self, pieces: Iterator[str], limit: int) -> None:
        first = next(pieces, "")
        self._text = first.lstrip("\ufeff")
        self.mark = first[: len(first) - len(self._text)]
        found = _LINE_END.search(first)
        self.line_end = found[0] if found else "\n"
        self.line = 1
        self._pieces, self._limit = pieces, limit
        self._at = 0
        self._unread = deque([self._text])  # by the reader
        self._ahead: deque[str] = deque()  # read, but not yet part of `_text`
        self._ahead_size = 0

    def chunks(self) -> Iterator[str]:
        while self._unread or self._pull():
            if chunk := plain_line_ends(self._unread.popleft()):
                yield chunk

    def take_to_line(self, line: int | None) -> str:
        """The text before a line; with None, all the rest."""
        end = self._at
        while line is None or self.line < line:
            if line is not None and (found := _LINE_END.search(self._text, end)):
                end, self.line = found.end(), self.line + 1
                continue
            offset = len(self._text) - self._at
            more = self._extend()
            end = self._at + offset
            if not more:
                break
        text, self._at = self._text[self._at : end], end
        return text

    def take_record(self, line: int, data: str) -> tuple[str, str]:
        """The text before the record `data`, which starts on `line`, and that record.

        The record is empty if `data` is not there, as when a reader has closed broken XML.
        """
        gap = self.take_to_line(line)
        while self._ahead:
            self._extend()
        first, *others = data.split("\n")
        start = self._text.find(first, self._at)
        end = start + len(first)
        if others and start >= 0:
            ends = list(islice(_LINE_END.finditer(self._text, self._at), len(others)))
            if len(ends) == len(others):
                start, end = ends[0].start() - len(first), ends[-1].end() + len(others[-1])
        record, before = self._text[start:end], self._text[self._at : start]
        if start < self._at or plain_line_ends(record) != data or _LINE_END.search(before):
            return gap, ""
        self._at, self.line = end, self.line + len(others)
        return gap + before, record

    def take_rest_of_line(self) -> str:
        """The line's end, if only blank space stands before it."""
        if len(self._text) - self._at < 100:
            self._extend()
        found = _REST_OF_LINE.match(self._text, self._at)
        return self.take_to_line(self.line + 1) if found else ""

    def _pull(self) -> bool:
        if (piece := next(self._pieces, None)) is None:
            return False
        self._ahead_size += len(piece)
        if self._ahead_size > self._limit:
            raise TooLarge("the file cannot be written out: a record is far over the size limit")
        self._unread.append(piece)
        self._ahead.append(piece)
        return True

    def _extend(self) -> bool:
        if not self._ahead and not self._pull():
            return False
        self._text = "".join((self._text[self._at :], *self._ahead))
        self._ahead.clear()
        self._at = self._ahead_size = 0
        return True
