"""The one JSON loader: integers stay exact, and NaN, infinities and deep nesting are refused."""

import json
import operator
import re
from array import array
from itertools import accumulate, compress
from typing import Any, NoReturn, TypeAlias

import msgspec

from canon_core.errors import InvalidInput, TooLarge
from canon_core.formats.records import DEFAULT_OPTIONS, AtLine, within
from canon_core.limits import Limits

JsonText: TypeAlias = str | bytes | msgspec.Raw

# All that a msgspec decoder raises for bad text.
DECODE_ERRORS = (msgspec.DecodeError, UnicodeError, RecursionError)

_MEMBERS = msgspec.json.Decoder(dict[str, msgspec.Raw])
_STEPS = bytes.maketrans(b"[{]},", b"\x01\x01\xff\xff\x00")
_IS_COMMA = bytes(byte == ord(",") for byte in range(256))
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{},"'))
_CONSTANT = re.compile(rb'"(?>[^"\\]|\\.)*+"?|(NaN|-?Infinity)')
_STRING = re.compile(rb'"[^"]*"?')


def load_json(text: JsonText, limits: Limits = DEFAULT_OPTIONS.limits) -> Any:
    """The value of a JSON text. Raises InvalidInput, naming line and column, or TooLarge."""
    try:
        return load(as_bytes(text).removeprefix(b"\xef\xbb\xbf"), limits)
    except AtLine as fault:
        raise within(f"line {fault.line}", fault.error) from None


def load(text: JsonText, limits: Limits) -> Any:
    """As `load_json`, but a fault of syntax is raised as AtLine."""
    data = as_bytes(text)
    brackets = data.count(b"[") + data.count(b"{")
    if brackets > limits.nesting and _depth(data) > limits.nesting:
        raise _too_deep(limits)
    try:
        return msgspec.json.decode(data)
    except RecursionError:
        raise _too_deep(limits) from None
    except (msgspec.DecodeError, UnicodeError) as error:
        _explain(data, error)


def members(text: JsonText) -> dict[str, msgspec.Raw] | None:
    """The members of an object, each still as text; None if `text` is no JSON object."""
    try:
        return _MEMBERS.decode(text)
    except DECODE_ERRORS:
        return None


def with_nulls(text: str) -> bytes:
    """The text with null for each NaN, which is how Python writes a data frame's missing value."""
    return _CONSTANT.sub(lambda found: b"null" if found[1] == b"NaN" else found[0], as_bytes(text))


def count_items(text: JsonText, enough: int) -> int:
    """The length of a well-formed array or object, without decoding it; 0 if under `enough`."""
    data = as_bytes(text)
    if data.count(b",") < enough:
        return 0
    skeleton = _skeleton(data)[1:-1]
    for flat in (b"{,}", b"[,]", b"{,,}", b"[,,]"):  # the usual items, at the speed of a copy
        skeleton = skeleton.replace(flat, b"")
    depths = accumulate(array("b", skeleton.translate(_STEPS)))
    return sum(map(operator.not_, compress(depths, skeleton.translate(_IS_COMMA)))) + 1


def as_bytes(text: JsonText) -> bytes:
    return text.encode("utf-8", "surrogatepass") if isinstance(text, str) else bytes(text)


def dump(value: object) -> str:
    return msgspec.json.encode(value).decode()


def kind_of(value: object) -> str:
    """What JSON calls the type of `value`, for messages."""
    kinds = {dict: "an object", list: "an array", str: "text", bool: "a boolean"}
    return "null" if value is None else kinds.get(type(value), "a number")


def _too_deep(limits: Limits) -> TooLarge:
    return TooLarge(
        f"JSON nesting is deeper than the limit of {limits.nesting}; "
        'write a deep tree as Newick or as node-link JSON with "root", which have no such limit'
    )


def _depth(data: bytes) -> int:
    steps = _skeleton(data).translate(_STEPS, b",")
    return max(accumulate(array("b", steps)), default=0)


def _skeleton(data: bytes) -> bytes:
    """The brackets and commas that stand outside strings."""
    if b"\\" in data:
        data = data.replace(b"\\\\", b"").replace(b'\\"', b"")
    return _STRING.sub(b"", data.translate(None, _NOT_STRUCTURE).replace(b'""', b""))


def _explain(data: bytes, error: Exception) -> NoReturn:
    """Python's own decoder is slower, but it says more about what is wrong and where."""
    if isinstance(error, msgspec.ValidationError):
        raise InvalidInput("invalid JSON: a number is infinite or too long to read") from None
    try:
        json.loads(data.decode(), parse_int=len)
    except UnicodeError:
        raise InvalidInput("invalid JSON: the text is not UTF-8") from None
    except json.JSONDecodeError as fault:
        cause = fault.msg.removesuffix(" at").removesuffix(" starting")
        raise AtLine(fault.lineno, f"invalid JSON at column {fault.colno}: {cause}") from None
    except RecursionError:
        pass
    if constant := next((found for found in _CONSTANT.finditer(data) if found[1]), None):
        cause = f"invalid JSON: {constant[1].decode()} is not a finite number; write null"
        raise AtLine(data.count(b"\n", 0, constant.start()) + 1, cause) from None
    raise InvalidInput("invalid JSON: a \\u escape is a lone surrogate") from None
