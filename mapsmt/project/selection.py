"""Which files a run checks, and what it says of those that it passes over."""

from __future__ import annotations

import glob
import os
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from mapsmt.core.report import Note, Since, Unsupported
from mapsmt.frontend.discovery import Found, Survey, discover, is_foreign
from mapsmt.frontend.families import SUFFIXES, family_of
from mapsmt.frontend.files.reading import suffix
from mapsmt.frontend.files.repository import lies_in
from mapsmt.frontend.files.unsupported_languages import unsupported_in
from mapsmt.frontend.files.vendored import vendored_root
from mapsmt.project.settings import Settings


class Selection(NamedTuple):
    files: list[Found]
    notes: list[Note]
    unsupported: tuple[Unsupported, ...]
    since: Since | None = None


def select(
    paths: Sequence[str], settings: Settings, filtering: bool, exclude: Sequence[str] = ()
) -> Selection:
    """With `filtering`, the named files are those that have changed. They and the files that
    include them are treated as if they were found in a folder.

    `exclude` are patterns besides those of the settings.
    """
    survey, is_excluded = Survey(), Exclusion(paths, settings, exclude)
    found = discover(paths, survey=survey)
    unsupported, unread = unsupported_in(path for path in survey.files if not is_excluded(path))
    if filtering:
        changed = [each.path for each in found if each.named and os.path.isfile(each.path)]
        includers = (path for each in changed for path in family_of(each).dependants(each))
        more = [path for path in includers if suffix(path) in SUFFIXES]
        own = (f.path for f in discover([*paths, *more]) if not is_foreign(f.path))
        found = [Found(path, not os.path.isfile(path)) for path in own if not vendored_root(path)]
    places = {os.path.abspath(note.file) for each in unsupported for note in each.kernels}

    def is_wanted(file: Found) -> bool:
        """A folder is listed to be reported as empty, which one with such kernels is not."""
        if os.path.isdir(file.path):
            return not any(lies_in(place, os.path.abspath(file.path)) for place in places)
        return file.named or not is_excluded(file.path)

    files = list(filter(is_wanted, found))
    with_a_report = {file.path for file in files}
    notes = [note for note in survey.notes if not is_excluded(note.file)]
    notes += (note for note in unread if note.file not in with_a_report)
    return Selection(files, notes, unsupported)


def narrowed(
    selection: Selection, revision: str, paths: Sequence[str], settings: Settings,
    given: Mapping[str, Any], baseline: str | None,
) -> Selection:  # fmt: skip
    """Less the files that no change since `revision` can affect."""
    from mapsmt.frontend.files.changes import Changes
    from mapsmt.project.since.affected import affected
    from mapsmt.project.since.steering import steering_files

    changes = Changes(paths, revision)
    ways = [settings.resolve(given, table) for table in (None, *settings.launches)]
    steering = steering_files(changes, paths, settings, given.get("config"), baseline)
    files, notes = affected(selection.files, changes, ways, steering)
    kept = set(files)
    unaffected = tuple(file.path for file in selection.files if file not in kept)
    since = Since(revision=revision, unaffected=unaffected)
    return Selection(files, notes + selection.notes, selection.unsupported, since)


class Exclusion:
    """A flag's pattern starts from the folder of the settings, as theirs do, and from the working
    folder; or for a file outside that, from the checked folder."""

    def __init__(self, paths: Sequence[str], settings: Settings, patterns: Sequence[str]) -> None:
        self._settings, self._patterns, self._here = settings, patterns, os.getcwd()
        self._folders = [os.path.abspath(path) for path in paths if os.path.isdir(path)]

    def __call__(self, path: str) -> bool:
        return self._settings.excludes(path) or any(self._fits(path, p) for p in self._patterns)

    def _fits(self, path: str, pattern: str) -> bool:
        whole = os.path.abspath(path)
        near = [folder for folder in (self._here, *self._folders) if lies_in(whole, folder)]
        roots = [*near[:1], *[self._settings.root] * bool(self._settings.path)]
        forms = dict.fromkeys((root, pattern) for root in roots)
        if "/" in pattern.rstrip("/"):  # it may be absolute, or begin with `..`
            forms[os.sep, os.path.normpath(os.path.join(glob.escape(self._here), pattern))] = None
        return any(Settings(root=root).matches(path, form) for root, form in forms)
