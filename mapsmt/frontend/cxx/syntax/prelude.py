"""Serves a dialect's own headers in place of the toolkit's and the system's, so that neither has to
be installed."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from importlib.util import find_spec
from pathlib import Path, PurePosixPath
from typing import NamedTuple

FOLDER = str(Path(os.path.abspath(__file__)).parents[1] / "dialects" / "prelude")
AHEAD = os.path.join(FOLDER, "ahead")
"""Searched before the user's folders, so that a family's stand-ins win over the real library."""
FIRST = "mapsmt_first.h"
_OWN_NAMES = (
    (r"(?:type )?'(?:const )?__mapsmt_lost[ *&]*'", "a type that an earlier error hides"),
    (r"(?i)(['`])__mapsmt_\w+\1", "a library's function"),
    (r"(?i)\b__mapsmt_\w+", "..."),
)


@cache
def clangs_folder() -> str:
    """Of the headers that come with libclang."""
    found = find_spec("clang")
    return os.path.join(
        os.path.dirname((found and found.origin) or FOLDER), "native", "resource", "include"
    )


def is_prelude(file: str) -> bool:
    return file.startswith((FOLDER, clangs_folder()))


def without_own_names(message: str) -> str:
    """The prelude's names and paths are not in the user's code, so a message does without them."""
    if "mapsmt" not in message.lower() and clangs_folder() not in message:
        return message
    for pattern, instead in _OWN_NAMES:
        message = re.sub(pattern, instead, message)
    folders = "|".join(map(re.escape, (FOLDER, clangs_folder())))
    return re.sub(rf"(?:{folders})[\w/.+-]*(?::\d+)*", "a library's header", message)


@dataclass(frozen=True)
class Prelude:
    """Each table is by the name of a file of the prelude."""

    stands_for: Mapping[str, str]
    """The headers that the file stands for. `cub/*` is a family: all the headers under `cub/` that
    have no row of their own, nor one with a longer prefix."""
    called_for: Mapping[str, str]
    """The words that call for it. nvcc declares these with no `#include`, and leaving them out of
    the files that do not use them saves most of the time of a parse."""
    cures: Mapping[str, str]
    """What errors say when it is needed, although nothing included it. A header that is missing may
    have, and GPUVerify's users get some of these with no `#include`."""
    base: str
    """The file that is always included, as nvcc always includes the runtime's header."""
    flags: tuple[str, ...]
    """What tells clang the language."""
    standards: tuple[str, str]
    """The flags for the usual standard and for a newer one."""
    newer: str
    """What errors say when the newer one is needed."""
    renamed: Mapping[str, str] = field(default_factory=dict)
    """How names of the prelude begin, and how the dialect's own for the same things do."""

    @property
    def optional(self) -> frozenset[str]:
        return frozenset(self.stands_for) - {"base.h", self.base, "assertion.h"}

    @cached_property
    def _by_name(self) -> dict[str, str]:
        return {name: own for own, names in self.stands_for.items() for name in names.split()}

    @cached_property
    def _aliases(self) -> str:
        names = sorted(set().union(*map(_names, self.stands_for))) if self.renamed else ()
        pairs = (
            (own + name.removeprefix(start), name)
            for name in names
            for start, own in self.renamed.items()
            if name.startswith(start) and name != start
        )
        taken = _names(self.base) if self.renamed else ()
        return "".join(f"#define {alias} {name}\n" for alias, name in pairs if alias not in taken)

    def _serving(self, name: str) -> str | None:
        return self._by_name.get(name) or self._family(name)

    def _family(self, name: str) -> str | None:
        folders = PurePosixPath(name).parents
        return next(filter(None, (self._by_name.get(f"{each}/*") for each in folders)), None)

    def serves(self, name: str) -> bool:
        return self._serving(name) is not None

    def stand_ins(
        self, named: Iterable[str], first: Iterable[str], hidden: Collection[str],
        renamed: Collection[str], stubs: Iterable[str],
    ) -> dict[str, bytes]:  # fmt: skip
        """The headers that exist only in memory, by path: those with a row, and those `named`.

        `FIRST` includes the files in `first`. Inside them all the user's macros in `hidden` are
        switched off, and what the user's code declares for itself, in `renamed`, has another name.
        `stubs` are further declarations.
        """
        shielded = cache(partial(_shielded, hidden=hidden, renamed=renamed))
        start = "".join(map(shielded, (self.base, *first))) + self._aliases + "\n".join(stubs)
        texts = {os.path.join(FOLDER, FIRST): start}
        for name in (*self._by_name, *named):
            if (own := self._serving(name)) and "*" not in name and ".." not in name:
                texts[os.path.join(AHEAD if self._family(name) else FOLDER, name)] = shielded(own)
        return {path: text.encode() for path, text in texts.items()}

    def among(self, files: Iterable[str]) -> set[str]:
        """The files of the prelude among those of a parse, by their names in the tables."""
        own = os.path.join(FOLDER, "mapsmt", "")
        return {file.removeprefix(own) for file in files if file.startswith(own)}

    def clashes(self, names: Iterable[str], files: Iterable[str] | None = None) -> frozenset[str]:
        """Those of the user's `names` that the prelude uses too, as it does `N` and `half`."""
        wanted = frozenset(names)
        if not wanted:
            return wanted
        files = (
            {self.base, *self.stands_for, *self.called_for, *self.cures} if files is None else files
        )
        return frozenset().union(*(wanted & _words(own) for own in files))

    def needed_by(self, text: str) -> list[str]:
        return [own for own, words in self.called_for.items() if re.search(words, text)]

    def curing(self, messages: Iterable[str]) -> list[str]:
        text = "\n".join(messages)
        return [own for own, symptom in self.cures.items() if re.search(symptom, text)]


@cache
def _words(own: str) -> frozenset[str]:
    """The ordinary names in a file of the prelude and in those that it includes."""
    return frozenset().union(*(_scanned(file).words for file in _closure(own)))


def _names(own: str) -> frozenset[str]:
    """Those, and the macros."""
    return _words(own).union(*(_scanned(file).macros for file in _closure(own)))


def _closure(own: str) -> list[str]:
    files = [os.path.join(FOLDER, "mapsmt", own)]
    for file in files:
        files += [each for each in _scanned(file).included if each not in files]
    return files


class _Scan(NamedTuple):
    words: set[str]
    macros: set[str]
    included: list[str]


@cache
def _scanned(file: str) -> _Scan:
    text = Path(file).read_text()
    code = re.sub(r'//.*|"[^"]*"|#include.*', "", text)
    macros = {"NDEBUG", "defined", "assert", *re.findall(r"#define (\w+)", code)}
    included = [
        os.path.normpath(os.path.join(os.path.dirname(file) if near else FOLDER, near or far))
        for near, far in re.findall(r'#include (?:"(.*)"|<(mapsmt/.*)>)', text)
    ]
    return _Scan(set(re.findall(r"\b[A-Za-z]\w*", code)) - macros, macros, included)


def _shielded(own: str, hidden: Collection[str], renamed: Collection[str]) -> str:
    names = sorted({*hidden, *renamed})
    lines = [f'#pragma push_macro("{name}")\n#undef {name}' for name in names]
    lines += [f"#define {name} __mapsmt_own_{name}" for name in sorted(renamed)]
    lines += [f"#include <mapsmt/{own}>", *(f'#pragma pop_macro("{name}")' for name in names)]
    return "\n".join(lines) + "\n"
