"""Which functions could have to do with a name, going by their text alone.

Most host code has nothing to do with a launch, and text is much faster to read than a tree.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from mapsmt.frontend.cxx.host.spellings import LAUNCHERS
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import Outline, is_kernel, runs_on_device
from mapsmt.frontend.cxx.syntax.tree import WORD

LAUNCH = "<<<"
_OF_HIP = ("hipLaunchKernelGGL", *(name.replace("cuda", "hip") for name in LAUNCHERS))
PASTE = "##"


class Mentions:
    def __init__(self, outline: Outline) -> None:
        self._tree, self._outline = outline.tree, outline
        self._texts: dict[tuple[str, int, int], set[str]] = {}
        self._macros = [(macro.name, self.words(macro)) for macro in self._tree.macros]
        self.kernels = {
            each.name for each in (*outline.functions, *outline.patterns) if is_kernel(each)
        }

    def words(self, node: Node) -> set[str]:
        start, end = node.extent
        last = node.body.extent[1] if node.body is not None else end
        if start.file != last.file:
            return {PASTE}
        key = start.file, start.offset, max(end.offset, last.offset)
        if key not in self._texts:
            code = self._tree.code(start.file)[key[1] : key[2]]
            self._texts[key] = {*WORD.findall(code), *(m for m in (LAUNCH, PASTE) if m in code)}
        return self._texts[key]

    def naming(self, names: Iterable[str], templates: bool = False) -> list[Node]:
        """The functions that spell one of `names`, or use a macro that may. With `templates`,
        those take the place of their instantiations."""
        wanted, outline = self._with_macros({*names, PASTE}), self._outline
        functions = outline.functions
        if templates:
            functions = [*outline.patterns, *(f for f in functions if f.template is None)]
        return [each for each in functions if not self.words(each).isdisjoint(wanted)]

    @cached_property
    def leading_names(self) -> set[str]:
        """The names of the kernels, and of the functions and macros that may lead to a launch."""
        return self.with_callers({LAUNCH, *_OF_HIP, *LAUNCHERS, *self.kernels})

    def with_callers(self, names: set[str]) -> set[str]:
        functions = (*self._outline.functions, *self._outline.patterns)
        hosts = [(each.name, self.words(each)) for each in functions if not runs_on_device(each)]
        while True:
            wanted = self._with_macros(names)
            names = wanted | {name for name, words in hosts if not words.isdisjoint(wanted)}
            if names == wanted:
                return names

    def _with_macros(self, names: set[str]) -> set[str]:
        while more := {
            m for m, words in self._macros if m not in names and not words.isdisjoint(names)
        }:
            names = names | more
        return names
