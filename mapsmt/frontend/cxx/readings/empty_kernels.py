"""Kernels that do nothing as they were read, because `#if` may have switched their bodies off."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from mapsmt.frontend.cxx.dialects.compiler import SENSITIVE
from mapsmt.frontend.cxx.readings.hidden_kernels import Gap, gap_at
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import Outline, runs_on_device
from mapsmt.frontend.cxx.syntax.tree import DIRECTIVE, WORD, blanked

_FEW_STATEMENTS = 8


@dataclass(frozen=True, slots=True)
class Idleness:
    gaps: tuple[Gap, ...]
    """The code that is left out of the kernel, or of a function that it calls."""
    own: Gap | None
    """The first of them in the kernel's own body, unless they are a small part of that."""
    reads_architecture: bool
    """Whether the code that is left has the architecture in an expression."""


def idleness_of(kernel: Node, outline: Outline) -> Idleness:
    tree, (start, end) = outline.tree, kernel.extent
    words = set(WORD.findall(tree.code(start.file), start.offset, end.offset))
    helpers = (*outline.patterns, *(each for each in outline.functions if each.template is None))
    called = [each for each in helpers if each.name in words and each.body and runs_on_device(each)]
    own = _gaps([kernel], outline)
    left = tree.code(start.file).count(";", start.offset, end.offset)
    switched = {gap: size for gap, size in own.items() if not gap.directive.startswith("`#if 0`")}
    matters = 2 * sum(switched.values()) >= left or left <= _FEW_STATEMENTS
    texts = (
        tree.code(s.file)[s.offset : e.offset] for s, e in (f.extent for f in (kernel, *called))
    )
    return Idleness(
        tuple(dict.fromkeys([*own, *_gaps(called, outline)])),
        next((gap for gap in own if matters or SENSITIVE.search(gap.directive)), None),
        any(SENSITIVE.search(DIRECTIVE.sub("", text)) for text in texts),
    )


def _gaps(functions: Sequence[Node], outline: Outline) -> dict[Gap, int]:
    """Each with the number of its statements."""
    tree, found = outline.tree, {}
    for first, last in (each.body.extent for each in functions if each.body):
        for start, end in tree.skipped.get(first.file, ()):
            if first.offset < start < last.offset:
                text = blanked(tree.text(first.file)[start:end])
                statement = DIRECTIVE.sub(lambda line: " " * len(line[0]), text).find(";")
                if statement >= 0 and (gap := gap_at(tree, first.file, start + statement)):
                    found[gap] = text.count(";")
    return found
