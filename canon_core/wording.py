"""How messages show a user's values, and the warnings that every way of making a graph shares."""

from collections.abc import Hashable, Iterable, Sequence


def quoted(value: object) -> str:
    """A user's value, safe and short enough for a message."""
    text = repr(value[:61] if isinstance(value, str) else value)
    return text if len(text) <= 62 else text[:58] + "..."


def listed(names: Iterable[Hashable]) -> str:
    shown = sorted(map(quoted, names))
    return ", ".join(shown[:20]) + (f" and {len(shown) - 20:,} more" if len(shown) > 20 else "")


def ignored_attributes(kind: str, seen: Iterable[Hashable], used: Iterable[Hashable]) -> list[str]:
    """A warning if the nodes or the edges, as `kind` says, have attributes that were not used."""
    if ignored := set(seen).difference(used):
        return [
            f"ignored {kind} attributes: {listed(ignored)} (name them in {kind}_labels to "
            "make them count)"
        ]
    return []


def unknown_names(kind: str, seen: Iterable[Hashable], counted: Sequence[str]) -> list[str]:
    """A warning if a label is to be made of attributes that nothing has."""
    if missing := set(counted).difference(seen, ["label"]):
        return [f"{kind}_labels names {listed(missing)}, which no {kind} has"]
    return []


def repeated_edge(source: Hashable, target: Hashable) -> str:
    return (
        f"repeated edges count as parallel edges: {quoted(source)} and {quoted(target)} are joined "
        "more than once"
    )
