"""What the registry answers with. Each encodes as the JSON that users see."""

from datetime import datetime
from typing import Generic, Literal, TypeVar

from msgspec import Raw, Struct

from canon_service.stored import KeyOptions, scheme_with

Item = TypeVar("Item")
Scope = Literal["read", "write"]


class Collection(Struct):
    """`count` is of distinct structures; `pending` names indexes that are still being built."""

    name: str
    count: int
    levels: tuple[str, ...]
    node_labels: tuple[str, ...]
    edge_labels: tuple[str, ...]
    fragment_radius: int | None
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


class Match(Struct):
    """A stored structure, with its exact key and its distinct names, the earliest first."""

    id: int
    key: str
    names: list[str]


class Similar(Match):
    """`similarity` is the Tanimoto coefficient of the two sets of fragment keys."""

    similarity: float


class Containing(Match):
    """`count` is how many vertices of the structure are a centre of the fragment."""

    count: int


class Submission(Struct):
    graph: Raw
    name: str | None
    metadata: Raw
    created_at: datetime


class StoredStructure(Match):
    """`keys` has the key at each level of the collection."""

    keys: dict[str, str]
    submissions: list[Submission]


class Group(Struct):
    """The structures that have `key` at a level, and how many submissions they have in all."""

    key: str
    submissions: int
    structures: list[Match]


class Page(Struct, Generic[Item]):
    """`next_cursor` asks for the following page, and is null on the last."""

    items: list[Item]
    next_cursor: str | None


class ApiKey(Struct):
    id: str
    name: str
    scope: Scope
    created_at: datetime
    revoked_at: datetime | None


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

    def key_options(self) -> KeyOptions:
        scheme = scheme_with(self.schemes)
        assert scheme is not None  # an export of a later scheme is refused as it is read
        labels = self.node_labels, self.edge_labels
        return KeyOptions(*labels, self.chiral_flag, self.salts, scheme.number)
