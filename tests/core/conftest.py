import pytest

from canon_core import engine


@pytest.fixture(params=[1, 2], ids=["g1", "g2"])
def scheme(request):
    return request.param


def pytest_runtest_setup(item):
    if item.get_closest_marker("kernel") and engine.NAME != "kernel":
        pytest.skip("the kernel is not built")
