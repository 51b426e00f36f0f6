"""Shared by the tests and the docstrings' examples."""

import pytest

import tests.environment  # noqa: F401

_IN_THE_APP = "tests/components/", "tests/cli/test_prepare", "tests/server/traffic/test_guards"
_WITHOUT_THE_LIBRARY = "test_studies.py", "test_lessons.py"


@pytest.fixture(autouse=True)
def _figure_1_for_docstrings(doctest_namespace):
    from tests.graphs import FIGURE_1, preference_of

    doctest_namespace["figure_1"] = preference_of(FIGURE_1)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests share a library of cities, or a server that shows it, only within the group "app".

    Each other file goes to whichever worker is free.
    """
    for item in items:
        file = item.nodeid.partition("::")[0]
        is_app = file.startswith(_IN_THE_APP) and not file.endswith(_WITHOUT_THE_LIBRARY)
        item.add_marker(pytest.mark.xdist_group("app" if is_app else file))
