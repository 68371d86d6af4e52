"""Work on every record of some files: the lines, the progress bar, the errors and the exit code."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from pathlib import Path

from canon_core.errors import CanonError
from canon_core.formats import parse
from canon_core.formats.records import within
from canon_core.formats.rewriting.verdicts import Output as Kind
from canon_service.cli.asking import with_warnings
from canon_service.cli.options import Reading
from canon_service.cli.output import Json, Output, counted, warnings_of
from canon_service.cli.saving import FileOut, Work
from canon_service.cli.sources import Source, inputs, opened, source_of, title_of
from canon_service.cli.status import Status, status_of_error
from canon_service.operations.answers import Lines
from canon_service.operations.files.ledger import NOT_READ
from canon_service.operations.files.repeats import Repeats

# The codes of faults that lie in one record or one file. Any other ends the command.
_OF_THE_INPUT = {"invalid_input", "unsupported", "too_large", "budget_exceeded", "worker_died"}
_WARNINGS_SHOWN = 20


class Report:
    """Several files read as one: `index` runs on through them, and each line names its `file`."""

    def __init__(
        self,
        output: Output,
        arguments: list[str] | None,
        reading: Reading,
        level: str,
        against: Sequence[str] = (),
    ) -> None:
        self.summary: Counter[str] = Counter()
        self._output, self._arguments = output, inputs(arguments)
        self._reading = reading.for_upload() | {"level": level}, reading.scheme
        self._against = against
        self._repeats: Repeats | None = None
        inputs([*self._arguments, *against])
        self.several = len(self._arguments) > 1
        self._warnings: set[str] = set()
        self._warnings_left_out = 0
        self._first_error: str | None = None
        self._about_files: list[str] = []

    @contextmanager
    def across_files(self) -> Iterator[Callable[[Lines], Lines]]:
        """What makes `duplicate_of` point into other files too, each of which is sent by itself."""
        if not self.several and not self._against:
            yield lambda lines: lines
            return
        with closing(Repeats()) as repeats:
            self._repeats = repeats
            yield lambda lines: repeats.marked(lines, self.summary["records"])

    def hold(self, keys: Callable[[Source], Lines], on_line: Callable[[int, Json], object]) -> None:
        """Read the files of --against, within `across_files`."""
        for argument in self._against:
            assert self._repeats is not None
            title = title_of(argument)

            def named(number: int, line: Json, title: str = title) -> None:
                on_line(number, line | {"file": title})

            with self._output.bar.showing("Reading"), opened(argument, *self._reading) as source:
                self._repeats.hold(title, keys(source), named)

    def writing(self, path: Path | None, kind: Kind, work: Work) -> AbstractContextManager[Work]:
        """`work`, which deduplicates, made to write the input out again if there is a `path`."""
        if path is None:
            return nullcontext(work)
        self._output.aside = path == Path("-")
        return FileOut(path, kind, self._arguments, self._against).writing(work)

    def run(
        self,
        title: str,
        work: Callable[[Source], Lines],
        rows: Callable[[Json], Iterable[Sequence[object]]],
        shown: Callable[[list[Json]], list[Json]] = list,
    ) -> None:
        """Print what `work` says of each record: as JSON, or else the `rows` of those `shown`."""
        output = self._output
        with output.bar.showing(title, "records"), closing(self._batches(work)) as batches:
            for lines in batches:
                if output.json:
                    output.values(lines)
                else:
                    good = (line for line in shown(lines) if "error" not in line)
                    output.rows(row for line in good for row in rows(line))
                for line in lines:
                    if "error" in line or "warnings" in line or "details" in line:
                        self._note(line)
        if self._warnings_left_out:
            more = counted(self._warnings_left_out, "more warning")
            output.remark(f"warning: {more}, repeats included; --json has them all")

    def sum_up(self, *fields: str) -> None:
        summary = {name: self.summary[name] for name in ("records", *fields, "errors")}
        if self._output.json:
            warnings = {"warnings": self._about_files} if self._about_files else {}
            self._output.values([{"summary": summary, **warnings}])
            return
        for warning in self._about_files:
            self._output.remark(f"warning: {warning}")
        leaks = summary.pop("in_against", None)
        records, *parts = (
            counted(count, name[:-1]) if name.endswith("s") else f"{count:,} {name}"
            for name, count in summary.items()
        )
        self._output.line(f"{records}: {', '.join(parts)}")
        if leaks is not None:
            self._output.line(f"--against holds {leaks:,} of the duplicates")

    def status(self) -> Status:
        if self._first_error is None:
            return Status.OK
        nothing_done = self.summary["errors"] == self.summary["records"]
        return status_of_error(self._first_error) if nothing_done else Status.PARTIAL

    def _batches(self, work: Callable[[Source], Lines]) -> Lines:
        for number, argument in enumerate(self._arguments):
            start = self.summary["records"]
            for lines, fraction in self._file(argument, work):
                if lines and "summary" in lines[-1]:
                    last = lines.pop()
                    self.summary.update(last["summary"])
                    self._note_file(argument, last.get("warnings", ()))
                if self.several:
                    for line in lines:
                        line.update(index=start + line["index"], file=title_of(argument))
                    fraction = (number + (fraction or 0)) / len(self._arguments)
                self._output.bar.done += len(lines)
                self._output.bar.fraction = fraction
                yield lines

    def _file(
        self, argument: str, work: Callable[[Source], Lines]
    ) -> Iterator[tuple[list[Json], float | None]]:
        """One of several files that cannot be read at all counts as one record that failed."""
        answered = 0
        try:
            with opened(argument, *self._reading) as source, closing(work(source)) as batches:
                for lines in batches:
                    answered += len(lines)
                    yield lines, source.fraction(answered)
                self._note_file(argument, source.warnings)
        except CanonError as error:
            if answered or not self.several or error.code not in _OF_THE_INPUT:
                raise
            yield [_failure(0, None, error), {"summary": {"records": 1, "errors": 1}}], None

    def _note_file(self, argument: str, warnings: Iterable[str]) -> None:
        place = f"{title_of(argument)}: " if self.several else ""
        self._about_files += [place + warning for warning in warnings]

    def _note(self, line: Json) -> None:
        if "error" in line:
            self._first_error = self._first_error or line["error"]["code"]
        if self._output.json:
            return
        place = f"{describe(line)}: " if self.several or line["index"] or line["name"] else ""
        if "error" in line:
            self._output.remark(f"error: {place}{line['error']['detail']}")
        for warning in warnings_of(line):
            if warning in self._warnings or len(self._warnings) >= _WARNINGS_SHOWN:
                self._warnings_left_out += 1
            else:
                self._warnings.add(warning)
                self._output.remark(f"warning: {place}{warning}")


def describe(line: Json) -> str:
    """A record, for people: its index, then its file and its name where it has them."""
    return f"#{line['index']} {label(line) or ''}".rstrip()


def label(line: Json) -> str | None:
    file, name = line.get("file"), line["name"]
    if file and name and name != os.path.basename(file):
        return f"{file}: {name}"
    return file or name or None


def one_by_one(ask: Callable[[Json], Json], source: Source, variant: str | None = None) -> Lines:
    """A report in which each line is the whole answer of a route about that one record."""
    file = source.file()
    options = file.options
    summary = Counter(records=0, errors=0)
    try:
        for index, raw in enumerate(file.records()):
            name = raw.name
            try:
                record = parse(raw, options)
                name = record.name
                answer = with_warnings(ask({"graph": source_of(record, variant)}), record.warnings)
                line = {"index": index, "name": name, **answer}
            except CanonError as error:
                if error.code not in _OF_THE_INPUT:
                    raise
                placed = str(error).startswith("line ")
                line = _failure(index, name, error if placed else within(f"line {raw.line}", error))
            summary.update(records=1, errors="error" in line)
            if "found" in line:
                summary["found" if line["found"] else "missing"] += 1
            yield [line]
    except CanonError as error:
        if not summary["records"] or error.code not in _OF_THE_INPUT:
            raise
        broken = type(error)(f"{error}; {NOT_READ}")
        yield [_failure(summary["records"], None, broken)]
        summary.update(records=1, errors=1)
    yield [{"summary": summary}]


def _failure(index: int, name: str | None, error: CanonError) -> Json:
    return {"index": index, "name": name, "error": {"code": error.code, "detail": str(error)}}
