"""What clients get back. These types are both the encoding and the OpenAPI schema."""

from collections.abc import Generator, Sequence
from typing import Annotated, Any, Literal, TypeAlias

import msgspec
from msgspec import UNSET, Meta, Struct, UnsetType

from canon_core.formats import json_id
from canon_core.search import Pruned, SearchStats
from canon_service.operations.requests import Source

Pair = Annotated[Sequence[Any], Meta(min_length=2, max_length=2)]
Pairs = Annotated[Sequence[Pair], Meta(description="`[from, to]` pairs.")]
Count = Annotated[str, Meta(pattern="^[0-9]+$", description="Exact, as a decimal string.")]
Ids = list[Any]

# A report is NDJSON, which operations yield in batches of lines.
Line: TypeAlias = dict[str, Any]
Lines: TypeAlias = Generator[list[Line], None, None]

encode = msgspec.json.Encoder(enc_hook=json_id).encode


class Answer(Struct, kw_only=True):
    warnings: list[str]


class Described(Answer, kw_only=True):
    """An answer about one structure. A molecule's has `formula` and `smiles`, for people."""

    formula: str | UnsetType = UNSET
    smiles: str | UnsetType = UNSET


class Description(Struct):
    formula: str
    smiles: str


class Levelled(Described, kw_only=True):
    """`details` says what the level removed."""

    details: dict[str, Any] | UnsetType = UNSET


class CanonicalAnswer(Levelled):
    """`order` lists the input's ids in canonical order."""

    key: str
    trace: str
    order: Ids
    graph: dict[str, Any] | UnsetType = UNSET
    adjacency: list[list[int]] | UnsetType = UNSET


class DecodeAnswer(Answer):
    graph: dict[str, Any]


class IsomorphismAnswer(Answer):
    """`isomorphic` is null only where a method other than `exact` can prove neither."""

    isomorphic: bool | None
    method: str
    mapping: Pairs | None
    reason: str | None
    molecules: dict[str, Description] | UnsetType = UNSET


class AutomorphismsAnswer(Described):
    """Each generator maps only the ids that it moves."""

    order: Count
    orbits: list[Ids]
    generators: list[Pairs]


class SearchNode(Struct):
    """`vertex` was singled out to get here; `canonical` marks the path to the winning leaf."""

    id: int
    parent: int | None
    vertex: Any
    depth: int
    cells: Annotated[int, Meta(description="Null if it was pruned before refinement.")] | None
    leaf: bool
    pruned: Pruned | None
    canonical: bool


class SearchTree(Struct):
    nodes: list[SearchNode]
    truncated: bool


class SearchAnswer(Described):
    """There is no key, because other strategies give other orders. `dot` draws `tree`."""

    order: Ids
    stats: SearchStats
    tree: SearchTree | UnsetType = UNSET
    dot: str | UnsetType = UNSET


class FragmentCount(Struct):
    key: str
    trace: str
    count: int
    centres: Ids


class FragmentsAnswer(Described):
    radius: int
    fragments: list[FragmentCount]


class CipherStage(Struct):
    name: str
    search_space: Count


class TreeCipherAnswer(Answer):
    equivalent: bool
    cipher: Pairs | None
    edge_cipher: Pairs | None
    mapping: Pairs | None
    reason: str | None
    tree_isomorphisms: Count
    stages: list[CipherStage]
    decided_by: str


class MethodAnswer(Described, kw_only=True):
    exact: Literal[False] = False


class ScottAnswer(MethodAnswer):
    trace: str


class KelleyAnswer(MethodAnswer):
    classes: list[Ids]
    order: Ids


class TrofimovAnswer(MethodAnswer):
    weights: Annotated[Sequence[Pair], Meta(description="`[id, weight]` pairs.")]
    classes: list[Ids]


class Failure(Struct):
    code: str
    detail: str


class FileRecord(Described):
    """`graph` can be sent to any route as it is."""

    index: int
    format: str
    name: str | None
    metadata: dict[str, Any] | None
    graph: Source


class FailedRecord(Struct):
    index: int
    name: str | None
    error: Failure


class ReadAnswer(Answer):
    records: Annotated[
        list[Any],
        Meta(
            extra_json_schema={
                "items": {
                    "anyOf": [
                        {"$ref": "#/components/schemas/FileRecord"},
                        {"$ref": "#/components/schemas/FailedRecord"},
                    ]
                }
            }
        ),
    ]
    truncated: bool
