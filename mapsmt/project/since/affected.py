"""Which files of a run a change can affect."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from mapsmt.core.options import Options
from mapsmt.core.report import Note
from mapsmt.frontend.discovery import Found
from mapsmt.frontend.families import FAMILIES, SUFFIXES, family_of
from mapsmt.frontend.files.changes import Changes, names_of, placed
from mapsmt.frontend.files.reading import suffix


class Affected(NamedTuple):
    files: list[Found]
    notes: list[Note]
    """Why all files are, if that is so."""


def affected(
    files: Sequence[Found], changes: Changes, ways: Sequence[Options], steering: Iterable[str]
) -> Affected:
    """`ways` are the options under which a file may be read, and `steering` the files that bear on
    every verdict."""
    causes = dict(changes.boundless)
    causes |= {p: "this has changed" for each in steering for p in names_of(each) & changes.files}
    if causes:
        notes = (
            Note(f"{cause}, so --since leaves out no file", os.path.relpath(path))
            for path, cause in sorted(causes.items())
        )
        return Affected(list(files), list(notes))
    in_sight = [placed(file.path) for file in files if _is_in_sight(file, changes)]
    hit: set[str] = set()
    for family in FAMILIES if changes.files else ():
        if own := {path for path in in_sight if family_of(path) is family}:
            hit |= family.affected(own, changes, ways)

    def is_affected(file: Found) -> bool:
        if not _is_in_sight(file, changes):
            return True
        return placed(file.path) in hit or any(map(changes.touches, names_of(file.path)))

    return Affected(list(filter(is_affected, files)), [])


def _is_in_sight(file: Found, changes: Changes) -> bool:
    """What is no file has an error to report, and git cannot vouch for what lies outside."""
    if not os.path.isfile(file.path) or suffix(file.path) not in SUFFIXES:
        return False
    real = os.path.realpath(file.path)
    return changes.covers(real) and not (file.named and changes.is_ignored(real))
