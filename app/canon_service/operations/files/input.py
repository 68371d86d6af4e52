"""A file to work on, as either door hands it over."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, replace

from canon_core.formats import RawRecord, ReadOptions, split
from canon_core.formats.text.compression import Readable
from canon_core.limits import Limits
from canon_service.operations.requests import UploadOptions
from canon_service.stored import Plan

_READING = {field.name for field in fields(ReadOptions)} & {*UploadOptions.__struct_fields__}


@dataclass(frozen=True, slots=True)
class InputFile:
    """`name` helps to tell the format. `on_record` is called for each record that is read."""

    stream: Readable
    asked: UploadOptions
    limits: Limits
    name: str | None = None
    scheme: int = 1
    on_record: Callable[[], object] | None = None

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

    def records(self) -> Iterator[RawRecord]:
        asked = self.asked
        records = split(self.stream, asked.format, asked.filename or self.name, self._splitting)
        return _counted(records, self.on_record) if self.on_record else records


def _counted(records: Iterator[RawRecord], count: Callable[[], object]) -> Iterator[RawRecord]:
    for record in records:
        count()
        yield record
