"""Repeats across files, found in the reports of each: a later file, or a test set's leaks."""

from collections.abc import Callable
from contextlib import closing

from canon_core.errors import InvalidInput
from canon_service.compute.batches import Workers
from canon_service.operations.answers import Line, Lines
from canon_service.operations.files.ignored import IgnoredAttributes
from canon_service.operations.files.input import InputFile
from canon_service.operations.files.keys import deduplicate
from canon_service.operations.files.ledger import NOT_READ
from canon_service.operations.seen import FirstSeen
from canon_service.stored import pack_key


def deduplicate_against(file: InputFile, other: InputFile, workers: Workers) -> Lines:
    """`deduplicate`, in which a record that `other` holds is a repeat too."""
    with closing(Repeats()) as repeats:
        repeats.hold("against", deduplicate(other, workers))
        yield from repeats.marked(deduplicate(file, workers))


class Repeats:
    """Remembers where each key first came, over any number of reports."""

    def __init__(self) -> None:
        self._seen = FirstSeen[bytes]()
        self._held: int | None = None  # how many records `hold` has been given
        self._warnings: list[str] = []
        self._ignored = IgnoredAttributes()

    def hold(
        self, title: str, report: Lines, on_line: Callable[[int, Line], object] | None = None
    ) -> None:
        """Take the keys of a file that others are checked against, before any call of `marked`.

        Its records are numbered on from those of the files held before. `on_line` is given each
        keyed line with that number.
        """
        start, failed = self._held or 0, 0
        try:
            with closing(report):
                for lines in report:
                    keyed = [line for line in lines if "key" in line]
                    earlier = self._earlier(keyed, [~(start + line["index"]) for line in keyed])
                    self._ignored.remember(keyed, earlier)
                    for line in lines:
                        if "summary" in line:
                            self._held = start + line["summary"]["records"]
                        elif "error" in line:
                            failed += 1
                            if line["error"]["detail"].endswith(NOT_READ):
                                raise InvalidInput(line["error"]["detail"])
                        elif on_line:
                            on_line(start + line["index"], line)
        except InvalidInput as error:
            raise type(error)(f"{title}: {error}") from None
        if failed:
            self._warnings.append(
                f"{title}: {failed:,} of its records could not be keyed, so no repeat of those "
                "can be seen"
            )

    def marked(self, report: Lines, start: int = 0) -> Lines:
        """`report`, whose first record is number `start`, with `duplicate_of` over all the files.

        A record that a held file has gets the number that it has there, and `in_against`.
        """
        no_longer_new = in_against = 0
        with closing(report):
            for lines in report:
                keyed = [line for line in lines if "key" in line]
                earlier = self._earlier(keyed, [start + line["index"] for line in keyed])
                self._ignored.remember(keyed, earlier)
                for line, first in zip(keyed, earlier, strict=True):
                    # The report itself has compared the repeats within its own file.
                    if first is not None and first < start and "duplicate" not in line:
                        self._ignored.compare(line)
                    # An import has asked the database, which knows of the earlier files.
                    was_new = line["duplicate_of"] is None and "duplicate" not in line
                    no_longer_new += was_new and first is not None
                    line["duplicate_of"] = first
                    if first is not None and first < 0:  # held records are numbered below zero
                        line.update(duplicate_of=~first, in_against=True)
                        in_against += 1
                if lines and "summary" in lines[-1]:
                    self._amend(lines[-1], no_longer_new, in_against)
                yield lines

    def close(self) -> None:
        self._seen.close()
        self._ignored.close()

    def _earlier(self, lines: list[Line], numbers: list[int]) -> list[int | None]:
        keys = [pack_key(line["key"]) for line in lines]
        return self._seen.earlier(keys, numbers, suspects=keys)

    def _amend(self, last: Line, no_longer_new: int, in_against: int) -> None:
        summary = last["summary"]
        summary["new"] -= no_longer_new
        summary["duplicates"] += no_longer_new
        if self._held is not None:
            summary["in_against"] = in_against
        self._warnings += [w for w in self._ignored.warnings() if w not in last.get("warnings", ())]
        if self._warnings:
            last["warnings"], self._warnings = [*self._warnings, *last.get("warnings", ())], []
