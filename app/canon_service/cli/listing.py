"""Lists that come in pages."""

from collections.abc import Callable, Iterable, Sequence

from canon_service.cli.output import Json, Output

_PAGE = 1000


def list_pages(
    output: Output,
    fetch: Callable[[Json], Json],
    rows: Callable[[Json], Iterable[Sequence[object]]],
    limit: int | None,
) -> int:
    """Print the items of every page, up to `limit`, and return how many there were."""
    count, cursor = 0, None
    while count != limit:
        page = fetch({"cursor": cursor, "limit": min(limit - count, _PAGE) if limit else _PAGE})
        if output.json:
            output.values(page["items"])
        else:
            output.rows(row for item in page["items"] for row in rows(item))
        count += len(page["items"])
        if (cursor := page["next_cursor"]) is None:
            break
    return count


def names_of(structure: Json) -> str:
    return ", ".join(structure["names"])
