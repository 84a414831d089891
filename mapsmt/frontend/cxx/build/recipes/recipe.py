"""What one reading of a build file finds, under one choice of its options."""

from __future__ import annotations

import glob
import os
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import chain, islice

from mapsmt.core.errors import InputError
from mapsmt.frontend.cxx.build.command_line import Flags, read_flags, split_words
from mapsmt.frontend.cxx.build.doubt import UNKNOWN, alternatives
from mapsmt.frontend.cxx.build.generated import Generated
from mapsmt.frontend.files.reading import EmptyFileError, read_text
from mapsmt.frontend.files.repository import reaches
from mapsmt.frontend.files.stamps import Stamps

TOOLKIT = "13.0"
"""The version of CUDA that a build file is told it has."""
ENVIRONMENT = dict.fromkeys(("HOME", "PATH"), f"/{UNKNOWN}")
"""Any other variable is taken not to be set."""
MAX_TEXT = 1_000_000
"""A value that grows longer than this is taken to be unknown."""

MALFORMED = (
    NotImplementedError,
    LookupError,
    ValueError,
    TypeError,
    ArithmeticError,
    OSError,
    re.error,
)
"""What a reader meets in a command that it does not follow. What that may change is unknown."""

_MAX_STEPS = 300_000
_CHARACTERS_IN_A_STEP = 100
_MAX_MATCHES = 20_000
_COMPILED = (".cu", ".cuh", ".hip", ".cpp", ".cc", ".cxx", ".c")


class OutOfStepsError(Exception):
    """A build file goes on for too long."""


class Recipe:
    def __init__(self, file: str, choices: Mapping[str, str], hip: bool, stamps: Stamps) -> None:
        """With `hip`, the machine has ROCm in place of CUDA."""
        self.file, self.choices, self.hip, self.stamps = file, choices, hip, stamps
        self.folder = os.path.dirname(file)
        self.compiled: dict[str, list[Flags]] = defaultdict(list)
        """By the real path of the source."""
        self.optional: set[str] = set()
        """Those of them that a plain run of the tool would not compile."""
        self.generated: dict[str, Generated] = {}
        self.offers: dict[tuple[str, str], None] = {}
        """Other values of options, which would have made a condition come out differently."""
        self.entered: set[str] = {self.folder}
        """The folders whose build files were read."""
        self.lost: list[str] = []
        """What was not followed although it may change any flag of any source."""
        self._steps = 0

    def step(self, characters: int = 0) -> None:
        """Count one step, which handles that much text."""
        self._steps += 1 + characters // _CHARACTERS_IN_A_STEP
        if self._steps > _MAX_STEPS:
            raise OutOfStepsError

    def offer(self, name: str, value: str) -> None:
        if name not in self.choices:
            self.offers[name, value] = None

    def text(self, path: str) -> str:
        if not (text := self.stamps.text(path)) and self.stamps.exists(path):
            try:
                read_text(path)
            except EmptyFileError:
                pass
            except InputError as error:
                self.lost.append(f"{os.path.basename(path)}: {error.message}")
        return text

    def flags(self, words: Iterable[str], folder: str) -> Flags:
        def option_file(path: str) -> list[str]:
            text = self.stamps.text(path) if self.reaches(os.path.realpath(path)) else ""
            return split_words(text or UNKNOWN)

        return read_flags(words, folder, option_file)

    def compiles(self, sources: Iterable[str], folder: str, flags: Flags) -> None:
        """A source whose name is not known counts as a neighbour of those that no target names."""
        for source in chain.from_iterable(map(alternatives, sources)):
            if UNKNOWN in source and source.endswith((UNKNOWN, ".cu", ".hip")):
                source = os.path.join(source.partition(UNKNOWN)[0].rpartition("/")[0], "?.cu")
            if source.endswith(_COMPILED) and UNKNOWN not in source:
                self.compiled[os.path.realpath(os.path.join(folder, source))].append(flags)

    def reaches(self, path: str) -> bool:
        """Whether a path is the project's. What else the machine holds has no say in a verdict."""
        return reaches(self.file, path)

    def matches(self, pattern: str, folder: str) -> list[str]:
        """The paths that a wildcard stands for; relative to `folder` if it is."""
        return [path for each in alternatives(pattern) for path in self._matches(each, folder)]

    def _matches(self, pattern: str, folder: str) -> list[str]:
        fixed = os.path.join(folder, pattern)
        while glob.has_magic(fixed.removeprefix(folder)):
            fixed = os.path.dirname(fixed)
        # A variable that came out empty would have the whole machine searched.
        if not pattern or UNKNOWN in pattern or not self.reaches(os.path.realpath(fixed)):
            return []
        self.stamps.note(fixed)
        before, deep, after = pattern.partition("**")
        if not deep or glob.has_magic(before.removeprefix(folder)):
            found = glob.iglob(pattern, root_dir=folder)
            return self.stamps.matching(pattern, folder, list(islice(found, _MAX_MATCHES)))
        paths: list[str] = []
        for inner, folders, _ in os.walk(fixed):  # which, unlike `glob`, follows no link
            self.step()
            folders[:] = [name for name in folders if not name.startswith(".")]
            start = os.path.join(before, os.path.relpath(inner, fixed), "").removesuffix("./")
            names = glob.iglob(after.lstrip("/") or "*", root_dir=inner)
            paths += (start + name for name in names)
        return self.stamps.matching(pattern, folder, paths)
