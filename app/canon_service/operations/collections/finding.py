"""Find the structures of a collection that meet some conditions, a page at a time."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Annotated, Any, TypeVar

from msgspec import UNSET, Meta, Raw, UnsetType, field
from msgspec.structs import asdict

from canon_core.deadline import Deadline
from canon_core.errors import BudgetExceeded
from canon_service.operations.collections import substructure_jobs as jobs
from canon_service.operations.collections.context import Context, retrying
from canon_service.operations.requests import NULL, PageSize, Request
from canon_service.registry import StaleIndex
from canon_service.registry.models import Match, Page
from canon_service.registry.paging import position
from canon_service.registry.search.conditions import Conditions
from canon_service.stored import Entry, Plan

Result = TypeVar("Result")

# Most searches need one round of the matcher. Later rounds grow, up to about a second of work.
_FIRST_ROUND, _LARGEST_ROUND = 200, 10_000
_REBUILT_AT_ONCE = _FEW_MATCHES = 100

_SMARTS = {
    "type": "object",
    "required": ["format", "data"],
    "properties": {"format": {"const": "smarts"}, "data": {"type": "string"}},
}
_Substructure = Annotated[
    Raw, Meta(extra_json_schema={"anyOf": [{"$ref": "#/components/schemas/Structure"}, _SMARTS]})
]


class FindRequest(Request, kw_only=True):
    """A structure must meet all the conditions that are given."""

    substructure: _Substructure = field(default_factory=Raw)
    text: Annotated[str, Meta(max_length=1000, description="Any part of a name.")] | None = None
    metadata: Annotated[dict[str, Any], Meta(max_length=50)] | None = None
    inchikey: Annotated[str, Meta(description="Whole, or its first block.")] | None = None
    include_atoms: bool = False
    cursor: str | None = None
    limit: PageSize = 100

    def __post_init__(self) -> None:
        if self.substructure == NULL:
            self.substructure = Raw()
        if self.include_atoms and not self.substructure:
            raise ValueError("`include_atoms` needs `substructure`")


class Hit(Match):
    """`atoms` are the ids of one match in the first submission, in the order of the query's."""

    atoms: Raw | UnsetType = UNSET


class FindAnswer(Page[Hit]):
    """`next_cursor` asks for the following page. It is null only if nothing else matches."""

    warnings: list[str]


@retrying
async def find(context: Context, collection: str, asked: FindRequest) -> FindAnswer:
    """Raises BudgetExceeded if the page is not whole within the request's timeout."""
    registry = context.registry
    plan = await context.probe(registry.plan, collection)
    conditions = Conditions(asked.text, asked.metadata, asked.inchikey)
    after, wanted = position(asked.cursor), asked.limit + 1
    search = _SubstructureSearch(context, plan, asked) if asked.substructure else None
    if search:
        ids = await search.hits(conditions, after, wanted)
    else:
        ids = await context.read(registry.search.meeting, plan, conditions, after, wanted)
    page = ids[: asked.limit]
    read = context.probe if len(page) <= _FEW_MATCHES else context.read
    items = [Hit(**asdict(match)) for match in await read(registry.search.matches, plan, page)]
    if search and asked.include_atoms:
        await search.add_atoms(items)
    cursor = str(page[-1]) if len(ids) > len(page) else None
    return FindAnswer(items, cursor, search.warnings if search else [])


class _SubstructureSearch:
    """The database screens, and a worker matches. All the steps share one time limit."""

    def __init__(self, context: Context, plan: Plan, asked: FindRequest) -> None:
        self._context, self._plan, self._source = context, plan, asked.substructure
        self._indexes = context.registry.search
        self._deadline = Deadline(asked.timeout)
        self._query = b""
        self.warnings: list[str] = []

    async def hits(self, conditions: Conditions, after: int, wanted: int) -> list[int]:
        """The first `wanted` ids past `after`."""
        prepare = partial(jobs.prepare, self._source, self._plan, self._context.limits)
        self._query, screen, self.warnings = await self._compute(prepare, [self._source])
        candidates = partial(self._indexes.candidates, self._plan, conditions, screen)
        found: list[int] = []
        resume_after: int | None = after
        count = max(_FIRST_ROUND, wanted + wanted // 4)
        while resume_after is not None and len(found) < wanted:
            self._deadline.check()
            try:
                ids, packed, resume_after = await self._context.read(
                    candidates, resume_after, count
                )
            except StaleIndex:
                await self._rebuild()
                continue
            if ids:
                match = partial(jobs.first_matches, self._query, ids, packed, wanted - len(found))
                found += await self._compute(match, [])
            count = min(4 * count, _LARGEST_ROUND)
        return found

    async def add_atoms(self, items: list[Hit]) -> None:
        entries = await self._first_entries([item.id for item in items])
        locate = partial(jobs.locate, self._query, entries, self._plan, self._context.limits)
        atoms = await self._compute(locate, [entry.source for entry in entries])
        for item in items:
            item.atoms = Raw(atoms.get(item.id, b"[]"))

    async def _rebuild(self) -> None:
        """Make again what another RDKit made. Each step is kept, so a later search goes on."""
        context, plan, after = self._context, self._plan, 0
        stale = partial(context.read, self._indexes.stale, plan)
        try:
            while ids := await stale(after, _REBUILT_AT_ONCE):
                entries, after = await self._first_entries(ids), ids[-1]
                remake = partial(jobs.search_forms, entries, plan, context.limits)
                forms = await self._compute(remake, [entry.source for entry in entries])
                await context.write(plan.collection, self._indexes.replace_forms, plan, forms)
        except BudgetExceeded as error:
            raise BudgetExceeded(
                f"{error}: another RDKit built the substructure index, which is being built again. "
                "Ask again to go on with that, or give a longer timeout"
            ) from None
        self.warnings.append(
            "another RDKit had built the substructure index, so it was built again"
        )

    async def _first_entries(self, ids: list[int]) -> list[Entry]:
        def read() -> list[Entry]:
            with self._context.registry.snapshot(self._plan.collection) as snapshot:
                return snapshot.first_entries(ids)

        return await self._context.read(read)

    async def _compute(self, job: Callable[..., Result], sources: Sequence[Raw | str]) -> Result:
        self._deadline.check()
        seconds = self._deadline.remaining()
        try:
            return await self._context.compute(job, sources, max(seconds, 0.001), False)
        except BudgetExceeded:
            raise self._deadline.exceeded() from None
