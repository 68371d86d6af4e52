"""The screens of a collection's structures, in memory."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from canon_core.substructure import SCREEN_BITS

_WORDS = SCREEN_BITS // 64
_FEW = 500  # so few that comparing whole screens is quicker than going word by word


class Screens:
    def __init__(self) -> None:
        self._count = 0
        self._ids = np.empty(0, np.int64)
        self._words = np.empty((_WORDS, 0), np.uint64)  # a column for each structure

    def __len__(self) -> int:
        return self._count

    def extend(self, ids: Sequence[int], features: Sequence[bytes]) -> None:
        start, end = self._count, self._count + len(ids)
        if end > len(self._ids):
            more = end + start // 4 - len(self._ids)
            self._ids = np.pad(self._ids, (0, more))
            self._words = np.pad(self._words, ((0, 0), (0, more)))
        self._ids[start:end] = ids
        self._words[:, start:end] = (
            np.frombuffer(b"".join(features), np.uint64).reshape(-1, _WORDS).T
        )
        self._count = end

    def passing(self, screen: bytes, after: int) -> NDArray[np.int64]:
        """The ids past `after`, in order, of the structures that have every bit of `screen`."""
        wanted = np.frombuffer(screen, np.uint64)
        first, *others = np.argsort(np.bitwise_count(wanted))[::-1]  # the fullest reject the most
        left = np.flatnonzero(self._words[first, : self._count] & wanted[first] == wanted[first])
        for word in others:
            if len(left) <= _FEW:
                left = left[(self._words[:, left].T & wanted == wanted).all(axis=1)]
                break
            left = left[self._words[word].take(left) & wanted[word] == wanted[word]]
        ids = self._ids[left]
        return np.unique(ids[ids > after])
