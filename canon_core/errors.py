"""Everything the library raises on purpose.

CanonError
├── InvalidInput      the input is malformed, or an option makes no sense for it
│   └── Unsupported   the input is well formed, but no key could represent it faithfully
├── TooLarge          a size limit was passed
└── BudgetExceeded    the time ran out; nothing is known about the answer
"""

from typing import ClassVar


class CanonError(Exception):
    """`str(error)` names the cause and the place; `code` is stable, for programs to test."""

    code: ClassVar[str] = "error"


class InvalidInput(CanonError, ValueError):
    code = "invalid_input"


class Unsupported(InvalidInput):
    code = "unsupported"


class TooLarge(CanonError):
    code = "too_large"


class BudgetExceeded(CanonError, TimeoutError):
    code = "budget_exceeded"
    advice = ""  # what may help, with which the message ends
