"""The sources whose kernels a change can affect."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from mapsmt.core.options import Options
from mapsmt.frontend.cxx.build.suffixes import CHECKED, is_header, is_source
from mapsmt.frontend.cxx.since.builds import Builds, Built
from mapsmt.frontend.cxx.since.callers import called_by_changes
from mapsmt.frontend.cxx.since.includes import Includes
from mapsmt.frontend.files.changes import Changes, placed
from mapsmt.frontend.files.reading import suffix
from mapsmt.frontend.files.repository import repository_of

_DOCUMENT = re.compile(r".*\.(md|rst|html|pdf|ipynb|png|jpe?g|svg|gif)", re.IGNORECASE)


def affected_sources(checked: set[str], changes: Changes, ways: Sequence[Options]) -> set[str]:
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
    roots |= {path: [None] for path in changes.files - roots.keys() if suffix(path) in CHECKED}
    reaches = {
        path: includes.reach([path, *_forced(_built([each]), includes)])
        for path, each in roots.items()
    }
    reached = set().union(*reaches.values())
    touched = set(filter(changes.touches, reached))
    if not all(map(_DOCUMENT.fullmatch, changes.files)):
        touched.update(filter(includes.has_computed, reached))
    hit = {path for path, each in roots.items() if None in each or reaches[path] & touched}
    if any(
        suffix(path) in CHECKED and changes.earlier_text(path) is None for path in changes.files
    ):
        hit |= headers  # any of them may have lost an includer
    # Flags may make kernels where the text shows none, and no file of the run would check those.
    hit |= {h for path in hit - checked if is_source(path) for h in reaches[path] & headers}
    hit.update(called_by_changes(checked - hit, changes))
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
