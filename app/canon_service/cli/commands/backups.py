"""Backups of the whole database. No route gives one, so these commands need the database itself."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

from canon_service.cli.commands.keys import own_database
from canon_service.cli.commands.serve import PANEL
from canon_service.cli.declaring import command
from canon_service.cli.options import DatabaseUrl
from canon_service.cli.output import Output

commands = Typer()


@command(commands, panel=PANEL)
def backup(
    file: Annotated[Path, Argument(help="The SQLite file to write.")],
    overwrite: Annotated[bool, Option("--overwrite", help="Replace it if it exists.")] = False,
    database_url: DatabaseUrl = None,
    *,
    output: Output,
) -> None:
    """Copy all collections, their history and the API keys, even while a server runs.

    From either kind of database, the copy is a SQLite database that opens as it is.
    """
    from canon_service.registry.backup import back_up

    with own_database(database_url, "backups are not made") as local, output.bar.showing("Copying"):
        back_up(local.database_url(), file, overwrite)
    if output.answer({"backup": str(file), "bytes": (size := file.stat().st_size)}):
        output.line(f"wrote {file}, {size:,} bytes")


@command(commands, panel=PANEL)
def restore(
    file: Annotated[Path, Argument(help="A file that canon backup wrote.")],
    database_url: DatabaseUrl = None,
    *,
    output: Output,
) -> None:
    """Fill a new and empty database, of either kind, from a backup."""
    from canon_service.registry import backup

    refusal = "backups are not restored"
    with own_database(database_url, refusal) as local, output.bar.showing("Copying"):
        backup.restore(file, local.database_url(create=True))
    if output.answer({"restored": str(file)}):
        output.line(f"restored {file}")
