"""Finds each definition of a kernel in the text, and says why clang has no function for it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from mapsmt.core.span import Span
from mapsmt.frontend.cxx.build.switches import switches_for
from mapsmt.frontend.cxx.syntax.faults import Faults
from mapsmt.frontend.cxx.syntax.outline import is_kernel
from mapsmt.frontend.cxx.syntax.tree import DIRECTIVE, WORD, Tree, blanked

_DEFINITION = (
    r"\b(?:{})\b(?:[^;{{}}()]|\b\w+\s*\((?:[^()]|\([^()]*\))*\))*?\b(?!__\w+__\b)(\w+)\s*"
    r"(?:<[^;{{}}()]*>\s*)?\((?:[^();{{}}]|\((?:[^()]|\([^()]*\))*\))*\)[\s\\]*(?:noexcept\s*)?\{{"
)
_MACRO = re.compile(r"\s*#\s*define\s+(\w+)")


@dataclass(frozen=True, slots=True)
class Gap:
    """A stretch that `#if` leaves out."""

    file: str
    offset: int
    """A place inside it."""
    directive: str
    """Like "`#ifdef X` on line 3"."""
    switches: frozenset[str]
    """The macros that would switch it on, as far as they are plain switches."""


@dataclass(frozen=True, slots=True)
class Hidden:
    name: str
    span: Span
    reason: str
    is_lost: bool
    """Whether an error hides it, so that the compiler would have it."""
    gap: Gap | None = None


def gap_at(tree: Tree, file: str, offset: int) -> Gap | None:
    for start, end in tree.skipped.get(file, ()):
        if start <= offset < end:
            code = blanked(tree.text(file))
            line = " ".join(code[start:].replace("\\\n", " ").partition("\n")[0].split())
            directive = f"`{line}` on line {tree.locate(file, start).line}"
            return Gap(file, offset, directive, switches_for(code, offset) - tree.defined)
    return None


def hidden_kernels(faults: Faults) -> Iterator[Hidden]:
    outline, tree = faults.outline, faults.tree
    marks = ["__kernel", "kernel"] if tree.is_opencl else ["__global__", *_aliases(tree)]
    definition = re.compile(_DEFINITION.format("|".join(marks)))
    known = [f.extent for f in (*outline.functions, *outline.patterns) if is_kernel(f) and f.body]
    for file in outline.files:
        if not any(mark in tree.text(file) for mark in marks):
            continue
        code = blanked(tree.text(file))
        for found in definition.finditer(DIRECTIVE.sub(lambda line: " " * len(line[0]), code)):
            at, name = tree.locate(file, found.start(1)), found[1]
            if any(s.file == file and s.offset <= at.offset <= e.offset for s, e in known):
                continue
            if gap := gap_at(tree, file, at.offset):
                yield Hidden(name, at.span, f"a kernel that {gap.directive} leaves out", False, gap)
            elif cause := faults.nearest(at):
                yield Hidden(
                    name, at.span, f"a kernel that was lost in {faults.explain(cause)}", True
                )
            else:
                yield Hidden(name, at.span, "a kernel that a macro leaves out", False)
        for line in DIRECTIVE.finditer(code) if file == tree.path else ():
            macro = _MACRO.match(line[0])
            if macro and definition.search(line[0]) and not _is_used(macro[1], faults):
                reason = f"a kernel in the macro `{macro[1]}`, which nothing uses"
                yield Hidden(
                    macro[1], tree.locate(file, line.start() + macro.start(1)).span, reason, False
                )


def _aliases(tree: Tree) -> list[str]:
    """The macros that stand for `__global__`."""
    texts = (
        (macro.name, macro.source)
        for macro in tree.macros
        if "__global__" in tree.text(macro.position.file)
    )
    return sorted(
        {
            name
            for name, text in texts
            if "__global__" in text and "{" not in text and text[len(name)].isspace()
        }
    )


def _is_used(macro: str, faults: Faults) -> bool:
    codes = (
        re.sub(r"#\s*(define|undef)\s+\w+", "", faults.tree.code(f)) for f in faults.outline.files
    )
    return any(macro in WORD.findall(code) for code in codes if macro in code)
