"""NumPy arrays, tensors and lists as the columns of an IndexedGraph."""

from array import array
from collections.abc import Iterable, Mapping, Set
from typing import Any

import numpy as np
from numpy.typing import NDArray

from canon_core.errors import InvalidInput, TooLarge
from canon_core.labels import NO_LABEL, encode_label

Vertices = NDArray[np.uint32]

MOST_VERTICES = 2**30 - 1  # that the kernel takes
_FEW_LABELS = 1024  # integer labels that span no more than this are looked up in a table
_SCALARS = {int, float, str, type(None)}  # no booleans: as a dictionary's key, True passes for 1


def as_array(name: str, values: Any) -> NDArray[Any]:
    if hasattr(values, "detach"):  # a PyTorch tensor, on any device
        values = values.detach().cpu()
    if hasattr(values, "recordmask") and values.mask.any():
        raise InvalidInput(f"{name} has masked values")
    try:
        return np.asarray(values)
    except (TypeError, ValueError) as error:
        raise InvalidInput(f"{name} is no array: {error}") from None


def vertices(name: str, values: Any) -> Vertices:
    """A flat array of node numbers, which count from 0."""
    numbers = as_array(name, values)
    if numbers.ndim != 1:
        raise InvalidInput(f"{name} must be a flat array, not one of the shape {numbers.shape}")
    if numbers.size:
        kind = numbers.dtype.kind
        if kind not in "iu" and (kind != "f" or (np.floor(numbers) != numbers).any()):
            raise InvalidInput(
                f"{name} must hold whole node numbers, not {numbers.dtype}: for other ids use "
                "Graph(zip(sources, targets)) or Graph.from_pandas"
            )
        if numbers.min() < 0:
            at = numbers.argmin()
            raise InvalidInput(f"{name}[{at}] is {numbers[at]}, but nodes are numbered from 0")
        if numbers.max().item() >= MOST_VERTICES:
            raise TooLarge(
                f"{name} holds the node number {numbers.max()}: if the numbers are ids, and not "
                "places, use Graph(zip(sources, targets))"
            )
    return numbers.astype(np.uint32)


def packed(numbers: Vertices) -> "array[int]":
    column = array("I")
    column.frombytes(np.ascontiguousarray(numbers).view(np.uint8).data)
    return column


def label_texts(name: str, labels: Any, count: int | None) -> list[str]:
    """The text of each label; a row of a table is one label. There must be `count`, if given."""
    if labels is None:
        return [NO_LABEL] * (count or 0)
    if isinstance(labels, str | bytes | Mapping | Set) or not isinstance(labels, Iterable):
        raise InvalidInput(f"{name} must be a list or array of labels, not {type(labels).__name__}")
    if hasattr(labels, "shape"):
        texts = _texts_of_array(name, as_array(name, labels))
    else:
        texts = _texts_of_list(name, list(labels))
    if count is not None and len(texts) != count:
        things = name.removesuffix("_labels")
        raise InvalidInput(f"{name} has {len(texts):,} labels for {count:,} {things}s")
    return texts


def _texts_of_array(name: str, labels: NDArray[Any]) -> list[str]:
    if labels.ndim == 0:
        raise InvalidInput(f"{name} must be a list or array of labels, not a single value")
    if labels.dtype.kind in "mM":  # as a list, some of these would be bare numbers
        raise InvalidInput(f"{name}: a label must be a JSON value, not {labels.dtype}")
    if labels.ndim == 1 and labels.dtype.kind in "iu" and labels.size > _FEW_LABELS:
        least, most = int(labels.min()), int(labels.max())
        if -_FEW_LABELS <= least <= most <= _FEW_LABELS:
            table = np.array([encode_label(n) for n in range(least, most + 1)], dtype=object)
            return table.take(labels.astype(np.intp) - least).tolist()  # type: ignore[no-any-return]
    return _texts_of_list(name, labels.tolist())


def _texts_of_list(name: str, labels: list[Any]) -> list[str]:
    try:
        if _SCALARS.issuperset(map(type, labels)):
            texts = {label: encode_label(label) for label in set(labels)}
            return list(map(texts.__getitem__, labels))
    except InvalidInput:
        pass  # the loop below finds the place
    found = []
    for position, label in enumerate(labels):
        try:
            found.append(encode_label(label))
        except InvalidInput as error:
            raise InvalidInput(f"{name}[{position}]: {error}") from None
    return found
