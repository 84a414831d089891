import pytest

from mapsmt.execution.inline import InlineExecutor


@pytest.fixture
def inline(monkeypatch):
    """Even CUDA is read in this process, which is quicker and lets a test change the code."""
    for module in ("project.schedule", "reproducing.campaign"):
        monkeypatch.setattr(f"mapsmt.{module}.open_executor", lambda *_, **__: InlineExecutor())
