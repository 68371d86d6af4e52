"""Reading what a collection holds, a page at a time."""

from functools import partial

from msgspec import UNSET, UnsetType
from msgspec.structs import asdict

from canon_core.formats import needs_rdkit
from canon_service.operations import untimed
from canon_service.operations.collections import extents, jobs
from canon_service.operations.collections.context import Context
from canon_service.registry.models import Group, Match, Page, StoredStructure


class StructureAnswer(StoredStructure):
    """A structure with its key at each level, and its submissions as they came."""

    formula: str | UnsetType = UNSET
    smiles: str | UnsetType = UNSET
    inchi: str | UnsetType = UNSET
    inchikey: str | UnsetType = UNSET


async def structures(
    context: Context,
    collection: str,
    cursor: str | None = None,
    limit: int = 100,
    key: str | None = None,
    name: str | None = None,
) -> Page[Match]:
    listing = partial(context.registry.structures, collection, cursor, limit, key, name)
    return await extents.read(context, listing)


async def duplicates(
    context: Context,
    collection: str,
    level: str = "exact",
    cursor: str | None = None,
    limit: int = 100,
) -> Page[Group]:
    groups = partial(context.registry.duplicates, collection, level, cursor, limit)
    return await extents.read(context, groups)


async def fetch(
    context: Context, collection: str, id: int, cursor: str | None = None, limit: int = 100
) -> StructureAnswer:
    registry = context.registry
    stored = await extents.read(context, partial(registry.structure, collection, id, cursor, limit))
    description = {}
    if stored.submissions and needs_rdkit(source := stored.submissions[0].graph):
        plan = await context.probe(registry.plan, collection)
        job = partial(untimed, jobs.stored_description, source, stored.key, plan, context.limits)
        description = await context.compute(job, [source], None, False)
    return StructureAnswer(**asdict(stored), **description)
