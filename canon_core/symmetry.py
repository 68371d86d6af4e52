"""The automorphism group of a structure."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from decimal import MAX_EMAX, MAX_PREC, Context, Decimal

from canon_core import engine
from canon_core.deadline import Deadline
from canon_core.levels import Structure, encode
from canon_core.schemes import Scheme, scheme_for


@dataclass(frozen=True, slots=True)
class Automorphisms:
    """The renumberings that leave a structure as it is.

    `order` is exact; `orbits` partition the ids; each generator maps only the ids that it moves.
    """

    order: int
    orbits: list[list[Hashable]]
    generators: list[dict[Hashable, Hashable]]
    warnings: tuple[str, ...] = ()


def automorphisms(
    structure: Structure,
    level: str = "exact",
    *,
    scheme: int | Scheme = 1,
    chiral_flag: str = "absolute",
    salts: Iterable[str] = (),
    timeout: float | None = None,
) -> Automorphisms:
    """The group at `level`. Raises BudgetExceeded after `timeout` seconds."""
    rules, deadline = scheme_for(scheme, chiral_flag, salts), Deadline(timeout)
    encoding = encode(structure, level, rules, deadline)
    graph, ids, count = encoding.graph, encoding.ids, len(encoding.ids)
    group = engine.group(graph, deadline)
    order = group.order
    if count < len(graph.labels):
        # Automorphisms that move auxiliary vertices alone are all the identity to the user.
        pinned = [*map(str, range(count)), *(f"[{label}]" for label in graph.labels[count:])]
        order //= engine.group(graph._replace(labels=pinned), deadline).order
    orbits: dict[int, list[Hashable]] = {}
    for node, least in zip(ids, group.orbits, strict=False):
        orbits.setdefault(least, []).append(node)
    generators = (
        {ids[u]: ids[v] for u, v in moves.items() if u < count} for moves in group.generators
    )
    return Automorphisms(
        order, list(orbits.values()), [moves for moves in generators if moves], encoding.warnings
    )


def decimal(number: int) -> str:
    """`str(number)` without Python's cap on digits, which group orders pass."""
    context = Context(prec=MAX_PREC, Emax=MAX_EMAX)

    def convert(part: int, bits: int) -> Decimal:
        if bits <= 4096:
            return Decimal(part)
        low = bits // 2
        high = context.multiply(convert(part >> low, bits - low), context.power(2, low))
        return context.add(high, convert(part & ((1 << low) - 1), low))

    return f"{convert(number, number.bit_length()):f}"
