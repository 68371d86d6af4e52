"""What a door lends to an operation: the registry, and somewhere to run each kind of step."""

from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, ParamSpec, Protocol, TypeVar

from msgspec import Raw

from canon_core.limits import Limits
from canon_service.registry import Registry, SettingsChanged
from canon_service.registry.models import Registration
from canon_service.stored import Keyed, Plan

Result = TypeVar("Result")
Arguments = ParamSpec("Arguments")

_ATTEMPTS = 5


class Caller(Protocol):
    def __call__(self, call: Callable[..., Result], /, *arguments: Any) -> Awaitable[Result]: ...


class Writer(Protocol):
    def __call__(
        self, collection: str, call: Callable[..., Result], /, *arguments: Any
    ) -> Awaitable[Result]: ...


class Computer(Protocol):
    """Runs `job(timeout=...)` on `sources`; `inline` if it checks its deadline often."""

    def __call__(
        self,
        job: Callable[..., Result],
        sources: Sequence[Raw | str],
        timeout: float | None,
        inline: bool,
        /,
    ) -> Awaitable[Result]: ...


class Context(NamedTuple):
    """Where the steps run: a server has threads and workers for them, a command just waits.

    `probe` is for a read of a few rows by index, `read` for a page, and `read_long` for an answer
    of any length. `scheme` is the number in the request's prefix; a collection that exists keeps
    its own. `by` is whom the history names.
    """

    registry: Registry
    scheme: int
    limits: Limits
    compute: Computer
    probe: Caller
    read: Caller
    read_long: Caller
    write: Writer
    register: Callable[[Plan, Keyed, str, str | None], Awaitable[Registration]]
    by: str | None


def retrying(
    step: Callable[Arguments, Awaitable[Result]],
) -> Callable[Arguments, Awaitable[Result]]:
    """Take the steps again if the collection changed while they were computing."""

    async def attempts(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        for _ in range(_ATTEMPTS - 1):
            with suppress(SettingsChanged):
                return await step(*arguments, **keywords)
        return await step(*arguments, **keywords)

    return attempts
