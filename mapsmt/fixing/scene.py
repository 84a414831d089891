"""What a check was made with, which the checks of its fixes share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from mapsmt.fixing.files import Files
from mapsmt.processes.interruption import Interruption
from mapsmt.project.selection import Exclusion
from mapsmt.project.settings import Settings


class Scene:
    """Make it before the check, so that it can tell which files have changed since."""

    def __init__(
        self, paths: Sequence[str], settings: Settings, given: Mapping[str, Any],
        exclude: Sequence[str], *, writing: bool, stop: Interruption | None = None,
    ) -> None:  # fmt: skip
        self.settings, self.given, self.writing = settings, given, writing
        self.files = Files(paths, Exclusion(paths, settings, exclude), writing)
        self.stop = stop or Interruption()
