"""The one place where bytes become text: encodings and line ends."""

import codecs
import re
from collections.abc import Iterator
from itertools import chain
from typing import TypeVar

from canon_core.errors import InvalidInput
from canon_core.formats.records import RawRecord, ReadOptions, quoted, text_encoding

CHUNK = 64 * 1024

_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)""")
_UNDECODED = re.compile("[\udc80-\udcff]+")
# Western text has an accent here and there; other scripts fill whole words with high bytes.
_NOT_WESTERN = re.compile("[\udc80-\udcff]{3}|[\udc81\udc8d\udc8f\udc90\udc9d]")

_Text = TypeVar("_Text", str, bytes)


def decode(blocks: Iterator[bytes], options: ReadOptions) -> Iterator[str]:
    """The text in pieces, with no byte-order mark, and every line end as "\\n".

    Bytes that are not UTF-8, where that was only assumed, are left for `repair`.
    """
    pieces = decode_exactly(blocks, options)[1]
    if first := tidy(next(pieces, "")):
        yield first
    yield from map(plain_line_ends, pieces)


def decode_exactly(blocks: Iterator[bytes], options: ReadOptions) -> tuple[str, Iterator[str]]:
    """The encoding, and the text as it is written, in pieces that never part a line end."""
    head, blocks = peek(blocks, 1024, b"")
    encoding = _encoding(head, options.encoding)
    return encoding, _pieces(blocks, encoding)


def _pieces(blocks: Iterator[bytes], encoding: str) -> Iterator[str]:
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
        text = text.removesuffix(held)
        if errors == "strict":  # otherwise nothing can fail
            line += plain_line_ends(text).count("\n")
        if text:
            yield text


def tidy(text: str) -> str:
    """Text that came as a string, in the form that `decode` gives."""
    return plain_line_ends(text.lstrip("\ufeff"))


def plain_line_ends(text: str) -> str:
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


def as_declared(text: str, encoding: str) -> str:
    """Text whose bytes were not UTF-8, in the encoding that the text itself names."""
    if text.isascii() or not _UNDECODED.search(text):
        return text
    try:
        return text.encode("utf-8", "surrogateescape").decode(encoding)
    except (UnicodeError, LookupError):
        return text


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
