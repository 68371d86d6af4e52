"""One structure and a collection: read the settings, compute, then use the database.

No transaction is open while the computation runs. If the collection's settings changed meanwhile,
or a match was deleted, the steps are taken again.
"""

from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from typing import TypeVar

from msgspec import UNSET, UnsetType
from msgspec.structs import asdict

from canon_core.errors import InvalidInput
from canon_core.formats import needs_rdkit
from canon_service.operations import untimed
from canon_service.operations.answers import Levelled, Pairs
from canon_service.operations.collections import jobs
from canon_service.operations.collections.context import Context
from canon_service.operations.requests import CollectionRequest, LookupRequest, RegisterRequest
from canon_service.registry import Conflict, NotFound, SettingsChanged
from canon_service.registry.models import Match, Similar, StoredStructure
from canon_service.stored import EXACT, Plan, pack_key, prefixes_of, unpack_key

Asked = TypeVar("Asked", bound=CollectionRequest)
Result = TypeVar("Result")

_ATTEMPTS = 5
_INLINE_METADATA_BYTES = 1 << 16


class RegisterAnswer(Levelled):
    """`key` and `duplicate` are at the level asked for; the exact structure is what is stored."""

    id: int
    key: str
    duplicate: bool


class Found(Match):
    """`count` answers a lookup of a fragment: how many vertices are its centre."""

    mapping: Pairs | UnsetType = UNSET
    count: int | UnsetType = UNSET


class LookupAnswer(Levelled):
    found: bool
    key: str
    matches: list[Found]
    similar: list[Similar] | UnsetType = UNSET
    next_cursor: str | UnsetType | None = UNSET


class StructureAnswer(StoredStructure):
    """A structure with its key at each level, and its submissions as they came."""

    formula: str | UnsetType = UNSET
    smiles: str | UnsetType = UNSET


class _MatchDeleted(Conflict):
    """A structure went between the lookup that found it and the reading of its source."""


Step = Callable[[Context, str, Asked], Awaitable[Result]]


def _retrying(step: Step[Asked, Result]) -> Step[Asked, Result]:
    async def attempts(context: Context, collection: str, asked: Asked) -> Result:
        for _ in range(_ATTEMPTS - 1):
            with suppress(SettingsChanged, _MatchDeleted):
                return await step(context, collection, asked)
        return await step(context, collection, asked)

    return attempts


@_retrying
async def register(context: Context, collection: str, asked: RegisterRequest) -> RegisterAnswer:
    plan = await _plan(context, collection, asked, create=True)
    job = partial(jobs.submission, asked, plan, context.limits)
    inline = plan.fragment_radius is None and len(asked.metadata) < _INLINE_METADATA_BYTES
    keyed, description = await context.compute(job, [asked.graph], asked.timeout, inline)
    stored = await context.write(context.registry.register, plan, keyed, asked.level)
    return RegisterAnswer(
        id=stored.id,
        key=stored.key,
        duplicate=stored.duplicate,
        warnings=list(keyed.warnings),
        **description,
    )


@_retrying
async def look_up(context: Context, collection: str, asked: LookupRequest) -> LookupAnswer:
    if asked.fragment is not None:
        return await _containing(context, collection, asked.fragment, asked)
    plan = await _plan(context, collection, asked, create=False)
    if asked.key is None:
        job = partial(jobs.question, asked, plan, context.limits)
        question = await context.compute(job, [asked.graph], asked.timeout, not asked.similar)
    else:
        _check_scheme(asked.key, plan)
        question = jobs.Question(asked.key, (), (), {})
    # At another level, any number of structures can share a key.
    read = context.probe if asked.level == EXACT else context.read
    matches = await read(context.registry.lookup, plan, question.key, asked.level)
    answer = LookupAnswer(
        found=bool(matches),
        key=question.key,
        matches=[Found(match.id, match.key, match.names) for match in matches],
        warnings=list(question.warnings),
        **question.description,
    )
    if asked.include_mapping and matches:
        await _add_mappings(context, plan, asked, answer)
    if asked.similar:
        answer.similar = await context.read(
            context.registry.similar, plan, question.fragments, asked.similar
        )
    return answer


async def fetch(context: Context, collection: str, id: int) -> StructureAnswer:
    stored = await context.read(context.registry.structure, collection, id)
    description = {}
    if needs_rdkit(source := stored.submissions[0].graph):
        plan = await context.probe(context.registry.plan, collection)
        job = partial(untimed, jobs.stored_description, source, plan, context.limits)
        description = await context.compute(job, [source], None, False)
    return StructureAnswer(**asdict(stored), **description)


def _plan(context: Context, name: str, asked: CollectionRequest, create: bool) -> Awaitable[Plan]:
    options = asked.level, asked.key_options(context.scheme)
    return context.probe(context.registry.plan, name, create, *options)


def _check_scheme(key: str, plan: Plan) -> None:
    """A key of another scheme matches nothing, which would read as "not seen before"."""
    prefix = unpack_key(pack_key(key))[:2]
    if prefix not in (own := prefixes_of(plan.scheme).values()):
        raise InvalidInput(
            f"collection {plan.collection!r} has {' and '.join(own)} keys, not {prefix}: "
            f"look up the structure itself, or its key in scheme {plan.scheme.number}"
        )


async def _containing(
    context: Context, collection: str, fragment: str, asked: LookupRequest
) -> LookupAnswer:
    _check_scheme(fragment, await context.probe(context.registry.plan, collection))
    paging = asked.cursor, asked.limit
    page = await context.read(context.registry.containing, collection, fragment, *paging)
    matches = [Found(item.id, item.key, item.names, count=item.count) for item in page.items]
    return LookupAnswer(
        found=bool(matches),
        key=fragment,
        matches=matches,
        next_cursor=page.next_cursor,
        warnings=[],
    )


async def _add_mappings(
    context: Context, plan: Plan, asked: LookupRequest, answer: LookupAnswer
) -> None:
    matches = answer.matches[: asked.limit]
    source = partial(context.registry.source, plan.collection)
    try:
        stored = await context.read(lambda: [source(match.id) for match in matches])
    except NotFound:
        raise _MatchDeleted("a match was deleted meanwhile: try again") from None
    job = partial(jobs.mappings, asked, stored, plan, context.limits)
    found = await context.compute(job, [asked.graph, *stored], asked.timeout, True)
    for match, mapping in zip(matches, found, strict=True):
        match.mapping = mapping
    if len(matches) < len(answer.matches):
        answer.warnings.append(
            f"limit is {asked.limit}, so the last {len(answer.matches) - asked.limit} "
            "of the matches have no mapping"
        )
