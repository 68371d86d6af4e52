"""A file to work on, as either door hands it over."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, fields, replace
from typing import IO, cast

from canon_core.formats import RawRecord, ReadOptions, Verdict, rewrite, split
from canon_core.formats.rewriting.verdicts import Output
from canon_core.formats.text.compression import Readable
from canon_core.limits import Limits
from canon_service.operations.files.options import (
    UploadOptions,
)
from canon_service.stored import Plan

_READING = {field.name for field in fields(ReadOptions)} & {*UploadOptions.__struct_fields__}


@dataclass(frozen=True, slots=True)
class InputFile:
    """`name` helps to tell the format. `on_record` is called for each record that is read.

    `check` is called every so often, also while no record comes, and raises to stop the reading.
    """

    stream: Readable
    asked: UploadOptions
    limits: Limits
    name: str | None = None
    scheme: int = 1
    on_record: Callable[[], object] | None = None
    check: Callable[[], object] | None = None

    @property
    def options(self) -> ReadOptions:
        """How to read it where no collection has a say."""
        return replace(self._splitting, scheme=self.asked.rules(self.scheme))

    def options_for(self, plan: Plan) -> ReadOptions:
        return replace(
            self._splitting,
            node_labels=plan.node_labels,
            edge_labels=plan.edge_labels,
            scheme=plan.scheme,
        )

    @property
    def _splitting(self) -> ReadOptions:
        given = {name: getattr(self.asked, name) for name in _READING}
        return ReadOptions(limits=self.limits, **{k: v for k, v in given.items() if v is not None})

    @property
    def _described(self) -> tuple[str | None, str | None, ReadOptions]:
        return self.asked.format, self.asked.filename or self.name, self._splitting

    def rewritten(
        self, verdicts: Iterable[Verdict], kind: Output, name: str | None
    ) -> Iterator[bytes]:
        """The file again, as `canon_core.formats.rewrite` gives it. Its stream must seek."""
        cast(IO[bytes], self.stream).seek(0)
        return rewrite(
            self.stream, verdicts, kind, *self._described, output_name=name, check=self.check
        )

    def records(self) -> Iterator[RawRecord]:
        records = split(self.stream, *self._described, check=self.check)
        return _counted(records, self.on_record) if self.on_record else records


def _counted(records: Iterator[RawRecord], count: Callable[[], object]) -> Iterator[RawRecord]:
    for record in records:
        count()
        yield record
