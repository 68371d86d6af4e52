"""Giving a collection other settings, its user's or an export's, under its lock."""

from msgspec.structs import replace
from sqlalchemy import Connection

from canon_core.errors import InvalidInput
from canon_service import times
from canon_service.registry import catalog
from canon_service.registry.catalog import CollectionRow
from canon_service.registry.errors import Conflict
from canon_service.registry.indexing import indexes
from canon_service.registry.models import Manifest
from canon_service.stored import (
    FRAGMENTS,
    MAX_ID,
    KeyOptions,
    Plan,
    checked_levels,
    checked_searches,
)


def change(connection: Connection, row: CollectionRow, wanted: Plan) -> None:
    """Take on the settings of `wanted`. Indexes that it adds are pending until they are built."""
    old = catalog.plan_of(row)
    if old.keys_like(wanted):
        return
    kept = set(old.indexes) & set(wanted.indexes)
    # Salts bear only on the parent levels, so they can change while none of those is kept.
    salts = wanted.scheme.salts if any(index.startswith("parent") for index in kept) else None
    options = KeyOptions(wanted.node_labels, wanted.edge_labels, wanted.scheme.chiral_flag, salts)
    if row.structure_count and not old.agrees_with(options):
        raise Conflict(
            f"collection {row.name!r} is keyed by {catalog.describe_options(old)}, which cannot "
            "change while it holds structures: rekey it into another collection"
        )
    if old.fragment_radius != wanted.fragment_radius:
        kept.discard(FRAGMENTS)
    indexes.drop(connection, row.id, set(old.indexes) - kept)
    pending = tuple(index for index in wanted.indexes if index not in kept or index in old.pending)
    wanted = replace(wanted, pending=pending if row.structure_count else ())
    catalog.revise(connection, row, **catalog.columns_of(wanted))


def adopt(connection: Connection, name: str, manifest: Manifest, add_only: bool) -> bool:
    """Make ready to take in an export. Returns whether its ids can be kept.

    They can if this name has never given out an id, or if it is the exported collection itself,
    or a copy, which its time of creation tells: either way no id comes to mean something else.
    With `add_only`, a collection that exists keeps its settings, even if it is empty.
    """
    if not 1 <= manifest.next_id <= MAX_ID // 2:
        raise InvalidInput(f"line 1: collection.next_id is out of range: {manifest.next_id}")
    exported = Plan.new(name, manifest.key_options())
    wanted = catalog.checked(
        replace(
            exported,
            levels=manifest.levels,
            fragment_radius=manifest.fragment_radius,
            searches=manifest.indexes,
        )
    )
    born = times.from_datetime(manifest.created_at)
    row = catalog.find(connection, name)
    previous = row or catalog.last_deleted(connection, name)
    if row is None:
        row = catalog.create(connection, wanted)
    elif (own := catalog.plan_of(row)).scheme.number != wanted.scheme.number:
        return False
    elif not (row.structure_count or add_only):
        radius = wanted.fragment_radius if own.fragment_radius is None else own.fragment_radius
        levels = checked_levels(wanted.levels + own.levels, own.scheme)
        searches = checked_searches(wanted.searches + own.searches)
        wanted = replace(wanted, levels=levels, fragment_radius=radius, searches=searches)
        change(connection, row, wanted)
    if previous and previous.next_id > 1 and previous.created_at != born:
        return False
    catalog.set_columns(
        connection, row, created_at=born, next_id=max(row.next_id, manifest.next_id)
    )
    return True
