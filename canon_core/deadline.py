"""One time budget, shared by all the steps of a call."""

from math import inf
from time import monotonic

from canon_core.errors import BudgetExceeded, InvalidInput


class Deadline:
    __slots__ = ("_end", "_timeout")

    def __init__(self, timeout: float | None = None) -> None:
        self._timeout = inf if timeout is None else _seconds(timeout)
        self._end = monotonic() + self._timeout

    def remaining(self) -> float:
        """Seconds left: infinite without a timeout, negative once it has passed."""
        return self._end - monotonic()

    def check(self) -> None:
        if monotonic() > self._end:
            raise self.exceeded()

    def exceeded(self, advice: str = "") -> BudgetExceeded:
        message = f"no answer within the timeout of {self._timeout:g} s"
        error = BudgetExceeded(f"{message}; {advice}" if advice else message)
        error.advice = advice
        return error


def _seconds(timeout: float) -> float:
    try:
        if timeout > 0:
            return float(timeout)
    except (TypeError, ValueError, ArithmeticError):
        pass
    raise InvalidInput(f"timeout must be a positive number of seconds, not {timeout!r}")
