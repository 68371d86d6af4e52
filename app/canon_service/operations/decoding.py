"""From a JSON body and query options to a typed request, with errors that name the place."""

from codecs import BOM_UTF8, BOM_UTF16_BE, BOM_UTF16_LE
from collections.abc import Collection, Sequence
from contextlib import suppress
from difflib import get_close_matches
from functools import cache
from typing import Any, TypeVar

import msgspec
from msgspec import Raw, inspect

from canon_core.errors import CanonError, InvalidInput, TooLarge
from canon_core.formats import load_json
from canon_core.limits import Limits
from canon_service.operations.requests import NULL

AnyRequest = TypeVar("AnyRequest", bound=msgspec.Struct)
Options = Sequence[tuple[str, str]]

_FIELDS = msgspec.json.Decoder(dict[str, Raw])
_STRUCTURE_FIELDS = frozenset({"nodes", "edges", "links", "children"})
_MOST_NAMED = 20
# Version 0.1 had none of these, so it ignored a field such as `salt` or `created`. /v1 still does.
_LATER_FIELDS = frozenset(
    """chiral_flag salts related indexes output output_name header sheet source_column
    target_column graph_column name_column""".split()  # noqa: SIM905
)


class MalformedBody(InvalidInput):
    code = "malformed_body"


def decode_request(
    kind: type[AnyRequest], body: bytes, options: Options, limits: Limits, version: int = 2
) -> tuple[AnyRequest, list[str]]:
    """The request that `body` and the `options` of a query make, and warnings about both.

    `version` is the number in the prefix of its route.
    """
    if not options:
        try:
            return msgspec.json.decode(body, type=kind), []
        except (msgspec.DecodeError, ValueError, RecursionError):
            pass  # the slower way below forgives what it can and explains the rest
    known = _field_types(kind)
    fields = _body_fields(body, limits) | _option_fields(options, known)
    if "graph" in known and not _STRUCTURE_FIELDS.isdisjoint(fields):
        # Node-link JSON has a "graph" of its own, which must not be taken for the structure.
        raise InvalidInput('the structure belongs in the field `graph`: send {"graph": {...}}')
    if "variant" in fields and version > 1:  # to ignore it would give two compounds one key
        raise InvalidInput("`variant` belongs in the structure, beside its `format` and `data`")
    warnings = unknown_fields(fields, known, _LATER_FIELDS if version == 1 else ())
    kept = _without_nulls(kind, {name: fields[name] for name in fields if name in known})
    try:
        return msgspec.json.decode(msgspec.json.encode(kept), type=kind), warnings
    except (msgspec.DecodeError, ValueError) as error:
        raise InvalidInput(_explain(str(error), known)) from None


def unknown_fields(
    names: Collection[str], known: Collection[str], never_meant: Collection[str] = ()
) -> list[str]:
    """Warnings that the `names` which are not `known` were ignored.

    Raises InvalidInput for one that seems to stand for a known field that was not given: answering
    at another level than the one meant would be a wrong answer.
    """
    unknown = [name[:80] for name in names if name not in known][:_MOST_NAMED]
    unused = [name for name in known if name not in names and name not in never_meant]
    for name in unknown:
        meant = get_close_matches(name.lower(), unused, n=1, cutoff=0.8)
        meant += [field for field in unused if name.startswith(f"{field}_")]
        if meant:
            raise InvalidInput(f"unknown field {name!r}: did you mean {meant[0]!r}?")
    warnings = [f"the field {name!r} was ignored" for name in unknown]
    if warnings:
        warnings[-1] += f"; this route takes {', '.join(sorted(known)) or 'no fields'}"
    return warnings


def refuse_ignored(warnings: Sequence[str]) -> None:
    """For a request that destroys: a field such as `dry_run` may have been meant to limit that."""
    if warnings:
        said = "; ".join(warnings).replace(" was ignored", " is unknown")
        raise InvalidInput(f"nothing was done: {said}")


def _body_fields(body: bytes, limits: Limits) -> dict[str, Raw]:
    body = body.removeprefix(BOM_UTF8)
    try:
        if body.startswith((BOM_UTF16_LE, BOM_UTF16_BE)):  # as PowerShell saves a file
            body = body.decode("utf-16").encode()
        return _FIELDS.decode(body) if body else {}
    except msgspec.ValidationError:
        raise InvalidInput('the body must be a JSON object, such as {"graph": ...}') from None
    except (msgspec.DecodeError, ValueError, RecursionError) as error:
        cause = str(error)
    try:
        load_json(body, limits=limits)  # for its better message
    except TooLarge:
        raise
    except CanonError as error:
        cause = str(error)
    raise MalformedBody(f"the body: {cause}")


def _option_fields(options: Options, known: dict[str, inspect.Type]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, text in options:
        kind = known.get(name)
        if isinstance(kind, inspect.CollectionType):
            fields.setdefault(name, []).extend(_items(text))
        elif isinstance(kind, inspect.BoolType | inspect.IntType | inspect.FloatType):
            fields[name] = _value(text.lower())
        elif isinstance(kind, inspect.RawType | inspect.StructType):
            fields[name] = _value(text)
        else:
            fields[name] = text
    return fields


def _value(text: str) -> object:
    """`text` as JSON, or else as it is, for validation to refuse by name."""
    try:
        return load_json(text)
    except CanonError:
        return text


def _items(text: str) -> list[Any]:
    """A list in a query has commas between its items, or is JSON, whose items may hold them."""
    if isinstance(items := _value(text), list):
        return items
    return [item for item in text.split(",") if item]


def _without_nulls(kind: type[msgspec.Struct], fields: dict[str, Any]) -> dict[str, Any]:
    """Generated clients write null for whatever is unset."""
    kept = {}
    for name, value in fields.items():
        inner = _field_types(kind).get(name)
        if isinstance(inner, inspect.StructType) and isinstance(value, Raw):
            with suppress(msgspec.DecodeError, ValueError):  # validation names it
                value = _without_nulls(inner.cls, _FIELDS.decode(value))
        if value != NULL or name not in _optional_fields(kind):
            kept[name] = value
    return kept


def _explain(message: str, known: dict[str, inspect.Type]) -> str:
    cause, _, place = message.rpartition(" - at `$.")
    if not cause:
        return message.replace("Object missing required field", "the request needs the field")
    place = place.removesuffix("`")
    kind = known.get(place)
    if isinstance(kind, inspect.LiteralType):
        cause += f": use {', '.join(map(str, kind.values))}"
    elif isinstance(kind, inspect.StructType):
        cause += f": its fields are {', '.join(_field_types(kind.cls))}"
    return f"{place}: {cause}"


@cache
def _field_types(kind: type[msgspec.Struct]) -> dict[str, inspect.Type]:
    struct = inspect.type_info(kind)
    assert isinstance(struct, inspect.StructType)
    return {field.encode_name: _plain(field.type) for field in struct.fields}


@cache
def _optional_fields(kind: type[msgspec.Struct]) -> frozenset[str]:
    """Those for which null has no meaning of its own."""
    fields = msgspec.structs.fields(kind)
    return frozenset(f.name for f in fields if not f.required and f.default is not msgspec.UNSET)


def _plain(kind: inspect.Type) -> inspect.Type:
    """`kind` without its documentation and its alternative of null."""
    if isinstance(kind, inspect.Metadata):
        return _plain(kind.type)
    return _plain(kind.types[0]) if isinstance(kind, inspect.UnionType) else kind
