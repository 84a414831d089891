"""Which files of a run a change can affect."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from mapsmt.core.options import Options
from mapsmt.core.report import Note
from mapsmt.frontend.build.discovery import LANGUAGES, Found, is_header, suffix
from mapsmt.frontend.build.includers import is_source
from mapsmt.frontend.build.repository import repository_of
from mapsmt.project.since.builds import Builds, Built
from mapsmt.project.since.changes import Changes, names_of, placed
from mapsmt.project.since.includes import Includes

_DOCUMENT = re.compile(r".*\.(md|rst|html|pdf|ipynb|png|jpe?g|svg|gif)", re.IGNORECASE)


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
    sources = {placed(f.path) for f in files if _is_in_sight(f, changes) and _is_cuda(f.path)}
    hit = _affected_sources(sources, changes, ways) if changes.files and sources else set()

    def is_affected(file: Found) -> bool:
        if not _is_in_sight(file, changes):
            return True
        return placed(file.path) in hit or any(map(changes.touches, names_of(file.path)))

    return Affected(list(filter(is_affected, files)), [])


def _is_in_sight(file: Found, changes: Changes) -> bool:
    """What is no file has an error to report, and git cannot vouch for what lies outside."""
    if not os.path.isfile(file.path) or suffix(file.path) not in LANGUAGES:
        return False
    real = os.path.realpath(file.path)
    return changes.covers(real) and not (file.named and changes.is_ignored(real))


def _is_cuda(path: str) -> bool:
    return LANGUAGES.get(suffix(path)) == "cuda"


def _affected_sources(checked: set[str], changes: Changes, ways: Sequence[Options]) -> set[str]:
    builds, databases = Builds(changes), {way.compile_commands for way in ways}
    crawled = (path for top in changes.tops for path in repository_of(os.path.join(top, ".git")))
    every = {*changes.known, *checked, *(placed(p) for p in crawled if p not in changes.known)}

    def built(paths: Iterable[str]) -> dict[str, list[Built | None]]:
        return {p: [builds.unchanged(os.path.realpath(p), d) for d in databases] for p in paths}

    roots = built(checked)
    folders = {folder for way in ways for folder in way.include}
    folders.update(
        f for each in _built(roots.values()) for flags in each.flags for f in flags.include
    )
    outside = {f for f in map(os.path.abspath, folders) if _is_out_of_sight(f, changes)}
    includes = Includes(changes, every, outside)
    # A header is read through a file that includes it, which need not be a part of the run.
    headers = set(filter(is_header, checked))
    others = (path for path in every - checked if is_source(path))
    roots |= built(path for path in others if headers and headers & includes.reach([path]))
    # What a source no longer includes or launches is now checked in another way.
    roots |= {path: [None] for path in changes.files - roots.keys() if _is_cuda(path)}
    reaches = {
        path: includes.reach([path, *_forced(_built([each]), includes)])
        for path, each in roots.items()
    }
    reached = set().union(*reaches.values())
    touched = set(filter(changes.touches, reached))
    if not all(map(_DOCUMENT.fullmatch, changes.files)):
        touched.update(filter(includes.has_computed, reached))
    hit = {path for path, each in roots.items() if None in each or reaches[path] & touched}
    if any(_is_cuda(path) and changes.earlier_text(path) is None for path in changes.files):
        hit |= headers  # any of them may have lost an includer
    # Flags may make kernels where the text shows none, and no file of the run would check those.
    hit |= {h for path in hit - checked if is_source(path) for h in reaches[path] & headers}
    holders = set(filter(includes.may_hold_kernel, reached))
    return _with_sharers(hit, {path: reach & holders for path, reach in reaches.items()})


def _built(groups: Iterable[Iterable[Built | None]]) -> Iterator[Built]:
    return (built for group in groups for built in group if built)


def _is_out_of_sight(folder: str, changes: Changes) -> bool:
    """Whether the index of the repository may lack its files."""
    real = os.path.realpath(folder)
    return os.path.isdir(real) and (not changes.covers(real) or f"{os.sep}." in real)


def _forced(builds: Iterable[Built], includes: Includes) -> Iterator[str]:
    """What the build includes by `-include`, and from the headers that it writes."""
    for built in builds:
        for name in (name for flags in built.flags for name in flags.first):
            yield from includes.named(name)
        for path, made in (item for each in built.generated for item in each.items()):
            yield from includes.in_text(made.text, os.path.dirname(path))


def _with_sharers(hit: set[str], kernels: Mapping[str, set[str]]) -> set[str]:
    """`kernels` gives, for each source, the files with kernels that it may read.

    Sources that share a kernel are checked together, since a launch in one takes the place of the
    check with no launch in another.
    """
    sharers = defaultdict(list)
    for source, holders in kernels.items():
        for holder in holders:
            sharers[holder].append(source)
    found, waiting = set(hit), list(hit)
    while waiting:
        more = {source for holder in kernels[waiting.pop()] for source in sharers.pop(holder, ())}
        waiting += more - found
        found |= more
    return found
