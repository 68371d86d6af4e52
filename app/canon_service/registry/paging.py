"""Cursors, limits and ids as users give them."""

import re
from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Select

from canon_core.errors import InvalidInput
from canon_service.registry.errors import LongAnswer, NotFound
from canon_service.registry.models import Extent, Page
from canon_service.stored import MAX_ID

MAX_PAGE = 10_000


def page_by_id(
    connection: Connection, query: Select[*tuple[Any, ...]], cursor: str | None, limit: int
) -> Page[Any]:
    """One page of the rows of a query whose first column is an id or a number."""
    id = query.selected_columns[0]
    later = query.where(id > position(cursor)).order_by(id)
    return page_of(connection.execute(later.limit(checked_limit(limit) + 1)).all(), limit)


def page_of(rows: Sequence[Any], limit: int) -> Page[Any]:
    """A page from rows that were read with one to spare. The cursor is the first column."""
    return Page(list(rows[:limit]), str(rows[limit - 1][0]) if len(rows) > limit else None)


def rows_for(extent: Extent, count: int, limit: int) -> int:
    """How many to give of a list of `count` items, whose pages have `limit`."""
    if extent is Extent.WHOLE_IF_SHORT and count > limit:
        raise LongAnswer
    return max(count, limit) if extent is Extent.WHOLE else limit


def position(cursor: str | None) -> int:
    return int(checked_cursor(cursor, "[0-9]{1,18}")) if cursor else 0


def checked_cursor(cursor: str, pattern: str) -> str:
    if not re.fullmatch(pattern, cursor):
        raise InvalidInput(f"cursor {cursor[:80]!r} is not a next_cursor of this list")
    return cursor


def checked_limit(limit: int, name: str = "limit") -> int:
    if not 1 <= limit <= MAX_PAGE:
        raise InvalidInput(f"{name} must be from 1 to {MAX_PAGE}")
    return limit


def checked_id(id: int, what: str = "structure") -> int:
    if not 0 < id <= MAX_ID:
        raise missing(id, what)
    return id


def missing(id: int, what: str = "structure") -> NotFound:
    return NotFound(f"the collection has no {what} {id}")
