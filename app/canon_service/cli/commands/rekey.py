"""Moving a collection to another scheme, or to other settings."""

from contextlib import closing
from typing import Annotated

from typer import Argument, Option, Typer

from canon_core.schemes import SCHEMES
from canon_service.cli.commands.collections import Settings
from canon_service.cli.commands.lookups import PANEL
from canon_service.cli.connection import RegistryConnection
from canon_service.cli.declaring import command
from canon_service.cli.options import Cluster
from canon_service.cli.output import Json, Output, counted
from canon_service.cli.status import Status

commands = Typer()


@command(commands, panel=PANEL)
def rekey(
    old: Annotated[str, Argument(help="The collection to read. It stays as it is.")],
    new: Annotated[str, Argument(help="The collection to fill.")],
    *,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Show what would merge and split, and write nothing.")
    ] = False,
    settings: Settings,
    output: Output,
    connection: RegistryConnection,
    cluster: Cluster = None,
    scheme: Annotated[
        int,
        Option(
            envvar="CANON_SCHEME",
            metavar="NUMBER",
            min=min(SCHEMES),
            max=max(SCHEMES),
            help="The scheme of the new collection.",
        ),
    ] = max(SCHEMES),
) -> Status:
    """Fill a new collection from every submission of an old one. Run it again to resume.

    Settings that are not given are the old one's. Exits with 4 if a submission cannot be keyed.
    """
    fields = settings.for_request() | {"from": old, "dry_run": dry_run}
    summary: Json = {}
    with connection.open(cluster) as backend:
        size = backend.collection(old)["count"]
        batches = backend.rekey(new, fields)
        with output.bar.showing("Rekeying", "structures") as bar, closing(batches):
            for lines in batches:
                bar.done += len(lines)
                bar.fraction = bar.done / max(size, bar.done, 1)
                summary = lines[-1].get("summary", summary) if lines else summary
                if output.json:
                    output.values(lines)
                else:
                    _print_changes(output, lines)
    if not output.json:
        output.line(
            f"{counted(summary['structures'], 'structure')}: {summary['merged']:,} merged, "
            f"{summary['split']:,} split, {counted(summary['errors'], 'error')}"
        )
        if dry_run:
            output.remark("this was a dry run: nothing was written")
    return Status.PARTIAL if summary["errors"] else Status.OK


def _print_changes(output: Output, lines: list[Json]) -> None:
    for line in lines:
        name = f" {line['name']}" if line.get("name") else ""
        if "error" in line:
            output.remark(f"error: id {line['old_id']}{name}: {line['error']['detail']}")
        elif "change" in line:
            verb = "merges into" if line["change"] == "merged" else "splits off as"
            output.line(f"id {line['old_id']}{name} {verb} id {line['id']}")
