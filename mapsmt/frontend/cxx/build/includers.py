"""The source files through which a header can be checked."""

from __future__ import annotations

import os
from collections import defaultdict, deque

from mapsmt.frontend.cxx.build import platforms
from mapsmt.frontend.cxx.build.candidates import candidates, tail_of
from mapsmt.frontend.cxx.build.directives import Include, named_by, scan
from mapsmt.frontend.cxx.build.header_line import HeaderLine, read_header_line
from mapsmt.frontend.cxx.build.suffixes import CHECKED, is_source
from mapsmt.frontend.files.repository import Repository, distance, repository_of
from mapsmt.frontend.files.stamps import Stamps, kept

_MAX_TRIED = 3
_WITH_INCLUDES = (*CHECKED, ".cuinl")


def includers_of(header: str) -> list[str]:
    """The source files of the repository that include `header`, directly or not, best first.

    `#if` is not read, so one of them may not reach it.
    """
    start = os.path.realpath(header)
    steps = _steps(start, widely=False)

    def rank(path: str) -> tuple[object, ...]:
        foreign = platforms.is_for_another(os.path.relpath(path, os.path.dirname(start)))
        namesake = _stem(path) == _stem(start)
        return not path.endswith(".cu"), foreign, not namesake, steps[path], distance(start, path)

    sources = sorted((p for p in sorted(steps) if p != start and is_source(p)), key=rank)
    return sources if os.path.isabs(header) else [os.path.relpath(path) for path in sources]


def affected_by(path: str) -> list[str]:
    """Every file that may include `path`, directly or not, whatever the include folders are."""
    start = os.path.realpath(path)
    found = sorted(_steps(start, widely=True).keys() - {start})
    return found if os.path.isabs(path) else list(map(os.path.relpath, found))


def _steps(start: str, widely: bool) -> dict[str, int]:
    """How many includes lead from each file to `start`."""
    repository = repository_of(start)
    mentions = _mentions(repository)
    steps, waiting = {start: 0}, deque([start])
    while waiting:
        path = waiting.popleft()
        for include, includer in mentions.get(os.path.basename(path).lower(), ()):
            if includer in steps:
                continue
            fits = widely and path.endswith(os.sep + tail_of(include.name))
            is_open = fits and not _beside(include, includer)
            if is_open or path in _meanings(repository, include, includer):
                steps[includer] = steps[path] + 1
                waiting.append(includer)
    return steps


def read_through(path: str, text: str) -> list[str]:
    """The files through which a header is best checked. One with a header line stands alone."""
    if is_source(path) or read_header_line(path, text) != HeaderLine():
        return []
    best = includers_of(path)[:_MAX_TRIED]
    return best if os.path.isabs(path) else list(map(os.path.relpath, best))


def _stem(path: str) -> str:
    return os.path.basename(path).partition(".")[0]


def _beside(include: Include, includer: str) -> list[str]:
    beside = os.path.join(os.path.dirname(includer), include.name)
    return [beside] if include.quoted and os.path.isfile(beside) else []


def _meanings(repository: Repository, include: Include, includer: str) -> list[str]:
    found = _beside(include, includer) or candidates(repository, include, includer)
    return list(map(os.path.realpath, found))


@kept(2)
def _mentions(repository: Repository, stamps: Stamps) -> dict[str, list[tuple[Include, str]]]:
    """Every include in the repository with its includer, by the header's last name."""
    found = defaultdict(list)
    paths = (path for path in repository if path.endswith(_WITH_INCLUDES))
    for path in dict.fromkeys(map(os.path.realpath, paths)):
        text = stamps.text(path)
        directives = scan(text[: text.rfind("include") + 300])
        macros = defaultdict(list)
        for name, definition in directives.macros:
            macros[name].append(definition)
        computed = (each for operand in directives.computed for each in named_by(operand, macros))
        for include in (*directives.includes, *computed):
            found[os.path.basename(tail_of(include.name)).lower()].append((include, path))
    return found
