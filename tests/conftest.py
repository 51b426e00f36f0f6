import functools

import pytest

from tests.maps import Drawn


@pytest.fixture
def draw(tmp_path):
    return functools.partial(Drawn, tmp_path)
