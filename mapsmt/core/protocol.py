"""Memory access protocols: where and when memory is touched, without the data.

This is the paper's MAP with what inference needs beside it. Positions and blame do not count when
protocols are compared, so printing one and parsing the text gives an equal protocol.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum
from typing import TypeAlias

from mapsmt.core.expressions import Expr, Num, Unknown, subexpressions
from mapsmt.core.signals import Operation, Ordering, Queue
from mapsmt.core.signature import WARP_SIZE, Scope, Signature, Space
from mapsmt.core.span import NOWHERE, Span

Body: TypeAlias = "tuple[Statement, ...]"
DEFAULT_ARRAY = "A"
"""The array of `rd[n]` and `wr[n]`."""
NO_ZERO_DIVISOR = "no divisor and no loop step is zero"
"""The assumption that verdicts list wherever one could be."""


class Mode(Enum):
    READ = "read"
    WRITE = "write"
    ATOMIC = "atomic"


@dataclass(frozen=True, slots=True)
class Origin:
    """Where a value was abstracted; `what` is a noun phrase, such as "the load of `A`"."""

    what: str
    span: Span = NOWHERE


@dataclass(frozen=True, slots=True)
class Access:
    """Touch `size` consecutive locations along the last index, from `array[indices]` on."""

    mode: Mode
    array: str
    indices: tuple[Expr, ...]
    size: Expr = Num(1)
    value: Expr | None = None
    """What a write stores, kept only when writes of the same value are allowed."""
    scope: Scope = Scope.GRID
    """The threads among which an atomic is atomic."""
    changes: bool = True
    """False for an atomic that only loads, and so does not race with a plain read."""
    span: Span = field(default=NOWHERE, compare=False)
    blame: tuple[Origin, ...] = field(default=(), compare=False)
    """The abstracted values in its index or guard. An access with none is exact."""
    ordered_by: Origin | None = field(default=None, compare=False)
    """A lock or a flag before it, which could order it after another thread's access."""
    queue: Queue | None = None
    """Set for one side of an asynchronous copy, which lasts until a wait covers it."""
    barrier: Expr | None = None
    """With `Queue.BARRIER`, the barrier whose phase waits for it. A `SEND` follows."""
    found: Expr | None = None
    left: Expr | None = None
    """For a flag: what an atomic reads there, and what an atomic or a store leaves."""
    start: Expr | None = None
    """What the flag is taken to hold when the kernel starts."""
    ordering: Ordering = Ordering.RELAXED
    volatile: bool = False
    """Whether it counts as following an acquire. Only protocols with releases say so."""
    expected: Expr | None = None
    """What a compare-and-swap compares with, if its order hangs on the outcome."""


@dataclass(frozen=True, slots=True)
class Fence:
    """See `mapsmt.core.kernel.Fence`."""

    scope: Scope = Scope.GRID
    ordering: Ordering = Ordering.ACQ_REL
    span: Span = field(default=NOWHERE, compare=False)
    unordered: tuple[Space, ...] = ()


@dataclass(frozen=True, slots=True)
class Sync:
    """A barrier; the fields are those of `mapsmt.core.kernel.Barrier`."""

    scope: Scope = Scope.BLOCK
    width: int = WARP_SIZE
    mask: Expr | None = None
    span: Span = field(default=NOWHERE, compare=False)
    blame: tuple[Origin, ...] = field(default=(), compare=False)
    unordered: tuple[Space, ...] = ()
    aligned: bool = False

    @property
    def has_computed_mask(self) -> bool:
        """Such as that of `__activemask()`, which names just the lanes that are there."""
        return any(isinstance(part, Unknown) for part in subexpressions(self.mask or Num(0)))


@dataclass(frozen=True, slots=True)
class Commit:
    """See `mapsmt.core.kernel.Commit`."""

    queue: Queue = Queue.PLAIN
    span: Span = field(default=NOWHERE, compare=False)
    blame: tuple[Origin, ...] = field(default=(), compare=False)


@dataclass(frozen=True, slots=True)
class Await:
    """See `mapsmt.core.kernel.Await`."""

    spared: Expr
    queue: Queue = Queue.PLAIN
    reads_only: bool = False
    span: Span = field(default=NOWHERE, compare=False)
    blame: tuple[Origin, ...] = field(default=(), compare=False)


@dataclass(frozen=True, slots=True)
class Signal:
    """An operation on the block's split barrier with the number `barrier`."""

    operation: Operation
    barrier: Expr
    amount: Expr = Num(0)
    span: Span = field(default=NOWHERE, compare=False)
    blame: tuple[Origin, ...] = field(default=(), compare=False)
    aligned: bool = field(default=False, compare=False)
    """See `mapsmt.core.kernel.Signal`."""


@dataclass(frozen=True, slots=True)
class If:
    condition: Expr
    then: Body
    otherwise: Body = ()
    span: Span = field(default=NOWHERE, compare=False)


@dataclass(frozen=True, slots=True)
class For:
    """A counted loop; the fields are those of `mapsmt.core.kernel.For`."""

    variable: str
    low: Expr
    high: Expr
    body: Body
    step: Expr = Num(1)
    geometric: bool = False
    span: Span = field(default=NOWHERE, compare=False)


@dataclass(frozen=True, slots=True)
class While:
    """`variable` counts turns from 0, and the loop ends at the first one that fails `condition`,
    or after `limit` turns."""

    variable: str
    condition: Expr
    body: Body
    limit: int | None = None
    span: Span = field(default=NOWHERE, compare=False)
    last: Expr | None = None
    """The last turn that the thread begins, or -1. It is given for a loop that reads a flag."""


@dataclass(frozen=True, slots=True)
class Let:
    """Name a value for the rest of the enclosing body. It may hide an earlier name."""

    name: str
    value: Expr
    span: Span = field(default=NOWHERE, compare=False)


@dataclass(frozen=True, slots=True)
class Assume:
    """A thread that fails `condition` stops. Outside all loops and conditions, it binds the whole
    run, wherever it stands.

    With `about`, it is no promise of a user's but a fact that pins down that unknown function, and
    a query that has no other use for the function may leave it out.
    """

    condition: Expr
    about: str | None = None
    text: str = field(default="", compare=False)
    span: Span = field(default=NOWHERE, compare=False)


@dataclass(frozen=True, slots=True)
class Return:
    """End the thread, which counts as arrived at the later barriers of its block and warp."""

    span: Span = field(default=NOWHERE, compare=False)


@dataclass(frozen=True, slots=True)
class Unmodelled:
    """A protocol that can reach this is `unknown` at best."""

    reason: str
    span: Span = field(default=NOWHERE, compare=False)


Statement: TypeAlias = (
    Access | Sync | If | For | While | Let | Assume | Return | Unmodelled | Commit | Await | Signal
    | Fence
)  # fmt: skip


@dataclass(frozen=True, slots=True)
class Protocol:
    body: Body
    signature: Signature = field(default_factory=Signature)
    """A free name that the signature does not list is a parameter, and a natural."""
    name: str = field(default="protocol", compare=False)
    span: Span = field(default=NOWHERE, compare=False)
    ill_typed: tuple[Origin, ...] = field(default=(), compare=False)
    """Why the kernel that this was inferred from is not well-typed: the abstracted values that
    reach an index, a condition or a loop bound."""


def statements(body: Body) -> Iterator[Statement]:
    """Every statement in `body`, at any depth, in program order."""
    stack = list(reversed(body))
    while stack:
        statement = stack.pop()
        yield statement
        match statement:
            case If(_, then, otherwise):
                stack.extend(reversed(then + otherwise))
            case For(body=inner) | While(body=inner):
                stack.extend(reversed(inner))
