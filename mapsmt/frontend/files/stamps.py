"""Keeps what was worked out from files for as long as those files stay as they were.

A run reads a repository once, but a program that calls the API may edit it between two calls.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterator
from functools import lru_cache, wraps
from typing import TypeVar

from mapsmt.core.errors import InputError
from mapsmt.frontend.files.drafts import draft_of
from mapsmt.frontend.files.reading import read_text

Key = TypeVar("Key", bound=Hashable)
Result = TypeVar("Result")


def stamp(path: str) -> tuple[int, int] | None:
    if draft := draft_of(path):
        return hash(draft), len(draft)
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size


def text_of(path: str) -> str:
    """Nothing, for a file that is not readable text."""
    return _text(os.path.abspath(path), stamp(path))


@lru_cache(maxsize=512)
def _text(path: str, _stamp: object) -> str:
    try:
        return read_text(path)
    except InputError:
        return ""


class Stamps:
    """The files and folders that a result rests on. Build files are read through it alone, so a
    subclass can show them as they once were."""

    def __init__(self) -> None:
        self._seen: dict[str, tuple[int, int] | None] = {}

    def __iter__(self) -> Iterator[str]:
        return iter(self._seen)

    def note(self, path: str) -> None:
        if path not in self._seen:
            self._seen[path] = stamp(path)

    def text(self, path: str) -> str:
        self.note(path)
        return text_of(path)

    def is_file(self, path: str) -> bool:
        self.note(path)
        return os.path.isfile(path)

    def is_folder(self, path: str) -> bool:
        self.note(path)
        return os.path.isdir(path)

    def exists(self, path: str) -> bool:
        return self.is_file(path) or self.is_folder(path)

    def matching(self, pattern: str, folder: str, found: list[str]) -> list[str]:
        """What a wildcard in `folder` stands for, given what it has `found` on the disk."""
        return sorted(found)

    def are_current(self) -> bool:
        return all(stamp(path) == seen for path, seen in self._seen.items())


def kept(most: int) -> Callable[[Callable[[Key, Stamps], Result]], Callable[[Key], Result]]:
    """Like `lru_cache`, for a function that notes what it reads in its second argument."""

    def decorate(compute: Callable[[Key, Stamps], Result]) -> Callable[[Key], Result]:
        results: dict[Key, tuple[Result, Stamps]] = {}

        @wraps(compute)
        def recall(key: Key) -> Result:
            entry = results.pop(key, None)
            if entry is None or not entry[1].are_current():
                stamps = Stamps()
                entry = compute(key, stamps), stamps
            results[key] = entry
            if len(results) > most:
                del results[next(iter(results))]
            return entry[0]

        return recall

    return decorate
