"""Node ids from JSON, made hashable without losing their type."""

from collections.abc import Hashable
from typing import Any

from canon_core.errors import InvalidInput
from canon_core.labels import decode_label, encode_label


class JsonId:
    """An id that Python cannot hash (an object) or would take for 1 or 0 (a boolean).

    It is no dataclass, because encoders would write its field and never call `json_id`.
    """

    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text

    def __eq__(self, other: object) -> bool:
        return isinstance(other, JsonId) and self.text == other.text

    def __hash__(self) -> int:
        return hash(self.text)

    def __repr__(self) -> str:
        return self.text


def node_id(value: Any) -> Hashable:
    """The id for a JSON value: text and numbers stay as they are, and arrays become tuples."""
    if type(value) is int or type(value) is str:
        return value
    if value is None:
        raise InvalidInput("a node id is missing or null")
    try:
        encode_label(value)
    except InvalidInput as error:
        raise InvalidInput(str(error).replace("a label", "an id")) from None
    return _hashable(value)


def json_id(node: object) -> Any:
    """The JSON value of an id. It also serves as an encoder's hook for unknown types."""
    if isinstance(node, JsonId):
        return decode_label(node.text)
    return [json_id(item) for item in node] if isinstance(node, tuple) else node


def _hashable(value: Any) -> Hashable:
    if isinstance(value, list | tuple):
        return tuple(map(_hashable, value))
    if isinstance(value, bool) or not isinstance(value, Hashable):
        return JsonId(encode_label(value))
    return value
