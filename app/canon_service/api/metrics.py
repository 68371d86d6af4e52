"""Prometheus metrics. With several server processes, each scrape sums them all."""

import os
from functools import cache

from prometheus_client import CollectorRegistry, Counter, Histogram, generate_latest
from prometheus_client.multiprocess import MultiProcessCollector

# prometheus_client reads this variable when it is imported, so it is set before a process starts.
SHARED_DIRECTORY = "PROMETHEUS_MULTIPROC_DIR"

_registry = CollectorRegistry()
_requests = Counter(
    "canon_http_requests", "Requests answered.", ["method", "route", "status"], registry=_registry
)
_durations = Histogram(
    "canon_http_request_duration_seconds",
    "From a request's headers to the end of its answer.",
    ["method", "route"],
    buckets=(0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60, 600),
    registry=_registry,
)
problems = Counter("canon_problems", "Errors answered, by code.", ["code"], registry=_registry)
jobs = Counter(
    "canon_worker_jobs", "Jobs given to a worker process.", ["lane", "outcome"], registry=_registry
)
records = Counter(
    "canon_records", "Records of files, by how they ended.", ["outcome"], registry=_registry
)


def count_request(method: str, route: str, status: int, seconds: float) -> None:
    counter, histogram = _series(method, route, status)
    counter.inc()
    histogram.observe(seconds)


def exposition() -> bytes:
    if SHARED_DIRECTORY not in os.environ:
        return generate_latest(_registry)
    merged = CollectorRegistry()
    MultiProcessCollector(merged)  # type: ignore[no-untyped-call]
    return generate_latest(merged)


@cache
def _series(method: str, route: str, status: int) -> tuple[Counter, Histogram]:
    return _requests.labels(method, route, status), _durations.labels(method, route)
