"""Which functions could have to do with a name, going by their text alone.

Most host code has nothing to do with a launch, and text is much faster to read than a tree.
"""

from __future__ import annotations

from collections.abc import Iterable

from mapsmt.frontend.syntax.faults import WORD
from mapsmt.frontend.syntax.nodes import Node
from mapsmt.frontend.syntax.outline import Outline
from mapsmt.frontend.syntax.prelude import is_prelude

LAUNCH = "<<<"
_PASTE = "##"


class Mentions:
    def __init__(self, outline: Outline) -> None:
        self._tree = outline.tree
        macros = [
            m for m in self._tree.macros if m.position.file and not is_prelude(m.position.file)
        ]
        self._macros = [(macro.name, self._words(macro)) for macro in macros]
        self._functions = {function: self._words(function) for function in outline.functions}

    def _words(self, node: Node) -> set[str]:
        start, end = node.extent
        last = node.body.extent[1] if node.body is not None else end
        if start.file != last.file:
            return {_PASTE}
        code = self._tree.code(start.file)[start.offset : max(end.offset, last.offset)]
        return {*WORD.findall(code), *(mark for mark in (LAUNCH, _PASTE) if mark in code)}

    def of(self, names: Iterable[str], with_callers: bool = False) -> list[Node]:
        """The functions that spell one of `names`, or use a macro that may."""
        wanted = {*names, _PASTE}
        while True:
            found = [f for f, words in self._functions.items() if not words.isdisjoint(wanted)]
            more = {name for name, words in self._macros if not words.isdisjoint(wanted)}
            more.update(function.name for function in found if with_callers)
            if more <= wanted:
                return found
            wanted |= more
