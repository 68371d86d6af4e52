"""Where input comes from: a file, standard input, or FORMAT:TEXT in the argument itself."""

import os
import stat
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from io import BytesIO
from itertools import islice
from typing import IO

import msgspec

from canon_core.errors import CanonError, InvalidInput
from canon_core.formats import RawRecord, Record, open_path, parse
from canon_core.formats.catalogue import format_or_none
from canon_core.formats.records import TEXT_OPTIONS, within
from canon_core.graph import Graph
from canon_core.limits import Limits
from canon_service.cli.options import Reading
from canon_service.cli.output import Json
from canon_service.operations.decoding import decode_request
from canon_service.operations.files.input import InputFile
from canon_service.operations.files.options import (
    UploadOptions,
)

STANDARD_INPUT = "-"


@dataclass
class Source:
    """An open input. `options` are those of an upload; `size` is None for a pipe."""

    stream: IO[bytes]
    options: Json
    scheme: int
    size: int | None = None
    position: int = 0
    records_read: int = 0
    warnings: tuple[str, ...] = ()  # from reading it here, if a backend is given a copy

    def read(self, count: int, /) -> bytes:
        data = self.stream.read(count)
        self.position += len(data)
        return data

    def fraction(self, answered: int) -> float | None:
        """How much of the work is done, which lags behind the reading; None if that is unknown."""
        if not (self.size and self.records_read):
            return None
        return self.position / self.size * answered / self.records_read

    def file(self) -> InputFile:
        def count() -> None:
            self.records_read += 1

        counter = count if self.size and sys.stderr.isatty() else None  # for the progress bar
        return InputFile(self, self._asked(), configured_limits(), None, self.scheme, counter)

    def sole_record(self) -> RawRecord | None:
        """The record of a file that holds just one. The file can still be read from its start."""
        if self.size is None:
            return None
        try:
            raws = list(islice(self.file().records(), 2))
        except CanonError:  # whoever reads it next reports it
            return None
        finally:
            self.stream.seek(0)
            self.position = self.records_read = 0
        return raws[0] if len(raws) == 1 else None

    def _asked(self) -> UploadOptions:
        body = msgspec.json.encode(self.options)
        return decode_request(UploadOptions, body, (), configured_limits())[0]


def configured_limits() -> Limits:
    """The service's limits. Loading its settings takes longer than most commands do."""
    if not any(name.upper().startswith("CANON_MAX_") for name in os.environ):
        return Limits()
    from canon_service.settings import Settings

    return Settings().limits


def inputs(arguments: list[str] | None) -> list[str]:
    """The arguments, or standard input if there are none. A typo fails before any work is done."""
    if not arguments and sys.stdin.isatty():
        raise InvalidInput("name a file, or pipe one in")
    arguments = arguments or [STANDARD_INPUT]
    if arguments.count(STANDARD_INPUT) > 1:
        raise InvalidInput("standard input can be read only once")
    for argument in arguments:
        if is_path(argument) and not os.path.exists(argument):
            hint = "" if "." in argument else "; give text as FORMAT:TEXT, such as smiles:CCO"
            raise InvalidInput(f"{title_of(argument)}: no such file{hint}")
    return arguments


def is_path(argument: str) -> bool:
    format, colon, _ = argument.partition(":")
    is_text = colon and format_or_none(format) and not os.path.exists(argument)
    return argument != STANDARD_INPUT and not is_text


def title_of(argument: str) -> str:
    """What messages call an input."""
    if argument == STANDARD_INPUT:
        return "standard input"
    text = os.fsencode(argument).decode(errors="replace")
    return text if is_path(argument) or len(text) <= 40 else text[:37] + "..."


@contextmanager
def opened(argument: str, options: Json, scheme: int) -> Iterator[Source]:
    if argument == STANDARD_INPUT:
        yield Source(sys.stdin.buffer, options, scheme)
    elif is_path(argument):
        with ExitStack() as stack:
            file = _open(stack, argument)
            status = os.fstat(file.fileno())
            size = status.st_size if stat.S_ISREG(status.st_mode) else None
            name = os.path.basename(title_of(argument))
            yield Source(file, options | {"filename": name}, scheme, size)
    else:
        format, _, text = argument.partition(":")
        yield _in_memory(os.fsencode(text), options | {"format": format_or_none(format)}, scheme)


def only_record(argument: str, reading: Reading) -> Record:
    """The one record that an input must hold."""
    with opened(argument, reading.for_upload(), reading.scheme) as source:
        file = source.file()
        try:
            raws = list(islice(file.records(), 2))
            if len(raws) == 1:
                return parse(raws[0], file.options)
        except CanonError as error:
            raise within(title_of(argument), error) from None
    found = f"another starts on line {raws[1].line}" if raws else "it holds none"
    raise InvalidInput(f"{title_of(argument)}: one record is needed here, but {found}")


def source_of(record: Record, variant: str | None = None) -> msgspec.Raw:
    """A record's structure, as a request holds it."""
    assert record.source is not None
    if variant is None:
        return msgspec.Raw(record.source)
    if isinstance(record.structure, Graph):
        raise InvalidInput("--variant is for molecules: give a graph a label instead")
    fields = msgspec.json.decode(record.source, type=dict[str, msgspec.Raw])
    return msgspec.Raw(msgspec.json.encode({**fields, "variant": variant}))


def named_after_file(source: Source) -> Source:
    """If a file holds one record, which has no name: that record, named after the file."""
    if "filename" not in source.options or (raw := source.sole_record()) is None:
        return source
    with suppress(CanonError):  # the import reports it
        if (record := parse(raw, source.file().options)).name is None and not record.extra:
            name, graph = source.options["filename"], source_of(record)
            line = msgspec.json.encode({"graph": graph, "name": name, "metadata": record.metadata})
            plain = {"format": "json", "encoding": None, **dict.fromkeys(TEXT_OPTIONS)}
            source.warnings = raw.warnings
            return _in_memory(line, source.options | plain, source.scheme)
    return source


def _in_memory(content: bytes, options: Json, scheme: int) -> Source:
    return Source(BytesIO(content), options, scheme, len(content))


def _open(stack: ExitStack, path: str) -> IO[bytes]:
    try:
        return stack.enter_context(open_path(path))
    except OSError as error:
        raise InvalidInput(f"{title_of(path)} cannot be read: {error.strerror}") from None
