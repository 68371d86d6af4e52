"""Arithmetic on points and directions in space."""

from collections.abc import Sequence
from math import hypot

Vector = Sequence[float]


def sign_of(value: float, least: float) -> int:
    return 1 if value > least else -1 if value < -least else 0


def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def unit(a: Vector, least: float = 0.0) -> Vector:
    length = hypot(*a)
    return [part / length for part in a] if length > least else (0.0, 0.0, 0.0)


def volume(a: Vector, b: Vector, c: Vector) -> float:
    cross = a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
    return dot(cross, c)
