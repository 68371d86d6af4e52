"""How a function becomes a command: its shared options, its errors and its exit code."""

import inspect
import os
import sys
import traceback
from collections.abc import Callable
from dataclasses import is_dataclass
from functools import partial
from typing import Any, TypeVar

import typer

from canon_core.errors import CanonError, InvalidInput
from canon_service.cli.output import Output
from canon_service.cli.status import Status, status_of_error

Command = TypeVar("Command", bound=Callable[..., Status | None])


def command(
    group: typer.Typer, name: str | None = None, panel: str | None = None
) -> Callable[[Command], Command]:
    """Add a function to `group`. A parameter that is a dataclass stands for one option a field.

    Fields of one name in several dataclasses are one option, as the last of them declares it.
    """

    def declare(function: Command) -> Command:
        flat: dict[str, inspect.Parameter] = {}
        bundles: dict[str, tuple[Any, list[str]]] = {}
        parameters = inspect.signature(function).parameters
        for parameter in parameters.values():
            members = [parameter]
            if is_dataclass(parameter.annotation):
                members = list(inspect.signature(parameter.annotation).parameters.values())  # type: ignore[arg-type]
                bundles[parameter.name] = parameter.annotation, [m.name for m in members]
            flat |= {member.name: member.replace(kind=member.KEYWORD_ONLY) for member in members}

        def run(**values: Any) -> None:
            output = Output(values.get("json", False))
            arguments = {name: values[name] for name in parameters if name not in bundles}
            for bundle, (kind, names) in bundles.items():
                arguments[bundle] = kind(**{name: values[name] for name in names})
            raise typer.Exit(_status_of(partial(function, **arguments), output))

        run.__signature__ = inspect.Signature([*flat.values()])  # type: ignore[attr-defined]
        run.__annotations__ = {name: parameter.annotation for name, parameter in flat.items()}
        add = group.command(name or function.__name__, help=function.__doc__, rich_help_panel=panel)
        add(run)
        return function

    return declare


def _status_of(work: Callable[[], Status | None], output: Output) -> Status:
    try:
        try:
            return work() or Status.OK
        except CanonError as error:
            return _report(error, output)
        except UnicodeEncodeError as error:  # Python keeps stray bytes in arguments as surrogates
            return _report(InvalidInput(f"{error.object[:80]!a} is not valid UTF-8"), output)
    except OSError as error:
        # Python flushes standard output as it exits, and would complain once more.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return Status.BROKEN_PIPE
        output.remark(f"error: {error}")
        return Status.UNAVAILABLE
    except Exception:
        traceback.print_exc()
        return Status.FAULT


def _report(error: CanonError, output: Output) -> Status:
    output.remark(f"error: {error}")
    if error.code == "unauthorized":
        output.remark("canon takes the key from CANON_API_KEY or --api-key")
    if output.json:
        output.values([{"error": {"code": error.code, "detail": str(error)}}])
    return status_of_error(error.code)
