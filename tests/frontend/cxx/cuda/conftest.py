import pytest

from mapsmt.core.options import Options
from mapsmt.frontend.cxx.loading import load


@pytest.fixture
def read(project):
    """Loads CUDA text as the file `k.cu` of a scratch repository."""

    def read_text(text, **options):
        project.write("k.cu", text)
        return load("k.cu", Options(**options))

    return read_text
