"""One collection on a server."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from functools import partial
from itertools import chain
from typing import IO, Any, Unpack

from msgspec import UNSET, UnsetType

from canon_client import _results as results
from canon_client._history import Correction, Event
from canon_client._options import FileOptions, LabelOptions, Options, Settings, fields_of
from canon_client._results import Result, typed
from canon_client._structures import Sent, Structure, prepare, to_json
from canon_client._transport import Json, Transport, collection_path
from canon_client._uploads import OnRecord, Records, submission, upload
from canon_core import InvalidInput

_PAGE = 1000
_STORED = Sent(None)


class Collection:
    """Get one from `Client.collection`. Label options default to the collection's own."""

    def __init__(self, transport: Transport, name: str) -> None:
        self.name = name
        self._transport = transport
        self._path = collection_path(name)

    def info(self) -> results.CollectionInfo:
        return typed(self._transport.call("GET", self._path), results.CollectionInfo)

    def configure(self, **settings: Unpack[Settings]) -> results.CollectionInfo:
        """Create it, or change the settings given. It returns once what is there is indexed."""
        answer = self._transport.call("PUT", self._path, to_json(fields_of(settings, Settings)))
        return typed(answer, results.CollectionInfo)

    def delete(self) -> None:
        """Delete the collection for good, with all that it holds and its history."""
        self._transport.call("DELETE", self._path)

    def register(
        self,
        structure: Structure,
        name: str | None = None,
        metadata: Mapping[str, Any] | None = None,
        *,
        variant: str | None = None,
        **options: Unpack[Options],
    ) -> results.Registration:
        """Store a structure, or add this name and metadata to the one that is there."""
        fields = submission(structure, name, metadata, variant) | fields_of(options, Options)
        return typed(self._post("graphs", **fields), results.Registration)

    def lookup(
        self,
        structure: Structure,
        *,
        mapping: bool = False,
        variant: str | None = None,
        **options: Unpack[Options],
    ) -> results.Lookup:
        """What is stored that is the same; with `mapping`, from these ids onto those stored."""
        sent = prepare(structure, variant)
        fields = fields_of(options, Options)
        answer = self._post("lookup", graph=sent.json, include_mapping=mapping, **fields)
        for match in answer["matches"]:
            match["mapping"] = sent.mapping(match.get("mapping"), _STORED)
        return typed(answer, results.Lookup)

    def lookup_key(self, key: str, *, level: str = "exact") -> results.Lookup:
        """What is stored under a key, however many matches that is."""
        found = typed(answer := self._post("lookup", key=key, level=level), results.Lookup)
        if cursor := answer.get("next_cursor"):
            found.matches += self._matches(key, level, cursor)
        return found

    def similar(
        self, structure: Structure, limit: int = 10, **options: Unpack[LabelOptions]
    ) -> list[results.Match]:
        """The most alike, by the Tanimoto coefficient of their fragments, the best first."""
        fields = fields_of(options, LabelOptions)
        answer = self._post("lookup", graph=prepare(structure).json, similar=limit, **fields)
        return typed(answer.get("similar"), list[results.Match])

    def containing(self, fragment_key: str) -> Iterator[results.Match]:
        """The structures that have this fragment, each with its `count`."""

        def page(**paging: Any) -> Json:
            return self._post("lookup", fragment=fragment_key, **paging)

        return _paged(page, "matches", results.Match)

    def find(
        self,
        substructure: "Structure | None" = None,
        *,
        smarts: str | None = None,
        text: str | None = None,
        metadata: Mapping[str, Any] | None = None,
        inchikey: str | None = None,
        atoms: bool = False,
        timeout: float | None = None,
    ) -> Iterator[results.Match]:
        """The structures that meet all the conditions given, in order of id.

        With `atoms`, each has the ids that the substructure matches in its first submission.
        `timeout` is for each page of a thousand.
        """
        if substructure is not None and smarts is not None:
            raise InvalidInput("give either a substructure or a SMARTS")
        query = None if smarts is None else {"format": "smarts", "data": smarts}
        fields = {
            "substructure": query if substructure is None else prepare(substructure).json,
            "text": text,
            "metadata": metadata,
            "inchikey": inchikey,
            "include_atoms": atoms,
            "timeout": timeout,
        }
        return _paged(partial(self._post, "find", **fields), "items", results.Match)

    def import_records(
        self, records: Records, *, on_record: OnRecord = None, **options: Unpack[FileOptions]
    ) -> results.Report:
        """Register many, given as to `Client.deduplicate`. A result means it is committed."""
        fields = fields_of(options, FileOptions)
        return upload(self._transport, f"{self._path}/import", records, on_record, fields)

    def lookup_records(
        self, records: Records, *, on_record: OnRecord = None, **options: Unpack[FileOptions]
    ) -> results.Report:
        """Look up many, given as to `Client.deduplicate`."""
        fields = fields_of(options, FileOptions)
        return upload(self._transport, f"{self._path}/bulk-lookup", records, on_record, fields)

    def rekey(
        self,
        source: "str | Collection",
        *,
        dry_run: bool = False,
        on_move: Callable[[results.Move], object] | None = None,
        **settings: Unpack[Settings],
    ) -> results.RekeyReport:
        """Fill this collection from every submission of `source`. Call it again to resume.

        It gets the client's scheme, and the settings of `source` but for those given.
        """
        name = source if isinstance(source, str) else source.name
        body = to_json(fields_of(settings, Settings) | {"from": name, "dry_run": dry_run})
        moves: list[results.Move] = []
        line: Json = {}
        with closing(self._transport.report(f"{self._path}/rekey", body)) as batches:
            for line in chain.from_iterable(batches):
                if "old_id" in line:
                    (on_move or moves.append)(typed(line, results.Move))
        report = typed(line, results.RekeyReport)
        report.moves = moves
        return report

    def export(self, file: IO[bytes], format: str = "ndjson", *, history: bool = True) -> None:
        """Write it all to a binary file, as `ndjson` (which an import restores), `sdf` or `csv`."""
        query = {"format": format, "history": history}
        with closing(self._transport.download(f"{self._path}/export", query)) as parts:
            for part in parts:
                file.write(part)

    def structures(
        self, *, key: str | None = None, name: str | None = None
    ) -> Iterator[results.Match]:
        """In order of id; only those with this exact key or this name, if given."""
        return _paged(self._listing("graphs", key=key, name=name), "items", results.Match)

    def structure(self, id: int) -> results.StoredStructure:
        """One structure, with every submission of it."""
        page = self._listing(f"graphs/{id:d}")
        stored = typed(answer := page(), results.StoredStructure)
        if cursor := answer.get("next_cursor"):
            stored.submissions += _paged(page, "submissions", results.Submission, cursor)
        return stored

    def duplicates(self, *, level: str = "exact") -> Iterator[results.DuplicateGroup]:
        """The groups that were submitted more than once, or that are equal at `level`."""
        for answer in _paged(self._listing("duplicates", level=level), "items", dict[str, Any]):
            group = typed(answer, results.DuplicateGroup)
            if cursor := answer.get("next_cursor"):
                group.structures += self._matches(group.key, level, cursor)
            yield group

    def correct(
        self,
        id: int,
        number: int,
        *,
        name: str | UnsetType | None = UNSET,
        metadata: Mapping[str, Any] | UnsetType | None = UNSET,
        structure: "Structure | None" = None,
        variant: str | None = None,
        timeout: float | None = None,
    ) -> Correction:
        """Change what is given of a submission; None removes a name or metadata.

        A new structure moves the submission there, and the result has that `id` and `key`.
        """
        if variant is not None and structure is None:
            raise InvalidInput("a variant needs its structure")
        graph = UNSET if structure is None else prepare(structure, variant).json
        fields = {"name": name, "metadata": metadata, "graph": graph, "timeout": timeout}
        body = to_json({field: value for field, value in fields.items() if value is not UNSET})
        path = f"{self._path}/graphs/{id:d}/submissions/{number:d}"
        return typed(self._transport.call("PATCH", path, body), Correction)

    def delete_submission(self, id: int, number: int, *, erase: bool = False) -> None:
        """Its structure goes with the last. With `erase`, it cannot be undone."""
        path = f"{self._path}/graphs/{id:d}/submissions/{number:d}"
        self._transport.call("DELETE", path, query={"erase": erase or None})

    def delete_structure(self, id: int, *, erase: bool = False) -> None:
        """With `erase`, the history keeps nothing of it, and it cannot be undone."""
        self._transport.call(
            "DELETE", f"{self._path}/graphs/{id:d}", query={"erase": erase or None}
        )

    def history(self, id: int | None = None) -> Iterator[Event]:
        """The newest first; only the events that touched one structure, if its id is given."""
        return _paged(self._listing("history", id=id), "items", Event)

    def undo(self, event: int) -> Event:
        """Undo a correction or a deletion. Raises Conflict if later changes stand in the way."""
        return typed(self._post(f"history/{event:d}/undo"), Event)

    def _matches(self, key: str, level: str, cursor: str) -> Iterator[results.Match]:
        page = partial(self._post, "lookup", key=key, level=level, related=False)
        return _paged(page, "matches", results.Match, cursor)

    def _post(self, route: str, **fields: Any) -> Json:
        return self._transport.call("POST", f"{self._path}/{route}", to_json(fields))

    def _listing(self, route: str, **filters: Any) -> Callable[..., Json]:
        path = f"{self._path}/{route}"
        return lambda **paging: self._transport.call("GET", path, query=filters | paging)

    def __repr__(self) -> str:
        return f"<Collection {self.name!r}>"


def _paged(
    fetch: Callable[..., Json], field: str, kind: type[Result], cursor: str | None = None
) -> Iterator[Result]:
    while True:
        page = fetch(cursor=cursor, limit=_PAGE)
        yield from (typed(item, kind) for item in page[field])
        if not (cursor := page["next_cursor"]):
            return
