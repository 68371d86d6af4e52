"""The client, with the questions that store nothing."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any, Self, Unpack

import httpx

from canon_client import _results as results
from canon_client._collection import Collection
from canon_client._options import FileOptions, LabelOptions, Options, fields_of
from canon_client._results import typed
from canon_client._structures import Structure, prepare, to_json
from canon_client._transport import Json, Transport
from canon_client._uploads import File, OnRecord, Records, upload, write_back


class Client:
    """A Canon Index server. It may be shared between threads; close it, or use it in `with`.

    A structure is a SMILES, Newick that starts with `(`, an RDKit molecule, a networkx graph, a
    canon_core Graph, Molecule or Record, or its JSON as a dict. A call that fails raises
    CanonError. One that gets 503 is made again up to `retries` times, unless it is an upload.
    `http` brings your own certificates. `scheme` names the rules of the keys, and of the
    collections that this client creates; a collection that exists keeps its own.
    """

    def __init__(
        self,
        url: str = "http://127.0.0.1:8000",
        api_key: str | None = None,
        *,
        scheme: int = 1,
        retries: int = 2,
        http: httpx.Client | None = None,
    ) -> None:
        self._transport = Transport(url, api_key, retries, http, scheme)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._transport.close()

    def canonize(
        self, structure: Structure, *, variant: str | None = None, **options: Unpack[Options]
    ) -> results.CanonicalForm:
        """The key, the trace, and the structure's ids in canonical order."""
        sent = prepare(structure, variant)
        answer = self._ask("canonical", graph=sent.json, **fields_of(options, Options))
        return typed(answer | {"order": sent.ids(answer["order"])}, results.CanonicalForm)

    def compare(
        self, a: Structure, b: Structure, *, method: str = "exact", **options: Unpack[Options]
    ) -> results.Comparison:
        """Whether they are the same, with a verified mapping from `a` to `b` or a reason."""
        first, second = prepare(a), prepare(b)
        fields = fields_of(options, Options)
        answer = self._ask("isomorphism", a=first.json, b=second.json, method=method, **fields)
        answer["mapping"] = first.mapping(answer["mapping"], second)
        return typed(answer, results.Comparison)

    def automorphisms(
        self, structure: Structure, **options: Unpack[Options]
    ) -> results.Automorphisms:
        """The symmetry group: its exact order, its orbits and its generators."""
        sent = prepare(structure)
        answer = self._ask("automorphisms", graph=sent.json, **fields_of(options, Options))
        answer["order"] = _integer(answer["order"])
        answer["orbits"] = [sent.ids(orbit) for orbit in answer["orbits"]]
        answer["generators"] = [sent.mapping(moves, sent) for moves in answer["generators"]]
        return typed(answer, results.Automorphisms)

    def fragments(
        self, structure: Structure, radius: int = 1, **options: Unpack[Options]
    ) -> results.Fragments:
        """Each distinct neighbourhood of a vertex within `radius`, the commonest first."""
        sent = prepare(structure)
        fields = fields_of(options, Options)
        answer = self._ask("fragments", graph=sent.json, radius=radius, **fields)
        for fragment in answer["fragments"]:
            fragment["centres"] = sent.ids(fragment["centres"])
        return typed(answer, results.Fragments)

    def tree_cipher(
        self,
        a: Structure,
        b: Structure,
        *,
        fixed: Iterable[Any] = (),
        **options: Unpack[LabelOptions],
    ) -> results.TreeCipher:
        """Whether two rooted trees are the same up to a renaming of all labels but the `fixed`."""
        first, second = prepare(a), prepare(b)
        fields = fields_of(options, LabelOptions)
        answer = self._ask("tree-cipher", a=first.json, b=second.json, fixed=[*fixed], **fields)
        answer["mapping"] = first.mapping(answer["mapping"], second)
        answer["tree_isomorphisms"] = _integer(answer["tree_isomorphisms"])
        for stage in answer["stages"]:
            stage["search_space"] = _integer(stage["search_space"])
        return typed(answer, results.TreeCipher)

    def deduplicate(
        self,
        records: Records,
        *,
        against: "Records | None" = None,
        on_record: OnRecord = None,
        **options: Unpack[FileOptions],
    ) -> results.Report:
        """Key every record and say which repeat an earlier one. Nothing is stored.

        `records` is a path, a binary file, or an iterable of structures or (name, structure) pairs.
        What `against`, given in the same way, holds is a repeat too.
        With `on_record`, each result goes there as it arrives, and memory stays flat.
        """
        fields = fields_of(options, FileOptions)
        return upload(self._transport, "/deduplicate", records, on_record, fields, against)

    def write_unique(
        self,
        file: File,
        output: File,
        *,
        against: "Records | None" = None,
        **options: Unpack[FileOptions],
    ) -> results.Report:
        """Write `file` without its repeats, and without what `against` holds. Failures stay in.

        Each is a path or a binary file. An `output` path appears only once it is whole.
        """
        fields = fields_of(options, FileOptions) | {"output": "unique"}
        return write_back(self._transport, file, output, fields, against)

    def write_keyed(
        self, file: File, output: File, **options: Unpack[FileOptions]
    ) -> results.Report:
        """Write `file` with `canon_key`, `canon_duplicate_of` and `canon_error` on each record."""
        fields = fields_of(options, FileOptions) | {"output": "keyed"}
        return write_back(self._transport, file, output, fields)

    def collections(self) -> list[results.CollectionInfo]:
        answer = self._transport.call("GET", "/collections")
        return typed(answer.get("collections"), list[results.CollectionInfo])

    def collection(self, name: str) -> Collection:
        """A handle; the collection itself is made by its first registration or `configure`."""
        return Collection(self._transport, name)

    def _ask(self, operation: str, **fields: Any) -> Json:
        return self._transport.call("POST", f"/{operation}", to_json(fields))


def _integer(digits: str) -> int:
    """`int(digits)` without Python's cap on digits, which group orders pass."""
    return int(Decimal(digits))
