"""What the client returns. Fields are named as in the HTTP API; ids are the caller's own."""

from datetime import datetime
from typing import Any, TypeVar

import msgspec
from msgspec import Struct, field

from canon_client._errors import ServerError

Result = TypeVar("Result")


def typed(answer: object, kind: type[Result]) -> Result:
    """Fields that a later server adds are ignored."""
    try:
        return msgspec.convert(answer, kind)
    except msgspec.ValidationError as error:
        raise ServerError(f"the server's answer is not understood: {error}") from None


class Answer(Struct, kw_only=True):
    warnings: list[str] = field(default_factory=list)


class Described(Answer, kw_only=True):
    """A molecule's `formula` and `smiles`, for people; `details` says what the level removed."""

    formula: str | None = None
    smiles: str | None = None
    details: dict[str, Any] | None = None


class CanonicalForm(Described):
    key: str
    trace: str
    order: list[Any]


class Comparison(Answer):
    """`isomorphic` is None only where a method other than `exact` proves neither."""

    isomorphic: bool | None
    mapping: dict[Any, Any] | None
    reason: str | None

    def __bool__(self) -> bool:
        if self.isomorphic is None:
            raise ValueError(f"this comparison is undecided: {self.reason}")
        return self.isomorphic


class Automorphisms(Described):
    """Each generator maps only the ids that it moves."""

    order: int
    orbits: list[list[Any]]
    generators: list[dict[Any, Any]]


class Fragment(Struct):
    key: str
    trace: str
    count: int
    centres: list[Any]


class Fragments(Described):
    fragments: list[Fragment]


class Stage(Struct):
    name: str
    search_space: int


class TreeCipher(Answer):
    """`cipher` pairs the labels of the two trees, and `mapping` their nodes."""

    equivalent: bool
    cipher: list[tuple[Any, Any]] | None
    edge_cipher: list[tuple[Any, Any]] | None
    mapping: dict[Any, Any] | None
    reason: str | None
    tree_isomorphisms: int
    stages: list[Stage]

    def __bool__(self) -> bool:
        return self.equivalent


class CollectionInfo(Answer):
    """`count` is of distinct structures; `pending` names indexes that are still being built."""

    name: str
    count: int
    levels: list[str]
    node_labels: list[str]
    edge_labels: list[str]
    fragment_radius: int | None
    pending: list[str]
    created_at: datetime
    schemes: dict[str, str] = field(default_factory=dict)
    chiral_flag: str = "absolute"
    salts: list[str] = field(default_factory=list)
    indexes: list[str] = field(default_factory=list)


class Match(Struct):
    """A stored structure. Each field after `names` is set by the search that asks for it."""

    id: int
    key: str
    names: list[str]
    mapping: dict[Any, Any] | None = None
    similarity: float | None = None
    count: int | None = None
    atoms: list[Any] | None = None
    name_count: int | None = None  # in scheme 2, where `names` has the first 100


class Related(Struct):
    """The other structures that are equal at a level: how many, and the first of them."""

    level: str
    count: int
    matches: list[Match]


class Registration(Described):
    """A client of scheme 2 also gets `related`."""

    id: int
    key: str
    duplicate: bool
    related: list[Related] = field(default_factory=list)


class Lookup(Described):
    """A client of scheme 2 gets `related`, and `match_count`: `lookup` gives the first 100."""

    found: bool
    key: str
    matches: list[Match]
    match_count: int | None = None
    related: list[Related] = field(default_factory=list)

    def __bool__(self) -> bool:
        return self.found


class Submission(Struct):
    """`graph` is text if it came as bare Newick."""

    graph: dict[str, Any] | str
    name: str | None
    metadata: dict[str, Any] | None
    created_at: datetime
    number: int | None = None


class StoredStructure(Described):
    """`keys` has the key at each level of the collection."""

    id: int
    key: str
    names: list[str]
    keys: dict[str, str]
    submissions: list[Submission]
    inchi: str | None = None
    inchikey: str | None = None
    name_count: int | None = None


class DuplicateGroup(Struct):
    key: str
    submissions: int
    structures: list[Match]


class Failure(Struct):
    code: str
    detail: str


class RecordResult(Answer):
    """One record of a file: its `error`, or its `key` and the fields of that kind of report."""

    index: int
    name: str | None = None
    error: Failure | None = None
    key: str | None = None
    duplicate_of: int | None = None
    id: int | None = None
    duplicate: bool | None = None
    found: bool | None = None
    matches: list[Match] | None = None
    details: dict[str, Any] | None = None
    match_count: int | None = None
    related: list[Related] | None = None
    in_against: bool = False  # then `duplicate_of` is an index in that other file


class Move(Struct):
    """Where a rekey puts an old structure, or some of its submissions; or else their `error`."""

    old_id: int
    old_key: str | None = None
    id: int | None = None
    key: str | None = None
    change: str | None = None  # "merged" or "split"
    name: str | None = None
    error: Failure | None = None


class RekeyReport(Answer):
    """`moves` is empty if they went to `on_move`."""

    summary: dict[str, int]
    moves: list[Move] = field(default_factory=list)


class Report(Answer):
    """`records` is empty if they went to `on_record`."""

    summary: dict[str, int]
    records: list[RecordResult] = field(default_factory=list)
