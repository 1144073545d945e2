import pytest

import gsched


@pytest.fixture
def read(write):
    return lambda text, **options: gsched.read(write("a.csv", text), **options)
