"""Shared by the tests and the docstrings' examples."""

import gc

import pytest

import tests.environment  # noqa: F401

_SLOW_FILES = "tests/test_install.py", "tests/browser/", "tests/wellworn/"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Each file goes to whichever worker is free. With the slow ones first, both end together.

    The tests in the town stay together, so that only one worker starts its server.
    """
    for item in items:
        is_in_town = "town" in getattr(item, "fixturenames", ())
        group = "town" if is_in_town else item.nodeid.partition("::")[0]
        item.add_marker(pytest.mark.xdist_group(group))
    items.sort(key=lambda item: not item.nodeid.startswith(_SLOW_FILES))


def pytest_collection_finish():
    """Else each full collection of garbage walks through all that the tests import."""
    gc.freeze()
