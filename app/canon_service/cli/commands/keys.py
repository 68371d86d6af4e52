"""API keys. No route makes one, so these commands need the database itself."""

import os
from contextlib import closing
from typing import TYPE_CHECKING, Annotated

import msgspec
from typer import Argument, Option, Typer

from canon_core import InvalidInput
from canon_service.cli.declaring import command
from canon_service.cli.options import DatabaseUrl, comma_separated, one_of
from canon_service.cli.output import Output

if TYPE_CHECKING:
    from canon_service.cli.local import Local

_NOT_REMOTE = "keys are not managed"

commands = Typer(help="Make, list and revoke a server's API keys.", no_args_is_help=True)


@command(commands)
def create(
    name: Annotated[str, Argument(help="Who or what it is for.")] = "",
    scope: Annotated[
        str,
        Option(
            callback=one_of(["read", "register", "write"]),
            help="read; register, which also adds; or write, which also changes and deletes.",
        ),
    ] = "write",
    collections: Annotated[
        list[str] | None,
        Option(metavar="NAMES", help="The only collections that it may use, with commas."),
    ] = None,
    database_url: DatabaseUrl = None,
    *,
    output: Output,
) -> None:
    """Make a key and print its secret, once. From the first key on, the server asks for one."""
    with own_database(database_url, _NOT_REMOTE) as local:
        registry = local.registry(create=True)
        if registry.is_new:
            output.remark(
                f"warning: created a new, empty database at {registry.place}. If the server uses "
                "another, this key is no use there: give that one as --database-url"
            )
        key, secret = registry.keys.create(name, scope, comma_separated(collections))
    if output.answer({**msgspec.to_builtins(key), "secret": secret}):
        output.line(secret)
        output.remark(f"made the {scope} key {key.id}; its secret cannot be shown again")


@command(commands, "list")
def list_keys(database_url: DatabaseUrl = None, *, output: Output) -> None:
    """List the keys, revoked or not."""
    with own_database(database_url, _NOT_REMOTE) as local:
        found = msgspec.to_builtins(local.registry().keys.list())
    if output.json:
        output.values(found)
    elif found:
        rows = (
            [*{**k, "collections": ",".join(k["collections"] or ["(all)"])}.values()] for k in found
        )
        output.table(["id", "name", "scope", "created", "revoked", "collections"], rows)
    else:
        output.remark("no API keys")


@command(commands)
def revoke(
    id: Annotated[str, Argument(help="As canon keys list shows it.")],
    database_url: DatabaseUrl = None,
    *,
    output: Output,
) -> None:
    """Revoke a key. Revoking the last one does not open the server."""
    with own_database(database_url, _NOT_REMOTE) as local:
        key = local.registry().keys.revoke(id)
    if output.answer(msgspec.to_builtins(key)):
        output.line(f"revoked the key {key.id}")


def own_database(database_url: str | None, refusal: str) -> "closing[Local]":
    """For what no route does. A local database in place of the server's would mislead."""
    from canon_service.cli.local import Local

    if os.environ.get("CANON_URL") and not (database_url or os.environ.get("CANON_DATABASE_URL")):
        raise InvalidInput(
            f"{refusal} through CANON_URL: give the server's database as --database-url"
        )
    return closing(Local(database_url))
