"""The computing steps of a registration or lookup. Each parses the request's structure once."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from msgspec import UNSET, Raw, UnsetType

from canon_core.chem import Molecule
from canon_core.chem.inchi import inchi_of
from canon_core.deadline import Deadline
from canon_core.errors import InvalidInput
from canon_core.formats import Record
from canon_core.limits import Limits
from canon_service.operations import keying, submissions
from canon_service.operations.answers import encode
from canon_service.operations.collections import related
from canon_service.operations.reading import describe
from canon_service.operations.requests import CorrectionRequest, LookupRequest, RegisterRequest
from canon_service.stored import EXACT, Keyed, Plan, unpack_key


class Question(NamedTuple):
    key: str
    warnings: Sequence[str]
    fragments: Sequence[str]
    description: dict[str, Any]
    level_keys: dict[str, bytes]  # for `related`


def submission(
    request: RegisterRequest, plan: Plan, limits: Limits, timeout: float
) -> tuple[Keyed, dict[str, Any]]:
    """What to store, and what the answer says of a molecule."""
    record = submissions.read_submission(
        request.graph, plan, request.name, request.metadata, limits
    )
    keyed = keying.key_to_store(record, plan, request.level, limits, timeout)
    return keyed, _description(record, keyed.details)


def question(
    request: LookupRequest, plan: Plan, others: Sequence[str], limits: Limits, timeout: float
) -> Question:
    """What to look for, also at the levels of `others`."""
    record = submissions.read_submission(request.graph, plan, limits=limits)
    found = related.key_record(record, plan, request.level, others, timeout)
    fragments: list[str] = []
    if request.similar:
        fragments += map(
            unpack_key, keying.fragment_keys(record.structure, plan, Deadline(timeout))
        )
    description = _description(record, found.details)
    return Question(unpack_key(found.key), found.warnings, fragments, description, found.level_keys)


def corrected_texts(request: CorrectionRequest, limits: Limits) -> str | UnsetType | None:
    """Check the name, and return the metadata as it is stored."""
    submissions.check_name(request.name or None, limits)
    if request.metadata is UNSET:
        return UNSET
    metadata = submissions.read_metadata(request.metadata, limits)
    try:
        return None if metadata is None else encode(metadata).decode()
    except UnicodeError as error:
        raise InvalidInput(f"the metadata cannot be stored as JSON: {error}") from None


def corrected_structure(
    request: CorrectionRequest, plan: Plan, limits: Limits, timeout: float
) -> Keyed:
    record = submissions.read_submission(request.graph, plan, limits=limits)
    return keying.key_to_store(record, plan, EXACT, limits, timeout)


def mappings(
    request: LookupRequest,
    stored: Sequence[tuple[str, str]],
    plan: Plan,
    limits: Limits,
    timeout: float,
) -> list[Any]:
    """A verified mapping from the request's structure onto each source and key of `stored`.

    Each is JSON already: a million pairs would hold up the process that had to unpickle them.
    """
    structure = submissions.read_submission(request.graph, plan, limits=limits).structure
    return [
        Raw(encode(keying.map_onto(structure, source, key, plan, request.level, limits, timeout)))
        for source, key in stored
    ]


def stored_description(source: Raw, key: str, plan: Plan, limits: Limits) -> dict[str, Any]:
    structure = submissions.read_stored(source, key, plan, limits).structure
    inchi = inchi_of(structure) if isinstance(structure, Molecule) else None
    return describe(structure) | ({"inchi": inchi.text, "inchikey": inchi.key} if inchi else {})


def _description(record: Record, details: Mapping[str, Any] | None) -> dict[str, Any]:
    """A molecule's formula and SMILES, and the `details` of what a level did to it."""
    return describe(record.structure) | ({"details": dict(details)} if details else {})
