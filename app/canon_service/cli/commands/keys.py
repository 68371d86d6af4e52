"""API keys. No route makes one, so these commands need the database itself."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Annotated

import msgspec
from typer import Argument, Option, Typer

from canon_core import InvalidInput
from canon_service.cli.declaring import command
from canon_service.cli.options import DatabaseUrl, one_of
from canon_service.cli.output import Output

if TYPE_CHECKING:
    from canon_service.registry.access import ApiKeys

commands = Typer(help="Make, list and revoke a server's API keys.", no_args_is_help=True)


@command(commands)
def create(
    name: Annotated[str, Argument(help="Who or what it is for.")] = "",
    scope: Annotated[
        str, Option(callback=one_of(["read", "write"]), help="read, or write, which also reads.")
    ] = "write",
    database_url: DatabaseUrl = None,
    *,
    output: Output,
) -> None:
    """Make a key and print its secret, once. From the first key on, the server asks for one."""
    with _keys(database_url, create=True) as keys:
        key, secret = keys.create(name, scope)
    if output.answer({**msgspec.to_builtins(key), "secret": secret}):
        output.line(secret)
        output.remark(f"made the {scope} key {key.id}; its secret cannot be shown again")


@command(commands, "list")
def list_keys(database_url: DatabaseUrl = None, *, output: Output) -> None:
    """List the keys, revoked or not."""
    with _keys(database_url) as keys:
        found = msgspec.to_builtins(keys.list())
    if output.json:
        output.values(found)
    elif found:
        output.table(["id", "name", "scope", "created", "revoked"], (k.values() for k in found))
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
    with _keys(database_url) as keys:
        key = keys.revoke(id)
    if output.answer(msgspec.to_builtins(key)):
        output.line(f"revoked the key {key.id}")


@contextmanager
def _keys(database_url: str | None, create: bool = False) -> Iterator["ApiKeys"]:
    from canon_service.cli.local import Local

    if os.environ.get("CANON_URL") and not (database_url or os.environ.get("CANON_DATABASE_URL")):
        raise InvalidInput(
            "keys are not managed through CANON_URL: give the server's database as --database-url"
        )
    with closing(Local(database_url)) as backend:
        yield backend.registry(create).keys
