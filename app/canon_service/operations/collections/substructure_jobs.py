"""The computing steps of a substructure search.

The query passes between them as a pickle, so that the server's own process never loads RDKit.
"""

import pickle
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

import msgspec
from msgspec import Raw

from canon_core.deadline import Deadline
from canon_core.errors import CanonError, InvalidInput
from canon_core.formats import json_id
from canon_core.formats.records import within
from canon_core.limits import Limits
from canon_core.substructure import Query, SearchForm, query_for, search_form
from canon_service.operations import submissions
from canon_service.operations.answers import encode
from canon_service.stored import Entry, Plan


class Prepared(NamedTuple):
    query: bytes
    screen: bytes
    warnings: list[str]


class _Text(msgspec.Struct):
    format: object = None
    data: object = None


def prepare(source: Raw, plan: Plan, limits: Limits, timeout: float) -> Prepared:
    """The query is read as the collection reads its structures, unless it is a SMARTS."""
    try:
        if (smarts := _smarts_in(source)) is not None:
            query, warnings = query_for(smarts), []
        else:
            record = submissions.read_submission(source, plan, limits=limits)
            query, warnings = query_for(record.structure), list(record.warnings)
    except CanonError as error:
        raise within("substructure", error) from None
    return Prepared(pickle.dumps(query), query.screen(), warnings)


def first_matches(
    pickled: bytes, ids: Sequence[int], packed: Sequence[bytes], count: int, timeout: float
) -> list[int]:
    """The ids of the first `count` structures that contain the query."""
    query: Query = pickle.loads(pickled)
    deadline = Deadline(timeout)
    hits = (id for id, form in zip(ids, packed, strict=True) if query.is_in(form, deadline))
    return list(islice(hits, count))


def locate(
    pickled: bytes, entries: Sequence[Entry], plan: Plan, limits: Limits, timeout: float
) -> dict[int, bytes]:
    """By structure, the ids of the matched atoms or vertices as JSON."""
    query: Query = pickle.loads(pickled)
    deadline, found = Deadline(timeout), {}
    for entry in entries:
        structure = submissions.read_entry(entry, plan, limits, timeout).structure
        found[entry.id] = encode([json_id(id) for id in query.locate(structure, deadline)])
    return found


def search_forms(
    entries: Sequence[Entry], plan: Plan, limits: Limits, timeout: float
) -> dict[int, SearchForm]:
    deadline, forms = Deadline(timeout), {}
    for entry in entries:
        deadline.check()
        forms[entry.id] = search_form(
            submissions.read_entry(entry, plan, limits, timeout).structure
        )
    return forms


def _smarts_in(source: Raw) -> str | None:
    try:
        text = msgspec.json.decode(source, type=_Text)
    except (msgspec.DecodeError, ValueError, RecursionError):
        return None  # the reader says what is wrong with it
    if not isinstance(text.format, str) or text.format.lower() != "smarts":
        return None
    if not isinstance(text.data, str):
        raise InvalidInput("a SMARTS needs its text in `data`")
    return text.data
