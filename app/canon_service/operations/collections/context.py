"""What a door lends to an operation: the registry, and somewhere to run each kind of step."""

from collections.abc import Awaitable, Callable, Sequence
from typing import Any, NamedTuple, Protocol, TypeVar

from msgspec import Raw

from canon_core.limits import Limits
from canon_service.registry import Registry

Result = TypeVar("Result")


class Caller(Protocol):
    def __call__(self, call: Callable[..., Result], /, *arguments: Any) -> Awaitable[Result]: ...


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

    `probe` is for a read of a few rows by index, and `read` for any other. `scheme` is the number
    in the request's prefix; a collection that exists keeps its own.
    """

    registry: Registry
    scheme: int
    limits: Limits
    compute: Computer
    probe: Caller
    read: Caller
    write: Caller
