"""The ways in which a project builds a file: as its database states, or as its build files show."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from dataclasses import replace

from mapsmt.core.options import Options
from mapsmt.core.report import Note
from mapsmt.frontend.build.closure import FOUND, Closure
from mapsmt.frontend.build.command_line import Flags, macro_name
from mapsmt.frontend.build.compile_commands import Database, database_for
from mapsmt.frontend.build.flags import Build
from mapsmt.frontend.build.includers import includers_of, is_source
from mapsmt.frontend.build.platforms import is_for_another
from mapsmt.frontend.build.recipes.search import Inferred, inferred_for
from mapsmt.frontend.build.repository import Repository, distance, repository_of

__all__ = ["builds_of", "includers_of"]

_MAX_INFERRED = 8


def builds_of(
    path: str, text: str, options: Options, stands_in: Callable[[str], bool]
) -> list[Build]:
    """At least one. `stands_in` says whether the prelude serves a header of some name."""
    source = os.path.realpath(path)
    planner = _Planner(path, text, options, stands_in)
    database = database_for(source, options.compile_commands)
    if database and (stated := _stated(database, source)):
        return [planner.build(flags, Inferred())[0] for flags in dict.fromkeys(stated)]
    builds = planner.builds(inferred_for(source))
    if database and options.compile_commands is not None:
        message = f"{database.path} has no entry for this file, so its flags are worked out"
        for build in builds:
            build.warnings.insert(0, Note(message, path))
    return builds


def _stated(database: Database, source: str) -> list[Flags]:
    """A header is built as a file that includes it is, or else as the nearest CUDA file."""
    if source in database.commands or is_source(source):
        return database.flags_of(source)
    cuda = [name for name in database.commands if name.endswith(".cu")]
    users = [name for name in includers_of(source) if name in database.commands]
    nearest = users[:1] or sorted(cuda, key=lambda name: distance(source, name))[:1]
    return [flags for name in nearest for flags in database.flags_of(name)]


class _Planner:
    def __init__(
        self, path: str, text: str, options: Options, stands_in: Callable[[str], bool]
    ) -> None:
        self._path, self._text, self._options, self._stands_in = path, text, options, stands_in
        self._repository: Repository = repository_of(path)
        self._given = {macro_name(f"-D{each}") for each in options.define}

    def builds(self, inferred: Inferred) -> list[Build]:
        """Targets that differ only in what the file never looks at are one build."""
        distinct: dict[object, Build] = {}
        for flags in dict.fromkeys(inferred.flags or [Flags()]):
            build, closure = self.build(flags, inferred)
            key = (frozenset(closure.texts.items()), self._telling(flags, closure))
            same = distinct.setdefault(key, build)
            same.sources = same.sources and build.sources and (*same.sources, *build.sources)
            same.architectures = tuple(sorted({*same.architectures, *build.architectures}))
            if len(distinct) > _MAX_INFERRED:
                del distinct[key]
                message = f"this file is built in more than {_MAX_INFERRED} ways, and only the "
                message += "first are checked; give the macros of another with -D"
                next(iter(distinct.values())).warnings.append(Note(message, self._path))
                break
        return list(distinct.values())

    def build(self, flags: Flags, inferred: Inferred) -> tuple[Build, Closure]:
        flags = replace(flags, include=inferred.within_reach(flags.include))
        folders = [*self._options.include, *flags.include]
        closure = Closure(self._repository, folders, inferred.generated, self._stands_in)
        defined = [macro[2:] for macro in flags.macros if macro.startswith("-D")]
        closure.follow(self._path, self._text, flags.first, [*defined, *self._options.define])
        build = Build(
            include=[FOUND] * bool(closure.files) + list(filter(os.path.isdir, flags.include)),
            macros=list(flags.macros),
            first=list(flags.first),
            standard=flags.standard,
            architectures=flags.architectures,
            files={path: text.encode(errors="replace") for path, text in closure.files.items()},
            named=closure.named,
            causes=closure.causes,
            worked_out=list(map(Note, self._worked_out(flags, inferred, closure))),
            sources=closure.sources,
        )
        return build, closure

    def _telling(self, flags: Flags, closure: Closure) -> frozenset[tuple[str, str]]:
        """The last word on each macro that could change what the file means."""
        last = {macro_name(flag): flag for flag in flags.macros}
        values = " ".join(flag.partition("=")[2] for flag in flags.macros)
        return frozenset(
            (name, flag)
            for name, flag in last.items()
            if name not in self._given
            and (name == "NDEBUG" or name in values or closure.mentions(name))
        )

    def _worked_out(self, flags: Flags, inferred: Inferred, closure: Closure) -> Iterator[str]:
        shown = self._repository.shown
        if inferred.file and flags != Flags():
            chosen = ", ".join(f"{n}={v}" for n, v in inferred.choices if not is_for_another(n))
            source = f"{shown(inferred.file)}, with {chosen}" if chosen else shown(inferred.file)
            yield f"flags are read from {source}; -I, -D and --compile-commands override them"
        if closure.searched:
            yield "headers that no include folder has are found by name; -I overrides that"
        for template in sorted(closure.templates):
            yield f"a header is made from {shown(template)}; -I gives the one that you built"
        settled = self._given | set(map(macro_name, flags.macros))
        for name in sorted((flags.unsure | closure.unsure) - settled):
            if closure.mentions(name):
                yield f"{name} is left undefined, as only running the build would tell; -D gives it"
