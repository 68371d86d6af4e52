"""What clients send. These types are both the validation and the OpenAPI schema.

A structure stays JSON text (`Raw`) until its reader sees it, so it is parsed once, and in the
process that does the work.
"""

from typing import Annotated, Literal

from msgspec import UNSET, Meta, Raw, Struct, UnsetType, field, structs

from canon_core.levels import levels_of
from canon_core.schemes import SCHEME_2, Scheme, scheme_for
from canon_core.search import CHOICES, Strategy
from canon_service.stored import SEARCHES, KeyOptions, Plan

NULL = Raw(b"null")
_STRATEGY = Strategy()

Source = Annotated[Raw, Meta(extra_json_schema={"$ref": "#/components/schemas/Structure"})]
Metadata = Annotated[Raw, Meta(extra_json_schema={"type": ["object", "null"]})]
Level = Annotated[
    str,
    Meta(
        description="What counts as the same. The two that end in `_no_stereo` need scheme 2.",
        extra_json_schema={"enum": list(levels_of(SCHEME_2))},
    ),
]
Attributes = Annotated[
    tuple[str, ...], Meta(max_length=256, description="The attributes that count as the label.")
]
ChiralFlag = Annotated[
    Literal["absolute", "relative"],
    Meta(description="Scheme 2. `relative`: a V2000 flag of 0 puts all centres in one AND group."),
]
Salts = Annotated[
    tuple[Annotated[str, Meta(max_length=1000)], ...],
    Meta(max_length=1000, description="Scheme 2. SMILES of further counter-ions and solvents."),
]
Search = Annotated[
    str, Meta(description="What `find` can search by.", extra_json_schema={"enum": list(SEARCHES)})
]
Timeout = Annotated[float, Meta(gt=0, description="Seconds, capped at the server's maximum.")]
Radius = Annotated[int, Meta(ge=0, le=1_000_000, description="In edges from the centre.")]
PageSize = Annotated[int, Meta(ge=1, le=1000)]
Relating = Annotated[
    bool, Meta(description="Whether to answer with `related`. By default only `/v2` does.")
]


class Request(Struct, kw_only=True, forbid_unknown_fields=True):
    timeout: Timeout | None = None

    def sources(self) -> tuple[Raw | str, ...]:
        """The structures in this request, as text."""
        return ()

    def rules(self, scheme: int) -> Scheme:
        """The scheme of this number, with the options that the request gives it."""
        return scheme_for(scheme)


class SchemeRequest(Request, kw_only=True):
    chiral_flag: ChiralFlag | None = None
    salts: Salts | None = None

    def rules(self, scheme: int) -> Scheme:
        return scheme_for(scheme, self.chiral_flag or "absolute", self.salts or ())


class LabelledRequest(SchemeRequest, kw_only=True):
    node_labels: Attributes = ("label",)
    edge_labels: Attributes = ("label",)


class GraphRequest(LabelledRequest, kw_only=True):
    graph: Source
    level: Level = "exact"

    def sources(self) -> tuple[Raw, ...]:
        return (self.graph,)


class PairRequest(LabelledRequest, kw_only=True):
    a: Source
    b: Source

    def sources(self) -> tuple[Raw, ...]:
        return self.a, self.b


class CanonicalRequest(GraphRequest, kw_only=True):
    include_graph: bool = False
    include_adjacency: bool = False


class DecodeRequest(Request, kw_only=True):
    trace: str

    def sources(self) -> tuple[str]:
        return (self.trace,)


class IsomorphismRequest(PairRequest, kw_only=True):
    level: Level = "exact"
    method: Literal["exact", "scott", "kelley", "trofimov"] = "exact"


def _one_of(field: str) -> Meta:
    return Meta(extra_json_schema={"enum": list(CHOICES[field])})


class SearchStrategy(Struct, forbid_unknown_fields=True, frozen=True):
    """`memory_limit` is the bytes of search nodes that `bfs_exp_m` may keep."""

    traversal: Annotated[str, _one_of("traversal")] = _STRATEGY.traversal
    target_cell: Annotated[str, _one_of("target_cell")] = _STRATEGY.target_cell
    invariants: tuple[Annotated[str, _one_of("invariants")], ...] = tuple(_STRATEGY.invariants)
    pruning: Annotated[str, _one_of("pruning")] = _STRATEGY.pruning
    implicit: tuple[Annotated[str, _one_of("implicit")], ...] = tuple(_STRATEGY.implicit)
    memory_limit: Annotated[int, Meta(ge=0)] = _STRATEGY.memory_limit


class SearchRequest(GraphRequest, kw_only=True):
    strategy: SearchStrategy = field(default_factory=SearchStrategy)
    include_tree: bool = False
    max_tree_nodes: Annotated[int, Meta(ge=1, le=100_000)] = 2000


class FragmentsRequest(GraphRequest, kw_only=True):
    radius: Radius = 1


class TreeCipherRequest(PairRequest, kw_only=True):
    fixed: Annotated[list[Raw], Meta(description="Node labels that may not be renamed.")] = field(
        default_factory=list
    )


class KeyOptionsRequest(SchemeRequest, kw_only=True):
    node_labels: Attributes | None = None
    edge_labels: Attributes | None = None

    def key_options(self, scheme: int) -> KeyOptions:
        return KeyOptions(self.node_labels, self.edge_labels, self.chiral_flag, self.salts, scheme)


class CollectionRequest(KeyOptionsRequest, kw_only=True):
    """Labels, `chiral_flag` and `salts` default to the collection's, and must agree with them."""

    level: Level = "exact"


class RegisterRequest(CollectionRequest, kw_only=True):
    graph: Source
    name: str | None = None
    metadata: Metadata = field(default_factory=Raw)
    related: Relating | None = None


class CorrectionRequest(Request, kw_only=True):
    """What is left out stays as it is. A `name` or `metadata` of null removes it."""

    name: str | UnsetType | None = UNSET
    metadata: Metadata | UnsetType = UNSET
    graph: Source = field(default_factory=Raw)

    def __post_init__(self) -> None:
        if self.graph == NULL:
            self.graph = Raw()
        if self.name is UNSET and self.metadata is UNSET and not self.graph:
            raise ValueError("give at least one of `name`, `metadata` and `graph`")


class NoOptions(Struct, forbid_unknown_fields=True):
    pass


class DeleteOptions(NoOptions):
    erase: bool = False


class LookupRequest(CollectionRequest, kw_only=True):
    """Give exactly one of `graph`, `key` and `fragment`."""

    graph: Source = field(default_factory=Raw)
    key: str | None = None
    fragment: Annotated[str, Meta(description="Find what contains this fragment key.")] | None = (
        None
    )
    include_mapping: bool = False
    similar: Annotated[PageSize, Meta(description="Also find this many most alike.")] | None = None
    cursor: str | None = None
    limit: PageSize = 100
    related: Relating | None = None

    def __post_init__(self) -> None:
        if self.graph == NULL:
            self.graph = Raw()
        if bool(self.graph) + (self.key is not None) + (self.fragment is not None) != 1:
            raise ValueError("give exactly one of `graph`, `key` and `fragment`")
        if not self.graph and (self.include_mapping or self.similar):
            raise ValueError("`include_mapping` and `similar` need `graph`")


class CollectionSettings(KeyOptionsRequest, kw_only=True):
    """What is left out stays as it is. A `fragment_radius` of null drops the fragment index."""

    levels: list[Level] | None = None
    fragment_radius: Radius | UnsetType | None = UNSET
    indexes: list[Search] | None = None

    def applied_to(self, plan: Plan) -> Plan:
        radius = self.fragment_radius
        return structs.replace(
            plan.with_options(self.key_options(plan.scheme.number)),
            levels=plan.levels if self.levels is None else tuple(self.levels),
            fragment_radius=plan.fragment_radius if radius is UNSET else radius,
            searches=plan.searches if self.indexes is None else tuple(self.indexes),
        )


class RekeyRequest(CollectionSettings, kw_only=True):
    """Settings that are left out are those of the collection `from`."""

    source: Annotated[str, Meta(description="The old collection.")] = field(name="from")
    dry_run: Annotated[bool, Meta(description="Report, and write nothing.")] = False
