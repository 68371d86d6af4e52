"""Many structures in one request, sent and answered as a stream."""

import os
import secrets
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import IO, Any, TypeAlias
from urllib.parse import quote

from canon_client._results import Failure, RecordResult, Report, typed
from canon_client._structures import Structure, prepare, to_json
from canon_client._transport import Content, Form, Json, Transport
from canon_core import CanonError, InvalidInput, Record
from canon_core.formats import open_path
from canon_core.saving import check_not_an_input, replacing

Records: TypeAlias = "str | os.PathLike[str] | IO[bytes] | Iterable[Any]"
File: TypeAlias = "str | os.PathLike[str] | IO[bytes]"
OnRecord: TypeAlias = Callable[[RecordResult], object] | None

_CHUNK = 1 << 16


def upload(
    transport: Transport,
    path: str,
    records: Records,
    on_record: OnRecord,
    options: Json,
    against: "Records | None" = None,
) -> Report:
    """Send a path, a binary file, or an iterable of structures or of (name, structure) pairs."""
    results: list[RecordResult] = []
    deliver = on_record or results.append
    unsent: dict[int, Failure] = {}
    last: Json = {}
    with ExitStack() as stack:
        content, described = _body(stack, records, against, unsent)
        lines = transport.report(path, content, described | options)
        for batch in stack.enter_context(closing(lines)):
            for last in batch:
                if "index" in last:
                    result = typed(last, RecordResult)
                    result.error = unsent.pop(result.index, result.error)
                    deliver(result)
    report = typed(last, Report)
    report.records = results
    return report


def write_back(
    transport: Transport, file: File, output: File, options: Json, against: "Records | None" = None
) -> Report:
    """Send a file to be deduplicated, and write what `options` ask for to `output`."""
    check_not_an_input(_identity(output), [_identity(file), _identity(against)])
    with ExitStack() as stack:
        content, described = _body(stack, file, against, {})
        if isinstance(output, str | os.PathLike):
            described["output_name"] = _file_name(os.fspath(output))
            output = stack.enter_context(replacing(Path(output)))
        last = transport.file_back("/deduplicate", content, described | options, output.write)
        return typed(last, Report)


def _identity(file: Any) -> Path | int:
    """A path or a descriptor, which is -1 for what is no file on a disk."""
    if isinstance(file, str | os.PathLike):
        return Path(file)
    try:
        return int(file.fileno())
    except (AttributeError, OSError):
        return -1


def _body(
    stack: ExitStack, records: Records, against: "Records | None", unsent: dict[int, Failure]
) -> tuple[Content, Json]:
    """The body of an upload, and the options that describe it. `stack` closes what is opened."""
    first = _content(stack, records, unsent)
    if against is None:
        return first
    boundary = secrets.token_hex(16)
    return Form(boundary, _form(boundary, file=first, against=_content(stack, against, {}))), {}


def _form(boundary: str, **files: tuple[Iterable[bytes], Json]) -> Iterator[bytes]:
    for field, (chunks, described) in files.items():
        name = described.get("filename") or f"records.{described.get('format', '')}"
        header = f'Content-Disposition: form-data; name="{field}"; filename="{quote(name)}"'
        yield f"--{boundary}\r\n{header}\r\n\r\n".encode()
        yield from chunks
        yield b"\r\n"
    yield f"--{boundary}--\r\n".encode()


def _content(
    stack: ExitStack, records: Any, unsent: dict[int, Failure]
) -> tuple[Iterable[bytes], Json]:
    if isinstance(records, str | os.PathLike):
        records = stack.enter_context(open_path(records))
    if not hasattr(records, "read"):
        misleading = isinstance(records, bytes | Mapping) or hasattr(records, "is_directed")
        if misleading or not isinstance(records, Iterable):
            raise InvalidInput("expected a path, a binary file or an iterable of structures")
        return _ndjson(records, unsent), {"format": "ndjson"}
    if not isinstance(records.read(0), bytes):
        raise InvalidInput("open the file in binary mode: the server tells its encoding")
    name = getattr(records, "name", None)
    described = {"filename": _file_name(name)} if isinstance(name, str) else {}
    return iter(partial(records.read, _CHUNK), b""), described


def _file_name(path: str) -> str:
    """All that the server needs of a path, to tell the format."""
    return os.path.basename(path).encode(errors="replace").decode()


def _ndjson(items: Iterable[Any], unsent: dict[int, Failure]) -> Iterator[bytes]:
    """An item that cannot be written goes to `unsent`, and a line that fails keeps its place."""
    chunk = bytearray()
    for index, item in enumerate(items):
        name, structure = item if isinstance(item, tuple) and len(item) == 2 else (None, item)
        try:
            chunk += to_json(_line(name, structure))
        except CanonError as error:
            unsent[index] = Failure(error.code, str(error))
            chunk += to_json({"graph": None, "name": None if name is None else str(name)})
        chunk += b"\n"
        if len(chunk) >= _CHUNK:
            yield bytes(chunk)
            chunk.clear()
    yield bytes(chunk)


def _line(name: str | None, structure: Structure) -> Any:
    if name is None and isinstance(structure, Mapping):
        return structure  # it may be a whole line already, with a name and metadata
    return submission(structure, name, None)


def submission(
    structure: Structure,
    name: str | None,
    metadata: Mapping[str, Any] | None,
    variant: str | None = None,
) -> Json:
    """A record that was read from a file brings its own name and metadata."""
    if isinstance(structure, Record):
        name = structure.name if name is None else name
        metadata = structure.metadata if metadata is None else metadata
    return {"graph": prepare(structure, variant).json, "name": name, "metadata": metadata}
