"""The published methods as isomorphism tests that never claim more than they can prove."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass

from canon_core.deadline import Deadline
from canon_core.errors import InvalidInput
from canon_core.isomorphism import compare, is_isomorphism, plain_difference
from canon_core.levels import Structure, encode, level_difference
from canon_core.methods import kelley, scott, trofimov
from canon_core.methods.common import check_size
from canon_core.schemes import Scheme, scheme_for

_PUBLISHED = {
    "scott": (scott.match, scott.MAX_VERTICES),
    "kelley": (kelley.match, kelley.MAX_VERTICES),
    "trofimov": (trofimov.match, trofimov.MAX_VERTICES),
}
METHODS = ("exact", *_PUBLISHED)


@dataclass(frozen=True, slots=True)
class Verdict:
    """True comes with a verified `mapping`; False, and None for "cannot tell", with a `reason`."""

    isomorphic: bool | None
    mapping: dict[Hashable, Hashable] | None = None
    reason: str | None = None
    warnings: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        raise TypeError("a Verdict can be undecided: test its `isomorphic` for True, False or None")


def compare_by(
    method: str,
    a: Structure,
    b: Structure,
    level: str = "exact",
    *,
    scheme: int | Scheme = 1,
    chiral_flag: str = "absolute",
    salts: Iterable[str] = (),
    timeout: float | None = None,
) -> Verdict:
    """Whether `a` and `b` are the same at `level`, as far as one of METHODS can prove it.

    Raises TooLarge past the method's size limit, and BudgetExceeded after `timeout` seconds.
    """
    if method not in METHODS:
        raise InvalidInput(f"there is no method {method!r}: use {', '.join(METHODS)}")
    rules = scheme_for(scheme, chiral_flag, salts)
    if method == "exact":
        exact = compare(a, b, level, scheme=rules, timeout=timeout)
        return Verdict(exact.isomorphic, exact.mapping, exact.reason, exact.warnings)

    deadline = Deadline(timeout)
    match, max_vertices = _PUBLISHED[method]
    first, second = encode(a, level, rules, deadline), encode(b, level, rules, deadline)
    check_size(method, first, max_vertices)
    check_size(method, second, max_vertices)
    warnings = (*(f"a: {w}" for w in first.warnings), *(f"b: {w}" for w in second.warnings))
    if reason := level_difference(a, b, level) or plain_difference(first, second):
        return Verdict(False, reason=reason, warnings=warnings)
    if len(first.graph.labels) != len(second.graph.labels):
        reason = f"their encodings at level {level} differ in size"
        return Verdict(False, reason=reason, warnings=warnings)

    different, reason, image = match(first.graph, second.graph, deadline)
    if different:
        return Verdict(False, reason=reason, warnings=warnings)
    # This is Trofimov's Verify.
    if image is None or not is_isomorphism(first.graph, second.graph, image, deadline):
        return Verdict(None, reason=f"{reason}; method exact always decides", warnings=warnings)
    mapping = {node: second.ids[image[u]] for u, node in enumerate(first.ids)}
    return Verdict(True, mapping, warnings=warnings)
