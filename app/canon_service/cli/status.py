"""Exit codes. Scripts rely on them, so none ever changes its meaning."""

from enum import IntEnum


class Status(IntEnum):
    OK = 0
    NO = 1  # they differ, it was not found, or `verify` found a problem
    REFUSED = 2  # bad usage or input, no such collection, a conflict
    UNDECIDED = 3  # the time ran out, or an inexact method proved nothing
    PARTIAL = 4  # some records failed, and the rest were done
    UNAVAILABLE = 5  # the database, server, cluster or disk failed
    DENIED = 6
    FAULT = 70  # Python's own code for a crash is 1, which would read as "they differ"
    BROKEN_PIPE = 141


_BY_CODE = {
    "budget_exceeded": Status.UNDECIDED,
    "busy": Status.UNAVAILABLE,
    "unavailable": Status.UNAVAILABLE,
    "newer_database": Status.UNAVAILABLE,
    "unauthorized": Status.DENIED,
    "forbidden": Status.DENIED,
    "error": Status.FAULT,
    "internal_error": Status.FAULT,
    "worker_died": Status.FAULT,
}


def status_of_error(code: str) -> Status:
    return _BY_CODE.get(code, Status.REFUSED)


def status_of_verdict(verdict: bool | None) -> Status:
    return {True: Status.OK, False: Status.NO, None: Status.UNDECIDED}[verdict]
