"""Recognise an export by its first line, which carries the collection's settings."""

from collections.abc import Iterator
from itertools import chain

import msgspec

from canon_core.errors import InvalidInput, Unsupported
from canon_core.formats import RawRecord
from canon_service.registry.models import Manifest
from canon_service.registry.snapshot import EXPORT_VERSION
from canon_service.stored import scheme_with


class _Version(msgspec.Struct):
    export: int


class _FirstLine(msgspec.Struct):
    collection: msgspec.Raw
    graph: msgspec.Raw = msgspec.Raw()
    history: msgspec.Raw = msgspec.Raw()


def read_manifest(records: Iterator[RawRecord]) -> tuple[Manifest | None, Iterator[RawRecord]]:
    """The settings, if the file is an export, and all of the file's records."""
    first = next(records, None)
    if first is None:
        return None, records
    try:
        line = msgspec.json.decode(first.data, type=_FirstLine)
        version = msgspec.json.decode(line.collection, type=_Version).export
    except (msgspec.DecodeError, RecursionError, UnicodeError):
        return None, chain([first], records)
    newer = Unsupported("this export is from a newer release of canon-index: upgrade to import it")
    if version > EXPORT_VERSION:
        raise newer
    try:
        manifest = msgspec.json.decode(line.collection, type=Manifest)
    except msgspec.DecodeError as error:
        raise InvalidInput(f"line {first.line}: collection: {error}") from None
    if scheme_with(manifest.schemes) is None:
        raise newer
    # The export of an empty collection is a line that has no graph.
    return manifest, chain([first], records) if line.graph or line.history else records


def shortfalls(
    manifest: Manifest, stored: int, renumbered: int, pieces: int | None, add_only: bool
) -> list[str]:
    """Warnings for the ways in which importing an export did not restore it whole.

    `pieces` counts what was restored of its history, and is None if none of it could be.
    """
    warnings = []
    if stored < manifest.submissions:
        warnings.append(
            f"the export had {manifest.submissions:,} records, but this file gave {stored:,}"
        )
    if renumbered:
        warnings.append(
            f"the exported ids were not kept for {renumbered:,} of the records: "
            "this name has given out ids of its own"
        )
    if (history := manifest.history) and history.pieces:
        if pieces is None:
            cause = "this API key may only add" if add_only else "this name has one of its own"
            warnings.append(f"the exported history was not restored: {cause}")
        elif pieces < history.pieces:
            warnings.append(
                f"the export had {history.pieces:,} pieces of history, but this gave {pieces:,}"
            )
    return warnings
