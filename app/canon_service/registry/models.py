"""What the registry answers with. Each encodes as the JSON that users see."""

from datetime import datetime
from enum import Enum, auto
from typing import Any, Generic, Literal, TypeVar

from msgspec import UNSET, Raw, Struct, UnsetType

from canon_service.stored import KeyOptions, scheme_with

Item = TypeVar("Item")
Scope = Literal["read", "register", "write"]
Action = Literal["register", "import", "configure", "correct", "remove", "delete", "erase", "undo"]


class Extent(Enum):
    """How much of a long list of names, submissions or structures an answer holds."""

    PAGE = auto()  # its start, beside its length
    WHOLE = auto()
    WHOLE_IF_SHORT = auto()  # else LongAnswer is raised, before much is read


class Collection(Struct):
    """`count` is of distinct structures; `pending` names indexes that are still being built."""

    name: str
    count: int
    levels: tuple[str, ...]
    node_labels: tuple[str, ...]
    edge_labels: tuple[str, ...]
    fragment_radius: int | None
    indexes: tuple[str, ...]
    pending: tuple[str, ...]
    chiral_flag: str
    salts: tuple[str, ...]
    schemes: dict[str, str]
    rdkit_version: str
    created_at: datetime
    warnings: list[str]


class Registration(Struct):
    id: int
    key: str
    duplicate: bool
    namesake: int | None  # another structure that has the submission's name


class _Counted(Struct, kw_only=True, gc=False):
    name_count: int | UnsetType = UNSET


class Match(_Counted):
    """A stored structure, with its exact key and its distinct names, the earliest first.

    Under `/v2`, `names` has the first 100 of `name_count`.
    """

    id: int
    key: str
    names: list[str]


class Similar(Match):
    """`similarity` is the Tanimoto coefficient of the two sets of fragment keys."""

    similarity: float


class Containing(Match):
    """`count` is how many vertices of the structure are a centre of the fragment."""

    count: int


class Related(Struct):
    """The other structures that are equal at a level: how many, and the first of them."""

    level: str
    count: int
    matches: list[Match]


class Submission(Struct):
    """`number` counts the collection's submissions in order of arrival, and never changes."""

    number: int
    graph: Raw
    name: str | None
    metadata: Raw
    created_at: datetime


class StoredStructure(Match):
    """`keys` has the key at each level of the collection. Under `/v2`, `submissions` is a page."""

    keys: dict[str, str]
    submissions: list[Submission]
    submission_count: int | UnsetType = UNSET
    next_cursor: str | UnsetType | None = UNSET


class Group(Struct):
    """The structures that have `key` at a level, and how many submissions they have in all.

    Under `/v2`, `structures` is a page, which a lookup of `key` with `next_cursor` continues.
    """

    key: str
    submissions: int
    structures: list[Match]
    structure_count: int | UnsetType = UNSET
    next_cursor: str | UnsetType | None = UNSET


class Page(Struct, Generic[Item]):
    """`next_cursor` asks for the following page, and is null on the last."""

    items: list[Item]
    next_cursor: str | None


class Matches(Page[Match]):
    """Of `count` structures that have a key."""

    count: int


class Version(Struct):
    """A submission before or after a change, with the id and key of its structure."""

    id: int
    key: str
    name: str | None
    metadata: Raw
    graph: Raw


class Event(Struct):
    """One change. `by` is the name of the API key, and null if none was used.

    `remove` is of one submission and `delete` of a structure. `structures` and `submissions` count
    what an import added or a deletion took, and `names` are the first that a deletion took.
    """

    event: int
    action: Action
    at: datetime
    by: str | None
    undoable: bool = False
    id: int | UnsetType = UNSET
    key: str | UnsetType = UNSET
    number: int | UnsetType = UNSET
    name: str | UnsetType | None = UNSET
    names: list[str] | UnsetType = UNSET
    before: Version | UnsetType = UNSET
    after: Version | UnsetType = UNSET
    structures: int | UnsetType = UNSET
    submissions: int | UnsetType = UNSET
    settings: dict[str, dict[str, Any]] | UnsetType = UNSET
    undoes: int | UnsetType = UNSET
    undone_by: int | UnsetType = UNSET
    erased: bool | UnsetType = UNSET


class Corrected(Struct):
    """Where the submission now is. `event` is null if the correction changed nothing."""

    id: int
    key: str
    number: int
    event: int | None
    warnings: list[str]


class ApiKey(Struct):
    """`collections` are the only ones that it may use, or null for all."""

    id: str
    name: str
    scope: Scope
    created_at: datetime
    revoked_at: datetime | None
    collections: tuple[str, ...] | None


class ExportedHistory(Struct):
    """How many pieces an export's history comes in, where it goes on, and when it ends."""

    pieces: int
    next_event: int
    next_number: int
    at: datetime


class Manifest(Struct):
    """What an export says of its collection. `export` is the version of the export format."""

    export: int
    count: int
    submissions: int
    levels: tuple[str, ...]
    node_labels: tuple[str, ...]
    edge_labels: tuple[str, ...]
    fragment_radius: int | None
    schemes: dict[str, str]
    created_at: datetime
    next_id: int
    chiral_flag: str = "absolute"
    salts: tuple[str, ...] = ()
    history: ExportedHistory | None = None
    indexes: tuple[str, ...] = ()

    def key_options(self) -> KeyOptions:
        scheme = scheme_with(self.schemes)
        assert scheme is not None  # an export of a later scheme is refused as it is read
        labels = self.node_labels, self.edge_labels
        return KeyOptions(*labels, self.chiral_flag, self.salts, scheme.number)
