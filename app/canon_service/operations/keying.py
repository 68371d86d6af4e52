"""The computation behind registering and looking up one structure. No database is involved."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from msgspec import Raw

from canon_core.formats import ReadOptions, needs_rdkit, parse_source
from canon_core.limits import Limits
from canon_service.compute import keying
from canon_service.keyed import Keyed, Plan
from canon_service.operations.answers import encode
from canon_service.operations.reading import describe
from canon_service.operations.requests import LookupRequest, RegisterRequest


class Question(NamedTuple):
    key: str
    warnings: Sequence[str]
    fragments: Sequence[str]
    description: dict[str, Any]


def submission(
    request: RegisterRequest, plan: Plan, limits: Limits, timeout: float
) -> tuple[Keyed, dict[str, Any]]:
    """What to store, and what the answer says of a molecule."""
    source, metadata = request.graph, request.metadata or None
    keyed = keying.key_submission(
        source, plan, request.name, metadata, limits, timeout, request.level
    )
    return keyed, description(source, limits, keyed.details)


def question(request: LookupRequest, plan: Plan, limits: Limits, timeout: float) -> Question:
    """What to look for."""
    source = request.graph
    query = keying.key_query(source, plan, request.level, limits=limits, timeout=timeout)
    fragments: Sequence[str] = ()
    if request.similar:
        fragments = keying.key_fragments(source, plan, limits=limits, timeout=timeout)
    return Question(
        query.key, query.warnings, fragments, description(source, limits, query.details)
    )


def mappings(
    request: LookupRequest, stored: Sequence[str], plan: Plan, limits: Limits, timeout: float
) -> list[Any]:
    """A verified mapping from the request's structure onto each of `stored`.

    Each is JSON already: a million pairs would hold up the process that had to unpickle them.
    """
    return [
        Raw(encode(keying.map_onto(request.graph, target, plan, request.level, limits, timeout)))
        for target in stored
    ]


def description(
    source: Raw, limits: Limits, details: Mapping[str, Any] | None = None
) -> dict[str, Any]:
    """A molecule's formula and SMILES, and the `details` of what a level did to it."""
    found = {"details": dict(details)} if details else {}
    if needs_rdkit(source):
        found |= describe(parse_source(source, ReadOptions(limits=limits)).structure)
    return found
