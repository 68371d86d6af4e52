"""The tree of commands."""

from typing import Annotated

import typer

from canon_service.cli.commands import (
    backups,
    collections,
    files,
    history,
    keys,
    lookups,
    papers,
    rekey,
    searches,
    serve,
    structures,
)

application = typer.Typer(
    help="Exact, permanent keys for graphs, molecules and trees, and a registry of them.",
    epilog="Exit codes: 0 done or yes, 1 no, 2 refused, 3 undecided, 4 some records failed, "
    "5 unavailable, 6 access denied.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode="markdown",
    context_settings={"help_option_names": ["--help", "-h"]},
)
for module in structures, files, lookups, searches, history, rekey, papers, serve, backups:
    application.add_typer(module.commands)
application.add_typer(collections.collections, name="collections", rich_help_panel=lookups.PANEL)
application.add_typer(collections.structures, name="structures", rich_help_panel=lookups.PANEL)
application.add_typer(history.submissions, name="submissions", rich_help_panel=lookups.PANEL)
application.add_typer(keys.commands, name="keys", rich_help_panel=serve.PANEL)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        from canon_core import engine

        print(f"canon {version('canon-index')} ({engine.NAME} engine)")
        raise typer.Exit


@application.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    pass
