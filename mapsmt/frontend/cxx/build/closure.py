"""Follows a file's includes as text, and supplies what the compiler's own search would miss.

A header that is found elsewhere in the repository gets a forwarding header, in a folder that exists
only in memory. Putting its real folder on the search path would let its neighbours shadow others.
"""

from __future__ import annotations

import os
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache

from mapsmt.frontend.cxx.build import platforms
from mapsmt.frontend.cxx.build.candidates import (
    candidates,
    cause_of_absence,
    is_template,
    tail_of,
    tie,
)
from mapsmt.frontend.cxx.build.directives import Include, may_test_for_files, named_by, scan
from mapsmt.frontend.cxx.build.generated import Generated, configured
from mapsmt.frontend.files import vendored
from mapsmt.frontend.files.repository import Repository
from mapsmt.frontend.files.stamps import text_of

FOUND = "/mapsmt/headers/found/by/their/names"
"""The folder in memory. It is deep so that a name which begins with `../` stays inside it."""

_MAX_FILES = 5_000
_scan = lru_cache(maxsize=512)(scan)


def _placed(path: str) -> str:
    """A link to a file has the link's neighbours, not the target's."""
    folder, name = os.path.split(path)
    return os.path.join(os.path.realpath(folder), name)


class Closure:
    def __init__(
        self,
        repository: Repository,
        folders: Sequence[str],
        generated: Mapping[str, Generated],
        stands_in: Callable[[str], bool],
    ) -> None:
        self._repository, self._generated, self._stands_in = repository, generated, stands_in
        self._folders = [os.path.abspath(folder) for folder in folders]
        self._waiting: deque[tuple[Include, str]] = deque()
        self._computed: list[tuple[str, str]] = []
        self._macros: dict[str, list[str]] = defaultdict(list)
        self._settled: set[str] = set()
        """Like an include folder, the repository has one answer for a name, whoever asks."""
        self._inferred: set[str] = set()
        self._home = ""
        self._served: dict[Include, str] = {}
        self.texts: dict[str, str] = {}
        self.files: dict[str, str] = {}
        self.named: set[str] = set()
        self.causes: dict[str, str] = {}
        self.templates: set[str] = set()
        self.open: dict[str, tuple[str, ...]] = {}
        """The macros that a generated header leaves to the command line."""
        self.searched = False
        """Whether a header was found by its name alone."""

    def follow(self, path: str, text: str, first: Iterable[str], macros: Iterable[str]) -> None:
        """`first` and `macros` are the values of `-include` and of `-D`."""
        for name, _, value in (macro.partition("=") for macro in macros):
            self._macros[name.partition("(")[0]].append(value)
        path = _placed(path)
        self._home = os.path.dirname(path)
        self._waiting += ((Include(name, quoted=False), path) for name in first)
        self._enter(path, text)
        done: set[tuple[Include, str]] = set()
        while True:
            while self._waiting:
                if (item := self._waiting.popleft()) not in done:
                    done.add(item)
                    self._resolve(*item)
            self._reclaim()
            computed = (
                (include, includer)
                for operand, includer in self._computed
                for include in named_by(operand, self._macros)
            )
            self._waiting += (item for item in computed if item not in done)
            if not self._waiting:
                return

    @property
    def sources(self) -> tuple[str, ...] | None:
        """The files that were entered, and those that `__has_include` may find."""
        if self._computed or len(self.texts) >= _MAX_FILES:
            return None
        conditions = (each for text in self.texts.values() for each in _scan(text).conditions)
        if may_test_for_files(conditions, self._macros):
            return None
        places = (
            os.path.join(folder, name)
            for path, text in self.texts.items()
            for name in _scan(text).tested
            for folder in (os.path.dirname(path), *self._folders)
        )
        return (*self.texts, *filter(os.path.isfile, places))

    def mentions(self, word: str) -> bool:
        return any(word in text for text in self.texts.values())

    def _enter(self, path: str, text: str | None = None) -> None:
        path = _placed(path)
        if path in self.texts or len(self.texts) >= _MAX_FILES:
            return
        self.texts[path] = self.files.get(path) or text_of(path) if text is None else text
        directives = _scan(self.texts[path])
        self._waiting += ((include, path) for include in directives.includes)
        self._computed += ((operand, path) for operand in directives.computed)
        self.named.update(filter(self._stands_in, directives.tested))
        for name, value in directives.macros:
            self._macros[name].append(value)

    def _resolve(self, include: Include, includer: str) -> None:
        name = include.name
        searched = [os.path.dirname(includer)] * include.quoted + self._folders
        for path in (os.path.join(folder, name) for folder in searched):
            if os.path.isfile(path):
                return self._take(path)
            if made := self._generated.get(os.path.normpath(path)):
                return self._make(name, made)
        if name in self._settled or os.path.isabs(name):
            return None
        # `cuda/utils.h` is of a family that is served, and may yet be the project's own.
        if self._stands_in(name) and not vendored.in_family(name):
            self._served.setdefault(include, includer)
            return self.named.add(name)
        favoured = {*self._inferred, *self._folders}
        best = candidates(self._repository, include, includer, favoured, self._home)
        if self._stands_in(name) and not self._is_own(best, includer):
            return self.named.add(name)
        self._settled.add(name)
        if len(best) == 1:
            return self._adopt(name, best[0])
        if not best and (served := self._served_tail(name)):
            return self._redirect(os.path.join(FOUND, name), served)
        self.named.add(name)
        repository = self._repository
        cause = tie(repository, best) if best else cause_of_absence(repository, name, searched)
        if cause:
            self.causes[name] = cause
        return None

    def _is_own(self, paths: list[str], includer: str) -> bool:
        return bool(paths) and not any(
            vendored.library_name(path)
            or platforms.imitates(os.path.relpath(os.path.dirname(path), includer))
            for path in paths
        )

    def _take(self, path: str) -> None:
        name = vendored.library_name(path)
        if name and self._stands_in(name) and _placed(path) not in self.texts:
            self._redirect(os.path.realpath(path), name)
        else:
            self._enter(path)

    def _adopt(self, name: str, path: str) -> None:
        if is_template(path, name):
            built = (made for made in self._generated.values() if made.template == path)
            return self._make(name, next(built, None) or configured(path, text_of(path)))
        self.searched = True
        self.files[os.path.join(FOUND, name)] = f'#include "{path}"\n'
        self._inferred.add(path[: -len(tail_of(name)) - 1])
        return self._take(path)

    def _make(self, name: str, made: Generated) -> None:
        # In the template's place, so that an error names a file that the user can open.
        if made.template and self.files.setdefault(made.template, made.text) == made.text:
            self.files[os.path.join(FOUND, name)] = f'#include "{made.template}"\n'
            self.templates.add(made.template)
        else:
            self.files[os.path.join(FOUND, name)] = made.text
        self.open.update(made.open)
        self._enter(made.template or os.path.join(FOUND, name), made.text)

    def _redirect(self, path: str, name: str) -> None:
        self.files[path] = f"#include <{name}>\n"
        self.named.add(name)

    def _served_tail(self, name: str) -> str | None:
        """`cub/cub.cuh`, for `third_party/cub/cub/cub.cuh` in a submodule that is empty."""
        parts = tail_of(name).split("/")
        tails = ("/".join(parts[start:]) for start in reversed(range(len(parts))))
        # Many a project has a folder `cuda` of its own.
        library = (t for t in tails if vendored.in_family(t) and not t.startswith("cuda/"))
        return next(filter(self._stands_in, library), None)

    def _reclaim(self) -> None:
        """A quoted `"cuda.h"` is the project's own if it lies among headers that had to be found,
        since the build must have their folder on its search path."""
        for include, includer in list(self._served.items()):
            paths = (os.path.join(folder, include.name) for folder in sorted(self._inferred))
            own = list(filter(os.path.isfile, paths)) if include.quoted else []
            if len(own) == 1 and own[0] != includer and self._is_own(own, includer):
                del self._served[include]
                self._settled.add(include.name)
                self._adopt(include.name, own[0])
