"""Labels as canonical text: two JSON values are equal exactly when their texts are.

The text is what a trace shows and what orders the colours, so all of this belongs to scheme g1.
"""

import json
import math
import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any
from unicodedata import normalize

from canon_core.errors import InvalidInput

NO_LABEL = ""
MAX_DEPTH = 100

# Strings written without quotes: none holds trace syntax or can be read as another JSON value.
BARE_NAME = re.compile(r"(?!-[0-9])[A-Za-z_=#+~@-][A-Za-z0-9_=#+~@.-]*")
_KEYWORDS = frozenset({"true", "false", "null"})


def encode_label(value: object) -> str:
    """The canonical text of a JSON value. Raises InvalidInput for anything else."""
    if value is None:
        return NO_LABEL
    if isinstance(value, str):
        return _short_string(value) if len(value) <= 64 else _string(value)
    return _json(value, 0)


def decode_label(text: str) -> Any:
    """The value that `encode_label` wrote as `text`."""
    if text == NO_LABEL:
        return None
    return text if _is_bare(text) else json.loads(text)


def select_label(attributes: Mapping[Any, object], names: Sequence[str]) -> object:
    """The label made of the attributes that count: one gives its value, several an object."""
    if len(names) == 1:
        return attributes.get(names[0])
    return {name: attributes[name] for name in names if attributes.get(name) is not None} or None


def _is_bare(text: str) -> bool:
    return text not in _KEYWORDS and BARE_NAME.fullmatch(text) is not None


def _string(value: str) -> str:
    text = _normal(value)
    return text if _is_bare(text) else _quote(text)


_short_string = lru_cache(maxsize=4096)(_string)


def _normal(value: str) -> str:
    try:
        value.encode()
    except UnicodeEncodeError:
        raise InvalidInput(f"the label {value[:40]!a} holds a lone surrogate") from None
    # A subclass, such as an enum, must not bring its own formatting along.
    return normalize("NFC", str.__str__(value))


def _quote(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _json(value: object, depth: int) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int):
        try:
            return int.__repr__(value)
        except ValueError:
            raise InvalidInput("an integer label has more digits than Python converts") from None
    if isinstance(value, float):
        if not math.isfinite(value):
            raise InvalidInput(f"a label must be a finite number, not {value}")
        return str(int(value)) if value.is_integer() else float.__repr__(value)
    if isinstance(value, str):
        return _quote(_normal(value))
    if value is None:
        return "null"
    if depth >= MAX_DEPTH:
        raise InvalidInput(f"a label is nested more than {MAX_DEPTH} deep")
    if isinstance(value, list | tuple):
        return "[" + ",".join(_json(item, depth + 1) for item in value) + "]"
    if isinstance(value, Mapping):
        return _object(value, depth + 1)
    if hasattr(value, "tolist"):  # NumPy scalars and arrays
        return _json(value.tolist(), depth + 1)
    raise InvalidInput(f"a label must be a JSON value, not {type(value).__name__}")


def _object(value: Mapping[Any, object], depth: int) -> str:
    members: dict[str, str] = {}
    for key, item in value.items():
        if not isinstance(key, str):
            raise InvalidInput(f"the keys of a label must be text, not {key!r}")
        name = _normal(key)
        if name in members:
            raise InvalidInput(f"a label has the key {name!r} twice, in two Unicode spellings")
        members[name] = _json(item, depth)
    return "{" + ",".join(f"{_quote(name)}:{members[name]}" for name in sorted(members)) + "}"
