"""The shapes of edges, as cubic Bézier curves from the rim of one vertex to the rim of another."""

from cmath import rect
from collections.abc import Collection, Sequence
from math import pi
from typing import NamedTuple

RADIUS = 16  # of a vertex

_DIRECTIONS = [rect(1, pi * (step / 8 - 1 / 2)) for step in range(16)]  # the first points up


class Curve(NamedTuple):
    start: complex
    pull_start: complex
    pull_end: complex
    end: complex

    @property
    def middle(self) -> complex:
        return (self.start + 3 * self.pull_start + 3 * self.pull_end + self.end) / 8


def arc(start: complex, end: complex, place: int, count: int) -> Curve:
    """Number `place` of the `count` edges between two vertices, which fan out."""
    side = 1j * unit(end - start) * (1 if (start.real, start.imag) < (end.real, end.imag) else -1)
    bend = side * (place - (count - 1) / 2) * min(24, 90 / count)
    a, b = (2 * start + end) / 3 + bend, (start + 2 * end) / 3 + bend
    return Curve(start + RADIUS * unit(a - start), a, b, end + RADIUS * unit(b - end))


def loop(centre: complex, place: int, taken: Collection[complex]) -> Curve:
    """Number `place` of a vertex's loops, which nest on the side farthest from those `taken`."""
    free = freest(_DIRECTIONS, taken)
    out, back, reach = free * rect(1, -0.6), free * rect(1, 0.6), 62 + 24 * min(place, 5)
    return Curve(
        *(centre + step for step in (RADIUS * out, reach * out, reach * back, RADIUS * back))
    )


def freest(steps: Sequence[complex], taken: Collection[complex], enough: float = 2) -> complex:
    """The first of `steps` that points `enough` away from all those `taken`, or else the best."""

    def room(step: complex) -> float:
        return min([enough, *(abs(unit(step) - unit(other)) for other in taken)])

    return max(steps, key=room)


def unit(vector: complex) -> complex:
    return vector / abs(vector) if vector else 1
