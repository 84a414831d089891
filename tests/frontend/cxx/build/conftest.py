import os

import pytest

from mapsmt.core.options import Options
from mapsmt.frontend.cxx.build.flags import Assembly
from mapsmt.frontend.cxx.build.plan import builds_of
from mapsmt.frontend.cxx.dialects import cuda


@pytest.fixture
def plan(project):
    """Writes a repository, and gives the builds of one of its files."""

    def builds(files, path="k.cu", **options):
        for name, text in {path: "", **files}.items():
            if name in files or not os.path.exists(name):
                project.write(name, text)
        text = (project.root / path).read_text()
        return builds_of(path, Assembly(text), Options(**options), cuda.PRELUDE.serves)

    return builds
