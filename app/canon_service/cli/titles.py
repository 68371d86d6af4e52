"""What the first record of each key is called, for the lines that say what repeats it."""

import sqlite3

from canon_service.cli.output import Json
from canon_service.cli.reports import describe


class Titles:
    """Kept in a temporary file, which SQLite unlinks, so that memory does not grow with the input.

    A record is `held` if it is one of a file that the others are checked against.
    """

    def __init__(self) -> None:
        self._file = sqlite3.connect("")
        self._file.execute(
            "CREATE TABLE titles (held, number, title, PRIMARY KEY (held, number)) WITHOUT ROWID"
        )

    def hold(self, number: int, line: Json) -> None:
        self._file.execute("INSERT INTO titles VALUES (1, ?, ?)", (number, describe(line)))

    def repeats(self, lines: list[Json]) -> list[Json]:
        """The lines that repeat an earlier one. The titles of the others are noted."""
        named = [line for line in lines if line["name"] or "file" in line]
        self._file.executemany(
            "INSERT INTO titles VALUES (0, ?, ?)",
            ((line["index"], describe(line)) for line in named if line.get("duplicate_of") is None),
        )
        return [line for line in lines if line.get("duplicate_of") is not None]

    def of_first(self, repeat: Json) -> str:
        """A record that has no name and no file was not noted: its number is all its title."""
        number = repeat["duplicate_of"]
        query = "SELECT title FROM titles WHERE held = ? AND number = ?"
        row = self._file.execute(query, ("in_against" in repeat, number)).fetchone()
        return str(row[0]) if row else describe({"index": number, "name": None})

    def close(self) -> None:
        self._file.close()
