"""The text outside functions that clang dropped after an error, such as a method of a class whose
header is missing. Whatever it spells may be launched, called or written there."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator

from mapsmt.frontend.cxx.syntax.faults import Faults
from mapsmt.frontend.cxx.syntax.kinds import RECORDS, Kind
from mapsmt.frontend.cxx.syntax.positions import Position
from mapsmt.frontend.cxx.syntax.prelude import is_prelude
from mapsmt.frontend.cxx.syntax.tree import WORD

_DIRECTIVE_OR_WORD = re.compile(rf"^[ \t]*#(?:\\\n|[^\n])*|({WORD.pattern})", re.MULTILINE)
_CLASSES = (*RECORDS, Kind.CLASS_TEMPLATE, Kind.PARTIAL_SPECIALIZATION)


def dropped_words(faults: Faults) -> dict[str, Position]:
    tree = faults.tree
    found: dict[str, Position] = {}
    for file, start, end in _gaps(faults):
        for word in _DIRECTIVE_OR_WORD.finditer(tree.code(file), start, end):
            if word[1] and word[1] not in found:
                found[word[1]] = tree.locate(file, word.start())
    macros = defaultdict(list)
    for macro in tree.macros if found else ():
        macros[macro.name].append(macro)
    pending = list(found)
    for name in pending:
        for inner in (word for macro in macros[name] for word in WORD.findall(macro.source)):
            if inner not in found:
                found[inner] = found[name]
                pending.append(inner)
    return found


def _gaps(faults: Faults) -> Iterator[tuple[str, int, int]]:
    """The stretches that hold an error, between the declarations that clang has kept."""
    errors = defaultdict(list)
    for error in faults.errors:
        if error.position.file and not is_prelude(error.position.file):
            errors[error.position.file].append(error.position.offset)
    kept = defaultdict(list)
    for node in faults.outline.declarations if errors else ():
        start, end = node.extent
        if start.file in errors and node.kind not in _CLASSES:
            last = max(end.offset, node.body.extent[1].offset) if node.body else end.offset
            if node.body or not any(start.offset <= at <= last for at in errors[start.file]):
                kept[start.file].append((start.offset, last))
    for file, offsets in errors.items():
        at, size = 0, len(faults.tree.code(file))
        for first, last in [*sorted(kept[file]), (size + 1, size + 1)]:
            if any(at <= offset < first for offset in offsets):
                yield file, at, first
            at = max(at, last)
