"""Shared by the tests and the docstrings' examples."""

import pytest

import tests.environment  # noqa: F401

_SLOW_FILES = "tests/test_install.py", "tests/components/", "tests/cli/", "tests/study/"


@pytest.fixture(autouse=True)
def _figure_1_for_docstrings(doctest_namespace):
    from tests.graphs import FIGURE_1, preference_of

    doctest_namespace["figure_1"] = preference_of(FIGURE_1)


def pytest_collection_modifyitems(items):
    """Each file goes to whichever worker is free. With the slow ones first, both end together."""
    items.sort(key=lambda item: not item.nodeid.startswith(_SLOW_FILES))
