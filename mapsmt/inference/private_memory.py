"""The contents of a thread's own arrays: structs, local arrays, and variables with an address."""

from __future__ import annotations

from collections.abc import Callable

from mapsmt.algebra.arithmetic import div, mod
from mapsmt.algebra.linear import combination, const, content, plus
from mapsmt.algebra.logic import TRUE, and_, eq
from mapsmt.algebra.machine import convert, wrap
from mapsmt.algebra.terms import INF, Term
from mapsmt.core.expressions import IntType
from mapsmt.inference.state import Contents, Piece, Region, Value, either_value, joint

_MAX_CHOICES = 32
"""An access at a computed offset is followed through at most this many known values."""


def read(
    contents: Contents, offset: Value, kind: IntType, pointer: bool, unknown: Callable[[], Value]
) -> Value:
    if offset.term.is_const:
        value = _read_at(contents, offset.term.data, kind, pointer) or unknown()
        return Value(value.term, joint(value.blame, offset.blame)) if offset.blame else value
    size = kind.bits // 8
    places = _places(offset.term)
    listed = places or [at for at, part in _overlapping(contents, offset.term, size)]
    found = [(at, _read_at(contents, at, kind, pointer)) for at in listed[:_MAX_CHOICES]]
    known = [(at, value) for at, value in found if value]
    result = known.pop()[1] if places and len(known) == len(places) else unknown()
    for at, value in reversed(known):
        result = either_value(Value(eq(offset.term, const(at)), offset.blame), value, result)
    return result


def _places(offset: Term) -> list[int]:
    """Every value that `offset` can take, if they are few."""
    if offset.low == -INF or offset.high == INF:
        return []
    low, high = int(offset.low), int(offset.high)
    stride = content(plus(offset, -low)) or 1
    return list(range(low, high + 1, stride)) if (high - low) // stride < _MAX_CHOICES else []


def _overlapping(contents: Contents, offset: Term, size: float) -> list[tuple[int, Piece | Region]]:
    low, high = offset.low, offset.high + size
    return [(at, part) for at, part in contents.items() if at < high and low < at + part.size]


def _read_at(contents: Contents, at: int, kind: IntType, pointer: bool) -> Value | None:
    size, part = kind.bits // 8, contents.get(at)
    if isinstance(part, Piece) and part.size == size:
        value = part.value
        return value if part.type == kind else Value(convert(value.term, kind), value.blame)
    fields, covered = [], 0
    for start, part in _overlapping(contents, const(at), size):
        first, end = max(start, at), min(start + part.size, at + size)
        if isinstance(part, Region) and end - first == size:
            return part.read(part.start + at - start, kind, pointer)
        fields.append((_bytes(part, first - start, end - first), 1 << 8 * (first - at)))
        covered += end - first
    if covered < size:
        return None
    term = combination(0, [(value.term, weight) for value, weight in fields])
    return Value(wrap(term, kind), joint(*[value.blame for value, _ in fields]))


def _bytes(part: Piece | Region, start: int, count: int) -> Value:
    """Some bytes of a part, as an unsigned number."""
    if isinstance(part, Region):
        return part.read(part.start + start, IntType(8 * count, False), False)
    return Value(mod(div(part.value.term, 1 << 8 * start), 1 << 8 * count), part.value.blame)


def section(contents: Contents, start: int, end: int) -> Contents:
    """The bytes from `start` up to `end`."""
    kept: Contents = {}
    for at, part in contents.items():
        first, last = max(at, start), min(at + part.size, end)
        if last - first == part.size:
            kept[at] = part
        elif first < last and isinstance(part, Region):
            kept[first] = Region(last - first, part.read, part.start + first - at)
        elif first < last:
            kind = IntType(8 * (last - first), False)
            kept[first] = Piece(kind, _bytes(part, first - at, last - first))
    return kept


def overwrite(contents: Contents, start: int, size: int, parts: Contents) -> Contents:
    """Replace `size` bytes by `parts`, whose offsets count from `start`."""
    old = contents.get(start)
    if old is not None and old.size == size:
        result = dict(contents)
        del result[start]
    else:
        hit = dict(_overlapping(contents, const(start), size))
        result = {at: part for at, part in contents.items() if at not in hit}
        for at, part in hit.items():
            result |= section({at: part}, at, start)
            result |= section({at: part}, start + size, at + part.size)
    result.update((start + at, part) for at, part in parts.items())
    return result


def forget(contents: Contents, offset: Term, size: float) -> Contents:
    """The contents after a write whose place or value is not known."""
    hit = dict(_overlapping(contents, offset, size))
    return {at: part for at, part in contents.items() if at not in hit} if hit else contents


def write(contents: Contents, condition: Value, offset: Value, piece: Piece) -> Contents:
    """The contents after a store that takes place if `condition` holds."""
    if offset.term.is_const and condition.term is TRUE:
        stored = Value(piece.value.term, joint(piece.value.blame, offset.blame))
        return overwrite(contents, offset.term.data, piece.size, {0: Piece(piece.type, stored)})
    result = dict(forget(contents, offset.term, piece.size))
    hit = _overlapping(contents, offset.term, piece.size)
    for at, old in hit if len(hit) <= _MAX_CHOICES else ():
        aligned = content(plus(offset.term, -at)) % piece.size == 0
        if isinstance(old, Piece) and old.type == piece.type and aligned:
            here = and_(condition.term, eq(offset.term, const(at)))
            test = Value(here, joint(condition.blame, offset.blame))
            result[at] = Piece(piece.type, either_value(test, piece.value, old.value))
    return result


def filled(size: int, byte: Value) -> Region:
    def read(_: int, kind: IntType, __: bool) -> Value:
        every_byte = ((1 << kind.bits) - 1) // 0xFF
        return Value(wrap(combination(0, [(mod(byte.term, 256), every_byte)]), kind), byte.blame)

    return Region(size, read)
