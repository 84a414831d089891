"""The objects and buffers that host code points into, and which of them may be one."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

from mapsmt.algebra.linear import ZERO, content, sub
from mapsmt.algebra.terms import Term
from mapsmt.core.expressions import Address, Expr, Num
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.types import Type, UnsupportedError

EVERYTHING = 1 << 62
"""A size that reaches the end of any region."""


class Kind(Enum):
    LOCAL = "a variable or a temporary"
    ALLOCATED = "what an allocation in sight gave"
    GLOBAL = "a variable that outlasts the call"
    DEVICE = "a variable of the device"
    CONSTANT = "a function, a string, or a variable that nothing writes"
    INPUT = "what a pointer from outside points to: distinct from other inputs, by assumption"
    UNKNOWN = "what a pointer that was not followed points to: it may lie in any of its origins"


MADE = (Kind.LOCAL, Kind.ALLOCATED, Kind.CONSTANT)
"""The kinds of region that are not there until a run makes them."""


class Offset(NamedTuple):
    """`constant + rest`, which is known to lie in `low..high` if it indexes a member."""

    constant: int
    rest: Term = ZERO
    written: Expr | None = None
    low: float = -math.inf
    high: float = math.inf

    @property
    def expression(self) -> Expr:
        return self.written or Num(self.constant)

    def moved(self, by: int, written: Expr) -> Offset:
        is_plain = self.rest is ZERO
        return self._replace(constant=self.constant + by, written=None if is_plain else written)

    def overlaps(self, size: int, other: Offset, other_size: int) -> bool:
        """Whether bytes from here and from there may be the same."""
        distance = other.constant - self.constant
        if self.rest is other.rest:
            return -other_size < distance < size
        (start, end), (other_start, other_end) = self._extent(size), other._extent(other_size)
        if end <= other_start or other_end <= start:
            return False
        stride = content(sub(self.rest, other.rest))
        return distance % stride < size or distance % stride > stride - other_size

    def _extent(self, size: int) -> tuple[float, float]:
        low, high = self.constant + self.rest.low, self.constant + self.rest.high + size
        return max(low, self.low), min(high, self.high)


START = Offset(0)


@dataclass(eq=False, slots=True)
class Region:
    name: str
    label: str
    kind: Kind
    type: Type | None
    born: int
    origins: frozenset[Region] = frozenset()
    """The others in which it may lie, with all their origins."""
    declaration: Node | None = None
    text: bytes | None = None
    site: object = None
    """What made it. The regions that a loop makes differ from one iteration to the next."""
    is_function: bool = False
    is_exposed: bool = False
    """Whether code out of sight may write it."""
    is_visible: bool = False
    """Whether that code may read it, and so get hold of the pointers in it."""
    is_passed_on: bool = False
    """Whether this run has handed it to such code, or left a pointer to it where that can read."""
    is_pointed_to: bool = False
    is_an_origin: bool = False
    is_on_device: bool = False
    """Whether a kernel may write it."""
    holder: Region | None = None
    """Where the pointer to it was found, if it came from outside."""
    at: Offset = START
    within: int = 0
    """If not 0, it stands for all that can be reached from so many bytes of `holder`."""
    member: str = ""
    """The name of the member or the global variable that held the pointer."""
    buffer: Expr | None = None
    """For a tensor or a like handle: the pointer that it stands for."""
    found: dict[tuple[int, Term, int], Region] = field(default_factory=dict)
    """The regions that it is the holder of."""
    address: Address = field(init=False)
    places: frozenset[Region] = field(init=False)
    """Itself, and all in which it may lie."""

    def __post_init__(self) -> None:
        self.address, self.places = Address(self.name), self.origins | {self}

    @property
    def is_definite(self) -> bool:
        """Whether it is known which object it is, so that it is no other definite one."""
        return self.kind is not Kind.INPUT and self.kind is not Kind.UNKNOWN

    def holders(self) -> Iterator[Region]:
        """Itself, its holder, and so on."""
        region: Region | None = self
        while region is not None:
            yield region
            region = region.holder


ANYWHERE = Region("", "", Kind.INPUT, None, 0, is_exposed=True, is_visible=True)
"""The origin of a pointer of which nothing is known, not even where it came from."""

Differ = Callable[[Expr, Expr], bool]


def may_be_one(first: Region, second: Region, differ: Differ = lambda *_: False) -> bool:
    """Whether pointers into the two may be pointers into one buffer. `differ` may know more of two
    offsets than their forms tell."""
    if ANYWHERE in first.origins or ANYWHERE in second.origins:
        return True
    return any(_meet(one, other, differ) for one in first.places for other in second.places)


def _meet(one: Region, other: Region, differ: Differ) -> bool:
    if one is other:
        return True
    for wide, narrow in ((one, other), (other, one)):
        if wide.within and any(_same_cell(wide, each, differ) for each in narrow.holders()):
            return True
    return _same_cell(one, other, differ)


def _same_cell(one: Region, other: Region, differ: Differ) -> bool:
    if one.holder is None or other.holder is None:
        return False
    if not one.at.overlaps(one.within or 1, other.at, other.within or 1):
        return False
    is_computed = one.at.rest is not other.at.rest and not (one.within or other.within)
    if is_computed and differ(one.at.expression, other.at.expression):
        return False
    return _meet(one.holder, other.holder, differ)


def may_share_bytes(written: Region, other: Region) -> bool:
    """Whether a write of the host to one may show in the other. Here, inputs may overlap."""
    if written.is_definite and other.is_definite:
        return False
    if written.kind is Kind.UNKNOWN or other.kind is Kind.UNKNOWN:
        if not written.places.isdisjoint(other.places):
            return True
    elif written.kind in MADE or other.kind in MADE:
        return False  # An input is older than what this run has made.
    return written.is_exposed and other.is_exposed and _are_akin(written.type, other.type)


@functools.lru_cache(maxsize=4096)
def _are_akin(one: Type | None, other: Type | None) -> bool:
    """Objects overlap only if one can be a part of the other."""
    if one is None or other is None:
        return True
    inner, outer = _parts(one), _parts(other)
    return inner is None or outer is None or _name(one) in outer or _name(other) in inner


def _name(of: Type) -> str:
    of = of.element
    return str(of.plain) if of.category == "record" else f"{of.category} {of.size}"


def _parts(of: Type) -> frozenset[str] | None:
    """`None` for raw bytes, which may be anything."""
    of = of.element
    try:
        if of.category == "void" or (of.category == "integer" and of.size == 1):
            return None
        inner = (*(each.type for each in of.fields), *(base for base, _ in of.bases))
        return frozenset({_name(of)}).union(*(_parts(each) or () for each in inner))
    except UnsupportedError:
        return None


class Part(NamedTuple):
    path: str
    """Like `.size[1].x`."""
    type: Type | None
    """That of the innermost part."""
    members: tuple[str, ...] = ()
    array: range | None = None
    """The bytes of the innermost array around it."""
    owner: Type | None = None


def part_at(of: Type | None, offset: int) -> Part:
    """What lies at an offset into objects of a type, as far as that is known."""
    found, start = Part("", of), 0
    try:
        if of is not None and of.category != "array" and not 0 <= offset < of.size:
            start = offset - offset % max(1, of.size)
            found = Part(f"[{start // max(1, of.size)}]", of)
        while (of := found.type) is not None and of.category in ("array", "record"):
            if of.category == "array":
                size = max(1, of.target.size)
                index, array = (offset - start) // size, range(start, start + of.count * size)
                found = found._replace(path=f"{found.path}[{index}]", type=of.target, array=array)
                start += index * size
                continue
            members = [(f.node.name, f.offset, f.type) for f in of.fields]
            members += [("", at, base) for base, at in of.bases]
            holding = (m for m in members if 0 <= offset - start - m[1] < m[2].size)
            name, at, inner = next(holding, ("", 0, None))
            named = (name,) * (name.isidentifier() and not name.startswith("__"))
            path = found.path + "".join(f".{each}" for each in named)
            found, start = Part(path, inner, found.members + named, found.array, of), start + at
    except UnsupportedError:
        return found._replace(type=None)
    return found
