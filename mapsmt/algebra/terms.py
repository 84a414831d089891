"""Shared, immutable terms: two that are built alike are one object.

Each integer term carries bounds that hold whenever its variables lie within theirs. Constructors
simplify by those bounds, so a variable's bounds must hold on every path, and go into every query.
The other modules of this package build terms, and keep the normal forms that `Op` describes.
"""

from __future__ import annotations

import math
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import IntEnum
from typing import Any, TypeAlias
from weakref import WeakValueDictionary

Bound: TypeAlias = int | float
"""An integer, or an infinity."""
Range: TypeAlias = tuple[Bound, Bound]
INF = math.inf
_HUGE = 1 << 300
"""Bounds are rounded outwards beyond this, so that they mix with infinities without overflow."""


class Op(IntEnum):
    CONST = 0  # data: the value
    VAR = 1  # data: (name, low, high, flags)
    APP = 2  # an unknown function of its arguments; data: as VAR
    SUM = 3  # data: (constant, coefficients), one for each argument, which is not a SUM or CONST
    PRODUCT = 4  # two or more factors, in order
    DIV = 5  # rounds down; data: the divisor, 2 or more
    MOD = 6
    QUOT = 7  # truncates; the divisor is the second argument, and not constant
    REM = 8
    POW = 9  # data: the base, 2 or more; a negative exponent counts as 0
    BITAND = 10
    BITOR = 11
    BITXOR = 12
    MIN = 13
    MAX = 14
    UNSIGNED = 15  # x < 0 ? x mod 2**data : x
    CONVERT = 16  # a conversion to the IntType in data, whose treatment waits for a HEAD's value
    ITE = 17
    BOOL = 18  # data: the value. This and all below are truth values
    LE = 19  # argument <= 0
    EQ = 20  # argument == 0
    NOT = 21
    AND = 22
    OR = 23
    FORALL = 24  # (variable, low, high, body): body holds from low up to, but not at, high
    FACT = 25  # a condition that may be taken as true; data: the function that it pins down


# What a term depends on. Except for POINTER, a term has the flags of all its arguments.
THREAD = 1  # differs between the threads of a block
BLOCK = 2  # differs between blocks
OPEN = 4  # a launch size, parameter or turn number that the user has not bounded
DATA = 8  # memory, or a value that is not modelled
SETTING = 16  # a fixed location of memory that nobody writes: much like a parameter
HEAD = 32  # stands in for a variable at the head of a loop that is being studied
NONLINEAR = 64
POINTER = 128  # holds the address of an array, and is no mere function of one
QUANTIFIED = 256

_NONLINEAR_OPS = {Op.PRODUCT, Op.QUOT, Op.REM, Op.POW, Op.BITAND, Op.BITOR, Op.BITXOR}


class Term:
    __slots__ = (
        "__weakref__",
        "args",
        "data",
        "flags",
        "high",
        "key",
        "low",
        "mask",
        "modest",
        "negation",
        "op",
        "order",
    )
    op: Op
    args: tuple[Term, ...]
    data: Any
    low: Bound
    high: Bound
    flags: int
    mask: int
    """A bit for each variable and function below, shared by chance: it rules mentions out."""
    key: int
    order: tuple[int, str, int]
    """The same in every process, whatever was built before, so that output is reproducible."""
    negation: Term | None
    modest: Range | None

    @property
    def name(self) -> str:
        return str(self.data[0])

    @property
    def is_const(self) -> bool:
        return self.op is Op.CONST

    def __repr__(self) -> str:
        if self.op in (Op.CONST, Op.BOOL, Op.VAR):
            return self.name if self.op is Op.VAR else str(self.data)
        data = [] if self.data is None else [self.name if self.op is Op.APP else self.data]
        return f"{self.op.name}({', '.join(map(str, [*data, *self.args]))})"


_terms: WeakValueDictionary[tuple[Any, ...], Term] = WeakValueDictionary()
"""Keys hold their arguments by identity: a term and its negation would keep each other alive."""


def make(op: Op, args: tuple[Term, ...] = (), data: Any = None) -> Term:
    """The term as it is given, with no simplification."""
    identity = (op, data, *map(id, args))
    term = _terms.get(identity)
    if term is not None:
        return term
    term = Term()
    term.op, term.args, term.data, term.negation, term.modest = op, args, data, None, None
    flags = mask = 0
    for argument in args:
        flags |= argument.flags
        mask |= argument.mask
    if op is not Op.SUM and op is not Op.ITE:
        flags &= ~POINTER
    name = ""
    if op is Op.VAR or op is Op.APP:
        name = data[0]
        salt = zlib.crc32(name.encode(errors="replace"))
        flags = flags & ~NONLINEAR | data[3]
        mask |= 1 << salt % 251
    else:
        salt = hash(data) if op is Op.SUM or isinstance(data, int) else 0
        if op in _NONLINEAR_OPS:
            flags |= NONLINEAR
        elif op >= Op.FORALL:
            flags |= QUANTIFIED
    term.flags, term.mask = flags, mask
    term.key = hash((int(op), salt, *[argument.key for argument in args]))
    term.order = (op is Op.VAR, name, term.key)
    term.low, term.high = bounds(op, data, [(a.low, a.high) for a in args])
    _terms[identity] = term
    return term


def walk(*roots: Term, enter: Callable[[Term], bool] = lambda _: True) -> Iterator[Term]:
    """Each term under `roots` once, arguments first; but not those of a term that fails `enter`."""
    seen: set[Term] = set()
    stack = [(root, False) for root in reversed(roots)]
    while stack:
        term, ready = stack.pop()
        if ready:
            yield term
        elif term not in seen:
            seen.add(term)
            stack.append((term, True))
            if enter(term):
                stack.extend([(argument, False) for argument in reversed(term.args)])


def mentions(term: Term, parts: Iterable[Term]) -> bool:
    wanted = {part for part in parts if part.mask and part.mask & term.mask == part.mask}
    if not wanted:
        return False
    mask = 0
    for part in wanted:
        mask |= part.mask
    return any(found in wanted for found in walk(term, enter=lambda t: bool(t.mask & mask)))


def bounds(op: Op, data: Any, ranges: Sequence[Range]) -> Range:
    """The range of an operation on arguments in `ranges`."""
    low, high = _bounds(op, data, ranges)
    low = -INF if low < -_HUGE else min(low, _HUGE)
    return low, INF if high > _HUGE else max(high, -_HUGE)


def _bounds(op: Op, data: Any, ranges: Sequence[Range]) -> Range:
    if op >= Op.BOOL:
        return 0, 1
    match op:
        case Op.SUM:
            if any(abs(c) > _HUGE for c in (data[0], *data[1])):
                return -INF, INF
            low = high = data[0]
            for coefficient, (a, b) in zip(data[1], ranges, strict=True):
                low += coefficient * (a if coefficient > 0 else b)
                high += coefficient * (b if coefficient > 0 else a)
            return low, high
        case Op.CONST:
            return data, data
        case Op.VAR | Op.APP:
            return data[1], data[2]
        case Op.PRODUCT:
            low, high = ranges[0]
            for a, b in ranges[1:]:
                corners = [x * y if x and y else 0 for x in (low, high) for y in (a, b)]
                low, high = bounds(Op.VAR, ("", min(corners), max(corners)), ())
            return low, high
        case Op.ITE:
            return min(ranges[1][0], ranges[2][0]), max(ranges[1][1], ranges[2][1])
        case Op.CONVERT:
            return data.low, data.high
    if len(ranges) == 1:
        return _unary_bounds(op, data, *ranges[0])
    return _binary_bounds(op, *ranges[0], *ranges[1])


def _unary_bounds(op: Op, data: int, low: Bound, high: Bound) -> Range:
    match op:
        case Op.DIV:
            return _floor(low, data), _floor(high, data)
        case Op.MOD:
            if _floor(low, data) == _floor(high, data):
                return low % data, high % data
            return 0, data - 1
        case Op.POW:
            limit = 300 // data.bit_length()
            top = INF if high > limit else data ** int(max(high, 0))
            return data ** int(min(max(low, 0), limit)), top
    return (low, high) if low >= 0 else (0, max(high, (1 << data) - 1))


def _binary_bounds(op: Op, a: Bound, b: Bound, c: Bound, d: Bound) -> Range:
    match op:
        case Op.MIN:
            return min(a, c), min(b, d)
        case Op.MAX:
            return max(a, c), max(b, d)
        case Op.QUOT:
            top = _floor(max(-a, b), int(c) if c > 0 else 1)
            return 0 if a >= 0 and c >= 0 else -top, top
        case Op.REM:
            top = max(max(-c, d) - 1, 0)
            return max(min(a, 0), -top), min(max(b, 0), top)
    if op is Op.BITAND and (a >= 0 or c >= 0):
        return 0, min(b if a >= 0 else INF, d if c >= 0 else INF)
    widest = max(-a - 1, b, -c - 1, d)
    top = INF if widest == INF else (1 << int(widest).bit_length()) - 1
    return 0 if a >= 0 and c >= 0 else -top - 1, top


def _floor(bound: Bound, divisor: int) -> Bound:
    return bound if isinstance(bound, float) else bound // divisor


def range_given(term: Term, known: dict[Term, Range]) -> Range:
    """The range of `term` where those in `known` lie within the ranges there."""
    found: dict[Term, Range] = {}
    for part in walk(term, enter=lambda t: Op.APP < t.op < Op.BOOL):
        arguments = [found[a] for a in part.args] if Op.APP < part.op < Op.BOOL else ()
        low, high = bounds(part.op, part.data, arguments)
        given_low, given_high = known.get(part, (low, high))
        low, high = max(low, given_low), min(high, given_high)
        found[part] = (low, high) if low <= high else (low, low)
    return found[term]
