"""Turns a string back into source text, with each character at the line and column that it has
in the literals."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable

from mapsmt.frontend.cxx.embedded.literals import HOLE, Statement

_COMPUTED = " __computed_by_the_host "
"""A name that nothing declares, so that the function which holds it is not modelled."""
_PART = re.compile(
    r"""(?P<comment>//[^\n]*|/\*.*?\*/)|"(?:\\.|[^"\\\n])*"
      | ^[ \t]*(?P<directive>\#(?:\\\n|(?!//|/\*)[^\n])*)""",
    re.DOTALL | re.VERBOSE | re.MULTILINE,
)


def laid_out(source: str, statements: Iterable[Statement]) -> str:
    """All else in the source is blank. A definition with a computed part is left out."""
    starts = [0, *(found.end() for found in re.finditer("\n", source))]
    lines = [""] * len(starts)
    for statement in statements:
        text, offsets = statement.text, [offset for offset, _ in statement.characters]
        owners = [0] * len(text)  # 0 for code, -1 for what is left out, else its directive
        for part in _PART.finditer(text):
            is_open = HOLE in part[0] and re.match(r"\s*#\s*(define|pragma)", part[0])
            owner = -1 if part["comment"] or is_open else part.end() * bool(part["directive"])
            owners[slice(*part.span())] = [owner] * len(part[0])
        line, last = 0, 0
        for at, (character, owner) in enumerate(zip(text, owners, strict=True)):
            if character.isspace() or owner < 0 or text[at : at + 2] == "\\\n":
                continue
            own = bisect_right(starts, offsets[at]) - 1
            if owner != last and lines[own]:  # A directive has its lines to itself.
                own = min(line + 1, len(lines) - 1)
            own = max(own, line)
            for between in range(line, own) if owner and owner == last else ():
                lines[between] += " \\"
            is_joined = own == line and at and not text[at - 1].isspace() and owners[at - 1] >= 0
            column = 0 if is_joined else max(offsets[at] - starts[own], len(lines[own]) + 1)
            lines[own] = lines[own].ljust(column) + (_COMPUTED if character == HOLE else character)
            line, last = own, owner
    return "\n".join(lines)
