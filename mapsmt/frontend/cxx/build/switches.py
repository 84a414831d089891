"""The macros that would switch on a place which `#if` leaves out."""

from __future__ import annotations

import re

_CONDITIONAL = re.compile(
    r"^[ \t]*#[ \t]*(if|ifdef|ifndef|elif|else|endif)\b((?:\\\n|[^\n])*)", re.M
)
_OPERAND = re.compile(r"(!\s*)?(?:defined\s*\(?\s*)?([A-Za-z_]\w*)\s*\)?\s*(?=$|&&|\|\||\))")
_FOREIGN = re.compile(r"^_|^(WIN|OS_)|HIP|ROCM|MUSA|SYCL|OPENCL|METAL|MSVC|DOXYGEN|^(true|false)$")
"""These say which compiler or platform it is, and are no switches."""


def is_switch(name: str) -> bool:
    return not _FOREIGN.search(name)


def switches_for(code: str, offset: int) -> frozenset[str]:
    """The plain switches around `offset` that must be defined. `code` has no comments."""
    wanted: list[set[str]] = []
    refused: list[set[str]] = []
    """For each open `#if`, what would have to be defined for its earlier branches to fail."""
    for directive in _CONDITIONAL.finditer(code, 0, offset):
        word, condition = directive[1], directive[2].replace("\\\n", " ").strip()
        if word.startswith("if"):
            wanted.append(set())
            refused.append(set())
        if not wanted:
            continue
        if word == "endif":
            del wanted[-1], refused[-1]
            continue
        operands = [
            (bool(negated) != (word == "ifndef"), name)
            for negated, name in _OPERAND.findall(condition)
        ]
        wanted[-1] = refused[-1] | {name for negated, name in operands if not negated}
        refused[-1] = refused[-1] | {name for negated, name in operands if negated}
    return frozenset(name for names in wanted for name in names if is_switch(name))
