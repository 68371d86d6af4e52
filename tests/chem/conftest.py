"""A test that asks for one of these fixtures runs once in each scheme."""

from functools import partial

import pytest

from tests.chem import rewriting


@pytest.fixture(params=[1, 2], ids=["m1", "m2"])
def scheme(request):
    return request.param


@pytest.fixture
def key(scheme):
    return partial(rewriting.key, scheme=scheme)


@pytest.fixture
def molblock_key(scheme):
    return partial(rewriting.molblock_key, scheme=scheme)
