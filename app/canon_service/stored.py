"""Settings, keys and submissions in the form in which the registry stores them."""

import re
import struct
from collections.abc import Iterable, Mapping, Sequence
from hashlib import sha256
from typing import Any, NamedTuple

from msgspec import Struct, json
from msgspec.structs import replace

from canon_core.chem.inchi import Inchi
from canon_core.errors import InvalidInput
from canon_core.levels import levels_of
from canon_core.schemes import SCHEME_1, SCHEME_2, SCHEMES, Scheme, scheme_for
from canon_core.substructure import SearchForm

EXACT = "exact"
# The indexes that are no levels. The last two are what the setting `indexes` can name.
FRAGMENTS, SUBSTRUCTURE, INCHIKEY = "fragments", "substructure", "inchikey"
SEARCHES = (SUBSTRUCTURE, INCHIKEY)
FRAGMENT_RECORD = struct.Struct("<QI")  # a fragment's number, and how often it occurs
MAX_ID = 2**53 - 1  # the largest integer that every JSON reader keeps exact

# A stored key is its scheme's byte and its digest. These bytes are permanent.
SCHEME_BYTES = {"g1": b"\x01", "m1": b"\x02", "g2": b"\x03", "m2": b"\x04"}
KEY_BYTES = 33
_SCHEME_NAMES = {byte[0]: scheme for scheme, byte in SCHEME_BYTES.items()}
_KEY = re.compile(f"({'|'.join(SCHEME_BYTES)}):([0-9a-fA-F]{{64}})")
_encode_sorted = json.Encoder(order="sorted").encode


class KeyOptions(NamedTuple):
    """What a request says of how to key for a collection. None leaves a setting as it is."""

    node_labels: Sequence[str] | None = None
    edge_labels: Sequence[str] | None = None
    chiral_flag: str | None = None
    salts: Sequence[str] | None = None
    scheme: int = 1  # counts only for a collection that the request creates


class Plan(Struct, frozen=True):
    """How a collection keys what it is given, as of one revision of its settings."""

    collection: str
    levels: tuple[str, ...] = (EXACT,)  # always starts with exact
    node_labels: tuple[str, ...] = ("label",)
    edge_labels: tuple[str, ...] = ("label",)
    fragment_radius: int | None = None
    pending: tuple[str, ...] = ()  # indexes that writers fill but that cannot answer yet
    id: int | None = None  # None until the collection exists
    revision: int = 0
    scheme: Scheme = SCHEME_1
    rekeyed_from: int | None = None  # the id of the collection that a rekey filled it from
    searches: tuple[str, ...] = ()  # some of SEARCHES

    def keys_like(self, other: "Plan") -> bool:
        return (
            self.levels == other.levels
            and self.node_labels == other.node_labels
            and self.edge_labels == other.edge_labels
            and self.fragment_radius == other.fragment_radius
            and self.scheme == other.scheme
            and self.searches == other.searches
        )

    @classmethod
    def new(cls, collection: str, options: KeyOptions) -> "Plan":
        return cls(collection, scheme=scheme_for(options.scheme)).with_options(options)

    def with_options(self, options: KeyOptions) -> "Plan":
        nodes, edges, own = options.node_labels, options.edge_labels, self.scheme
        salts = own.salts if options.salts is None else sorted(options.salts)
        return replace(
            self,
            node_labels=self.node_labels if nodes is None else tuple(dict.fromkeys(nodes)),
            edge_labels=self.edge_labels if edges is None else tuple(dict.fromkeys(edges)),
            scheme=scheme_for(own.number, options.chiral_flag or own.chiral_flag, salts),
        )

    def agrees_with(self, options: KeyOptions) -> bool:
        nodes, edges, chiral_flag, salts, _ = options
        return (
            (nodes is None or set(nodes) == set(self.node_labels))
            and (edges is None or set(edges) == set(self.edge_labels))
            and chiral_flag in (None, self.scheme.chiral_flag)
            and (salts is None or set(salts) == set(self.scheme.salts))
        )

    @property
    def indexes(self) -> tuple[str, ...]:
        fragments = () if self.fragment_radius is None else (FRAGMENTS,)
        return self.levels + fragments + self.searches

    @property
    def needs_only_keys(self) -> bool:
        """Whether a submission is ready to store once it has its key at each level."""
        return self.fragment_radius is None and not self.searches


class Keyed(Struct, array_like=True, gc=False):
    """One submission, ready to store. `source` and `metadata` are JSON text."""

    keys: tuple[bytes, ...]  # packed, one for each level of the plan
    fragments: dict[bytes, int]  # how often each occurs
    source: str
    name: str | None
    metadata: str | None
    fingerprint: bytes
    warnings: tuple[str, ...] = ()
    details: Mapping[str, Any] | None = None  # of the level asked for, such as what it removed
    id: int | None = None  # what an export says it was
    created_at: int | None = None  # likewise, in microseconds
    number: int | None = None  # likewise
    event: int | None = None  # likewise: the import that created its structure
    search_form: SearchForm | None = None  # these two only if the plan's searches need them
    inchi: Inchi | None = None
    misread: str | None = None  # of a stored submission, as `Record.misread`

    @property
    def key(self) -> str:
        return unpack_key(self.keys[0])


class Entry(NamedTuple):
    """A submission as it is stored, with its structure's id and key. The texts are JSON."""

    id: int
    key: bytes
    source: str
    name: str | None
    metadata: str | None
    created_at: int
    fingerprint: bytes
    number: int
    event: int | None = None  # the import that created its structure

    def size(self) -> int:
        return len(self.source) + len(self.name or "") + len(self.metadata or "")


def checked_levels(levels: Iterable[str], scheme: Scheme) -> tuple[str, ...]:
    """Each level once, with exact first whether or not it was named."""
    levels, known = tuple(dict.fromkeys([EXACT, *levels])), levels_of(scheme)
    for level in levels:
        if level not in levels_of(SCHEME_2):
            raise InvalidInput(f"there is no level {level[:80]!r}: use {', '.join(known)}")
        if level not in known:
            raise InvalidInput(f"level {level} needs scheme 2, and this is scheme {scheme.number}")
    return levels


def checked_searches(searches: Iterable[str]) -> tuple[str, ...]:
    wanted = set(searches)
    if unknown := wanted - set(SEARCHES):
        raise InvalidInput(f"there is no index {min(unknown)[:80]!r}: use {', '.join(SEARCHES)}")
    return tuple(search for search in SEARCHES if search in wanted)


def prefixes_of(scheme: Scheme) -> dict[str, str]:
    """How a collection's row, its JSON and its export name a scheme."""
    return {"graph": scheme.graph_prefix, "molecule": scheme.molecule_prefix}


def scheme_with(prefixes: Mapping[str, str]) -> Scheme | None:
    """None for a scheme that only a later release knows."""
    return next((scheme for scheme in SCHEMES.values() if prefixes_of(scheme) == prefixes), None)


def fingerprint(source: bytes, name: str | None, metadata: object) -> bytes:
    """What tells an exact repeat: spacing and the order of metadata's fields do not count.

    It is stored, and so permanent. `source` has no spaces between its tokens.
    """
    digest = sha256(_encode_sorted((name, metadata)))
    digest.update(source)
    return digest.digest()[:16]


def pack_key(key: str) -> bytes:
    """A key as it is stored. Raises InvalidInput for text that is no key."""
    match = _KEY.fullmatch(key)
    if not match:
        starts = ", ".join(f"'{scheme}:'" for scheme in SCHEME_BYTES)
        raise InvalidInput(
            f"{key[:80]!r} is no key: expected one of {starts} and 64 hexadecimal digits"
        )
    return SCHEME_BYTES[match[1]] + bytes.fromhex(match[2])


def fragment_number(packed: bytes) -> int:
    """The 64 bits of a fragment's key that the index keeps. They are stored, and so permanent."""
    return int.from_bytes(packed[1:9]) ^ packed[0]


def pack_fragments(fragments: Mapping[bytes, int]) -> bytes:
    records = sorted((fragment_number(key), count) for key, count in fragments.items())
    return b"".join(FRAGMENT_RECORD.pack(*record) for record in records)


def unpack_key(packed: bytes) -> str:
    return f"{_SCHEME_NAMES[packed[0]]}:{packed[1:].hex()}"


def unpack_keys(packed: Sequence[bytes]) -> list[str]:
    """`unpack_key` for each, in a third of the time where all have one scheme."""
    joined = b"".join(packed)
    if len(set(joined[::KEY_BYTES])) != 1:
        return list(map(unpack_key, packed))
    text = "," + joined.hex(",", KEY_BYTES)
    return text.replace(f",{joined[0]:02x}", f",{_SCHEME_NAMES[joined[0]]}:").split(",")[1:]
