"""ZIP archives. A member is only ever read as a stream, so no path in one reaches the disk."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import IO

from canon_core.errors import InvalidInput, Unsupported
from canon_core.formats.records import quoted
from canon_core.formats.text.compression import blocks_of

_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError)
_HIDDEN = re.compile(r"(?:.*/)?(?:__MACOSX/|\.[^./]|Thumbs\.db$|desktop\.ini$)")
_NOTES = re.compile(r"(?:.*/)?(?:readme|licen[cs]e|citation)[^/]*|.*\.(?:md|pdf|html?|png|jpe?g)")


def open_zip(file: IO[bytes]) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(file)
    except (*_FAULTS, NotImplementedError) as error:
        cause = f"the ZIP archive or Excel workbook is damaged or cut short: {error}"
        raise InvalidInput(cause) from None


def is_hidden(name: str) -> bool:
    """Whether a member is a folder, or what a file manager left behind."""
    return name.endswith("/") or _HIDDEN.match(name) is not None


def is_data(name: str) -> bool:
    return not is_hidden(name) and not _NOTES.fullmatch(name.lower())


def member_blocks(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    name = quoted(member.filename)
    if member.flag_bits & 1:
        raise Unsupported(f"{name} in the archive is encrypted: unpack it first")
    try:
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # Python unpacks the other methods with no bound on what one read gives.
            raise NotImplementedError("only the usual method, deflate, is read")
        with archive.open(member) as stream:
            yield from blocks_of(stream)
    except NotImplementedError as error:
        raise Unsupported(f"{name} in the archive cannot be unpacked: {error}") from None
    except _FAULTS as error:
        raise InvalidInput(f"{name} in the archive is damaged or cut short: {error}") from None


def write_member(archive: zipfile.ZipFile, like: zipfile.ZipInfo, blocks: Iterator[bytes]) -> None:
    """Add a member with the name, time and permissions of another."""
    member = zipfile.ZipInfo(like.filename, like.date_time)
    member.compress_type, member.external_attr = archive.compression, like.external_attr
    with archive.open(member, "w", force_zip64=like.file_size > 2**28) as target:
        target.writelines(blocks)
