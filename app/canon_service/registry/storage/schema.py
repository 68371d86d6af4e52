"""The tables as the latest migration leaves them. docs/storage.md describes each.

Users' text is stored as JSON, which has no NUL for PostgreSQL to refuse. There are no foreign
keys: each would cost a trigger for every row imported, and all writes to a collection hold its
lock, so none can orphan another's rows.
"""

from sqlalchemy import (
    BigInteger,
    Column,
    ColumnElement,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    func,
    literal_column,
)

metadata = MetaData()

# Byte order makes an index cheap, and independent of the server's locale data.
_Bytewise = Text().with_variant(Text(collation="C"), "postgresql")
_Serial = BigInteger().with_variant(Integer(), "sqlite")  # numbered by the database


def _hidden_from_planner(column: ColumnElement[str]) -> ColumnElement[str]:
    """The same text, as an expression that no index serves."""
    return column.concat(literal_column("''"))


collections = Table(
    "collections",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("name", _Bytewise, nullable=False),
    Column("revision", BigInteger, nullable=False),
    Column("levels", Text, nullable=False),
    Column("node_labels", Text, nullable=False),
    Column("edge_labels", Text, nullable=False),
    Column("fragment_radius", Integer),
    Column("pending", Text, nullable=False),
    Column("schemes", Text, nullable=False),
    Column("rdkit_version", Text, nullable=False),
    Column("structure_count", BigInteger, nullable=False),
    Column("next_id", BigInteger, nullable=False),
    Column("next_number", BigInteger, nullable=False),
    Column("created_at", BigInteger, nullable=False),
    Column("deleted_at", BigInteger),  # the row stays, so that its name never reuses an id
    Column("options", Text),  # a JSON object of further settings
    Column("next_event", BigInteger, nullable=False, server_default="1"),
    Column("restoring", BigInteger),  # while an export's history is restored, when that ended
    Column("searches", Text, nullable=False, server_default="[]"),
)
live = collections.c.deleted_at.is_(None)
Index("collections_name", collections.c.name, unique=True, sqlite_where=live, postgresql_where=live)

structures = Table(
    "structures",
    metadata,
    Column("collection_id", Integer, primary_key=True),
    Column("id", BigInteger, primary_key=True),
    Column("key", LargeBinary, nullable=False),
    Column("event", BigInteger),  # the import that created it, if one did
    Index("structures_key", "collection_id", "key", unique=True),
    sqlite_with_rowid=False,
)

submissions = Table(
    "submissions",
    metadata,
    Column("collection_id", Integer, primary_key=True),
    Column("structure_id", BigInteger, primary_key=True),
    Column("fingerprint", LargeBinary, primary_key=True),
    Column("number", BigInteger, nullable=False),  # the order of arrival
    Column("created_at", BigInteger, nullable=False),
    Column("name", _Bytewise),
    Column("metadata", Text),
    Column("source", Text, nullable=False),  # last, so that SQLite reads a name without it
    Index("submissions_order", "collection_id", "structure_id", "number"),
)
# An index entry has a size limit on PostgreSQL, and a name has none.
NAME_PREFIX = 128
name_prefix = func.substr(submissions.c.name, literal_column("1"), literal_column(str(NAME_PREFIX)))
named = submissions.c.name.is_not(None)
Index(
    "submissions_name",
    submissions.c.collection_id,
    name_prefix,
    submissions.c.structure_id,
    sqlite_where=named,
    postgresql_where=named,
)

level_keys = Table(
    "level_keys",
    metadata,
    Column("collection_id", Integer, primary_key=True),
    Column("structure_id", BigInteger, primary_key=True),
    Column("level", _Bytewise, primary_key=True),
    Column("key", LargeBinary, nullable=False),
    Index("level_keys_key", "collection_id", "key", "structure_id", "level"),
    sqlite_with_rowid=False,
)
# The planner would take the level for selective, and search by it, not by key.
key_level = _hidden_from_planner(level_keys.c.level)

# A structure's row in the fragment or the substructure index. No serial is ever used twice.
features = Table(
    "features",
    metadata,
    Column("serial", _Serial, primary_key=True),
    Column("collection_id", Integer, nullable=False),
    Column("structure_id", BigInteger, nullable=False),
    Column("kind", _Bytewise, nullable=False),
    Column("version", Text),  # of what made the row, if another version would make another
    Column("features", LargeBinary, nullable=False),
    Column("packed", LargeBinary),  # the structure, as the substructure matcher loads it
    Index("features_structure", "collection_id", "structure_id", "kind", unique=True),
    Index("features_order", "collection_id", "kind", "serial"),
    sqlite_autoincrement=True,
)
# The planner would read all of one kind to find a structure's.
feature_kind = _hidden_from_planner(features.c.kind)

# A structure that has no InChI has a row of nulls, which says that it has been indexed.
inchis = Table(
    "inchis",
    metadata,
    Column("collection_id", Integer, primary_key=True),
    Column("structure_id", BigInteger, primary_key=True),
    Column("inchikey", _Bytewise),
    Column("inchi", Text),
    Index("inchis_key", "collection_id", "inchikey"),
)

# Each database has an index of its own kind, `name_trigrams`, over the column `folded`.
folded_names = Table(
    "folded_names",
    metadata,
    Column("id", _Serial, primary_key=True),
    Column("collection_id", Integer, nullable=False),
    Column("structure_id", BigInteger, nullable=False),
    Column("number", BigInteger, nullable=False),
    Column("folded", _Bytewise, nullable=False),
    Index("folded_names_submission", "collection_id", "structure_id", "number"),
)

field_values = Table(
    "field_values",
    metadata,
    Column("collection_id", Integer, primary_key=True),
    Column("structure_id", BigInteger, primary_key=True),
    Column("number", BigInteger, primary_key=True),
    Column("digest", LargeBinary, primary_key=True),  # of a field and its value, or of a long name
    Index("field_values_digest", "collection_id", "digest", "structure_id"),
    sqlite_with_rowid=False,
)

# A structure has a tally only while it has more than one submission, and so does a level's key.
structure_tallies = Table(
    "structure_tallies",
    metadata,
    Column("collection_id", Integer, primary_key=True),
    Column("structure_id", BigInteger, primary_key=True),
    Column("submission_count", BigInteger, nullable=False),
    Column("name_count", BigInteger, nullable=False),
    Column("names", Text, nullable=False),  # a JSON list of the earliest
    sqlite_with_rowid=False,
)

level_tallies = Table(
    "level_tallies",
    metadata,
    Column("collection_id", Integer, primary_key=True),
    Column("level", _Bytewise, primary_key=True),
    Column("key", LargeBinary, primary_key=True),
    Column("structure_count", BigInteger, nullable=False),
    Column("submission_count", BigInteger, nullable=False),
    sqlite_with_rowid=False,
)

events = Table(
    "events",
    metadata,
    Column("collection_id", Integer, primary_key=True),
    Column("event", BigInteger, primary_key=True),
    Column("action", Text, nullable=False),
    Column("created_at", BigInteger, nullable=False),
    Column("author", Text),
    Column("structure_id", BigInteger),
    Column("number", BigInteger),  # of the submission, if the event is about one
    Column("undone_by", BigInteger),
    Column("details", Text, nullable=False),  # a JSON object
)

# The events that touched a structure, besides the one in `structures.event`.
mentions = Table(
    "mentions",
    metadata,
    Column("collection_id", Integer, primary_key=True),
    Column("structure_id", BigInteger, primary_key=True),
    Column("event", BigInteger, primary_key=True),
    sqlite_with_rowid=False,
)

# The submissions that an event took away or changed, and what it changed them to.
versions = Table(
    "versions",
    metadata,
    Column("collection_id", Integer, primary_key=True),
    Column("event", BigInteger, primary_key=True),
    Column("side", _Bytewise, primary_key=True),  # before or after
    Column("number", BigInteger, primary_key=True),
    Column("structure_id", BigInteger, nullable=False),
    Column("key", LargeBinary, nullable=False),
    Column("fingerprint", LargeBinary, nullable=False),
    Column("created_at", BigInteger, nullable=False),
    Column("name", _Bytewise),
    Column("metadata", Text),
    Column("source", Text, nullable=False),
)

api_keys = Table(
    "api_keys",
    metadata,
    Column("id", Text, primary_key=True),
    Column("digest", LargeBinary, nullable=False),
    Column("name", Text, nullable=False),
    Column("scope", Text, nullable=False),
    Column("created_at", BigInteger, nullable=False),
    Column("revoked_at", BigInteger),
    Column("collections", Text),  # a JSON list of the names that it may use, or NULL for all
    Index("api_keys_digest", "digest", unique=True),
)
