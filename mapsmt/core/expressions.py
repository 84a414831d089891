"""Expressions, as kernels and protocols hold them.

Every value is an unbounded integer, and evaluation has no side effect. As in C, a test yields 0 or
1 and any value but 0 is true. Machine arithmetic is spelt out with `Convert`. A float is the
unsigned integer with its bits, worked on by the functions of `mapsmt.core.functions`.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, TypeAlias

UnaryOperator: TypeAlias = Literal["-", "!", "~"]
BinaryOperator: TypeAlias = Literal[
    "+", "-", "*", "/", "%", "<<", ">>", "&", "|", "^", "==", "!=", "<", "<=", ">", ">=", "&&", "||"
]


@dataclass(frozen=True, slots=True)
class IntType:
    """A two's complement integer type."""

    bits: int
    signed: bool

    @property
    def low(self) -> int:
        return -(1 << (self.bits - 1)) if self.signed else 0

    @property
    def high(self) -> int:
        return (1 << (self.bits - self.signed)) - 1

    def wrap(self, value: int) -> int:
        """The value of this type that equals `value` modulo 2**bits."""
        return (value - self.low) % (1 << self.bits) + self.low

    def __str__(self) -> str:
        return f"{'i' if self.signed else 'u'}{self.bits}"


@dataclass(frozen=True, slots=True)
class Num:
    value: int


@dataclass(frozen=True, slots=True)
class Var:
    """A name of the signature, or a variable. In an assumption of the signature, `1@x` and `2@x`
    name the `x` of either thread of the pair that is being checked."""

    name: str


@dataclass(frozen=True, slots=True)
class Unary:
    operator: UnaryOperator
    operand: Expr


@dataclass(frozen=True, slots=True)
class Binary:
    """`/` and `%` truncate, `>>` rounds down, and `&&` and `||` skip what they do not need.

    A thread that divides by zero stops: that is assumed not to happen.
    """

    operator: BinaryOperator
    left: Expr
    right: Expr


@dataclass(frozen=True, slots=True)
class Cond:
    """`test ? then : otherwise`."""

    test: Expr
    then: Expr
    otherwise: Expr


@dataclass(frozen=True, slots=True)
class Convert:
    """`operand` wrapped into `type`; written `u32(x)`, `i8(x)` and so on.

    `undefined` marks the result of signed arithmetic in a kernel, whose overflow is assumed absent
    unless the arithmetic is `bv`. Protocols never hold it.
    """

    operand: Expr
    type: IntType
    undefined: bool = False


@dataclass(frozen=True, slots=True)
class Call:
    """A pure function of `mapsmt.core.functions`."""

    function: str
    arguments: tuple[Expr, ...]


@dataclass(frozen=True, slots=True)
class Unknown:
    """An arbitrary function, the same in all threads; written `?name(a, b)` or `?name:u8(a, b)`.

    Equal arguments give equal values, so the arguments say who shares the value: one that lists the
    thread's coordinates is private to the thread. In a kernel it is an input, such as a texture.
    """

    name: str
    arguments: tuple[Expr, ...] = ()
    type: IntType | None = None


@dataclass(frozen=True, slots=True)
class Address:
    """The address of the first byte of an array; written `&name`. A pointer is an integer: the
    address of one array plus an offset in bytes."""

    array: str


Expr: TypeAlias = Num | Var | Unary | Binary | Cond | Convert | Call | Unknown | Address

TRUE = Num(1)
FALSE = Num(0)


def operands(expression: Expr) -> tuple[Expr, ...]:
    """The direct sub-expressions."""
    match expression:
        case Binary(_, left, right):
            return left, right
        case Unary(_, operand) | Convert(operand):
            return (operand,)
        case Cond(test, then, otherwise):
            return test, then, otherwise
        case Call(_, arguments) | Unknown(_, arguments):
            return arguments
    return ()


def subexpressions(*roots: Expr) -> Iterator[Expr]:
    """Every node under `roots`, operands first. A node that is shared comes once."""
    seen: set[int] = set()
    stack = [(root, False) for root in reversed(roots)]
    while stack:
        node, ready = stack.pop()
        if ready:
            yield node
        elif id(node) not in seen:
            seen.add(id(node))
            stack.append((node, True))
            stack.extend((operand, False) for operand in reversed(operands(node)))


def names(*roots: Expr) -> list[str]:
    """The variables that `roots` mention, in order of first mention."""
    return list(dict.fromkeys(e.name for e in subexpressions(*roots) if isinstance(e, Var)))
