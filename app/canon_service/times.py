"""Times as they are stored: whole microseconds since 1970, UTC."""

from datetime import UTC, datetime, timedelta
from time import time_ns

from canon_core.errors import InvalidInput

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)


def now() -> int:
    return time_ns() // 1000


def to_datetime(microseconds: int) -> datetime:
    return _EPOCH + microseconds * _MICROSECOND


def from_datetime(time: datetime) -> int:
    """A time with no zone is taken as UTC."""
    try:
        time = time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
    except OverflowError:
        raise InvalidInput(f"the time {time.isoformat()} is out of range") from None
    return (time - _EPOCH) // _MICROSECOND
