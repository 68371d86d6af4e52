"""For each fragment, the structures of a collection that have it, in memory."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from canon_service.stored import FRAGMENT_RECORD

_RECORD = np.dtype([("fragment", "<u8"), ("count", "<u4")])
assert _RECORD.itemsize == FRAGMENT_RECORD.size


class _Segment(NamedTuple):
    """The structures with `fragments[i]` are at the places `places[starts[i] : starts[i + 1]]`."""

    fragments: NDArray[np.uint64]
    starts: NDArray[np.intp]
    places: NDArray[np.uint32]

    @classmethod
    def of_pairs(cls, fragments: NDArray[np.uint64], places: NDArray[np.uint32]) -> "_Segment":
        order = np.argsort(fragments, kind="stable")
        distinct, starts = np.unique(fragments[order], return_index=True)
        return cls(distinct, np.append(starts, len(order)), places[order])

    def joined(self, later: "_Segment") -> "_Segment":
        each = [np.repeat(part.fragments, np.diff(part.starts)) for part in (self, later)]
        return self.of_pairs(np.concatenate(each), np.concatenate([self.places, later.places]))

    def lists(self, wanted: NDArray[np.uint64]) -> list[NDArray[np.uint32]]:
        starts = self.starts[self.fragments.searchsorted(wanted, "left")].tolist()
        ends = self.starts[self.fragments.searchsorted(wanted, "right")].tolist()
        return [self.places[start:end] for start, end in zip(starts, ends, strict=True)]


class Postings:
    """New structures make a new segment, and segments of like size are joined, so few remain."""

    def __init__(self) -> None:
        self._ids = np.empty(0, np.int64)
        self._sizes = np.empty(0, np.int32)  # how many distinct fragments each has
        self._segments: list[_Segment] = []

    def __len__(self) -> int:
        return len(self._ids)

    def extend(self, ids: Sequence[int], features: Sequence[bytes]) -> None:
        sizes = np.array([len(blob) // _RECORD.itemsize for blob in features], np.int32)
        places = np.arange(len(self), len(self) + len(ids), dtype=np.uint32).repeat(sizes)
        segment = _Segment.of_pairs(np.frombuffer(b"".join(features), _RECORD)["fragment"], places)
        while self._segments and len(self._segments[-1].places) <= 2 * len(segment.places):
            segment = self._segments.pop().joined(segment)
        self._segments.append(segment)
        self._ids, self._sizes = np.append(self._ids, ids), np.append(self._sizes, sizes)

    def having(self, fragment: int, after: int) -> NDArray[np.int64]:
        """The ids past `after`, in order, of the structures that have a fragment."""
        ids = self._ids[self._places([fragment])]
        return np.unique(ids[ids > after])

    def most_similar(self, fragments: Sequence[int], k: int) -> list[tuple[int, float]]:
        """Up to `k` ids and their Tanimoto coefficients, the highest and then the oldest first."""
        shared = np.bincount(self._places(fragments), minlength=len(self))
        scores = shared / np.maximum(self._sizes + (len(fragments) - shared), 1)
        least = np.partition(scores, -k)[-k] if k < len(self) else 0
        best = np.flatnonzero(scores >= least if least else scores > 0)
        best = best[np.lexsort((self._ids[best], -scores[best]))[:k]]
        return list(zip(self._ids[best].tolist(), scores[best].tolist(), strict=True))

    def _places(self, fragments: Sequence[int]) -> NDArray[np.intp]:
        wanted = np.array(fragments, np.uint64)
        lists = [found for segment in self._segments for found in segment.lists(wanted)]
        return np.concatenate([np.empty(0, np.uint32), *lists], dtype=np.intp)
