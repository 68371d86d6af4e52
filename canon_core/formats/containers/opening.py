"""Tell what a stream of bytes holds, and open it."""

import os
import re
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Literal, NamedTuple

from canon_core.errors import InvalidInput, Unsupported
from canon_core.formats.containers import archive, tudataset
from canon_core.formats.text.compression import Allowance, Compression, decompressed
from canon_core.formats.text.decoding import peek

Kind = Literal["text", "zip", "tudataset", "xlsx", "workbook", "parquet"]

# These may be given as a format, though the content alone tells them.
NAMES = ("excel", "xlsx", "xls", "ods", "parquet", "zip", "tudataset")

_IN_MEMORY = 2**23  # a larger file that must be read out of order goes to a temporary file
_SIGNS: dict[Kind, bytes] = {
    "zip": rb"PK\x03\x04|PK\x05\x06",
    "workbook": rb"\xd0\xcf\x11\xe0",
    "parquet": rb"PAR1[\x00-\x08\x0e-\x1f]",
}
_NOT_READ = {
    "compressed with Zstandard: unpack it, or use gzip, bzip2 or xz": rb"\x28\xb5\x2f\xfd",
    "a tar archive: unpack it, or use ZIP": rb"(?s:.{257})ustar[\0 ]",
    "a 7z or RAR archive: unpack it, or use ZIP": rb"7z\xbc\xaf|Rar!\x1a",
}


class Unpacked(NamedTuple):
    kind: Kind  # "zip" may prove to be another kind once it is `opened`
    blocks: Iterator[bytes]
    compression: Compression | None


def unpack(blocks: Iterator[bytes], allowance: Allowance) -> Unpacked:
    blocks, compression = decompressed(blocks, allowance)
    head, blocks = peek(blocks, 512, b"")
    for what, sign in _NOT_READ.items():
        if re.match(sign, head):
            raise Unsupported(f"the file is {what}")
    kinds = (kind for kind, sign in _SIGNS.items() if re.match(sign, head))
    return Unpacked(next(kinds, "text"), blocks, compression)


@contextmanager
def opened(content: Unpacked) -> Iterator[tuple[Kind, IO[bytes]]]:
    """A copy that can be read in any order, and what it is."""
    with tempfile.SpooledTemporaryFile(_IN_MEMORY) as file:
        for block in content.blocks:
            file.write(block)
        kind = _kind_of_zip(file) if content.kind == "zip" else content.kind
        file.seek(0)
        yield kind, file


@contextmanager
def open_path(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """A file, or the TUDataset in a folder as a temporary ZIP archive."""
    if not os.path.isdir(path):
        with open(path, "rb") as file:
            yield file
        return
    for folder in (Path(path), Path(path, "raw")):  # PyTorch Geometric keeps the files in raw
        if datasets := tudataset.prefixes([file.name for file in folder.glob("*.txt")]):
            break
    else:
        raise InvalidInput(
            f"{os.fspath(path)} is a folder, and holds no TUDataset: name the files in it"
        )
    with tempfile.TemporaryFile() as packed:
        method = zipfile.ZIP_DEFLATED
        with zipfile.ZipFile(
            packed, "w", method, compresslevel=1, strict_timestamps=False
        ) as target:
            for part in sorted(folder.glob("*.txt")):
                if part.name.startswith(tuple(f"{prefix}_" for prefix in datasets)):
                    target.write(part, part.name)
        packed.seek(0)
        yield packed


def _kind_of_zip(file: IO[bytes]) -> Kind:
    names = archive.open_zip(file).namelist()
    if "xl/workbook.xml" in names:
        return "xlsx"
    if "xl/workbook.bin" in names:
        raise Unsupported("a binary Excel workbook (.xlsb) is not read: save it as .xlsx")
    if "content.xml" in names and "mimetype" in names:
        return "workbook"
    if "[Content_Types].xml" in names:
        raise Unsupported("this Office file is not a workbook")
    return "tudataset" if tudataset.prefixes(names) else "zip"
