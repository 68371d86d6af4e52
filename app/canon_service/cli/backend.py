"""The one seam between the commands and where the work is done: here, or on a server.

Either side takes and gives the JSON of the HTTP API, so what a command prints is the same.
"""

import os
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass
from typing import Annotated, Protocol

from typer import Option

from canon_core.errors import InvalidInput
from canon_service.cli.options import WHERE, DatabaseUrl
from canon_service.cli.output import Json
from canon_service.cli.sources import Source

Lines = Generator[list[Json], None, None]


class Backend(Protocol):
    """Each method stands for a route, and raises CanonError where that would answer a problem."""

    def perform(self, operation: str, fields: Json) -> Json: ...

    def keys(self, source: Source) -> Lines:
        """The lines of `deduplicate`, with or without what they say of duplicates."""

    def deduplicate(self, source: Source) -> Lines: ...
    def import_file(self, collection: str, source: Source) -> Lines: ...
    def look_up_file(self, collection: str, source: Source) -> Lines: ...
    def verify(self, collection: str) -> Lines: ...
    def export(self, collection: str, format: str) -> Generator[bytes, None, None]: ...

    def register(self, collection: str, fields: Json) -> Json: ...
    def look_up(self, collection: str, fields: Json) -> Json: ...

    def collections(self) -> list[Json]: ...
    def collection(self, name: str) -> Json: ...
    def configure(self, name: str, settings: Json, progress: Callable[[int], object]) -> Json: ...
    def delete_collection(self, name: str) -> None: ...

    def structures(self, collection: str, query: Json) -> Json: ...
    def structure(self, collection: str, id: int) -> Json: ...
    def delete_structure(self, collection: str, id: int) -> None: ...
    def duplicates(self, collection: str, query: Json) -> Json: ...

    def close(self) -> None: ...


@dataclass
class Place:
    """Where to compute, for the commands that need no database."""

    url: Annotated[
        str | None,
        Option(
            "--url",
            metavar="URL",
            help="Work on this server, not here; also CANON_URL.",
            rich_help_panel=WHERE,
        ),
    ] = None
    api_key: Annotated[
        str | None,
        Option(
            metavar="KEY",
            help="The server's key. Prefer CANON_API_KEY, which others cannot see.",
            rich_help_panel=WHERE,
        ),
    ] = None

    def open(self, cluster: str | None = None) -> closing[Backend]:
        return self._open(None, cluster)

    def _open(self, database_url: str | None, cluster: str | None) -> closing[Backend]:
        """A flag beats the environment."""
        url = self.url
        if url is None and database_url is None:
            url = os.environ.get("CANON_URL") or None
        if url is not None:
            if database_url is not None or cluster is not None:
                server = "CANON_URL" if self.url is None else "--url"
                local = "--cluster" if database_url is None else "--database-url"
                raise InvalidInput(f"{server} and {local} exclude each other: a server has its own")
            from canon_service.cli.remote import Remote

            return closing(Remote(url, self.api_key or os.environ.get("CANON_API_KEY")))
        from canon_service.cli.local import Local

        return closing(Local(database_url, cluster))


@dataclass
class Store(Place):
    """Where the collections are."""

    database_url: DatabaseUrl = None

    def open(self, cluster: str | None = None) -> closing[Backend]:
        return self._open(self.database_url, cluster)
