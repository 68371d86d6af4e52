"""The keys of many structures at once, in batches and on several threads."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import closing
from itertools import islice
from threading import Event
from time import perf_counter
from typing import Any

from canon_core import compiled
from canon_core.canonical import canonize
from canon_core.chem import Molecule
from canon_core.chem.levels.salt_list import check_salts
from canon_core.conversion.lookalikes import is_table
from canon_core.deadline import Deadline
from canon_core.engine import out_of_time
from canon_core.errors import CanonError, InvalidInput
from canon_core.formats import ReadOptions, Record, parse_source
from canon_core.formats.catalogue import CATALOGUE, format_named
from canon_core.formats.graphs import plain
from canon_core.formats.records import DEFAULT_OPTIONS, VARIANT_FIELD, within
from canon_core.formats.tables.contents import continues_smiles
from canon_core.formats.text.jsontext import dump
from canon_core.graph import Graph
from canon_core.levels import Structure, encode, levels_of
from canon_core.schemes import Scheme, scheme_for

# A batch grows until it takes this many seconds: long enough to hide the cost of a call and of
# handing it to a thread, and short enough that threads share hard work evenly.
_BATCH_SECONDS = 0.01
_MOST_ITEMS = 2048
_LIMITS = DEFAULT_OPTIONS.limits

_Results = list[str | CanonError]


def canonical_keys(
    items: Iterable[Structure | Record | str | bytes],
    level: str = "exact",
    *,
    scheme: int | Scheme = 1,
    format: str = "smiles",
    threads: int | None = None,
    on_error: Callable[[CanonError], object] | None = None,
    chiral_flag: str = "absolute",
    salts: Iterable[str] = (),
    timeout: float | None = None,
) -> Iterator[str | None]:
    """The key of each Graph, Molecule, Record or text of `format`, in order.

    Each is what `canonize` gives, but no warning is reported. A bad item raises a CanonError that
    starts with its place, counted from 0; with `on_error`, that is called instead, and the key is
    None. `timeout` is for each item. Without `threads`, there is one for each processor.

    `items` is read only a little ahead, and only in the caller's thread.
    """
    if isinstance(items, str | bytes | Mapping) or is_table(items):
        raise InvalidInput(f"expected a list of structures or texts, not {type(items).__name__}")
    if not isinstance(items, Iterable):
        raise InvalidInput(f"expected a list, not {type(items).__name__}: for one, use canonize")
    if threads is not None and (type(threads) is not int or threads < 1):
        raise InvalidInput(f"threads must be 1 or more, not {threads!r}")
    job = _Job(level, scheme_for(scheme, chiral_flag, salts), format_named(format), timeout)
    return _in_order(_results(job, iter(items), threads or usable_cores()), on_error)


class _Job:
    """How to key one batch, which any thread may do."""

    def __init__(self, level: str, scheme: Scheme, format: str, timeout: float | None) -> None:
        if level not in levels_of(scheme):
            raise InvalidInput(f"there is no level {level!r}: use {', '.join(levels_of(scheme))}")
        Deadline(timeout)  # refuses a bad timeout before any work is done
        check_salts(scheme)
        self.batch_size = 1
        self.abandoned = Event()
        self._level, self._scheme, self._format = level, scheme, format
        self._timeout = None if timeout is None else float(timeout)

    def run(self, items: list[Any]) -> _Results:
        start = perf_counter()
        molecules = CATALOGUE[self._format].molecules
        prefix = self._scheme.molecule_prefix if molecules else self._scheme.graph_prefix
        texts = _single_records(self._format, items)
        results, names = self._compiled(texts, prefix)
        for place, name in names.items() if self._format == "smiles" else ():
            if continues_smiles(str(texts[place]).split(maxsplit=1)[0], name):
                results[place] = None
        if not all(results):
            self._finish(items, results)
        fitting = int(len(items) * _BATCH_SECONDS / max(perf_counter() - start, 1e-9))
        self.batch_size = max(1, min(fitting, 4 * len(items), _MOST_ITEMS))
        return results

    def _finish(self, items: list[Any], results: list[Any]) -> None:
        """Fill in the results that the compiled readers have not given."""
        graphs: dict[int, Graph] = {}
        encoded = []
        for place in [place for place, key in enumerate(results) if not key]:
            try:
                if results[place] is False:
                    raise self._out_of_time()
                structure = self._structure(items[place])
                if isinstance(structure, Graph):
                    encoded.append(encode(structure, self._level, self._scheme, Deadline()).graph)
                    graphs[place] = structure
                else:
                    self._check()
                    results[place] = self._key(structure)
            except CanonError as error:
                results[place] = error
        keys, _ = self._compiled(encoded, self._scheme.graph_prefix)
        for (place, graph), key in zip(graphs.items(), keys, strict=True):
            results[place] = self._out_of_time() if key is False else key
            if key is None:
                results[place] = self._key(graph)

    def _out_of_time(self) -> CanonError:
        return out_of_time(self._scheme, Deadline(self._timeout))

    def _compiled(self, items: list[Any], prefix: str) -> tuple[list[Any], dict[int, str]]:
        format = "json" if self._format == "ndjson" else self._format
        how = format, self._level, self._scheme, _LIMITS, f"{prefix}:", self._timeout
        return compiled.keys(items, *how, check=self._check)[:2]

    def _key(self, structure: Structure) -> str | CanonError:
        try:
            return canonize(structure, self._level, scheme=self._scheme, timeout=self._timeout).key
        except CanonError as error:
            return error

    def _structure(self, item: object) -> Structure:
        if isinstance(item, Graph | Molecule):
            return item
        if isinstance(item, Record):
            return item.structure
        if not isinstance(item, str | bytes):
            raise InvalidInput(
                f"expected a Graph, a Molecule or text, not {type(item).__name__}: convert it with "
                "one of their from_ methods"
            )
        try:
            text = item.decode() if isinstance(item, bytes) else str.__str__(item)
            source = dump({"format": self._format, "data": text})
        except UnicodeError:
            raise InvalidInput("the text is not valid Unicode") from None
        return parse_source(source, ReadOptions(scheme=self._scheme)).structure

    def _check(self) -> None:
        if self.abandoned.is_set():
            raise CancelledError


def _single_records(format: str, items: list[Any]) -> list[Any]:
    """Each text as it would be cut from a file; None for all that may not be exactly one record."""
    if format == "sdf":
        return [item if isinstance(item, str) and _is_one_drawing(item) else None for item in items]
    texts = [item.strip() if isinstance(item, str) else "\n" for item in items]
    lines = [None if "\n" in text or "\r" in text else text for text in texts]
    return [line and _graph_in(line) for line in lines] if format in ("json", "ndjson") else lines


def _graph_in(line: str) -> str | bytes:
    """A line of JSON is a graph, or has one beside its name."""
    parts = plain.usual_line(line)
    return bytes(parts.graph) if parts and not parts.metadata else line


def _is_one_drawing(text: str) -> bool:
    """Whether SD text is one record, with no field that counts."""
    is_one = text.count("M  END") == 1 and "$$$$" not in text.rstrip().removesuffix("$$$$")
    return is_one and VARIANT_FIELD not in text


def _results(job: _Job, items: Iterator[object], threads: int) -> Generator[_Results, None, None]:
    """Each batch's results. Threads start only once there has been work enough to repay them."""
    pool: ThreadPoolExecutor | None = None
    running: deque[Future[_Results]] = deque()
    start = perf_counter()
    try:
        while True:
            batch, failure = _next_batch(items, job.batch_size)
            if batch and pool:
                running.append(pool.submit(job.run, batch))
            elif batch:
                yield job.run(batch)
                if threads > 1 and perf_counter() - start > _BATCH_SECONDS / 4:
                    pool = ThreadPoolExecutor(threads, "canonical_keys")
            ended = not batch or failure is not None
            while len(running) > (0 if ended else 2 * threads):
                yield running.popleft().result()
            if failure:
                raise failure
            if ended:
                return
    finally:
        job.abandoned.set()
        if pool:
            pool.shutdown(wait=False, cancel_futures=True)


def _next_batch(items: Iterator[object], size: int) -> tuple[list[object], Exception | None]:
    """If the iterator fails, the items that it gave before that still get their keys."""
    batch: list[object] = []
    try:
        batch.extend(islice(items, size))
    except Exception as failure:
        return batch, failure
    return batch, None


def _in_order(
    batches: Generator[_Results, None, None], on_error: Callable[[CanonError], object] | None
) -> Iterator[str | None]:
    place = 0
    with closing(batches):
        for results in batches:
            for result in results:
                if isinstance(result, str):
                    yield result
                elif on_error is None:
                    raise within(f"item {place}", result)
                else:
                    on_error(within(f"item {place}", result))
                    yield None
                place += 1


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
