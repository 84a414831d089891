"""The files that bear on every verdict of a run, or on what it accepts."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence

from mapsmt.frontend.files.changes import Changes, placed
from mapsmt.project.settings import Settings, places_for
from mapsmt.solving.config import files_for


def steering_files(
    changes: Changes, paths: Sequence[str], settings: Settings, solvers: str | None,
    baseline: str | None,
) -> Iterator[str]:  # fmt: skip
    """Those in force, and those that may have been."""
    yield from filter(None, (settings.path, baseline, *files_for(solvers)))
    for path in places_for(paths):
        if os.path.relpath(path) == settings.path:
            break
        earlier = changes.earlier_text(placed(path))
        if earlier is None or "mapsmt" in earlier + os.path.basename(path):
            yield path
