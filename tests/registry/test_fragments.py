import random
from functools import partial

import pytest

from canon_service.registry import Conflict
from tests.registry.support import configure, fragment_keys, load, pages, path, register, smiles

pytestmark = pytest.mark.database


def neighbourhoods(word):
    """The fragments of a labelled path at radius 1, worked out on the text."""
    return [
        (centre, *sorted(word[max(i - 1, 0) : i] + word[i + 1 : i + 2]))
        for i, centre in enumerate(word)
    ]


def similar(registry, graph, k):
    plan = registry.plan("c")
    return registry.search.similar(plan, fragment_keys(graph, plan), k)


def test_the_best_k_are_those_of_a_scan(registry):
    rng = random.Random(1)
    words = ["".join(rng.choices("aaabbcd", k=rng.randint(1, 12))) for _ in range(170)]
    lines, _ = load(registry, [path(*word) for word in words[:100]])
    configure(registry, fragment_radius=1)
    lines += load(registry, [path(*word) for word in words[100:150]])[0]
    sets = {line["id"]: set(neighbourhoods(w)) for line, w in zip(lines, words, strict=False)}
    for step, word in enumerate(words[140:]):
        if step % 3 == 1:  # the copy in memory has to follow both of these
            best = similar(registry, path(*word), 1)[0].id
            registry.changes.delete_structure("c", best)
            del sets[best]
        elif step % 3 == 2:
            sets[register(registry, path(*word)).id] = set(neighbourhoods(word))
        query, k = set(neighbourhoods(word)), rng.choice([1, 3, 10, 500])
        scan = sorted((-len(query & s) / len(query | s), id) for id, s in sets.items() if query & s)
        assert [(-m.similarity, m.id) for m in similar(registry, path(*word), k)] == scan[:k]


def test_containment_lists_each_structure_with_its_count(registry):
    configure(registry, fragment_radius=1)
    load(registry, [path(*word) for word in ("xaba", "bab", "ababa", "cabac")])
    plan = registry.plan("c")
    keys = [set(fragment_keys(path(*w), plan)) for w in ("aba", "ab")]
    (b_between_two_a,) = keys[0] - keys[1]
    found = pages(partial(registry.search.containing, plan, b_between_two_a), limit=2)
    assert [(match.id, match.count) for match in found] == [(1, 1), (3, 2), (4, 1)]


def test_molecules_are_ranked_by_what_they_share(registry):
    configure(registry, fragment_radius=1)
    load(registry, b"c1ccccc1 benzene\nCCCCO butanol\nCCCCN amine\n", format="smiles")
    assert [m.names for m in similar(registry, smiles("OCCCCC"), 5)] == [["butanol"], ["amine"]]


def test_a_new_radius_replaces_the_index(registry):
    register(registry, path(*"abc"))
    with pytest.raises(Conflict, match="fragment_radius"):
        similar(registry, path(*"bac"), 1)
    configure(registry, fragment_radius=1)
    assert similar(registry, path(*"bac"), 1) == []
    configure(registry, fragment_radius=0)
    assert similar(registry, path(*"bac"), 1)[0].similarity == 1
    assert similar(registry, path(), 1) == []
    assert configure(registry, fragment_radius=None).fragment_radius is None


def test_a_query_may_have_more_fragments_than_sql_has_parameters(registry):
    configure(registry, fragment_radius=0)
    register(registry, path("a"))
    plan = registry.plan("c")
    keys = fragment_keys(path("a"), plan)
    keys += [f"g1:{i:08x}{0:056}" for i in range(69_999)]
    assert [m.similarity for m in registry.search.similar(plan, keys)] == [1 / 70_000]
