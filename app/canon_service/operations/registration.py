"""One structure and a collection: read the settings, compute, then use the database.

No transaction is open while the computation runs. If the collection's settings changed meanwhile
the registry says so, and the steps are taken again.
"""

from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple, Protocol, TypeVar

from msgspec import UNSET, Raw, UnsetType
from msgspec.structs import asdict

from canon_core.formats import needs_rdkit
from canon_core.limits import Limits
from canon_service.keyed import EXACT, Plan
from canon_service.operations import keying, untimed
from canon_service.operations.answers import Levelled, Pairs
from canon_service.operations.requests import CollectionRequest, LookupRequest, RegisterRequest
from canon_service.registry import NotFound, Registry, SettingsChanged
from canon_service.registry.models import Match, Similar, StoredStructure

Asked = TypeVar("Asked", bound=CollectionRequest)
Result = TypeVar("Result")

_ATTEMPTS = 5
_INLINE_METADATA_BYTES = 1 << 16


class Caller(Protocol):
    def __call__(self, call: Callable[..., Result], /, *arguments: Any) -> Awaitable[Result]: ...


class Computer(Protocol):
    """Runs `job(timeout=...)` on `sources`; `inline` if it checks its deadline often."""

    def __call__(
        self,
        job: Callable[..., Result],
        sources: Sequence[Raw | str],
        timeout: float | None,
        inline: bool,
        /,
    ) -> Awaitable[Result]: ...


class Host(NamedTuple):
    """Where the steps run: a server has threads and workers for them, a command just waits.

    `probe` is for a read of a few rows by index, and `read` for any other.
    """

    registry: Registry
    limits: Limits
    compute: Computer
    probe: Caller
    read: Caller
    write: Caller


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


Step = Callable[[Host, str, Asked], Awaitable[Result]]


def _again_if_settings_change(step: Step[Asked, Result]) -> Step[Asked, Result]:
    async def attempts(host: Host, collection: str, asked: Asked) -> Result:
        for _ in range(_ATTEMPTS - 1):
            with suppress(SettingsChanged):
                return await step(host, collection, asked)
        return await step(host, collection, asked)

    return attempts


@_again_if_settings_change
async def register(host: Host, collection: str, asked: RegisterRequest) -> RegisterAnswer:
    plan = await _plan(host, collection, asked, create=True)
    job = partial(keying.submission, asked, plan, host.limits)
    inline = plan.fragment_radius is None and len(asked.metadata) < _INLINE_METADATA_BYTES
    keyed, description = await host.compute(job, [asked.graph], asked.timeout, inline)
    stored = await host.write(host.registry.register, plan, keyed, asked.level)
    return RegisterAnswer(
        id=stored.id,
        key=stored.key,
        duplicate=stored.duplicate,
        warnings=list(keyed.warnings),
        **description,
    )


@_again_if_settings_change
async def look_up(host: Host, collection: str, asked: LookupRequest) -> LookupAnswer:
    if asked.fragment is not None:
        return await _containing(host, collection, asked.fragment, asked)
    plan = await _plan(host, collection, asked, create=False)
    if asked.key is None:
        job = partial(keying.question, asked, plan, host.limits)
        question = await host.compute(job, [asked.graph], asked.timeout, not asked.similar)
    else:
        question = keying.Question(asked.key, (), (), {})
    # At another level, any number of structures can share a key.
    read = host.probe if asked.level == EXACT else host.read
    matches = await read(host.registry.lookup, plan, question.key, asked.level)
    answer = LookupAnswer(
        found=bool(matches),
        key=question.key,
        matches=[Found(match.id, match.key, match.names) for match in matches],
        warnings=list(question.warnings),
        **question.description,
    )
    if asked.include_mapping and matches:
        await _add_mappings(host, plan, asked, answer)
    if asked.similar:
        answer.similar = await host.read(
            host.registry.similar, plan, question.fragments, asked.similar
        )
    return answer


async def fetch(host: Host, collection: str, id: int) -> StructureAnswer:
    stored = await host.read(host.registry.structure, collection, id)
    description = {}
    if needs_rdkit(source := stored.submissions[0].graph):
        job = partial(untimed, keying.description, source, host.limits)
        description = await host.compute(job, [source], None, False)
    return StructureAnswer(**asdict(stored), **description)


def _plan(host: Host, name: str, asked: CollectionRequest, create: bool) -> Awaitable[Plan]:
    options = asked.level, asked.node_labels, asked.edge_labels
    return host.probe(host.registry.plan, name, create, *options)


async def _containing(
    host: Host, collection: str, fragment: str, asked: LookupRequest
) -> LookupAnswer:
    paging = asked.cursor, asked.limit
    page = await host.read(host.registry.containing, collection, fragment, *paging)
    matches = [Found(item.id, item.key, item.names, count=item.count) for item in page.items]
    return LookupAnswer(
        found=bool(matches),
        key=fragment,
        matches=matches,
        next_cursor=page.next_cursor,
        warnings=[],
    )


async def _add_mappings(host: Host, plan: Plan, asked: LookupRequest, answer: LookupAnswer) -> None:
    matches = answer.matches[: asked.limit]
    source = partial(host.registry.source, plan.collection)
    try:
        stored = await host.read(lambda: [source(match.id) for match in matches])
    except NotFound:  # a match has just been deleted
        raise SettingsChanged from None
    job = partial(keying.mappings, asked, stored, plan, host.limits)
    found = await host.compute(job, [asked.graph, *stored], asked.timeout, True)
    for match, mapping in zip(matches, found, strict=True):
        match.mapping = mapping
    if len(matches) < len(answer.matches):
        answer.warnings.append(
            f"limit is {asked.limit}, so the last {len(answer.matches) - asked.limit} "
            "of the matches have no mapping"
        )
