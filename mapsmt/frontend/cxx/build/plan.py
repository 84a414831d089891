"""The ways in which a project builds a file: as its database states, or as its build files show."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from mapsmt.core.options import Options
from mapsmt.core.report import Note
from mapsmt.frontend.cxx.build import spellings
from mapsmt.frontend.cxx.build.closure import FOUND, Closure
from mapsmt.frontend.cxx.build.command_line import ABSENT, Flags, last_flags, macro_name
from mapsmt.frontend.cxx.build.compile_commands import Database, database_for
from mapsmt.frontend.cxx.build.dependence import Dependence
from mapsmt.frontend.cxx.build.doubt import UNKNOWN
from mapsmt.frontend.cxx.build.flags import Assembly, Build
from mapsmt.frontend.cxx.build.includers import includers_of
from mapsmt.frontend.cxx.build.platforms import is_for_another
from mapsmt.frontend.cxx.build.recipes.search import Inferred, inferred_for
from mapsmt.frontend.cxx.build.suffixes import is_source
from mapsmt.frontend.cxx.build.ways import ways_of, with_unnamed
from mapsmt.frontend.files.repository import Repository, distance, repository_of

_MAX_INFERRED = 16


def builds_of(
    path: str, assembly: Assembly, options: Options, stands_in: Callable[[str], bool]
) -> list[Build]:
    """At least one. `stands_in` says whether the prelude serves a header of some name."""
    source = os.path.realpath(path)
    planner = _Planner(path, assembly, options, stands_in)
    database = database_for(source, options.compile_commands)
    if database and (stated := stated_in(database, source)):
        return [b for flags in dict.fromkeys(stated) for b, _ in planner.ways(flags, Inferred())]
    builds = planner.builds(inferred_for(source))
    if database and options.compile_commands is not None:
        message = f"{database.path} has no entry for this file, so its flags are worked out"
        for build in builds:
            build.warnings.insert(0, Note(message, path))
    return builds


def stated_in(database: Database, source: str) -> list[Flags]:
    """A header is built as a file that includes it is, or else as the nearest CUDA file."""
    if source in database.commands or is_source(source):
        return database.flags_of(source)
    cuda = [name for name in database.commands if name.endswith(".cu")]
    users = [name for name in includers_of(source) if name in database.commands]
    nearest = users[:1] or sorted(cuda, key=lambda name: distance(source, name))[:1]
    return [flags for name in nearest for flags in database.flags_of(name)]


class _Planner:
    def __init__(
        self, path: str, assembly: Assembly, options: Options, stands_in: Callable[[str], bool]
    ) -> None:
        self._path, self._options, self._stands_in = path, options, stands_in
        self._assembly = assembly
        self._repository: Repository = repository_of(path)
        self._given = {macro_name(f"-D{each}") for each in options.define}

    def builds(self, found: Sequence[Inferred]) -> list[Build]:
        """Targets that differ only in what the file never looks at are one build."""
        distinct: dict[object, Build] = {}
        dropped: dict[object, Build] = {}
        for inferred in found or [Inferred()]:
            for flags in dict.fromkeys(f for each in inferred.flags for f in _readings(each)):
                for build, closure in self.ways(flags, inferred):
                    texts = frozenset(closure.texts.items())
                    key = texts, self._telling(build, closure), build.is_hip, tuple(build.first)
                    has_room = key in distinct or len(distinct) < _MAX_INFERRED
                    _join((distinct if has_room else dropped).setdefault(key, build), build)
        first = next(iter(distinct.values()))
        for build in dropped.values():
            differing = last_flags(build.macros).items() ^ last_flags(first.macros).items()
            names = {name for name, _ in differing} or build.dependence.tested
            first.untried |= build.untried | names
            first.sources = None
        return list(distinct.values())

    def ways(self, flags: Flags, inferred: Inferred) -> Iterator[tuple[Build, Closure]]:
        """One for each choice of values for the macros that the flags leave open."""
        assembly = self._assembly
        first = (*flags.first, *assembly.before)
        flags = replace(flags, include=inferred.within_reach(flags.include), first=first)
        folders = [*self._options.include, *flags.include]
        closure = Closure(self._repository, folders, inferred.generated, self._stands_in)
        possible = (*flags.macros, *(flag for _, each in flags.open for flag in each))
        defined = [*(flag[2:] for flag in possible if flag.startswith("-D")), *self._options.define]
        closure.files.update(assembly.before)
        closure.follow(self._path, assembly.text, flags.first, defined)
        dependence = Dependence(closure.texts, defined)
        spelt = partial(spellings.flags_for, self._repository)
        values = " ".join(each.partition("=")[2] for each in defined)
        of_the_host = _tested(assembly, dependence)
        opened = {**of_the_host, **with_unnamed(flags, dependence, spelt), **closure.open}
        opened = {
            name: options
            for name, options in opened.items()
            if self._matters(name, values, closure)
        }
        ways = ways_of(opened, dependence)
        for way in ways.chosen:
            valueless = frozenset(name for name, flag in way.items() if UNKNOWN in flag)
            way.update((name, f"-D{name}={name}") for name in valueless)
            settled = [flag for flag in flags.macros if macro_name(flag) not in way]
            build = Build(
                include=[FOUND] * bool(closure.files) + list(filter(os.path.isdir, flags.include)),
                macros=[*settled, *(flag for flag in way.values() if flag != ABSENT)],
                first=list(flags.first),
                standard=flags.standard,
                architectures=flags.architectures,
                files={path: text.encode(errors="replace") for path, text in closure.files.items()},
                named=closure.named,
                causes=closure.causes,
                worked_out=list(map(Note, self._worked_out(flags, inferred, closure))),
                sources=closure.sources,
                is_hip=flags.language == "hip",
                open=way,
                valueless=valueless,
                untried=ways.untried,
                spelt=assembly.spelt,
                dependence=dependence,
            )
            yield build, closure

    def _matters(self, name: str, values: str, closure: Closure) -> bool:
        """Whether a macro could change what the file means. `values` are those of all flags."""
        is_seen = name == "NDEBUG" or name in values or closure.mentions(name)
        return is_seen and name not in self._given

    def _telling(self, build: Build, closure: Closure) -> frozenset[str]:
        values = " ".join(flag.partition("=")[2] for flag in build.macros)
        last = last_flags(build.macros)
        return frozenset(flag for n, flag in last.items() if self._matters(n, values, closure))

    def _worked_out(self, flags: Flags, inferred: Inferred, closure: Closure) -> Iterator[str]:
        shown = self._repository.shown
        if inferred.file and flags != Flags():
            chosen = ", ".join(
                f"{name}={value}"
                for name, value in inferred.choices
                if flags.language == "hip" or not is_for_another(name)
            )
            source = f"{shown(inferred.file)}, with {chosen}" if chosen else shown(inferred.file)
            yield f"flags are read from {source}; -I, -D and --compile-commands override them"
        if inferred.lost:
            yield f"the macros of {shown(inferred.file)} are in doubt: {inferred.lost}"
        if closure.searched:
            yield "headers that no include folder has are found by name; -I overrides that"
        for template in sorted(closure.templates):
            yield f"a header is made from {shown(template)}; -I gives the one that you built"


def _tested(assembly: Assembly, dependence: Dependence) -> dict[str, tuple[str, ...]]:
    """The macros of host code on which `#if` decides. A computed one that the code needs anyway
    gets its value when the parse shows that it lacks one."""
    return {
        name: (ABSENT, *(f"-D{name}={UNKNOWN if value is None else value}" for value in values))
        for name, values in assembly.spelt.items()
        if name in dependence.tested
        if None not in values or not dependence.is_used_undefined(name)
    }


def _readings(flags: Flags) -> Iterator[Flags]:
    """With the folders and forced headers that are in doubt, and with those giving way."""
    yield flags
    if flags.doubtful:
        sure = [folder for folder in flags.include if folder not in flags.doubtful]
        last = [folder for folder in flags.include[::-1] if folder in flags.doubtful]
        first = tuple(name for name in flags.first if name not in flags.doubtful)
        yield replace(flags, include=(*sure, *last), first=first)
        if len(flags.first) > len(first) + 1:
            for name in (name for name in flags.first if name in flags.doubtful):
                yield replace(flags, first=(*first, name))


def _join(same: Build, build: Build) -> None:
    if same is not build:
        same.sources = same.sources and build.sources and (*same.sources, *build.sources)
        same.architectures = tuple(dict.fromkeys((*same.architectures, *build.architectures)))
        same.untried |= build.untried
