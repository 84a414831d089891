"""Which variables of the device keep their initialiser, because no code can write them."""

from __future__ import annotations

import re

from mapsmt.frontend.cxx.syntax.faults import Faults
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import runs_on_host
from mapsmt.frontend.cxx.syntax.uses import Uses


def is_unwritten(variable: Node, faults: Faults) -> bool:
    """Whether the name stands only in the definition, and in device code that just reads it.

    That goes by the text, so code that has an error or is switched off counts too. The host needs
    no more than the name to write it, as `cudaMemcpyToSymbol` shows.
    """
    outline, uses = faults.outline, Uses()
    file = variable.position.file
    is_program = any(function.name == "main" for function in outline.functions)
    if variable.is_external and not (is_program and variable.canonical is variable):
        return False
    if variable.type.element.is_volatile or not _is_whole_unit(file, outline.files, is_program):
        return False
    word = re.compile(rf"\b{re.escape(variable.name)}\b")
    places = {
        (name, found.start())
        for name in outline.files
        for found in word.finditer(outline.tree.code(name))
    } - {(file, variable.position.offset)}
    unexplained = set(places)
    for function in (*outline.functions, *outline.patterns):
        start, end = function.extent[0], (function.body or function).extent[1]
        inside = {p for p in places if p[0] == start.file and start.offset <= p[1] <= end.offset}
        if not inside:
            continue
        if runs_on_host(function) or faults.holds_error(function):
            return False
        written = () if function in outline.patterns else uses.of(function).written
        if any(each.canonical is variable.canonical for each in written):
            return False
        unexplained -= inside
    return not unexplained


def _is_whole_unit(file: str, files: list[str], is_program: bool) -> bool:
    """A header that is read alone does not show the file that includes it."""
    return is_program or any(name.endswith((".cu", ".hip")) for name in (file, *files))
