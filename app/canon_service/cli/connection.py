"""The options that choose a backend: this machine, or a server."""

import os
from contextlib import closing
from dataclasses import dataclass
from typing import Annotated

from typer import Option

from canon_core.errors import InvalidInput
from canon_service.cli.backend import Backend
from canon_service.cli.options import WHERE, DatabaseUrl, SchemeNumber


@dataclass
class Connection:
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
    scheme: SchemeNumber = 1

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

            return closing(
                Remote(url, self.api_key or os.environ.get("CANON_API_KEY"), self.scheme)
            )
        from canon_service.cli.local import Local

        return closing(Local(database_url, cluster, self.scheme))


@dataclass
class RegistryConnection(Connection):
    """Where the collections are."""

    database_url: DatabaseUrl = None

    def open(self, cluster: str | None = None) -> closing[Backend]:
        return self._open(self.database_url, cluster)
