"""Notice graphs that are called equal although they differ in an attribute that does not count."""

import sqlite3
from collections.abc import Sequence

from msgspec import json

from canon_core.wording import listed
from canon_service.operations.answers import Line
from canon_service.operations.keying import RecordKey


class IgnoredAttributes:
    """Compares the field `ignored` of a repeat's line with that of the first line with its key."""

    def __init__(self) -> None:
        self._firsts: sqlite3.Connection | None = None  # a temporary file, made when first needed
        self._differing: dict[str, set[str]] = {"node": set(), "edge": set()}

    def note(self, keyed: Sequence[RecordKey], lines: Sequence[Line]) -> None:
        """Give the lines of one file their field `ignored`, and compare those that repeat."""
        for record, line in zip(keyed, lines, strict=True):
            if record.ignored:
                line["ignored"] = record.ignored
        self.remember(lines, [line["duplicate_of"] for line in lines])
        for line in lines:
            if line["duplicate_of"] is not None:
                self.compare(line)

    def remember(self, lines: Sequence[Line], earlier: Sequence[int | None]) -> None:
        """Note the lines for which there is no `earlier` record."""
        firsts = [
            (line["key"], json.encode(line["ignored"]))
            for line, first in zip(lines, earlier, strict=True)
            if first is None and "ignored" in line
        ]
        if firsts and self._firsts is None:
            self._firsts = sqlite3.connect("", check_same_thread=False)
            self._firsts.execute("CREATE TABLE firsts (key PRIMARY KEY, ignored) WITHOUT ROWID")
        if firsts and self._firsts is not None:
            self._firsts.executemany("INSERT INTO firsts VALUES (?, ?)", firsts)

    def compare(self, repeat: Line) -> None:
        query = "SELECT ignored FROM firsts WHERE key = ?"
        row = self._firsts and self._firsts.execute(query, [repeat["key"]]).fetchone()
        if not row and "ignored" not in repeat:
            return
        first, own = json.decode(row[0]) if row else {}, repeat.get("ignored", {})
        for kind, names in self._differing.items():
            unequal = first.get(kind, {}).items() ^ own.get(kind, {}).items()
            names.update(name for name, _ in unequal)

    def warnings(self) -> list[str]:
        """What has been found since the last call."""
        found = [
            f"some duplicates differ in the {kind} attribute {listed(names)}, which did not count: "
            f"to tell them apart, name it in {kind}_labels (--{kind}-labels)"
            for kind, names in self._differing.items()
            if names
        ]
        self._differing = {kind: set() for kind in self._differing}
        return found

    def close(self) -> None:
        if self._firsts is not None:
            self._firsts.close()
