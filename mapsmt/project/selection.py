"""Which files a run checks, and what it says of those that it passes over."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import NamedTuple

from mapsmt.core.report import Note, Unsupported
from mapsmt.frontend.build.discovery import LANGUAGES, Found, Survey, discover, is_foreign, suffix
from mapsmt.frontend.build.includers import affected_by
from mapsmt.frontend.build.repository import lies_in
from mapsmt.frontend.build.unsupported_languages import unsupported_in
from mapsmt.frontend.build.vendored import vendored_root
from mapsmt.project.settings import Settings


class Selection(NamedTuple):
    files: list[Found]
    notes: list[Note]
    unsupported: tuple[Unsupported, ...]


def select(paths: Sequence[str], settings: Settings, filtering: bool) -> Selection:
    """With `filtering`, the named files are those that have changed. They and the files that
    include them are treated as if they were found in a folder."""
    survey = Survey()
    found = discover(paths, survey=survey)
    unsupported = unsupported_in(path for path in survey.files if not settings.excludes(path))
    if filtering:
        changed = [each.path for each in found if each.named and os.path.isfile(each.path)]
        includers = (path for each in changed for path in affected_by(each))
        more = [path for path in includers if suffix(path) in LANGUAGES]
        own = (f.path for f in discover([*paths, *more]) if not is_foreign(f.path))
        found = [Found(path, not os.path.isfile(path)) for path in own if not vendored_root(path)]
    places = {os.path.abspath(note.file) for each in unsupported for note in each.kernels}

    def is_wanted(file: Found) -> bool:
        """A folder is listed to be reported as empty, which one with such kernels is not."""
        if os.path.isdir(file.path):
            return not any(lies_in(place, os.path.abspath(file.path)) for place in places)
        return file.named or not settings.excludes(file.path)

    notes = [note for note in survey.notes if not settings.excludes(note.file)]
    return Selection(list(filter(is_wanted, found)), notes, unsupported)
