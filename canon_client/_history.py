"""What a correction returns, and the events of a collection's history."""

from datetime import datetime
from typing import Any

from msgspec import Struct

from canon_client._results import Answer


class Correction(Answer):
    """Where the submission now is. `event` is None if nothing changed."""

    id: int
    key: str
    number: int
    event: int | None


class Version(Struct):
    """A submission before or after a change, with the id and key of its structure."""

    id: int
    key: str
    name: str | None
    metadata: dict[str, Any] | None
    graph: dict[str, Any] | str


class Event(Struct):
    """One change in a collection's history. Fields that its `action` has no use for are None."""

    event: int
    action: str
    at: datetime
    by: str | None
    undoable: bool
    id: int | None = None
    key: str | None = None
    number: int | None = None
    name: str | None = None
    names: list[str] | None = None
    before: Version | None = None
    after: Version | None = None
    structures: int | None = None
    submissions: int | None = None
    settings: dict[str, dict[str, Any]] | None = None
    undoes: int | None = None
    undone_by: int | None = None
    erased: bool = False
