"""A type or a number for a name that nothing in sight defines. It is there to find races."""

from __future__ import annotations

import re

_INDEX = re.compile(r"(?i:idx|ind(ex|ice)|offset|size|count|dword|(?<![a-z])u?int|^id|_id)|Id")
_NUMBERS = {
    "warp_?size|wave|sub_?group|simd|lanes": 32,
    "warps|vec|pack|per_?(thread|item|wi)|items|unroll|stages|radius|halo|pad": 4,
    "bits": 8,
}
"""By patterns of names."""
_SIZE, _SIDE = 64, 16


def type_(name: str) -> str:
    return "int" if _INDEX.search(name) else "float"


def number(name: str, code: str) -> int:
    """A size of two axes gets a smaller one, so that a block can have it."""
    word = re.escape(name)
    fitting = (n for pattern, n in _NUMBERS.items() if re.search(pattern, name, re.IGNORECASE))
    square = rf"\b{word}\b[^\[\];]*\]\s*\[\s*{word}\b|\b{word}\s*[,*]\s*{word}\b"
    return next(fitting, _SIDE if re.search(square, code) else _SIZE)


def asserted(name: str, code: str) -> tuple[str, ...]:
    """The values that an assertion compares it with."""
    assertions = re.findall(r"(?i)assert\s*\(([^;]*)", code)
    equal = re.compile(rf"(?:^|[(|&])\s*{re.escape(name)}\s*==\s*(\d+)\s*(?=[,)|&])")
    return tuple(dict.fromkeys(n for each in assertions for n in equal.findall(each)))
