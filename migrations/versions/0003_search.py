"""The indexes behind `find`, and the fragment index as one row for each structure.

`registry.migrate` then fills the indexes of names and metadata from the submissions.
"""

import struct
from contextlib import suppress
from itertools import groupby, islice

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

BYTEWISE = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
SERIAL = sa.BigInteger().with_variant(sa.Integer(), "sqlite")

SQLITE_TRIGRAMS = (
    """CREATE VIRTUAL TABLE name_trigrams USING fts5 (
        folded, content = folded_names, content_rowid = id,
        tokenize = 'trigram case_sensitive 1', detail = none, columnsize = 0)""",
    """CREATE TRIGGER name_added AFTER INSERT ON folded_names BEGIN
        INSERT INTO name_trigrams (rowid, folded) VALUES (new.id, new.folded); END""",
    """CREATE TRIGGER name_deleted AFTER DELETE ON folded_names BEGIN
        INSERT INTO name_trigrams (name_trigrams, rowid, folded)
        VALUES ('delete', old.id, old.folded); END""",
)
# For each index: its rows, then how many of them share a value of its first 1, 2, ... columns.
SQLITE_STATISTICS = [
    ("features", "features_structure", "1000000 1000000 2 1"),
    ("features", "features_order", "1000000 1000000 500000 1"),
    ("inchis", "sqlite_autoindex_inchis_1", "1000000 1000000 1"),
    ("inchis", "inchis_key", "1000000 1000000 1"),
    ("folded_names", "folded_names_submission", "1000000 1000000 2 1"),
    ("field_values", "field_values", "1000000 1000000 20 10 1"),
    ("field_values", "field_values_digest", "1000000 1000000 5 1"),
]


def upgrade() -> None:
    op.add_column(
        "collections", sa.Column("searches", sa.Text, nullable=False, server_default="[]")
    )
    _move_fragments(_features())
    _inchis()
    _names_and_metadata()
    if op.get_bind().dialect.name == "sqlite":
        _for_sqlite()
    else:
        _for_postgres()


def _owner(**options: bool) -> list[sa.Column[int]]:
    return [
        sa.Column("collection_id", sa.Integer, nullable=False, **options),
        sa.Column("structure_id", sa.BigInteger, nullable=False, **options),
    ]


def _features() -> sa.Table:
    return op.create_table(
        "features",
        sa.Column("serial", SERIAL, primary_key=True),
        *_owner(),
        sa.Column("kind", BYTEWISE, nullable=False),
        sa.Column("version", sa.Text),
        sa.Column("features", sa.LargeBinary, nullable=False),
        sa.Column("packed", sa.LargeBinary),
        sa.Index("features_structure", "collection_id", "structure_id", "kind", unique=True),
        sa.Index("features_order", "collection_id", "kind", "serial"),
        sqlite_autoincrement=True,
    )


def _move_fragments(features: sa.Table) -> None:
    """A fragment becomes 8 bytes of its digest, told apart by its scheme's byte, and its count."""
    connection = op.get_bind()
    old = sa.text(
        "SELECT collection_id, structure_id, key, occurrences FROM fragments"
        " ORDER BY collection_id, structure_id"
    )
    postings = connection.execute(old, execution_options={"yield_per": 10_000})

    def packed(rows: list[sa.Row[tuple[int, int, bytes, int]]]) -> bytes:
        records = ((int.from_bytes(key[1:9]) ^ key[0], count) for _, _, key, count in rows)
        return b"".join(struct.pack("<QI", *record) for record in sorted(records))

    moved = (
        {"collection_id": owner[0], "structure_id": owner[1], "features": packed(list(rows))}
        for owner, rows in groupby(postings, lambda row: (row[0], row[1]))
    )
    while batch := list(islice(moved, 1000)):
        connection.execute(features.insert().values(kind="fragments"), batch)
    op.drop_table("fragments")


def _inchis() -> None:
    op.create_table(
        "inchis",
        *_owner(primary_key=True),
        sa.Column("inchikey", BYTEWISE),
        sa.Column("inchi", sa.Text),
        sa.Index("inchis_key", "collection_id", "inchikey"),
    )


def _names_and_metadata() -> None:
    op.create_table(
        "folded_names",
        sa.Column("id", SERIAL, primary_key=True),
        *_owner(),
        sa.Column("number", sa.BigInteger, nullable=False),
        sa.Column("folded", BYTEWISE, nullable=False),
        sa.Index("folded_names_submission", "collection_id", "structure_id", "number"),
    )
    op.create_table(
        "field_values",
        *_owner(primary_key=True),
        sa.Column("number", sa.BigInteger, primary_key=True),
        sa.Column("digest", sa.LargeBinary, primary_key=True),
        sa.Index("field_values_digest", "collection_id", "digest", "structure_id"),
        sqlite_with_rowid=False,
    )


def _for_sqlite() -> None:
    connection = op.get_bind()
    for statement in SQLITE_TRIGRAMS:
        connection.exec_driver_sql(statement)
    connection.exec_driver_sql("INSERT INTO sqlite_stat1 VALUES (?, ?, ?)", SQLITE_STATISTICS)
    connection.exec_driver_sql("ANALYZE sqlite_master")


def _for_postgres() -> None:
    """Where pg_trgm is missing or may not be installed, a search by name reads every name."""
    connection = op.get_bind()
    for table in ("features", "inchis", "folded_names", "field_values"):
        op.execute(f"ALTER TABLE {table} ALTER COLUMN collection_id SET STATISTICS 0")
    with suppress(sa.exc.DBAPIError), connection.begin_nested():
        connection.exec_driver_sql("CREATE EXTENSION IF NOT EXISTS pg_trgm")
        home = connection.exec_driver_sql(
            "SELECT extnamespace::regnamespace::text FROM pg_extension WHERE extname = 'pg_trgm'"
        ).scalar_one()
        connection.exec_driver_sql(
            f"CREATE INDEX name_trigrams ON folded_names USING gin (folded {home}.gin_trgm_ops)"
        )
