"""What the registry raises, besides InvalidInput and TooLarge.

CanonError
├── NotFound              no such collection, structure, submission, event or API key
├── Conflict              the request does not fit the collection as it is
│   ├── StaleIndex        another RDKit built the substructure index: a search builds it again
│   └── SettingsChanged   the plan is out of date: get it again, key again, and repeat the call
├── Unavailable           the database is down, full or busy; the call is safe to repeat
└── NewerDatabase         a later release wrote this database, and this one leaves it alone
"""

from canon_core.errors import CanonError


class NotFound(CanonError):
    code = "not_found"


class Conflict(CanonError):
    code = "conflict"


class SettingsChanged(Conflict):
    def __init__(self, message: str = "the collection changed meanwhile: try again") -> None:
        super().__init__(message)


class StaleIndex(Conflict):
    pass


class Unavailable(CanonError):
    code = "unavailable"


class NewerDatabase(CanonError):
    code = "newer_database"


class LongAnswer(Exception):
    """An answer that was wanted whole only if it is short. Users never see this."""
