"""Work of which most is done in this process, a batch at a time, and only the rest by workers."""

from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from itertools import chain
from typing import Any, Generic, TypeAlias, TypeVar

from canon_core.errors import CanonError

Item = TypeVar("Item")
Result = TypeVar("Result")

Mapped: TypeAlias = Generator[tuple[list[Item], list[Result | CanonError]], None, None]


@dataclass(frozen=True, slots=True)
class WithShortcut(Generic[Item, Result]):
    """A function of one item, and a quicker way to the same results for a whole batch.

    `shortcut` gives None for each item that it leaves to `function`, and its results are true. It
    runs outside the workers, so it must keep its own time and memory small.
    """

    function: Callable[[Item], Result]
    shortcut: Callable[[list[Item]], list[Result | None]]

    def __call__(self, item: Item) -> Result:
        return self.function(item)

    def map(
        self,
        batches: Iterator[list[Item]],
        map_rest: Callable[[Iterator[list[Item]]], Mapped[Item, Result]],
        rest_size: int,
    ) -> Mapped[Item, Result]:
        """`map_rest` maps `function` over batches of `rest_size`, and answers even empty ones."""
        with closing(self._tried(batches)) as tried:
            for items, results in tried:
                if not all(results):
                    yield from _completed(chain([(items, results)], tried), map_rest, rest_size)
                    return
                yield items, results

    def _tried(
        self, batches: Iterator[list[Item]]
    ) -> Generator[tuple[list[Item], list[Any]], None, None]:
        """A thread takes the shortcut through the next batch while the caller uses this one."""
        started: deque[tuple[list[Item], Future[list[Result | None]]]] = deque()
        with ThreadPoolExecutor(1, "shortcut") as thread:
            for batch in chain(batches, [None]):
                if batch:
                    started.append((batch, thread.submit(self.shortcut, batch)))
                if len(started) > bool(batch):
                    items, future = started.popleft()
                    yield items, future.result()


def _completed(
    tried: Iterator[tuple[list[Item], list[Any]]],
    map_rest: Callable[[Iterator[list[Item]]], Mapped[Item, Result]],
    rest_size: int,
) -> Mapped[Item, Result]:
    """The results in order, each as soon as the gaps before it are filled."""
    held: list[Item] = []
    known: list[Any] = []

    def rests() -> Iterator[list[Item]]:
        for items, results in tried:
            held.extend(items)
            known.extend(results)
            rest = [item for item, result in zip(items, results, strict=True) if result is None]
            # An empty batch is passed on too, since the workers read only a few batches ahead.
            yield from (rest[at : at + rest_size] for at in range(0, len(rest) or 1, rest_size))

    with closing(map_rest(rests())) as mapped:
        for _, late in mapped:
            gaps = (place for place, result in enumerate(known) if result is None)
            for result in late:
                known[next(gaps)] = result
            if ready := next(gaps, len(known)):
                batch = held[:ready], known[:ready]
                del held[:ready], known[:ready]
                yield batch
