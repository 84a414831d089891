import pytest

from mapsmt.execution.inline import InlineExecutor
from mapsmt.execution.residents import Residents


@pytest.fixture(scope="package")
def residents():
    kept = Residents()
    yield kept
    kept.close()


@pytest.fixture
def inline(monkeypatch, residents):
    """All tasks run in this process, on one solver, which is quicker."""

    class Warm(InlineExecutor):
        def __init__(self):
            super().__init__()
            self._residents = residents

        def close(self):
            pass

    for module in ("project.schedule", "fixing.selection"):
        monkeypatch.setattr(f"mapsmt.{module}.open_executor", lambda *_, **__: Warm())
