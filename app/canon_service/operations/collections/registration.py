"""One structure and a collection: read the settings, compute, then use the database.

No transaction is open while the computation runs. If the collection's settings changed meanwhile,
or a match was deleted, the steps are taken again.
"""

from collections.abc import Awaitable
from functools import partial

from msgspec import UNSET, UnsetType
from msgspec.structs import asdict

from canon_core.errors import InvalidInput
from canon_service.operations.answers import Levelled, Pairs
from canon_service.operations.collections import extents, jobs, related
from canon_service.operations.collections.context import Context, retrying
from canon_service.operations.requests import CollectionRequest, LookupRequest, RegisterRequest
from canon_service.registry import NotFound, SettingsChanged
from canon_service.registry.indexing import names
from canon_service.registry.models import Extent, Match, Related, Similar
from canon_service.stored import EXACT, Plan, pack_key, prefixes_of, unpack_key

_INLINE_METADATA_BYTES = 1 << 16
_FEW_MATCHES = 100
_DELETED = "a match was deleted meanwhile: try again"


class RegisterAnswer(Levelled):
    """`key` and `duplicate` are at the level asked for; the exact structure is what is stored."""

    id: int
    key: str
    duplicate: bool
    related: list[Related] | UnsetType = UNSET


class Found(Match):
    """`count` answers a lookup of a fragment: how many vertices are its centre."""

    mapping: Pairs | UnsetType = UNSET
    count: int | UnsetType = UNSET


class LookupAnswer(Levelled):
    """Under `/v2`, `matches` is a page of `match_count`."""

    found: bool
    key: str
    matches: list[Found]
    match_count: int | UnsetType = UNSET
    similar: list[Similar] | UnsetType = UNSET
    next_cursor: str | UnsetType | None = UNSET
    related: list[Related] | UnsetType = UNSET


@retrying
async def register(context: Context, collection: str, asked: RegisterRequest) -> RegisterAnswer:
    plan = await _plan(context, collection, asked, create=True)
    job = partial(jobs.submission, asked, plan, context.limits)
    inline = plan.needs_only_keys and len(asked.metadata) < _INLINE_METADATA_BYTES
    keyed, description = await context.compute(job, [asked.graph], asked.timeout, inline)
    # This comes first, since nothing may fail or be tried again once the write is committed.
    others: list[Related] | UnsetType = UNSET
    if (levels := related.levels_for(plan, asked.level, context.scheme, asked.related)) is not None:
        keys = dict(zip(plan.levels, keyed.keys, strict=True))
        others = await _related(context, plan, levels, keys, related.MATCHES)
    stored = await context.register(plan, keyed, asked.level, context.by)
    warnings = list(keyed.warnings)
    if stored.namesake:
        warnings.append(names.warning(keyed.name, stored.namesake))
    return RegisterAnswer(
        stored.id, stored.key, stored.duplicate, others, warnings=warnings, **description
    )


@retrying
async def look_up(context: Context, collection: str, asked: LookupRequest) -> LookupAnswer:
    if asked.fragment is not None:
        return await _containing(context, collection, asked.fragment, asked)
    plan = await _plan(context, collection, asked, create=False)
    levels = related.levels_for(plan, asked.level, context.scheme, asked.related)
    if asked.key is None:
        job = partial(jobs.question, asked, plan, levels or (), context.limits)
        question = await context.compute(job, [asked.graph], asked.timeout, not asked.similar)
    else:
        _check_scheme(asked.key, plan)
        question = jobs.Question(asked.key, (), (), {}, {})

    def find(extent: Extent) -> LookupAnswer:
        paging = asked.cursor, asked.limit, extent
        page = context.registry.lookup(plan, question.key, asked.level, *paging)
        matches = [Found(m.id, m.key, m.names, name_count=m.name_count) for m in page.items]
        warnings, described = list(question.warnings), question.description
        answer = LookupAnswer(page.count > 0, question.key, matches, warnings=warnings, **described)
        if extent is Extent.PAGE:
            answer.match_count, answer.next_cursor = page.count, page.next_cursor
        return answer

    answer = await extents.read(context, find, few=asked.limit <= _FEW_MATCHES)
    if levels is not None:
        keys = question.level_keys
        if levels and asked.key and asked.level == EXACT and answer.matches:
            keys = await _stored_keys(context, collection, answer.matches[0].id)
        answer.related = await _related(context, plan, levels, keys, asked.limit)
    if asked.include_mapping and answer.matches:
        await _add_mappings(context, plan, asked, answer)
    if asked.similar:
        similar = partial(context.registry.search.similar, plan, question.fragments, asked.similar)
        answer.similar = await extents.read(context, similar)
    return answer


async def _related(
    context: Context, plan: Plan, levels: list[str], keys: dict[str, bytes], limit: int
) -> list[Related]:
    if not levels:
        return []
    limit = min(limit, related.MATCHES)
    return await context.probe(related.find, context.registry, plan, levels, keys, limit)


async def _stored_keys(context: Context, collection: str, id: int) -> dict[str, bytes]:
    try:
        found = await context.read(context.registry.structure, collection, id, None, 1, Extent.PAGE)
    except NotFound:
        raise SettingsChanged(_DELETED) from None
    return {level: pack_key(key) for level, key in found.keys.items()}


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
    plan = await context.probe(context.registry.plan, collection)
    _check_scheme(fragment, plan)
    holders = partial(context.registry.search.containing, plan, fragment, asked.cursor, asked.limit)
    page = await extents.read(context, holders)
    matches = [Found(**asdict(item)) for item in page.items]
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
        raise SettingsChanged(_DELETED) from None
    targets = [(text, match.key) for text, match in zip(stored, matches, strict=True)]
    job = partial(jobs.mappings, asked, targets, plan, context.limits)
    found = await context.compute(job, [asked.graph, *stored], asked.timeout, True)
    for match, mapping in zip(matches, found, strict=True):
        match.mapping = mapping
    if len(matches) < len(answer.matches):
        answer.warnings.append(
            f"limit is {asked.limit}, so the last {len(answer.matches) - asked.limit} "
            "of the matches have no mapping"
        )
