"""The one place where bytes become text: decompression, encodings and line ends."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from itertools import chain
from typing import Any, Protocol, TypeVar

from canon_core.errors import InvalidInput, TooLarge, Unsupported
from canon_core.formats.records import RawRecord, ReadOptions, quoted, text_encoding

CHUNK = 64 * 1024

_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CONTAINERS = {
    b"PK\x03\x04": "a ZIP archive or an Excel workbook: unpack it, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook or another Office file: save it as CSV",
    b"BZh91AY": "compressed with bzip2: unpack it, or use gzip",
    b"\xfd7zXZ": "compressed with xz: unpack it, or use gzip",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard: unpack it, or use gzip",
}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)""")
_UNDECODED = re.compile("[\udc80-\udcff]+")
# Western text has an accent here and there; other scripts fill whole words with high bytes.
_NOT_WESTERN = re.compile("[\udc80-\udcff]{3}|[\udc81\udc8d\udc8f\udc90\udc9d]")

_Text = TypeVar("_Text", str, bytes)


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


def decode(stream: Readable, options: ReadOptions) -> Iterator[str]:
    """The text of `stream` in pieces, every line end as "\\n".

    Bytes that are not UTF-8, where that was only assumed, are left for `repair`.
    """
    head, blocks = peek(_unpack(stream, options.limits.file_bytes), 1024, b"")
    for magic, what in _CONTAINERS.items():
        if head.startswith(magic):
            raise Unsupported(f"the file is {what}")
    encoding = _encoding(head, options.encoding)
    errors = "surrogateescape" if encoding == "utf-8" else "strict"
    decoder = codecs.getincrementaldecoder(encoding)(errors)
    line, held = 1, ""
    for block in chain(blocks, [b""]):
        try:
            text = held + decoder.decode(block, final=not block)
        except UnicodeError as error:
            if isinstance(error, UnicodeDecodeError):
                line += error.object[: error.start].decode(encoding, "replace").count("\n")
            raise InvalidInput(f"line {line}: the text is not valid {encoding}") from None
        # The next block may finish a line end.
        held = text[-2:][len(text[-2:].rstrip("\r")) :] if block else ""
        text = _plain_line_ends(text.removesuffix(held))
        if head and text:
            head, text = b"", text.lstrip("\ufeff")
        if errors == "strict":  # otherwise nothing can fail
            line += text.count("\n")
        if text:
            yield text


def tidy(text: str) -> str:
    """Text that came as a string, in the form that `decode` gives."""
    return _plain_line_ends(text.lstrip("\ufeff"))


def _plain_line_ends(text: str) -> str:
    """CR CR LF is what becomes of CR LF when Windows writes it as text."""
    if "\r" not in text:
        return text
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def peek(pieces: Iterator[_Text], size: int, empty: _Text) -> tuple[_Text, Iterator[_Text]]:
    """At least the first `size` items, if there are so many, and all the pieces again."""
    head = empty
    while len(head) < size and (piece := next(pieces, empty)):
        head += piece
    return head, chain([head] if head else [], pieces)


def repair(raw: RawRecord, *, affects_key: bool) -> RawRecord:
    """Read the bytes of `raw` that were not UTF-8 as Windows-1252, and say so."""
    text = raw.data if raw.name is None else f"{raw.data}\n{raw.name}"
    if raw.metadata:
        text = "\n".join((text, *raw.metadata, *raw.metadata.values()))
    if text.isascii() or not _UNDECODED.search(text):
        return raw
    advice = "set the option encoding (such as cp1251 or shift_jis), or save the file as UTF-8"
    if affects_key and _NOT_WESTERN.search(text):
        raw = raw._replace(error=InvalidInput(f"the text is not UTF-8: {advice}"))
    sample = _western(next(word for word in text.split() if _UNDECODED.search(word)))
    warning = f"the text is not UTF-8 and was read as Windows-1252; if {quoted(sample)} is wrong, "
    return raw._replace(
        data=_western(raw.data),
        name=raw.name and _western(raw.name),
        metadata=raw.metadata and {_western(k): _western(v) for k, v in raw.metadata.items()},
        warnings=(*raw.warnings, warning + advice),
    )


def _western(text: str) -> str:
    return _UNDECODED.sub(
        lambda run: run[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace"), text
    )


def _encoding(head: bytes, given: str | None) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if given:
        return given
    even, odd = head[0::2], head[1::2]
    if odd.count(0) > len(odd) / 2 and even.count(0) < len(even) / 4:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and odd.count(0) < len(odd) / 4:
        return "utf-16-be"
    if declared := _DECLARED.match(head):
        encoding = text_encoding(declared[1].decode())
        # A declaration that could be read as ASCII was not written in UTF-16, whatever it says.
        return "utf-8" if encoding.startswith(("utf", "ascii")) else encoding
    return "utf-8"


def _unpack(stream: Readable, limit: int) -> Iterator[bytes]:
    blocks = _limited(iter(lambda: stream.read(CHUNK) or b"", b""), limit)
    for _ in range(2):  # a .gz file may be gzipped once more on its way
        head, blocks = peek(blocks, 2, b"")
        if head.startswith(b"\x1f\x8b"):
            blocks = _gunzip(blocks, limit)
    return blocks


def _limited(blocks: Iterator[bytes], limit: int) -> Iterator[bytes]:
    size = 0
    for block in blocks:
        if isinstance(block, str):
            raise InvalidInput('expected a binary stream: open the file with mode "rb"')
        size += len(block)
        if size > limit:
            raise TooLarge(f"the file, uncompressed, is larger than the limit of {limit:,} bytes")
        yield block


def _gunzip(blocks: Iterator[bytes], limit: int) -> Iterator[bytes]:
    source: Any = io.BufferedReader(_Joined(blocks))
    unpacked = gzip.GzipFile(fileobj=source)
    try:
        # read1 hands over what came before a break in the data; read would lose it.
        yield from _limited(iter(lambda: unpacked.read1(CHUNK), b""), limit)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InvalidInput(f"the gzip data is damaged or cut short: {error}") from None


class _Joined(io.RawIOBase):
    """Blocks as a stream."""

    def __init__(self, blocks: Iterator[bytes]) -> None:
        self._blocks = blocks
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._rest = self._rest or memoryview(next(self._blocks, b""))
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        return size
