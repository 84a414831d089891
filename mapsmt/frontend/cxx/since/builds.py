"""Whether a change alters how a source is built. Its build is read as it is, and as it was."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from fnmatch import fnmatchcase
from functools import cache
from typing import NamedTuple

from mapsmt.core.errors import InputError
from mapsmt.frontend.cxx.build.command_line import Flags
from mapsmt.frontend.cxx.build.compile_commands import database_for, places_for
from mapsmt.frontend.cxx.build.generated import Generated
from mapsmt.frontend.cxx.build.plan import stated_in
from mapsmt.frontend.cxx.build.recipes.files import build_files
from mapsmt.frontend.cxx.build.recipes.recipe import Recipe
from mapsmt.frontend.cxx.build.recipes.search import Key, inferred_by, key_of, read_recipe
from mapsmt.frontend.files.changes import Changes, names_of, placed
from mapsmt.frontend.files.stamps import Stamps


class Built(NamedTuple):
    """How a source is built, if that is as it was."""

    flags: Sequence[Flags]
    generated: Sequence[Mapping[str, Generated]] = ()


class _UnknownTextError(Exception):
    """What a build file said before cannot be had."""


class Builds:
    def __init__(self, changes: Changes) -> None:
        self._changes = changes
        self._now: dict[Key, Recipe] = {}
        self._before: dict[Key, Recipe | None] = {}
        """`None` where an earlier text cannot be had."""
        self._files: dict[str, tuple[list[str], list[str]]] = {}
        """For each folder, the build files as they are and as they were."""
        self._earlier = _Earlier(changes)
        self._names_of = cache(names_of)
        self._may_differ = False
        """Whether any reading so far has looked at something that has changed."""

    def unchanged(self, source: str, database: str | None) -> Built | None:
        """`None` if the flags of `source`, a real path, may have changed."""
        try:
            if (folder := os.path.dirname(source)) not in self._files:
                now, before = (list(build_files(source, s)) for s in (Stamps(), self._earlier))
                self._files[folder] = now, before
            now, before = self._files[folder]
            if now != before or any(map(self._touches, now)):
                return None
            stated = self._stated(source, database)
            return self._inferred(source, now) if stated == Built([]) else stated
        except (InputError, _UnknownTextError):
            return None

    def _stated(self, source: str, named: str | None) -> Built | None:
        changes, database = self._changes, database_for(source, named)
        if named is None and any(placed(place) in changes.removed for place in places_for(source)):
            return None
        if database is None:
            return Built([])
        database.option_files.clear()
        flags = stated_in(database, source)
        for path in (database.path, *database.option_files):
            is_made = not names_of(path) <= changes.known
            if self._touches(path) or (is_made and changes.has_script):
                return None
        return Built(flags)

    def _inferred(self, source: str, files: list[str]) -> Built | None:
        now = inferred_by(self._read_now, files, source)
        flags = [flags for each in now for flags in each.flags]
        # What the build does out of sight is taken from the words of all the project's scripts.
        if self._changes.has_script and any(each.unnamed for each in flags):
            return None
        if self._may_differ and now != inferred_by(self._read_before, files, source):
            return None
        return Built(flags, [each.generated for each in now])

    def _touches(self, path: str) -> bool:
        return any(map(self._changes.touches, self._names_of(path)))

    def _read_now(self, file: str, hip: bool, choices: Mapping[str, str]) -> Recipe:
        if (key := key_of(file, hip, choices)) not in self._now:
            self._now[key] = recipe = read_recipe(key, Stamps())
            if any(map(self._has_changed, recipe.stamps)):
                self._may_differ = True
            else:
                self._before[key] = recipe
        return self._now[key]

    def _read_before(self, file: str, hip: bool, choices: Mapping[str, str]) -> Recipe:
        if (key := key_of(file, hip, choices)) not in self._before:
            self._before[key] = None
            self._before[key] = read_recipe(key, self._earlier)
        if not (recipe := self._before[key]):
            raise _UnknownTextError
        return recipe

    def _has_changed(self, path: str) -> bool:
        """Of a file that was read or tested for, or a folder that was searched."""
        if "\0" in path:
            return False
        return self._touches(path) or not self._changes.rearranged.isdisjoint(self._names_of(path))


class _Earlier(Stamps):
    """The files as they were."""

    def __init__(self, changes: Changes) -> None:
        super().__init__()
        self._changes = changes

    def text(self, path: str) -> str:
        if "\0" in path or placed(path) in self._changes.added:
            return ""
        if (text := self._changes.earlier_text(os.path.realpath(path))) is None:
            raise _UnknownTextError
        return text if text.strip() else ""

    def is_file(self, path: str) -> bool:
        return self._was(path, os.path.isfile, lambda name: name in self._changes.files)

    def is_folder(self, path: str) -> bool:
        return self._was(path, os.path.isdir, lambda name: name not in self._changes.files)

    def _was(self, path: str, test: Callable[[str], bool], fits: Callable[[str], bool]) -> bool:
        if "\0" in path or placed(path) in self._changes.added:
            return False
        real = os.path.realpath(path)
        return fits(real) if real in self._changes.removed else test(path)

    def matching(self, pattern: str, folder: str, found: list[str]) -> list[str]:
        kept = [p for p in found if placed(os.path.join(folder, p)) not in self._changes.added]
        parts = pattern.rstrip("/").split("/")
        fixed = next((n for n, part in enumerate(parts) if set(part) & set("*?[")), len(parts))
        start = os.path.realpath(os.path.join(folder, "/".join(parts[:fixed])))
        for path in self._changes.removed:
            rest = path.removeprefix(start).split(os.sep)
            if path.startswith(start) and not rest[0] and _fits(rest[1:], parts[fixed:]):
                kept.append("/".join([*parts[:fixed], *rest[1:]]) + "/" * pattern.endswith("/"))
        return sorted(kept)


def _fits(parts: Sequence[str], pattern: Sequence[str]) -> bool:
    if not pattern or not parts:
        return not pattern and not parts
    if pattern[0] == "**":
        return _fits(parts, pattern[1:] or ["*"]) or _fits(parts[1:], pattern)
    return fnmatchcase(parts[0], pattern[0]) and _fits(parts[1:], pattern[1:])
