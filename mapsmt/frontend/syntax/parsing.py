"""Runs clang on a file, with the prelude and with nothing that is installed on the machine.

Where clang refuses what nvcc takes, or the prelude lacks what a file expects, the errors say so,
and the file is parsed again with that put right.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from mapsmt.core.errors import InputError
from mapsmt.core.limits import MAX_NESTING
from mapsmt.core.options import Options
from mapsmt.core.span import Span
from mapsmt.frontend.build.flags import Build
from mapsmt.frontend.build.header_line import HeaderLine
from mapsmt.frontend.syntax.faults import WORD, Faults
from mapsmt.frontend.syntax.outline import Outline
from mapsmt.frontend.syntax.prelude import AHEAD, FIRST, FOLDER, Prelude
from mapsmt.frontend.syntax.tree import Error, Tree, blanked

ARCHITECTURE = 80
_MAX_PARSES = 6
_MAX_OPERATORS = 5_000
_FIXED = (
    "-x", "cuda", "--cuda-device-only", "--cuda-gpu-arch=sm_80", "--target=x86_64-linux-gnu",
    "-nocudainc", "-nocudalib", "-nostdinc", "--cuda-path=" + FOLDER,
    "-Wno-everything", "-Wignored-attributes", "-ferror-limit=0",
    "-fdeclspec", f"-fbracket-depth={MAX_NESTING + 56}",
    # Clang would otherwise go on with a name that resembles the one it does not know.
    "-fno-spell-checking",
    "-Xclang", "-fcuda-allow-variadic-functions",
)  # fmt: skip
_DEFINE = re.compile(r"#\s*define\s+(\w+)")
_NEWER = re.compile(r"'(concept|requires|consteval|constinit)'|'auto' not allowed in function prot")
_RUNTIME = re.compile(r"use of undeclared identifier '(cuda(?:Mem|Malloc|Stream|Graph)\w*)'")
_REDEFINED = re.compile(
    r"redefinition|definition of type .* conflicts|reference to .* is ambiguous"
)
_REGISTER = re.compile(r"(?<!%)%(?=(lane|warp|n?sm|n?cta|n?t|grid)id|lanemask|clock|globaltimer)")


@dataclass(frozen=True, slots=True)
class _Setup:
    extras: tuple[str, ...]
    """Files of the prelude that come first, as if the file included them."""
    hidden: frozenset[str] = field(compare=False)
    renamed: frozenset[str] = frozenset()
    standard: int = 17
    stubs: frozenset[str] = frozenset()
    """Unknown types in host templates, where one error would cost every launch in the function."""
    runtime: frozenset[str] = frozenset()
    """Functions of the runtime that the prelude lacks. An unknown one may write its arguments."""
    mended: dict[str, bytes] = field(default_factory=dict)
    """Files with nvcc's laxer spelling of `asm` respelt, in the same columns."""


class Parser:
    def __init__(
        self,
        path: str,
        text: str,
        options: Options,
        header: HeaderLine,
        prelude: Prelude,
        build: Build,
    ) -> None:
        self._prelude = prelude
        self._path, self._source = path, text.encode(errors="replace")
        _refuse_long_expressions(path, text)
        for definition in options.define:
            if not re.match(r"[A-Za-z_]\w*($|[=(])", definition):
                hint = "write -D NAME or -D NAME=VALUE"
                raise InputError(f"-D {definition} names no macro", hint=hint)
        self._build = build
        own = [os.path.join(os.path.dirname(path), folder) for folder in header.include]
        folders = [*options.include, *own, *build.include]
        first = [os.path.join(FOLDER, FIRST), *build.first]
        macros = [*build.macros, *(f"-D{each}" for each in (*header.define, *options.define))]
        self._flags = [
            *_FIXED,
            f"-I{AHEAD}",
            *(f"-I{folder}" for folder in folders if folder and not _is_installed(folder)),
            *("-isystem", FOLDER),
            *(
                "-U__CUDA_ARCH__",
                f"-D__CUDA_ARCH__={max(build.architectures, default=ARCHITECTURE)}0",
            ),
            *macros,
            *(word for file in first for word in ("-include", file)),
        ]
        defined = [*_DEFINE.findall(text), *(re.split("[=(]", macro[2:])[0] for macro in macros)]
        standard = 20 if (build.standard or 0) in range(20, 90) else 17
        extras = tuple(self._prelude.needed_by(text))
        self._stubbed: dict[str, Error] = {}
        self._setup = _Setup(extras, self._prelude.clashes(defined), standard=standard)

    def parse(self, appended: str = "") -> Faults:
        """The caller closes the tree."""
        for attempt in range(1, _MAX_PARSES + 1):
            tree = self._parse(appended)
            faults = Faults(Outline(tree), self._stubbed)
            if attempt == _MAX_PARSES or not self._improve(faults):
                break
            tree.close()
        return faults

    def _parse(self, appended: str) -> Tree:
        setup = self._setup
        files = {
            **self._build.files,
            **self._prelude.stand_ins(
                self._build.named, setup.extras, setup.hidden, setup.renamed, self._stubs()
            ),
            **setup.mended,
            self._path: self._source + (f"\n\n{appended}".encode() if appended else b""),
        }
        with _no_search_paths():
            return Tree(self._path, [*self._flags, f"-std=gnu++{setup.standard}"], files)

    def _stubs(self) -> list[str]:
        types = [f"typedef __mapsmt_anything {name};" for name in sorted(self._setup.stubs)]
        return types + [
            f"__MAPSMT_WEAK cudaError_t {name}(...);" for name in sorted(self._setup.runtime)
        ]

    def _improve(self, faults: Faults) -> bool:
        tree, old = faults.tree, self._setup
        texts = {file: tree.text(file) for file in faults.outline.files}
        whole = "".join(texts.values())
        errors = faults.in_device_code()
        messages = [error.message for error in errors]
        unknown = " ".join(e.message for e in faults.errors if "<<<" in whole or e in errors)
        included = self._prelude.among(tree.files)
        wanted = [
            w
            for w in (*self._prelude.curing(messages), *self._prelude.needed_by(unknown))
            if w not in included
        ]
        clashing = (e.position for e in errors if _REDEFINED.search(e.message))
        words = (WORD.match(tree.text(at.file), at.offset) for at in clashing)
        mended = {
            file: _REGISTER.sub("$", texts[file]).encode("latin-1")
            for file in {e.position.file for e in errors if "invalid % escape" in e.message}
            if file in texts
        }
        if self._path in mended:
            self._source = mended[self._path][: len(self._source)]
            mended[self._path] = self._source
        self._stubbed.update(faults.unknown_to_launchers() if not wanted else {})
        self._setup = replace(
            old,
            stubs=frozenset(self._stubbed),
            runtime=old.runtime.union(
                _runtime_calls(faults) if "<<<" in whole and not wanted else ()
            ),
            extras=tuple(dict.fromkeys([*old.extras, *wanted])),
            hidden=old.hidden | self._prelude.clashes(_DEFINE.findall(whole)),
            renamed=old.renamed | self._prelude.clashes(word[0] for word in words if word),
            standard=20 if any(map(_NEWER.search, messages)) else old.standard,
            mended={**old.mended, **mended},
        )
        # A macro of the user's may have changed a header that came after it, with no error.
        later = (included & self._prelude.optional).difference(old.extras)
        exposed = self._prelude.clashes(self._setup.hidden - old.hidden, later)
        return self._setup != old or bool(exposed)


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
        if found and re.search(rf"{found[1]}\s*\(", tree.text(error.position.file)):
            yield found[1]


def _is_installed(folder: str) -> bool:
    """Whether the folder holds the headers of the CUDA toolkit or of the C library."""
    marks = (["cuda_runtime_api.h"], ["../cuda_runtime_api.h"], ["features.h", "stdio.h"])
    return any(all(os.path.isfile(os.path.join(folder, name)) for name in mark) for mark in marks)
