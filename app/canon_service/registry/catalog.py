"""Collections and their settings. Whatever writes here runs under the collection's lock."""

import re
from typing import Any, TypeAlias

import msgspec
from msgspec.structs import replace
from sqlalchemy import Connection, Row, bindparam, insert, select, update

from canon_core.chem import rdkit_version
from canon_core.errors import InvalidInput
from canon_core.levels import levels_of
from canon_core.schemes import SCHEME_1, scheme_for
from canon_service import times
from canon_service.registry.errors import Conflict, NewerDatabase, NotFound, SettingsChanged
from canon_service.registry.models import Collection
from canon_service.registry.storage.schema import collections, live, structures
from canon_service.registry.storage.sql import to_json
from canon_service.stored import (
    FRAGMENTS,
    SCHEME_BYTES,
    SEARCHES,
    KeyOptions,
    Plan,
    checked_levels,
    checked_searches,
    prefixes_of,
    scheme_with,
)

COLLECTION_NAME = "[A-Za-z0-9][A-Za-z0-9._-]{0,127}"
MAX_RADIUS = 100

CollectionRow: TypeAlias = Row[*tuple[Any, ...]]

_BY_NAME = select(collections).where(collections.c.name == bindparam("name"), live)
_UPDATE = update(collections).where(collections.c.id == bindparam("collection"))
_names = msgspec.json.Decoder(tuple[str, ...]).decode


class _Options(msgspec.Struct, omit_defaults=True):
    """The column `options`, which is null in a row that the first release wrote."""

    chiral_flag: str = "absolute"
    salts: tuple[str, ...] = ()
    rekeyed_from: int | None = None


_options = msgspec.json.Decoder(_Options).decode


def checked_name(name: str) -> str:
    if not re.fullmatch(COLLECTION_NAME, name):
        raise InvalidInput(
            f"{name[:140]!r} cannot name a collection: use up to 128 letters, digits, '.', '_' "
            "and '-', starting with a letter or a digit"
        )
    return name


def checked(plan: Plan) -> Plan:
    """Settings that a user gave, as they are stored."""
    try:
        describe_options(plan)
    except UnicodeEncodeError:
        raise InvalidInput("node_labels, edge_labels and salts must be valid Unicode") from None
    if plan.fragment_radius is not None and not 0 <= plan.fragment_radius <= MAX_RADIUS:
        raise InvalidInput(f"fragment_radius must be from 0 to {MAX_RADIUS}")
    levels = checked_levels(plan.levels, plan.scheme)
    return replace(plan, levels=levels, searches=checked_searches(plan.searches))


def find(connection: Connection, name: str) -> CollectionRow | None:
    return connection.execute(_BY_NAME, {"name": checked_name(name)}).first()


def get(connection: Connection, name: str) -> CollectionRow:
    row = find(connection, name)
    if row is None:
        raise NotFound(f"there is no collection {name!r}")
    return row


def unchanged(connection: Connection, plan: Plan) -> CollectionRow:
    row = find(connection, plan.collection)
    if row is None or (row.id, row.revision) != (plan.id, plan.revision):
        raise SettingsChanged
    return row


def every(connection: Connection) -> list[Collection]:
    rows = connection.execute(select(collections).where(live).order_by(collections.c.name))
    return [describe(connection, row) for row in rows.all()]


def plan_of(row: CollectionRow) -> Plan:
    """Raises NewerDatabase if this release could not make the keys that the collection holds."""
    levels, schemes = _names(row.levels), msgspec.json.decode(row.schemes)
    scheme = scheme_with(schemes)
    if scheme is None or not set(levels) <= set(levels_of(scheme)):
        raise NewerDatabase(
            f"collection {row.name!r} needs a newer release of canon-index: it has the schemes "
            f"{', '.join(schemes.values())} and the levels {', '.join(levels)}"
        )
    labels = _names(row.node_labels), _names(row.edge_labels)
    pending, options = _names(row.pending), _options(row.options or "{}")
    scheme = scheme_for(scheme, options.chiral_flag, options.salts)
    return Plan(
        row.name,
        levels,
        *labels,
        row.fragment_radius,
        pending,
        row.id,
        row.revision,
        scheme,
        options.rekeyed_from,
        _names(row.searches),
    )


def describe(connection: Connection, row: CollectionRow) -> Collection:
    warnings, options = [], _options(row.options or "{}")
    # Only the molecules of scheme 1 are read by RDKit.
    if holds(connection, row, SCHEME_1.molecule_prefix) and row.rdkit_version != rdkit_version():
        warnings.append(
            f"it was made with RDKit {row.rdkit_version}, and {rdkit_version()} reads molecules "
            "now: `canon verify` shows whether any is read differently"
        )
    return Collection(
        name=row.name,
        count=row.structure_count,
        levels=_names(row.levels),
        node_labels=_names(row.node_labels),
        edge_labels=_names(row.edge_labels),
        fragment_radius=row.fragment_radius,
        indexes=_names(row.searches),
        pending=_names(row.pending),
        chiral_flag=options.chiral_flag,
        salts=options.salts,
        schemes=msgspec.json.decode(row.schemes),
        rdkit_version=row.rdkit_version,
        created_at=times.to_datetime(row.created_at),
        warnings=warnings,
    )


def holds(connection: Connection, row: CollectionRow, scheme: str) -> bool:
    """Whether any of its structures has a key of this scheme."""
    first, mine = SCHEME_BYTES[scheme], structures.c.collection_id == row.id
    later = select(structures.c.key).where(mine, structures.c.key > first)
    key: bytes | None = connection.scalar(later.order_by(structures.c.key).limit(1))
    return key is not None and key.startswith(first)


def require_index(plan: Plan, index: str) -> None:
    """Raises Conflict unless one of `Plan.indexes` can answer for the whole collection."""
    if index in plan.pending:
        raise Conflict(
            f"collection {plan.collection!r} has not finished indexing {index}: "
            "wait, or set its settings again to resume"
        )
    if index == FRAGMENTS and plan.fragment_radius is None:
        raise Conflict(
            f"collection {plan.collection!r} does not index fragments: set its fragment_radius"
        )
    if index in SEARCHES and index not in plan.searches:
        raise Conflict(
            f"collection {plan.collection!r} has no {index} index: add it to the setting `indexes`"
        )
    if index not in plan.indexes:
        raise Conflict(
            f"collection {plan.collection!r} does not index level {index}: "
            f"add it to its levels, which are now {', '.join(plan.levels)}"
        )


def suits(plan: Plan, level: str, options: KeyOptions) -> bool:
    return level in plan.levels and level not in plan.pending and plan.agrees_with(options)


def create(connection: Connection, plan: Plan) -> CollectionRow:
    """Its ids go on from where those of any deleted collection of that name stopped."""
    previous = last_deleted(connection, plan.collection)
    values = {
        **columns_of(plan),
        "name": plan.collection,
        "revision": 0,
        "schemes": to_json(prefixes_of(plan.scheme)),
        "rdkit_version": rdkit_version(),
        "structure_count": 0,
        "next_id": previous.next_id if previous else 1,
        "next_number": 1,
        "created_at": times.now(),
    }
    return connection.execute(insert(collections).returning(collections), values).one()


def describe_options(plan: Plan) -> str:
    labels = f"node_labels {to_json(plan.node_labels)} and edge_labels {to_json(plan.edge_labels)}"
    if plan.scheme is SCHEME_1:
        return f"scheme 1 with {labels}"
    return f"chiral_flag {plan.scheme.chiral_flag}, salts {to_json(plan.scheme.salts)}, {labels}"


def revise(connection: Connection, row: CollectionRow, **values: object) -> None:
    """Set columns, and so put out of date every plan of the collection."""
    set_columns(connection, row, revision=row.revision + 1, **values)


def set_columns(connection: Connection, row: CollectionRow, **values: object) -> None:
    connection.execute(_UPDATE, {"collection": row.id, **values})


def columns_of(plan: Plan) -> dict[str, object]:
    return {
        "levels": to_json(plan.levels),
        "node_labels": to_json(plan.node_labels),
        "edge_labels": to_json(plan.edge_labels),
        "fragment_radius": plan.fragment_radius,
        "searches": to_json(plan.searches),
        "pending": to_json(plan.pending),
        "options": to_json(_Options(plan.scheme.chiral_flag, plan.scheme.salts, plan.rekeyed_from)),
    }


def last_deleted(connection: Connection, name: str) -> CollectionRow | None:
    namesakes = select(collections).where(collections.c.name == name, ~live)
    return connection.execute(namesakes.order_by(collections.c.id.desc()).limit(1)).first()
