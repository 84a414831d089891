"""Which file of the repository an include means, when no include folder has it."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Iterable

from mapsmt.frontend.cxx.build import platforms
from mapsmt.frontend.cxx.build.directives import Include
from mapsmt.frontend.cxx.build.generated import generator_of, templates_of
from mapsmt.frontend.files.repository import Repository, distance, lies_in
from mapsmt.frontend.files.stamps import text_of

_OF_THE_SYSTEM = re.compile(
    r"(sys|linux|asm|arpa|netinet|net|bits|mach)/.*|[a-z]*intrin\.h"
    r"|(pthread|semaphore|sched|unistd|getopt|dirent|dlfcn|fcntl|signal|error|endian|poll|omp|mpi"
    r"|execinfo|syslog|termios|regex|glob|locale|wchar|complex|io|direct|process|windows)\.h"
)
"""A file of such a name in a project is a port of the system's header, or has another purpose."""


def tail_of(name: str) -> str:
    """The part of a header's name that is the same from whatever folder it is reached."""
    parts = os.path.normpath(name.replace("\\", "/")).split("/")
    return "/".join(part for part in parts if part not in ("", ".", ".."))


def is_template(path: str, name: str) -> bool:
    return os.path.basename(path).lower() != os.path.basename(tail_of(name)).lower()


def candidates(
    repository: Repository, include: Include, includer: str, favoured: Collection[str] = (),
    home: str = "",
) -> list[str]:  # fmt: skip
    """The best files, or templates, with different texts: more than one is a tie.

    Of those equally near, one in a `favoured` folder wins, and then one in the source's `home`.
    """
    tail = tail_of(include.name)
    if not include.quoted and _OF_THE_SYSTEM.fullmatch(tail):
        return []
    ranks: dict[str, tuple[int, ...]] = {}
    for path in _matches(repository, tail):
        up, down = distance(includer, path)
        folder = os.sep.join(path.split(os.sep)[: -1 - tail.count("/")])
        between = folder.split(os.sep)[includer.count(os.sep) - up :]
        foreign = any(map(platforms.imitates, between))
        if os.path.realpath(path) != includer and (include.quoted or not foreign):
            template = is_template(path, tail)
            inexact = not template and not path.endswith(tail)
            places = folder not in favoured, folder != home
            ranks[path] = (foreign, inexact, up, *places, template, down)
    # Depth says little about which is meant, so it only picks among files with one text.
    best = min(ranks.values(), default=())[:-1]
    texts: dict[str, str] = {}
    for path in sorted(ranks, key=ranks.__getitem__):
        if ranks[path][:-1] == best:
            texts.setdefault(text_of(path), path)
    return list(texts.values())


def _matches(repository: Repository, tail: str) -> list[str]:
    found = [path for name in (tail, *templates_of(tail)) for path in repository.ending_in(name)]
    project, _, rest = tail.partition("/")
    if found or not rest or repository.top is None:
        return found
    # A project may include its headers under the name that it is installed or cloned by.
    title = os.path.basename(repository.top)
    if platforms.words_of(project) <= platforms.words_of(title):
        return repository.ending_in(rest)
    return [p for p in repository.ending_in(rest) if "/" in rest and repository.shown(p) == rest]


def tie(repository: Repository, paths: list[str]) -> str:
    shown = [repository.shown(path) for path in paths[:3]] + ["others"] * (len(paths) > 3)
    return f"it could be {' or '.join(shown)}, which differ; give the right folder with -I"


def cause_of_absence(repository: Repository, name: str, searched: Iterable[str] = ()) -> str | None:
    """Why a fresh clone lacks a header that the compiler would look for in `searched`."""
    tail = tail_of(name)
    if (generator := generator_of(tail)) and repository.ending_in(generator[1]):
        return f"{generator[0]} makes it from {generator[1]}; build it, and give its folder with -I"
    places = [os.path.normpath(os.path.join(folder, name)) for folder in searched]
    heads = {_letters(part) for part in (*tail.split("/")[:-1][:2], os.path.splitext(tail)[0])}
    for folder in repository.empty_submodules:
        named = _letters(os.path.basename(folder)) in heads
        if named or (places and lies_in(places[0], folder)):
            return _empty(repository, "is", folder)
    holders = [f for f in repository.empty_submodules if any(lies_in(p, f) for p in places)]
    return _empty(repository, "may be", holders[0]) if len(holders) == 1 else None


def _letters(name: str) -> str:
    return re.sub(r"[^a-z]", "", name.lower())


def _empty(repository: Repository, verb: str, folder: str) -> str:
    shown = repository.shown(folder)
    return f"it {verb} in the submodule {shown}, which is empty; run `git submodule update --init`"
