"""What one reading of a build file finds, under one choice of its options."""

from __future__ import annotations

import glob
import os
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import islice

from mapsmt.frontend.build.command_line import Flags
from mapsmt.frontend.build.doubt import UNKNOWN, plain
from mapsmt.frontend.build.generated import Generated
from mapsmt.frontend.build.repository import reaches
from mapsmt.frontend.build.stamps import Stamps

TOOLKIT = "13.0"
"""The version of CUDA that a build file is told it has."""
MAX_TEXT = 1_000_000
"""A value that grows longer than this is taken to be unknown."""

MALFORMED = (LookupError, ValueError, TypeError, ArithmeticError, OSError, re.error)
"""What a reader meets in a command with faulty arguments. That command is lost."""

_MAX_STEPS = 300_000
_CHARACTERS_IN_A_STEP = 100
_MAX_MATCHES = 20_000
_COMPILED = (".cu", ".cuh", ".hip", ".cpp", ".cc", ".cxx", ".c")


class OutOfStepsError(Exception):
    """A build file goes on for too long. What it has said so far stands."""


class Recipe:
    def __init__(self, file: str, choices: Mapping[str, str], stamps: Stamps) -> None:
        self.file, self.choices, self.stamps = file, choices, stamps
        self.folder = os.path.dirname(file)
        self.compiled: dict[str, list[Flags]] = defaultdict(list)
        """By the real path of the source."""
        self.generated: dict[str, Generated] = {}
        self.offers: dict[tuple[str, str], None] = {}
        """Other values of options, which would have made a condition come out differently."""
        self.entered: set[str] = {self.folder}
        """The folders whose build files were read."""
        self._steps = 0

    def step(self, characters: int = 0) -> None:
        """Count one step, which handles that much text."""
        self._steps += 1 + characters // _CHARACTERS_IN_A_STEP
        if self._steps > _MAX_STEPS:
            raise OutOfStepsError

    def offer(self, name: str, value: str) -> None:
        if name not in self.choices:
            self.offers[name, value] = None

    def compiles(self, sources: Iterable[str], folder: str, flags: Flags) -> None:
        for source in map(plain, sources):
            if source.endswith(_COMPILED) and UNKNOWN not in source:
                self.compiled[os.path.realpath(os.path.join(folder, source))].append(flags)

    def reaches(self, path: str) -> bool:
        """Whether a path is the project's. What else the machine holds has no say in a verdict."""
        return reaches(self.file, path)

    def matches(self, pattern: str, folder: str) -> list[str]:
        """The paths that a wildcard stands for; relative to `folder` if it is."""
        pattern = plain(pattern)
        fixed = os.path.join(folder, pattern)
        while glob.has_magic(fixed.removeprefix(folder)):
            fixed = os.path.dirname(fixed)
        # A variable that came out empty would have the whole machine searched.
        if UNKNOWN in pattern or not self.reaches(os.path.realpath(fixed)):
            return []
        self.stamps.note(fixed)
        before, deep, after = pattern.partition("**")
        if not deep or glob.has_magic(before.removeprefix(folder)):
            found = glob.iglob(pattern, root_dir=folder)
            return sorted(islice(found, _MAX_MATCHES))
        paths: list[str] = []
        for inner, folders, _ in os.walk(fixed):  # which, unlike `glob`, follows no link
            self.step()
            folders[:] = [name for name in folders if not name.startswith(".")]
            start = os.path.join(before, os.path.relpath(inner, fixed), "").removesuffix("./")
            names = glob.iglob(after.lstrip("/") or "*", root_dir=inner)
            paths += (start + name for name in names)
        return sorted(paths)
