"""The types of the source, as far as it takes to show a value. No verdict rests on them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from mapsmt.core.expressions import IntType
from mapsmt.core.floats import FORMATS

Kind: TypeAlias = Literal[
    "signed", "unsigned", "f16", "bf16", "f32", "f64", "pointer", "array", "record"
]
_MOST_DIGITS = 17


@dataclass(frozen=True, slots=True)
class SourceType:
    kind: Kind
    size: int
    members: tuple[tuple[str, int, SourceType], ...] = ()
    """Each with what selects it, such as `.x`, and its offset."""
    target: SourceType | None = None
    """The element of an array, or what a pointer points to if that is known."""

    def part(self, offset: int) -> Part | None:
        """The scalar that holds this byte. In a union, it is that of the first member that does."""
        inner = self.members
        if self.kind == "array" and self.target and self.target.size:
            index = offset // self.target.size
            inner = ((f"[{index}]", index * self.target.size, self.target),)
        elif self.kind not in ("array", "record"):
            return Part("", 0, self)
        for step, start, member in inner:
            if start <= offset < start + member.size and (found := member.part(offset - start)):
                return Part(step + found.path, start + found.offset, found.type)
        return None

    def shown(self, bits: int) -> str:
        """The value of a scalar. A float has the fewest digits that give these bits back."""
        if self.kind not in FORMATS:
            return str(IntType(8 * self.size, self.kind == "signed").wrap(bits))
        format = FORMATS[self.kind]
        value = format.decode(bits)
        if not math.isfinite(value):
            return str(value)
        rounded = (float(f"{value:.{digits}g}") for digits in range(1, _MOST_DIGITS + 1))
        near = (each for each in rounded if format.decode(format.encode(each)) == value)
        return repr(value if value.is_integer() and abs(value) < 1 << 24 else next(near))


class Part(NamedTuple):
    """A scalar within an object; `path` is like `.corner[1].x`."""

    path: str
    offset: int
    type: SourceType


BYTE = SourceType("unsigned", 1)


def array_of(element: SourceType) -> SourceType:
    return SourceType("array", 0, target=element)
