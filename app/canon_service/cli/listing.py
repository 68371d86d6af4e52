"""Lists that come in pages."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from canon_service.cli.output import Json, Output

_PAGE = 1000
# The finest level first.
_RELATIONS = {
    "no_stereo": "stereoisomer of",
    "tautomer": "tautomer of",
    "parent": "same parent as",
    "tautomer_no_stereo": "tautomer of a stereoisomer of",
    "parent_no_stereo": "same parent without stereo as",
    "cipher": "relabelling of",
    "topology": "same skeleton as",
}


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
    names = ", ".join(structure["names"])
    more = structure.get("name_count", 0) - len(structure["names"])
    return f"{names} and {more:,} more" if more > 0 else names


def following(first: Json, field: str, fetch: Callable[[Json], Json]) -> Iterator[Json]:
    """The items of the pages after `first`, of which an answer under `/v1` has none."""
    page = first
    while cursor := page.get("next_cursor"):
        page = fetch({"cursor": cursor, "limit": _PAGE})
        yield from page[field]


def related_rows(answer: Json) -> Iterator[list[str]]:
    """Each related structure once, at the first level that relates it."""
    shown = {match["id"] for match in answer.get("matches", ())}
    order = {level: rank for rank, level in enumerate(_RELATIONS)}
    for found in sorted(answer.get("related", ()), key=lambda r: order.get(r["level"], len(order))):
        relation = _RELATIONS.get(found["level"], f"equal at {found['level']} to")
        for match in found["matches"]:
            if match["id"] not in shown:
                shown.add(match["id"])
                yield [relation, f"id {match['id']}", names_of(match)]
        if more := found["count"] - len(found["matches"]):
            yield [relation, f"{more:,} more"]
