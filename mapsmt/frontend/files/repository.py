"""Where a file's project begins, and an index of the files in it. All paths here are absolute."""

from __future__ import annotations

import os
import re
import tempfile
from collections import defaultdict, deque
from collections.abc import Iterator
from functools import cache, cached_property
from itertools import pairwise, takewhile
from pathlib import Path

from mapsmt.frontend.files.stamps import Stamps, kept

_MAX_ENTRIES = 300_000
_PROJECT_FILES = (
    "CMakeLists.txt", "Makefile", "makefile", "GNUmakefile", "setup.py", "pyproject.toml",
    "meson.build", "configure.ac", "WORKSPACE", "compile_commands.json", ".gitmodules",
    "mapsmt.toml",
)  # fmt: skip
_PART = re.compile(
    r"c?src|sources?|inc|include|lib|kernels?|cuda|gpu|ops|tests?|examples?|apps?", re.IGNORECASE
)
"""The names of folders that are a part of a project, and seldom a whole one."""
_MAX_CLIMB = 4
_ENVIRONMENTS = frozenset({"pyvenv.cfg", "conda-meta"})
_OF_THE_SYSTEM = re.compile(
    r"/(tmp|var(/tmp)?|usr(/local)?(/\w+)?|opt|mnt|media|srv|etc|root|(home|Users)(/[^/]+)?)?"
)
_SAYS_NOTHING = re.compile(
    r".*\.(cuh?|hip|cl|[ch](c|h|pp|xx)?|inl|metal|comp|glsl|md|rst|html|pdf|ipynb|png|jpe?g|svg|gif)"
    r"|(readme|license|copying|change).*",
    re.IGNORECASE,
)
_real = cache(os.path.realpath)


def is_shared(folder: str) -> bool:
    """Whether a folder is one that holds unrelated things, and so is never searched."""
    homes = (os.path.expanduser("~"), tempfile.gettempdir())
    return bool(_OF_THE_SYSTEM.fullmatch(folder)) or any(
        lies_in(_real(home), folder) for home in homes
    )


def may_be_script(path: str) -> bool:
    return not _SAYS_NOTHING.fullmatch(os.path.basename(path))


def reaches(file: str, path: str) -> bool:
    """Whether two paths could be parts of one project."""
    return os.path.isabs(path) and not is_shared(os.path.commonpath([file, path]))


def lies_in(path: str, folder: str) -> bool:
    return path == folder or path.startswith(folder.rstrip(os.sep) + os.sep)


def folders_above(path: str) -> list[str]:
    """From the file's own folder upwards, as far as any could be its project's."""
    found = []
    for folder in map(str, Path(path).parents):
        if is_shared(folder):
            break
        found.append(folder)
        if os.path.exists(os.path.join(folder, ".git")):
            break
    return found


def top_of(path: str) -> str | None:
    """None for a file that lies loose in a shared folder."""
    above = folders_above(path)
    if not above or os.path.exists(os.path.join(above[-1], ".git")):
        return above[-1] if above else None
    built = [f for f in above if any(os.path.isfile(os.path.join(f, n)) for n in _PROJECT_FILES)]
    near = above[: _MAX_CLIMB + 1]
    wholes = [
        whole
        for part, whole in pairwise(near)
        if _PART.fullmatch(os.path.basename(part)) or os.path.isdir(os.path.join(whole, "include"))
    ]
    current = [folder for folder in above if folder == os.getcwd()]
    return min([*built, *wholes[:1]] or current or above[:1], key=len)


def distance(path: str, other: str) -> tuple[int, int]:
    """How many folders lead up from `path`, and then down to `other`."""
    own, theirs = path.split(os.sep)[:-1], other.split(os.sep)[:-1]
    shared = sum(takewhile(bool, map(str.__eq__, own, theirs)))
    return len(own) - shared, len(theirs) - shared


class Repository:
    """Nothing is crawled until a question needs it."""

    def __init__(self, top: str | None, stamps: Stamps) -> None:
        self.top, self.stamps = top, stamps

    def __iter__(self) -> Iterator[str]:
        return (path for paths in self._by_name.values() for path in paths)

    def ending_in(self, tail: str) -> list[str]:
        """The files whose paths end in `tail`, in any case."""
        tail = os.sep + tail.lower()
        return [
            p for p in self._by_name.get(os.path.basename(tail), ()) if p.lower().endswith(tail)
        ]

    def shown(self, path: str) -> str:
        return os.path.relpath(path, self.top)

    @cached_property
    def empty_submodules(self) -> list[str]:
        if self.top is None:
            return []
        listed = self.stamps.text(os.path.join(self.top, ".gitmodules"))
        names = re.findall(r'(?m)^\s*path\s*=\s*"?([^"\n]*[^"\s])', listed)
        folders = [os.path.normpath(os.path.join(self.top, name)) for name in names]
        return [folder for folder in folders if not self._entries(folder)]

    @cached_property
    def _by_name(self) -> dict[str, list[str]]:
        """Breadth first, so that in a huge tree it is the deepest files that are left out."""
        found: dict[str, list[str]] = defaultdict(list)
        top, count = self.top or "", 0
        waiting = deque([(top, False)] if top else [])
        while waiting and count < _MAX_ENTRIES:
            folder, linked = waiting.popleft()
            entries = self._entries(folder)
            count += len(entries)
            if folder != top and any(entry.name in _ENVIRONMENTS for entry in entries):
                continue
            for entry in entries:
                if entry.name.startswith(".") or entry.name in ("node_modules", "__pycache__"):
                    continue
                link = entry.is_symlink()
                if not (os.path.isdir(entry.path) if link else entry.is_dir()):
                    found[entry.name.lower()].append(entry.path)
                # A link gives a folder a second name. One link in a path cannot make a cycle.
                elif not link or (not linked and lies_in(os.path.realpath(entry.path), top)):
                    waiting.append((entry.path, linked or link))
        return found

    def _entries(self, folder: str) -> list[os.DirEntry[str]]:
        self.stamps.note(folder)
        try:
            with os.scandir(folder) as entries:
                return sorted(entries, key=lambda entry: entry.name)
        except (OSError, ValueError):
            return []


def repository_of(path: str) -> Repository:
    return _repository(top_of(os.path.realpath(path)))


@kept(4)
def _repository(top: str | None, stamps: Stamps) -> Repository:
    return Repository(top, stamps)
