"""Where OpenCL's host code names kernels, and the members and variables in which it keeps them."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mapsmt.frontend.cxx.syntax.doubts import holds
from mapsmt.frontend.cxx.syntax.mentions import MADE, Mentions
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import Outline

_IDLE = re.compile(
    r"clRe(?:lease|tain)Kernel\s*\([^()]*\)|[\w.>-]+\s*=\s*(?:clCreateKernel|cl::Kernel)"
)


class Use(NamedTuple):
    kernel: Node
    function: Node | None
    """`None` where no run will meet it, as in a table of names."""


class Handles:
    def __init__(self, kernels: Iterable[Node], hosts: Iterable[tuple[Outline, Mentions]]) -> None:
        self.kernels = {kernel.name: kernel for kernel in kernels}
        self._hosts = list(hosts) if self.kernels else []
        made = defaultdict[str, set[str]](set)
        for _, mentions in self._hosts:
            for holder, names in mentions.holders.items():
                made[holder] |= names
        self.holders = {
            holder: self.kernels[name]
            for holder, (name, *others) in made.items()
            if name in self.kernels and not others
        }
        """By the names that are given one kernel alone."""

    def uses(self) -> Iterator[Use]:
        for outline, mentions in self._hosts:
            for holder, kernel in self.holders.items():
                for function in mentions.naming([holder]):
                    if re.search(rf"\b{holder}\b", _IDLE.sub("", mentions.code(function))):
                        yield Use(kernel, function)
            for file in outline.files:
                yield from self._named_in(outline, file)

    def _named_in(self, outline: Outline, file: str) -> Iterator[Use]:
        text = outline.tree.text(file)
        kept = {made.start(2) for made in MADE.finditer(text) if made[1] in self.holders}
        for name in re.finditer(f'"({"|".join(self.kernels)})"', text):
            if name.start(1) not in kept:
                at, kernel = outline.tree.locate(file, name.start()), self.kernels[name[1]]
                around = [f for f in outline.functions if f.body and holds(f.body, at)]
                is_skipped = any(a <= at.offset < b for a, b in outline.tree.skipped.get(file, ()))
                yield from (Use(kernel, each) for each in around)
                yield from [Use(kernel, None)] * (is_skipped or not around)
