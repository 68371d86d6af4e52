"""The history, the tallies that bound answers, and more settings for collections and API keys.

It only adds: every row and every value of schema 0001 stays as it is.
"""

import json
from collections.abc import Iterator
from itertools import groupby, islice
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

BYTEWISE = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
NAMES_KEPT = 100

# For each index: its rows, then how many of them share a value of its first 1, 2, ... columns.
SQLITE_STATISTICS = [
    ("submissions", "submissions_order", "1000000 1000000 2 1"),
    ("structure_tallies", "structure_tallies", "1000000 1000000 1"),
    ("level_tallies", "level_tallies", "1000000 1000000 500000 1"),
    ("events", "sqlite_autoindex_events_1", "1000000 1000000 1"),
    ("mentions", "mentions", "1000000 1000000 2 1"),
    ("versions", "sqlite_autoindex_versions_1", "1000000 1000000 2 1 1"),
]


def upgrade() -> None:
    _columns()
    _history()
    _structure_tallies()
    _level_tallies()
    _planner_statistics()


def _columns() -> None:
    op.add_column("collections", sa.Column("options", sa.Text))
    op.add_column(
        "collections", sa.Column("next_event", sa.BigInteger, nullable=False, server_default="1")
    )
    op.add_column("collections", sa.Column("restoring", sa.BigInteger))
    op.add_column("structures", sa.Column("event", sa.BigInteger))
    op.create_index("submissions_order", "submissions", ["collection_id", "structure_id", "number"])
    op.add_column("api_keys", sa.Column("collections", sa.Text))


def _history() -> None:
    op.create_table(
        "events",
        sa.Column("collection_id", sa.Integer, primary_key=True),
        sa.Column("event", sa.BigInteger, primary_key=True),
        sa.Column("action", sa.Text, nullable=False),
        sa.Column("created_at", sa.BigInteger, nullable=False),
        sa.Column("author", sa.Text),
        sa.Column("structure_id", sa.BigInteger),
        sa.Column("number", sa.BigInteger),
        sa.Column("undone_by", sa.BigInteger),
        sa.Column("details", sa.Text, nullable=False),
    )
    op.create_table(
        "mentions",
        sa.Column("collection_id", sa.Integer, primary_key=True),
        sa.Column("structure_id", sa.BigInteger, primary_key=True),
        sa.Column("event", sa.BigInteger, primary_key=True),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "versions",
        sa.Column("collection_id", sa.Integer, primary_key=True),
        sa.Column("event", sa.BigInteger, primary_key=True),
        sa.Column("side", BYTEWISE, primary_key=True),
        sa.Column("number", sa.BigInteger, primary_key=True),
        sa.Column("structure_id", sa.BigInteger, nullable=False),
        sa.Column("key", sa.LargeBinary, nullable=False),
        sa.Column("fingerprint", sa.LargeBinary, nullable=False),
        sa.Column("created_at", sa.BigInteger, nullable=False),
        sa.Column("name", BYTEWISE),
        sa.Column("metadata", sa.Text),
        sa.Column("source", sa.Text, nullable=False),
    )


def _structure_tallies() -> None:
    tallies = op.create_table(
        "structure_tallies",
        sa.Column("collection_id", sa.Integer, primary_key=True),
        sa.Column("structure_id", sa.BigInteger, primary_key=True),
        sa.Column("submission_count", sa.BigInteger, nullable=False),
        sa.Column("name_count", sa.BigInteger, nullable=False),
        sa.Column("names", sa.Text, nullable=False),
        sqlite_with_rowid=False,
    )
    rows = _repeated_structures()
    while some := list(islice(rows, 1000)):
        op.get_bind().execute(tallies.insert(), some)


def _repeated_structures() -> Iterator[dict[str, Any]]:
    """A tally for each structure that has more than one submission."""
    by_name = sa.text(
        "SELECT s.collection_id, s.structure_id, s.name, count(*) FROM submissions s JOIN ("
        "  SELECT collection_id, structure_id FROM submissions GROUP BY 1, 2 HAVING count(*) > 1"
        ") r ON s.collection_id = r.collection_id AND s.structure_id = r.structure_id"
        " GROUP BY 1, 2, 3 ORDER BY 1, 2, min(s.number)"
    )
    rows = op.get_bind().execute(by_name, execution_options={"yield_per": 1000})
    for (collection, id), group in groupby(rows, lambda row: (row[0], row[1])):
        counts = {name: count for _, _, name, count in group}
        names = [json.loads(name) for name in counts if name is not None]
        yield {
            "collection_id": collection,
            "structure_id": id,
            "submission_count": sum(counts.values()),
            "name_count": len(names),
            "names": json.dumps(names[:NAMES_KEPT]),
        }


def _level_tallies() -> None:
    op.create_table(
        "level_tallies",
        sa.Column("collection_id", sa.Integer, primary_key=True),
        sa.Column("level", BYTEWISE, primary_key=True),
        sa.Column("key", sa.LargeBinary, primary_key=True),
        sa.Column("structure_count", sa.BigInteger, nullable=False),
        sa.Column("submission_count", sa.BigInteger, nullable=False),
        sqlite_with_rowid=False,
    )
    op.execute(
        "INSERT INTO level_tallies SELECT * FROM ("
        "  SELECT k.collection_id, k.level, k.key, count(*), sum(coalesce(("
        "    SELECT submission_count FROM structure_tallies t"
        "    WHERE t.collection_id = k.collection_id AND t.structure_id = k.structure_id"
        "  ), 1)) AS submitted FROM level_keys k GROUP BY 1, 2, 3"
        ") counted WHERE submitted > 1"
    )


def _planner_statistics() -> None:
    """Make the planners assume that any collection is large, as migration 0001 does."""
    if op.get_bind().dialect.name == "postgresql":
        for table in ("structure_tallies", "level_tallies", "events", "mentions", "versions"):
            op.execute(f"ALTER TABLE {table} ALTER COLUMN collection_id SET STATISTICS 0")
        return
    op.execute("ANALYZE sqlite_master")  # creates sqlite_stat1, if a restored dump has none
    op.get_bind().exec_driver_sql("INSERT INTO sqlite_stat1 VALUES (?, ?, ?)", SQLITE_STATISTICS)
    op.execute("ANALYZE sqlite_master")  # loads it
