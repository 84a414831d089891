"""Runs clang on a file, with the prelude and with nothing that is installed on the machine.

Where clang refuses what nvcc takes, or the prelude lacks what a file expects, the errors say so,
and the file is parsed again with that put right.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from typing import Protocol

from mapsmt.core.errors import InputError
from mapsmt.core.limits import MAX_NESTING
from mapsmt.core.span import Span
from mapsmt.core.work import Cost, spend
from mapsmt.frontend.cxx.build.command_line import macro_name
from mapsmt.frontend.cxx.build.flags import Build
from mapsmt.frontend.cxx.syntax.faults import Faults
from mapsmt.frontend.cxx.syntax.outline import Outline
from mapsmt.frontend.cxx.syntax.prelude import AHEAD, FIRST, FOLDER, Prelude
from mapsmt.frontend.cxx.syntax.respelling import respelt, with_whole_chevrons
from mapsmt.frontend.cxx.syntax.tree import WORD, Error, Tree, blanked, directives_only
from mapsmt.frontend.files import drafts
from mapsmt.frontend.files.reading import read_text

_RETRIES, _REPAIRS = (8, 3), (4, 2)
"""For the first parse of a file, and for each later one. A round of repairs is a retry too."""
_MAX_OPERATORS = 5_000
_FIXED = (
    "-nostdinc", "-Wno-everything", "-Wignored-attributes", "-ferror-limit=0",
    f"-fbracket-depth={MAX_NESTING + 56}",
    # Clang would otherwise go on with a name that resembles the one it does not know.
    "-fno-spell-checking",
)  # fmt: skip
_DEFINE = re.compile(r"#\s*define\s+(\w+)")
_RUNTIME = re.compile(
    r"use of undeclared identifier '(cuda(?:Mem|Malloc|Stream|Graph)\w*|cl[A-Z]\w+|CL_\w+)'"
    r"|unknown type name '(cl_\w+_(?:info|type|flags|order|mode|capabilities|properties))'"
)
_CALL = re.compile(r"\w+\s*\(")
_REDEFINED = re.compile(
    r"redefinition|definition of type .* conflicts|reference to .* is ambiguous"
)


class Mender(Protocol):
    def reads_host_code(self, text: str) -> bool: ...

    def macros(self, faults: Faults) -> dict[str, str]:
        """Values for those that the file lacks, or has lacked."""

    def repair(self, faults: Faults, is_last: bool) -> tuple[dict[str, str], list[Error]]:
        """New texts for files, and the errors that those do away with."""


@dataclass(frozen=True, slots=True)
class _Setup:
    extras: tuple[str, ...]
    """Files of the prelude that come first, as if the file included them."""
    hidden: frozenset[str] = field(compare=False)
    named: frozenset[str]
    """The headers of the prelude's families that are served."""
    is_newer: bool
    renamed: frozenset[str] = frozenset()
    runtime: frozenset[str] = frozenset()
    """Names of the runtime that the prelude lacks. An unknown function may write its arguments."""
    chosen: tuple[tuple[str, str], ...] = ()
    """Macros, with their values."""


class Parser:
    """What one parse learns of a file serves the later ones, under other macros too."""

    def __init__(
        self, path: str, text: str, build: Build, prelude: Prelude, mender: Mender
    ) -> None:
        _refuse_long_expressions(path, text)
        self._path, self._build, self._prelude, self._mender = path, build, prelude, mender
        self._texts = {path: with_whole_chevrons(text).encode(errors="replace")}
        self._repaired: list[Error] = []
        self._given_up: set[tuple[str, int, str]] | None = None
        """The errors that earlier parses have ended with."""
        self._read: dict[str, str] = {}
        self._skipped: dict[tuple[str, ...], dict[str, list[tuple[int, int]]]] = {}
        folders = [folder for folder in build.include if folder and not _is_installed(folder)]
        first = [os.path.join(FOLDER, FIRST), *build.first]
        self._flags = [
            *(f"-I{folder}" for folder in (AHEAD, *folders)),
            *("-isystem", FOLDER),
            *build.macros,
            *(word for file in first for word in ("-include", file)),
        ]
        defined = [*_DEFINE.findall(text), *map(macro_name, build.macros)]
        self._setup = _Setup(
            extras=tuple(prelude.needed_by(text)),
            hidden=prelude.clashes(defined),
            named=frozenset(build.named),
            is_newer=(build.standard or 0) in range(20, 90),
        )

    def parse(self, macros: Sequence[str], appended: str = "") -> Faults:
        """`macros` are the compiler's own. The caller closes the tree."""
        is_later = self._given_up is not None
        repairs = _REPAIRS[is_later]
        for retries in reversed(range(_RETRIES[is_later] + 1)):
            tree = self._parse(macros, {self._path: self._texts[self._path] + appended.encode()})
            faults = Faults(Outline(tree), self._repaired, self._build.causes)
            spend(Cost.PARSE, sum(len(tree.text(file)) for file in tree.files))
            errors = {(e.position.file, e.position.line, e.message) for e in faults.errors}
            if not retries:
                break
            if not (self._improve(faults) or self._rewrite(respelt(tree), appended)):
                if not repairs or tree.is_opencl or errors <= (self._given_up or set()):
                    break
                repairs = min(repairs, retries) - 1
                texts, mended = self._mender.repair(faults, is_last=not (repairs or is_later))
                self._repaired += mended
                if not self._rewrite(texts, appended):
                    break
            tree.close()
        self._given_up = errors.union(self._given_up or ())
        if not appended:
            self._read.update((file, tree.text(file)) for file in faults.outline.files)
        return faults

    def skipped(
        self, macros: tuple[str, ...], files: Sequence[str]
    ) -> dict[str, list[tuple[int, int]]]:
        """What `#if` would leave out. Of `files`, only the directives are read, which is quick."""
        if macros not in self._skipped:
            texts = {file: directives_only(self._read[file]).encode("latin-1") for file in files}
            with closing(self._parse(macros, texts)) as tree:
                self._skipped[macros] = tree.skipped
        return self._skipped[macros]

    def _parse(self, macros: Sequence[str], texts: dict[str, bytes]) -> Tree:
        setup = self._setup
        stubs = list(map(_stub, sorted(setup.runtime)))
        extras = (*setup.extras, "lost.h") if self._repaired else setup.extras
        files = {
            **self._build.files,
            **self._prelude.stand_ins(setup.named, extras, setup.hidden, setup.renamed, stubs),
            **self._texts,
            **texts,
        }
        if edited := set(drafts.current()):
            edited.difference_update(map(os.path.realpath, files))
            files |= {file: read_text(file).encode(errors="replace") for file in sorted(edited)}
        flags = [*self._prelude.flags, *_FIXED, *macros, *self._flags]
        flags += (f"-D{name}={value}" for name, value in setup.chosen)
        flags.append(self._prelude.standards[setup.is_newer])
        with _no_search_paths():
            return Tree(self._path, flags, files)

    def _improve(self, faults: Faults) -> bool:
        tree, old, prelude = faults.tree, self._setup, self._prelude
        whole = "".join(map(tree.text, faults.outline.files))
        on_device = faults.in_device_code()
        launches = self._mender.reads_host_code(whole)
        messages = [error.message for error in (faults.errors if launches else on_device)]
        included = prelude.among(tree.files)
        needed = (*prelude.curing(messages), *prelude.needed_by(" ".join(messages)))
        wanted = [own for own in needed if own not in included]
        clashing = (e.position for e in on_device if _REDEFINED.search(e.message))
        words = (WORD.match(tree.text(at.file), at.offset) for at in clashing)
        self._setup = replace(
            old,
            extras=tuple(dict.fromkeys([*old.extras, *wanted])),
            hidden=old.hidden | prelude.clashes(_DEFINE.findall(whole)),
            named=old.named.union(filter(prelude.serves, faults.missing)),
            is_newer=old.is_newer or any(re.search(prelude.newer, e.message) for e in on_device),
            renamed=old.renamed | prelude.clashes(word[0] for word in words if word),
            runtime=old.runtime.union(_runtime_calls(faults) if launches and not wanted else ()),
        )
        # A macro of the user's may have changed a header that came after it, with no error.
        later = (included & prelude.optional).difference(old.extras)
        exposed = prelude.clashes(self._setup.hidden - old.hidden, later)
        if self._setup == old and not exposed and on_device and not respelt(tree):
            chosen = self._mender.macros(faults)
            hidden = self._setup.hidden | prelude.clashes(chosen)
            self._setup = replace(old, chosen=tuple(sorted(chosen.items())), hidden=hidden)
        return self._setup != old or bool(exposed)

    def _rewrite(self, texts: dict[str, str], appended: str) -> bool:
        for file, text in texts.items():
            self._texts[file] = text.encode("latin-1").removesuffix(appended.encode())
        return bool(texts)


def _refuse_long_expressions(path: str, text: str) -> None:
    """Clang recurses over an expression, and takes the process down when its stack runs out."""
    for run in re.finditer(rf"(?<![^;,{{}}])[^;,{{}}]{{{_MAX_OPERATORS},}}", blanked(text)):
        if len(re.findall(r"[-+*/%&|^?!~]", re.sub(r"(?m)^\s*#.*", "", run[0]))) > _MAX_OPERATORS:
            span = Span(path, text.count("\n", 0, run.end()) + 1)
            message = f"an expression has more than {_MAX_OPERATORS:,} operators"
            raise InputError(message, span, "split it into several statements")


@contextmanager
def _no_search_paths() -> Iterator[None]:
    """Clang reads these variables, which often lead to a toolkit, and has no flag against that."""
    names = [name for name in ("CPATH", "CPLUS_INCLUDE_PATH") if name in os.environ]
    hidden = {name: os.environ.pop(name) for name in names}
    try:
        yield
    finally:
        os.environ.update(hidden)


def _runtime_calls(faults: Faults) -> Iterator[str]:
    tree = faults.tree
    for error in faults.errors:
        found = _RUNTIME.fullmatch(error.message)
        file, _, _, at = error.spelt
        if found and found[2]:
            yield found[2]
        elif found and bool(_CALL.match(tree.text(file), at)) != found[1].startswith("CL_"):
            yield found[1]


def _stub(name: str) -> str:
    if name.startswith("cl_"):
        return f"typedef unsigned long {name};"
    if name.startswith("CL_"):
        return f"extern const unsigned {name};"
    return f"__MAPSMT_WEAK {'cudaError_t' if name.startswith('cuda') else 'int'} {name}(...);"


def _is_installed(folder: str) -> bool:
    """Whether the folder holds the headers of the CUDA toolkit or of the C library."""
    marks = (["cuda_runtime_api.h"], ["../cuda_runtime_api.h"], ["features.h", "stdio.h"])
    return any(all(os.path.isfile(os.path.join(folder, name)) for name in mark) for mark in marks)
