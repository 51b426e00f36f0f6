"""Shared by the tests and the docstrings' examples."""

import pytest

import tests.environment  # noqa: F401


@pytest.fixture(autouse=True)
def _figure_1_for_docstrings(doctest_namespace):
    from tests.graphs import FIGURE_1, preference_of

    doctest_namespace["figure_1"] = preference_of(FIGURE_1)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Two groups run side by side. The app's tests share one library of cities, so keep to one."""
    for item in items:
        is_apart = any(part in item.nodeid for part in ("routing/", "study/", "test_install"))
        group = "engine" if is_apart else "app"
        item.add_marker(pytest.mark.xdist_group(group))
