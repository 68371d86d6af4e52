"""Run the service."""

from typing import Annotated

from typer import Option, Typer

from canon_service.cli.declaring import command
from canon_service.cli.options import DatabaseUrl, given

commands = Typer()
PANEL = "Service"


@command(commands, panel=PANEL)
def serve(
    host: Annotated[str | None, Option(help="The address; by default 127.0.0.1.")] = None,
    port: Annotated[int | None, Option(min=0, max=65535, help="By default 8000.")] = None,
    database_url: DatabaseUrl = None,
    workers: Annotated[int | None, Option(min=1, help="Server processes; by default 1.")] = None,
    allow_anonymous: Annotated[
        bool, Option("--allow-anonymous", help="Serve beyond loopback with no API keys.")
    ] = False,
) -> None:
    """Migrate the database, then serve the API and the console.

    Each option is also CANON_* in the environment, such as CANON_PORT.
    """
    from canon_service.api import server
    from canon_service.settings import Settings

    flags = given(
        host=host,
        port=port,
        database_url=database_url,
        workers=workers,
        allow_anonymous=allow_anonymous or None,
    )
    server.serve(Settings(**flags))
