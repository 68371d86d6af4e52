"""The rows that let a structure be found by something besides its id and its exact key.

Every write adds and removes them through here: registering, importing, correcting and undoing.
"""

from collections.abc import Collection, Iterable, Mapping

from sqlalchemy import ColumnElement, Connection, Exists, delete

from canon_core.substructure import SearchForm, form_version
from canon_service.registry.storage.schema import (
    feature_kind,
    features,
    field_values,
    folded_names,
    inchis,
    key_level,
    level_keys,
    level_tallies,
    structure_tallies,
)
from canon_service.registry.storage.sql import among, any_row, insert_rows
from canon_service.stored import FRAGMENTS, INCHIKEY, SUBSTRUCTURE, Keyed, Plan, pack_fragments


def add_structures(
    connection: Connection, plan: Plan, collection: int, batch: Iterable[tuple[int, Keyed]]
) -> None:
    """Index structures by id. One that an index already has is left as it is."""
    if len(plan.indexes) == 1:
        return
    levels: list[object] = []
    fragments: list[object] = []
    identifiers: list[object] = []
    forms: dict[int, SearchForm] = {}
    for id, keyed in batch:
        for level, key in zip(plan.levels[1:], keyed.keys[1:], strict=True):
            levels += collection, id, level, key
        if plan.fragment_radius is not None:
            fragments += collection, id, FRAGMENTS, None, pack_fragments(keyed.fragments), None
        if INCHIKEY in plan.searches:
            text, inchikey = keyed.inchi or (None, None)
            identifiers += collection, id, inchikey, text
        if keyed.search_form:
            forms[id] = keyed.search_form
    insert_rows(connection, level_keys, levels)
    insert_rows(connection, features, fragments)
    insert_rows(connection, inchis, identifiers)
    _add_forms(connection, collection, forms)


def replace_forms(connection: Connection, collection: int, forms: Mapping[int, SearchForm]) -> None:
    """New rows of the substructure index, for those of the structures that are still in it."""
    theirs = among(connection, collection, features.c.structure_id, list(forms))
    old = delete(features).where(theirs, feature_kind == SUBSTRUCTURE)
    ids = connection.scalars(old.returning(features.c.structure_id)).all()
    _add_forms(connection, collection, {id: forms[id] for id in ids})


def remove_structures(connection: Connection, collection: int, first: int, last: int) -> None:
    """Forget the structures with these ids and all between, and their submissions."""
    for table in level_keys, features, inchis, folded_names, field_values, structure_tallies:
        within = table.c.structure_id.between(first, last)
        connection.execute(delete(table).where(table.c.collection_id == collection, within))


def drop(connection: Connection, collection: int, indexes: Collection[str]) -> None:
    """Empty these indexes, which are named as in `Plan.indexes`."""
    for index in indexes:
        if index in (FRAGMENTS, SUBSTRUCTURE):
            connection.execute(delete(features).where(*of_kind(collection, index)))
        elif index == INCHIKEY:
            connection.execute(delete(inchis).where(inchis.c.collection_id == collection))
        else:
            for table in level_keys, level_tallies:
                mine = table.c.collection_id == collection
                connection.execute(delete(table).where(mine, table.c.level == index))


def holds(collection: int, index: str, id: ColumnElement[int]) -> Exists:
    """Whether an index has the structure `id`."""
    if index in (FRAGMENTS, SUBSTRUCTURE):
        return any_row(*of_kind(collection, index), features.c.structure_id == id)
    table = inchis if index == INCHIKEY else level_keys
    theirs = table.c.collection_id == collection, table.c.structure_id == id
    return any_row(*theirs) if index == INCHIKEY else any_row(*theirs, key_level == index)


def of_kind(collection: int, kind: str) -> tuple[ColumnElement[bool], ...]:
    """The conditions for a collection's rows of the fragment or the substructure index."""
    return features.c.collection_id == collection, feature_kind == kind


def _add_forms(connection: Connection, collection: int, forms: Mapping[int, SearchForm]) -> None:
    rows = ((collection, id, SUBSTRUCTURE, form_version(), *form) for id, form in forms.items())
    insert_rows(connection, features, [cell for row in rows for cell in row])
