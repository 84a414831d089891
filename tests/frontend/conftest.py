import pytest


@pytest.fixture(autouse=True)
def _every_test_in_process(in_process):
    pass
