"""A test that asks for one of these fixtures runs once in each scheme, or on each path."""

from functools import partial

import pytest

from canon_core.chem import compiled
from tests.chem import rewriting


@pytest.fixture(params=[1, 2], ids=["m1", "m2"])
def scheme(request):
    return request.param


@pytest.fixture(params=["compiled", "python"])
def each_path(request, monkeypatch):
    """Ordinary molecules bypass the Python rules, unless the kernel is made to decline them."""
    if request.param == "python":
        monkeypatch.setattr(compiled, "parse", lambda source: None)


@pytest.fixture
def key(scheme):
    return partial(rewriting.key, scheme=scheme)


@pytest.fixture
def molblock_key(scheme):
    return partial(rewriting.molblock_key, scheme=scheme)
