"""Every file that a source may include, now or before a change, under any flags.

So an include stands for each file of its last name, unless it is quoted and one lies beside the
includer. That covers a header that is gone, and a new one that hides another.
"""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property

from mapsmt.frontend.cxx.build.candidates import tail_of
from mapsmt.frontend.cxx.build.generated import templates_of
from mapsmt.frontend.files.changes import Changes, placed
from mapsmt.frontend.files.stamps import text_of
from mapsmt.frontend.files.vendored import vendored_root

_GAP = r"(?:[ \t]|/\*.*?\*/)*+"
_INCLUDE = re.compile(
    rf"(?:(?:#|%:){_GAP}(?:include(_next)?|import|embed)|__has_(?:include(_next)?|embed)\s*\()"
    rf'{_GAP}(?:"([^"\n\0]+)"|<([^>\n\0]+)>)',
    re.DOTALL,
)
"""Also in comments and strings, so that no mistake about those can hide one."""
_COMPUTED = re.compile(
    rf"(?:#|%:){_GAP}(?:include(?:_next)?|import|embed)\b{_GAP}\w"
    rf"|__has_(?:include(?:_next)?|embed)\s*\({_GAP}\w"
)
_PIECE = re.compile(r"""//[^\n]*|/\*.*?\*/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])'""", re.DOTALL)
_DEFINITION = re.compile(r"#[ \t]*define[ \t]+(\w+)(.*)")
_DIRECTIVE = re.compile(r"^[ \t]*#.*", re.MULTILINE)
_KERNEL = r"__global__\b|__kernel\b|kernel\s+(?:void|__attribute__)\b"


class Includes:
    """`files` are those of the repositories, and `folders` the include folders outside them."""

    def __init__(self, changes: Changes, files: Iterable[str], folders: Collection[str]) -> None:
        self._changes, self._folders = changes, folders
        self._by_name: dict[str, set[str]] = defaultdict(set)
        for path in files:
            self._by_name[os.path.basename(path).lower()].add(path)
        self._named: dict[str, set[str]] = {}
        self._edges: dict[str, set[str]] = {}
        self._texts: dict[str, str] = {}

    def reach(self, starts: Iterable[str]) -> set[str]:
        """`starts`, and all that they may include."""
        found = set(starts)
        waiting = list(found)
        while waiting:
            more = self._included_by(waiting.pop()) - found
            found |= more
            waiting += more
        return found

    def in_text(self, text: str, folder: str) -> Iterator[str]:
        """What the includes of a text in `folder` may mean."""
        for skips, also_skips, quoted, angled in _INCLUDE.findall(text):
            beside = placed(os.path.join(folder, quoted or angled))
            is_there = os.path.isfile(beside)
            if is_there or beside in self._changes.removed:
                yield beside
            if angled or skips or also_skips or not is_there or beside in self._changes.added:
                yield from self.named(quoted or angled)

    def named(self, name: str) -> set[str]:
        if name not in self._named:
            last = os.path.basename(tail_of(name)).lower()
            found = {p for each in (last, *templates_of(last)) for p in self._by_name.get(each, ())}
            outside = (os.path.join(folder, name) for folder in ("/", *self._folders))
            self._named[name] = found | set(map(placed, filter(os.path.isfile, outside)))
        return self._named[name]

    def has_computed(self, path: str) -> bool:
        """Whether a macro names one of its headers, which may then be any file. Those of libraries
        name their own headers."""
        text = self._texts[path]
        is_computed = _COMPUTED.search(text) and _COMPUTED.search(_code(text))
        return bool(is_computed) and self._changes.covers(path) and not vendored_root(path)

    def may_hold_kernel(self, path: str) -> bool:
        """Ask only once all files are reached, since any may define a macro that makes kernels."""
        text, kernel = self._texts[path], self._kernel
        found = kernel.search(text) and kernel.search(_DIRECTIVE.sub("", _code(text)))
        return bool(found) and not vendored_root(path)

    @cached_property
    def _kernel(self) -> re.Pattern[str]:
        macros = {each for text in self._texts.values() for each in _DEFINITION.findall(text)}
        pattern = re.compile(_KERNEL)
        while making := {macro for macro in macros if pattern.search(macro[1])}:
            macros -= making
            names = "|".join(sorted({name for name, _ in making}))
            pattern = re.compile(rf"{pattern.pattern}|\b(?:{names})\b")
        return pattern

    def _included_by(self, path: str) -> set[str]:
        if path not in self._edges:
            text = text_of(path)
            if self._changes.touches(path):
                text += "\n" + (self._changes.earlier_text(path) or "")
            self._texts[path] = text = text.replace("\\\n", "")
            self._edges[path] = set(self.in_text(text, os.path.dirname(path)))
            if os.path.islink(path):
                self._edges[path].add(os.path.realpath(path))
        return self._edges[path]


def _code(text: str) -> str:
    """Without comments, and with nothing in its strings."""
    return _PIECE.sub(lambda piece: " " if piece[0][0] == "/" else '""', text)
