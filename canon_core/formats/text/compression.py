"""Gzip, bzip2 and xz, and the limit on how many bytes a file may unpack to."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Protocol

from canon_core.errors import InvalidInput, TooLarge
from canon_core.formats.text.decoding import CHUNK, peek


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class Compression(NamedTuple):
    name: str
    suffix: str
    sign: bytes  # a pattern for the first bytes
    reader: Callable[[Any], Any]
    compressor: Callable[[], Any]

    def compress(self, blocks: Iterator[bytes]) -> Iterator[bytes]:
        compressor = self.compressor()
        yield from filter(None, map(compressor.compress, blocks))
        yield compressor.flush()


COMPRESSIONS = (
    Compression("gzip", ".gz", rb"\x1f\x8b", gzip.open, lambda: zlib.compressobj(wbits=31)),
    Compression("bzip2", ".bz2", rb"BZh[1-9](?:1AY&SY|\x17rE8P)", bz2.open, bz2.BZ2Compressor),
    Compression("xz", ".xz", rb"\xfd7zXZ", lzma.open, lambda: lzma.LZMACompressor(preset=3)),
)


class Allowance:
    """How many bytes a file may still give. `check` is called on the way, and may raise to stop."""

    def __init__(self, limit: int, check: Callable[[], object] | None = None) -> None:
        self.limit = limit
        self.check = check or (lambda: None)
        self._used = 0

    def anew(self) -> "Allowance":
        return Allowance(self.limit, self.check)

    def spend(self, size: int) -> None:
        self.check()
        self._used += size
        if self._used > self.limit:
            limit = f"{self.limit:,} bytes"
            raise TooLarge(f"the file, uncompressed, is larger than the limit of {limit}")

    def counted(self, blocks: Iterator[bytes]) -> Iterator[bytes]:
        for block in blocks:
            if isinstance(block, str):
                raise InvalidInput('expected a binary stream: open the file with mode "rb"')
            self.spend(len(block))
            yield block


def blocks_of(stream: Readable) -> Iterator[bytes]:
    return iter(lambda: stream.read(CHUNK) or b"", b"")


def decompressed(
    blocks: Iterator[bytes], allowance: Allowance
) -> tuple[Iterator[bytes], Compression | None]:
    """The plain bytes, and how they were compressed."""
    used = None
    for _ in range(2):  # a .gz file may be gzipped once more on its way
        head, blocks = peek(blocks, 10, b"")
        if found := next((c for c in COMPRESSIONS if re.match(c.sign, head)), None):
            blocks, used = _unpacked(allowance.anew().counted(blocks), found), found
    return allowance.counted(blocks), used


def compression_named(filename: str) -> Compression | None:
    return next((c for c in COMPRESSIONS if filename.lower().endswith(c.suffix)), None)


def _unpacked(blocks: Iterator[bytes], compression: Compression) -> Iterator[bytes]:
    source = _Joined(blocks)
    unpacked = compression.reader(io.BufferedReader(source))
    try:
        # read1 hands over what came before a break in the data; read would lose it.
        yield from iter(lambda: unpacked.read1(CHUNK), b"")
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        if source.is_reading:  # the fault is the stream's, and not in its data
            raise
        cause = f"the {compression.name} data is damaged or cut short: {error}"
        raise InvalidInput(cause) from None


class _Joined(io.RawIOBase):
    """Blocks as a stream."""

    def __init__(self, blocks: Iterator[bytes]) -> None:
        self.is_reading = False
        self._blocks = blocks
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self.is_reading = True
        self._rest = self._rest or memoryview(next(self._blocks, b""))
        self.is_reading = False
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        return size
