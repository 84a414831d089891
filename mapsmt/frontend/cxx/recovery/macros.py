"""Values for the macros that a kernel needs, and that neither its files nor its build define."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from mapsmt.frontend.cxx.recovery import usual
from mapsmt.frontend.cxx.syntax.faults import Faults
from mapsmt.frontend.cxx.syntax.tree import WORD

_LACKING = re.compile(r"(undeclared (?:identifier|function)|unknown type name) '(\w+)'")
_MACRO = re.compile(r"[A-Z][A-Z0-9_]*")
_TYPE = re.compile(r"(?i)(?:^|_)(?:[dv]?type|t|real|scalar|precision|float|u?int|dword)\d*$")
_SIZING = re.compile(
    r"\b(?:__shared__|(?:__)?local)\b[^;(){}=]*?(\[[^;=]*)|(?:_size|_bounds__)\s*\(([^()]*)"
)
_OTHERWISE = r"\b{0}\s*::|(?:struct|class|typename|using|int|unsigned|size_t|bool)\s+{0}\b"
"""Uses that show a name to be no macro."""
_DEFINITION = re.compile(r"#[ \t]*define[ \t]+(\w+)[ \t]+(.*)")


class Value(NamedTuple):
    text: str
    is_certain: bool
    """Whether it is the one value that the project gives the macro."""


def choose(faults: Faults, spelt: Mapping[str, Sequence[str | None]]) -> dict[str, Value]:
    """`spelt` has the values that strings of host code give macros; `None` for a computed one.

    Any other name gets one only if it sizes an array or a block, or is plainly a type. For a flag
    or an offset, no number is more usual than another.
    """
    errors = (_LACKING.search(error.message) for error in faults.in_device_code())
    lacking = dict.fromkeys(found[2] for found in errors if found)
    heads = {name.partition("(")[0]: name for name in spelt}
    names = [heads.get(name, name) for name in lacking if name in heads or _MACRO.fullmatch(name)]
    if not names:
        return {}
    code = "\n".join(map(faults.tree.code, faults.outline.files))
    return dict(_values(names, code, spelt))


def _values(
    names: Sequence[str], code: str, spelt: Mapping[str, Sequence[str | None]]
) -> Iterator[tuple[str, Value]]:
    sizes = _sizes(code)
    for name in names:
        given = spelt.get(name, ())
        literal = next(filter(None, given), None)
        if "(" in name or (literal is not None and not re.search(_OTHERWISE.format(name), code)):
            yield from [(name, Value(literal or "", len(given) == 1))] * (literal is not None)
            continue
        if re.search(_OTHERWISE.format(name), code):
            continue
        is_type = re.search(rf"\b{name}(?:[ \t]+[A-Za-z_]\w*\s*[=;,()\[]|\s*\*\s*[,)])", code)
        if (is_type and given) or (_TYPE.search(name) and name not in sizes):
            yield name, Value(usual.type_(name), False)
        elif (given or name in sizes) and not re.search(rf"\b{name}\s*\(", code):
            asserted = usual.asserted(name, code)
            yield name, Value(asserted[0] if asserted else str(usual.number(name, code)), False)


def _sizes(code: str) -> set[str]:
    """The names in the sizes of shared arrays and of blocks, and in the macros among those."""
    found = [word for each in _SIZING.findall(code) for word in WORD.findall(" ".join(each))]
    bodies: dict[str, str] = dict(_DEFINITION.findall(code))
    for word in found:
        found += WORD.findall(bodies.pop(word, ""))
    return set(found)
