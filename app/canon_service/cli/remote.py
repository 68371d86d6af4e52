"""The backend of `--url`."""

from collections.abc import Callable, Generator
from functools import partial

from msgspec.json import encode

from canon_client._transport import Transport, collection_path
from canon_service.cli.output import Json
from canon_service.cli.sources import Source
from canon_service.operations.answers import Lines

_CHUNK = 1 << 16


class Remote:
    def __init__(self, url: str, api_key: str | None, scheme: int) -> None:
        self._server = Transport(url, api_key, scheme=scheme)

    def perform(self, operation: str, fields: Json) -> Json:
        return self._server.call("POST", f"/{operation}", encode(fields))

    def deduplicate(self, source: Source) -> Lines:
        return self._upload("/deduplicate", source)

    keys = deduplicate

    def import_file(self, collection: str, source: Source) -> Lines:
        return self._upload(f"{collection_path(collection)}/import", source)

    def look_up_file(self, collection: str, source: Source) -> Lines:
        return self._upload(f"{collection_path(collection)}/bulk-lookup", source)

    def verify(self, collection: str) -> Lines:
        return self._server.report(f"{collection_path(collection)}/verify")

    def rekey(self, collection: str, fields: Json) -> Lines:
        return self._server.report(f"{collection_path(collection)}/rekey", encode(fields))

    def export(
        self, collection: str, format: str, history: bool = True
    ) -> Generator[bytes, None, None]:
        query = {"format": format, "history": history}
        return self._server.download(f"{collection_path(collection)}/export", query)

    def register(self, collection: str, fields: Json) -> Json:
        return self._server.call("POST", f"{collection_path(collection)}/graphs", encode(fields))

    def look_up(self, collection: str, fields: Json) -> Json:
        return self._server.call("POST", f"{collection_path(collection)}/lookup", encode(fields))

    def find(self, collection: str, fields: Json) -> Json:
        return self._server.call("POST", f"{collection_path(collection)}/find", encode(fields))

    def collections(self) -> list[Json]:
        return list(self._server.call("GET", "/collections")["collections"])

    def collection(self, name: str) -> Json:
        return self._server.call("GET", collection_path(name))

    def configure(self, name: str, settings: Json, progress: Callable[[int], object]) -> Json:
        return self._server.call("PUT", collection_path(name), encode(settings))

    def delete_collection(self, name: str) -> None:
        self._server.call("DELETE", collection_path(name))

    def structures(self, collection: str, query: Json) -> Json:
        return self._server.call("GET", f"{collection_path(collection)}/graphs", query=query)

    def structure(self, collection: str, id: int, query: Json) -> Json:
        return self._server.call("GET", f"{collection_path(collection)}/graphs/{id}", query=query)

    def duplicates(self, collection: str, query: Json) -> Json:
        return self._server.call("GET", f"{collection_path(collection)}/duplicates", query=query)

    def correct(self, collection: str, id: int, number: int, fields: Json) -> Json:
        path = f"{collection_path(collection)}/graphs/{id}/submissions/{number}"
        return self._server.call("PATCH", path, encode(fields))

    def remove_submission(self, collection: str, id: int, number: int, erase: bool) -> None:
        path = f"{collection_path(collection)}/graphs/{id}/submissions/{number}"
        self._server.call("DELETE", path, query={"erase": erase or None})

    def delete_structure(self, collection: str, id: int, erase: bool) -> None:
        path = f"{collection_path(collection)}/graphs/{id}"
        self._server.call("DELETE", path, query={"erase": erase or None})

    def history(self, collection: str, query: Json) -> Json:
        return self._server.call("GET", f"{collection_path(collection)}/history", query=query)

    def undo(self, collection: str, event: int) -> Json:
        return self._server.call("POST", f"{collection_path(collection)}/history/{event}/undo")

    def close(self) -> None:
        self._server.close()

    def _upload(self, path: str, source: Source) -> Lines:
        return self._server.report(path, iter(partial(source.read, _CHUNK), b""), source.options)
