"""Which functions could have to do with a name, going by their text alone.

Most host code has nothing to do with a launch, and text is much faster to read than a tree.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cached_property

from mapsmt.frontend.cxx.syntax.kinds import FUNCTIONS, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import Outline, is_kernel, runs_on_host
from mapsmt.frontend.cxx.syntax.tree import WORD

LAUNCH = "<<<"
LAUNCHERS = (
    "cudaLaunchKernel", "cudaLaunchCooperativeKernel", "cudaLaunchKernelEx", "cudaLaunchKernelExC",
)  # fmt: skip
ALL_LAUNCHERS = (*LAUNCHERS, "hipLaunchKernelGGL", *(n.replace("cuda", "hip") for n in LAUNCHERS))
OF_OPENCL = ("clEnqueueNDRangeKernel", "enqueueNDRangeKernel", "clCreateKernel")
MADE = re.compile(r'\b(\w+)\s*=\s*(?:clCreateKernel|cl::Kernel)\s*\([^,;]*,\s*"(\w+)"')
PASTE = "##"
_COMMA = re.compile(r",\s*##")
"""GNU's way to drop a comma, which makes no name."""
_NAMED = (Kind.VARIABLE, Kind.FIELD, Kind.TYPEDEF, Kind.TYPE_ALIAS)
_IMPLICIT = (Kind.CONSTRUCTOR, Kind.DESTRUCTOR, Kind.FIELD)


class Mentions:
    def __init__(self, outline: Outline) -> None:
        self._tree, self._outline = outline.tree, outline
        self._texts: dict[str, set[str]] = {}
        self._words: dict[Node, set[str]] = {}
        self._macros = [(macro.name, self.words(macro)) for macro in self._tree.macros]
        self.kernels = {
            each.name for each in (*outline.functions, *outline.patterns) if is_kernel(each)
        }

    def code(self, node: Node) -> str:
        start, end = node.extent
        last = node.body.extent[1] if node.body is not None else end
        if start.file != last.file:
            return PASTE
        return self._tree.code(start.file)[start.offset : max(end.offset, last.offset)]

    def words(self, node: Node) -> set[str]:
        if node not in self._words:
            code = self.code(node)
            if code not in self._texts:
                marks = (mark for mark in (LAUNCH, PASTE) if mark in _COMMA.sub("", code))
                self._texts[code] = {*WORD.findall(code), *marks}
            self._words[node] = self._texts[code]
        return self._words[node]

    def names_any(self, node: Node, names: set[str]) -> bool:
        """`names` hold the macros that stand for them."""
        return not self.words(node).isdisjoint(names)

    def naming(self, names: Iterable[str], templates: bool = False) -> list[Node]:
        """The functions that spell one of `names`, or use a macro that may. With `templates`,
        those take the place of their instantiations."""
        wanted, outline = self._with_macros({*names, PASTE}), self._outline
        functions = outline.functions
        if templates:
            functions = [*outline.patterns, *(f for f in functions if f.template is None)]
        return [each for each in functions if not self.words(each).isdisjoint(wanted)]

    @cached_property
    def holders(self) -> dict[str, set[str]]:
        """The members and global variables that are given kernels of OpenCL's, with their names."""
        kept = (Kind.FIELD, Kind.VARIABLE)
        lasting = {each.name for each in self._outline.declarations if each.kind in kept}
        found: dict[str, set[str]] = {}
        for made in (m for f in self._outline.files for m in MADE.finditer(self._tree.text(f))):
            if made[1] in lasting:
                found.setdefault(made[1], set()).add(made[2])
        return found

    def of_handle(self, kernel: str) -> set[str]:
        """Those that hold a kernel, or else the functions that spell its name in a string."""
        spelling = (f.name for f in self._outline.functions if f'"{kernel}"' in f.source)
        return {holder for holder, own in self.holders.items() if own == {kernel}} or set(spelling)

    def with_callers(self, names: set[str]) -> set[str]:
        """With the names of all the functions, variables, types and macros that lead to them."""
        while True:
            wanted = self._with_macros({*names, PASTE})
            names = wanted | {
                name for name, words in self._declared if not words.isdisjoint(wanted)
            }
            if names == wanted:
                return names - {PASTE}

    @cached_property
    def _declared(self) -> list[tuple[str, set[str]]]:
        """No call spells an operator, a constructor or a destructor, but its class is spelt."""
        found = []
        for each in self._outline.declarations:
            is_function = each.kind in (*FUNCTIONS, Kind.FUNCTION_TEMPLATE)
            if each.kind in _NAMED or (is_function and each.body and runs_on_host(each)):
                is_implicit = each.kind in _IMPLICIT or each.name.startswith("operator")
                name = each.parent.name if is_implicit and each.parent else each.name
                found += [(name, self.words(each))] * name.isidentifier()
        return found

    def _with_macros(self, names: set[str]) -> set[str]:
        while more := {
            m for m, words in self._macros if m not in names and not words.isdisjoint(names)
        }:
            names = names | more
        return names
