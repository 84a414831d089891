"""The entries of all the files of a run, and which of them the report holds.

A kernel in a header comes from each file that includes it. What is reported depends on the files
and their order alone, and never on which was loaded first.
"""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace

from mapsmt.core.errors import ContradictionError
from mapsmt.core.report import KernelReport, Note, Verdict
from mapsmt.frontend.instance_budget import Function, Instance
from mapsmt.project.entries import Checked, Entry, Opened, undecided


class Ledger:
    def __init__(self) -> None:
        self.files: dict[int, Opened] = {}
        self.read: set[str] = set()
        """The real paths of all the files that were read, headers among them."""
        self._launching: defaultdict[Instance, set[int]] = defaultdict(set)
        self._making: defaultdict[Function, set[int]] = defaultdict(set)
        self._guessing: defaultdict[Function, set[int]] = defaultdict(set)
        self._places: set[tuple[str, int]] = set()
        self._reported: dict[Hashable, int] = {}
        """The file under which each thing is reported."""

    def add(self, file: int, opened: Opened) -> None:
        self.files[file] = opened
        self.read.update(opened.files)
        self._note(file, opened.entries)

    def fill_in(self, file: int, entries: list[Entry]) -> None:
        """With the instances of templates that had none."""
        made, own = defaultdict(list), self.files[file]
        for entry in entries:
            made[entry.function].append(entry)
        replaced = set(made)
        own.entries = [
            each
            for old in own.entries
            for each in (made.pop(old.function, []) if old.function in replaced else [old])
        ]
        self._note(file, entries)

    def _note(self, file: int, entries: list[Entry]) -> None:
        for entry in entries:
            self._places.add((entry.function.file, entry.function.line))
            if entry.is_in_use:
                self._launching[entry.instance].add(file)
            if entry.standing == "own":
                self._making[entry.function].add(file)
            if entry.standing in ("own", "guessed"):
                self._guessing[entry.function].add(file)

    def prune(self) -> None:
        """Once all files are loaded: drop what a file merely includes, if another one uses it."""
        for file, opened in self.files.items():
            opened.entries = [e for e in opened.entries if not self._is_superfluous(file, e)]

    def _is_superfluous(self, file: int, entry: Entry) -> bool:
        if entry.is_in_use or entry.standing == "lost":
            return False
        if entry.standing == "own":
            return bool(self._launching[entry.instance] - {file})
        better = self._making if entry.standing == "guessed" else self._guessing
        return bool(better[entry.function] - {file})

    def entries(self) -> Iterator[Entry]:
        return (entry for opened in self.files.values() for entry in opened.leaves())

    def is_final(self, file: int) -> bool:
        """Whether the file can be reported while others are still being checked."""
        return all(e.checked and not _is_ruled_out(e) for e in self.files[file].leaves())

    def report(self, file: int) -> tuple[Opened, list[Checked]]:
        """The file without what earlier ones have reported. Ask for each file once, in order."""
        opened = self.files[file]
        entries = [
            e
            for e in _telling(_without_spare_doubts(opened))
            if self._is_new(file, (e.instance, e.digest))
        ]
        places = ((note, (os.path.realpath(note.file), note.line)) for note in opened.left_out)
        left_out = [
            note
            for note, place in places
            if place not in self._places and self._is_new(file, place)
        ]
        warnings, kept = list(opened.warnings), []
        possible = self._possible() if any(map(_is_ruled_out, entries)) else set()
        for entry in entries:
            assert entry.checked
            if not _is_ruled_out(entry):
                kept.append(entry.checked)
            elif entry.function in possible:
                warnings.append(_ruling(entry))
            elif entry.stated <= possible:
                kept.append(Checked(_with_no_launch(entry)))
            else:  # what no launch of any kernel meets can only be a mistake
                kept.append(entry.checked)
        return replace(opened, warnings=tuple(warnings), left_out=tuple(left_out)), kept

    def _is_new(self, file: int, key: Hashable) -> bool:
        return self._reported.setdefault(key, file) == file

    def _possible(self) -> set[Function | str]:
        """The functions that keep a launch, and the user's assumptions that one of those meets."""
        left = [e for e in self.entries() if not (e.checked and e.checked.error)]
        return {entry.function for entry in left} | {text for e in left for text in e.stated}


def _is_race_free(entry: Entry) -> bool:
    report = entry.checked and entry.checked.report
    return bool(report and report.verdict is Verdict.RACE_FREE and not report.failures)


def _without_spare_doubts(opened: Opened) -> list[Entry]:
    """A launch in doubt is reported only if it is all that stands between a launch and a proof."""
    entries = list(opened.leaves())
    sure = [entry for entry in entries if not entry.is_doubted]
    made = {(entry.instance, entry.blank.launch) for entry in sure}
    faulty = {(e.instance, e.blank.launch) for e in sure if not _is_race_free(e)}
    return [
        entry
        for entry in entries
        if not entry.is_doubted
        or (key := (entry.instance, entry.blank.launch)) not in made
        or not (key in faulty or _is_race_free(entry))
    ]


def _telling(entries: list[Entry]) -> list[Entry]:
    """A launch as it is written is reported only if it fits no table of the settings, and then not
    to say `race-free` beside their own entry."""

    fitting = {
        (entry.instance, entry.blank.launch)
        for entry in entries
        if entry.as_written and _is_race_free(entry)
        if entry.checked and not entry.checked.report.broken_preconditions
    }
    own = {entry.instance for entry in entries if not (entry.as_written or _is_ruled_out(entry))}
    return [
        entry
        for entry in entries
        if not entry.as_written
        or not (
            (entry.instance, entry.blank.launch) in fitting
            or (entry.instance in own and _is_race_free(entry))
        )
    ]


def _is_ruled_out(entry: Entry) -> bool:
    """With no launch, or with nothing of the user's, a contradiction is the kernel's own error."""
    contradicted = entry.checked and isinstance(entry.checked.error, ContradictionError)
    return bool(contradicted and entry.stated and entry.blank.launch)


def _ruling(entry: Entry) -> Note:
    assert entry.blank.launch
    stated = " && ".join(sorted(entry.stated))
    message = f"this launch of `{entry.blank.name}` cannot meet `{stated}`, and is ruled out"
    return replace(entry.blank.launch, message=message)


def _with_no_launch(entry: Entry) -> KernelReport:
    stated = " && ".join(sorted(entry.stated))
    advice = "state that for other kernels alone, under [kernels.NAME] in the settings"
    return undecided(entry.blank, f"`{stated}` rules out every launch of this kernel ({advice})")
