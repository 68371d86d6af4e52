import pytest

from tests.registry.support import load, look_up, ndjson, path, register, verify

pytestmark = pytest.mark.database


def test_nameless_repeats_are_counted_and_leave_the_names_as_they_were(registry):
    register(registry, path(1), 'the "only" name')
    register(registry, path(2), "a")
    register(registry, path(2), "b")
    register(registry, path(3))
    for start in 0, 2:
        numbers = start, start, start + 1
        repeats = [{"graph": path(v), "metadata": {"n": n}} for v in range(5) for n in numbers]
        load(registry, ndjson(repeats))
    found = [look_up(registry, path(v))[0] for v in range(5)]
    assert [match.names for match in found] == [[], ['the "only" name'], ["a", "b"], [], []]
    groups = registry.duplicates("c").items
    assert sorted(group.submissions for group in groups) == [4, 4, 5, 5, 6]
    assert verify(registry)[-1]["problems"] == 0
