"""The kernel language: BabyCUDA, grown just enough to be what CUDA lowers to.

Every thread runs `Kernel.body` with variables of its own. A variable is assigned before it is read,
and one that carries a value from one turn of a loop to the next is assigned before the loop. No
statement assigns to a name of the signature, or to the variable of a `For`.

Statements compare by identity: each one is a site, and stands in one place.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, TypeAlias

from mapsmt.core.expressions import Expr, IntType, Num
from mapsmt.core.extents import FunctionExtent
from mapsmt.core.language import Language
from mapsmt.core.signals import Operation, Ordering, Queue
from mapsmt.core.signature import WARP_SIZE, Scope, Signature, Space
from mapsmt.core.span import NOWHERE, Span

Body: TypeAlias = "tuple[Statement, ...]"
Standing: TypeAlias = Literal["own", "guessed", "missing", "lost"]
"""How a file comes by a kernel: it defines or instantiates it; the instantiation is made up; it is
a template with no instantiation at all; or it could not be read, and neither could its launches."""
AtomicOperator: TypeAlias = Literal[
    "add", "sub", "min", "max", "and", "or", "xor", "inc", "dec", "exch", "cas", "load", "store",
    "other",
]  # fmt: skip


@dataclass(frozen=True, slots=True)
class Cell:
    """`array[i][j]`: a location that holds one whole value, as in the paper."""

    array: str
    indices: tuple[Expr, ...]


@dataclass(frozen=True, slots=True)
class Bytes:
    """The `type.bits // 8` bytes at `address`, little-endian. A stored value lies within `type`.

    An array is accessed through cells or through bytes, never both.
    """

    address: Expr
    type: IntType
    pointer: bool = False
    """Whether the value is a pointer. One that the host left in memory points to a new array."""
    volatile: bool = False
    anchor: int | None = None
    """For a pointer: an offset within its array, in the same one of `Array.tables` as `address`."""


Place: TypeAlias = Cell | Bytes


@dataclass(frozen=True, slots=True, eq=False)
class Assign:
    target: str
    value: Expr
    span: Span = NOWHERE


@dataclass(frozen=True, slots=True)
class Exchange:
    """What the lanes of `mask` compute from their `value`s, as CUDA's `__OPERATOR_sync` does.

    `selector` and `width` are the last two arguments of a shuffle. With no mask, the lanes are
    those that happen to be there together.
    """

    operator: str
    mask: Expr | None
    value: Expr
    selector: Expr = Num(0)
    width: Expr = Num(WARP_SIZE)


@dataclass(frozen=True, slots=True, eq=False)
class Havoc:
    """Give `target` a value of `type` that is not modelled; `reason` says which, as a noun phrase.

    All threads of one `scope` get the same value. `free` says that every value can really occur, so
    that a replay may choose it. A race that hangs on a value that is not free stays `suspect`.
    """

    target: str
    type: IntType
    reason: str
    scope: Scope = Scope.THREAD
    free: bool = False
    span: Span = NOWHERE
    exchange: Exchange | None = None
    """How a run of the whole warp can compute the value after all."""

    @property
    def broadcast(self) -> Expr | None:
        """The expression whose value in one lane the whole warp gets, if that is what happens."""
        if self.exchange and self.exchange.operator == "shfl" and self.scope is Scope.WARP:
            return self.exchange.value
        return None


@dataclass(frozen=True, slots=True, eq=False)
class Load:
    target: str
    place: Place
    span: Span = NOWHERE


@dataclass(frozen=True, slots=True, eq=False)
class Store:
    place: Place
    value: Expr
    span: Span = NOWHERE


@dataclass(frozen=True, slots=True, eq=False)
class Atomic:
    """Update `place` in one step, atomically among the threads of `scope`.

    `target` gets the old value; leave it out when nothing uses that. The operators are CUDA's:
    `cas` has the operands (expected, new), `load` has none, and the rest have one. `other` stores
    `function(old, *operands)`, or a value that is not modelled when there is no function.
    """

    target: str | None
    place: Place
    operator: AtomicOperator
    operands: tuple[Expr, ...] = ()
    scope: Scope = Scope.GRID
    function: str | None = None
    span: Span = NOWHERE
    ordering: Ordering = Ordering.RELAXED


@dataclass(frozen=True, slots=True, eq=False)
class Copy:
    """Read `size` bytes at the address `source`, then write them at `destination`."""

    destination: Expr
    source: Expr
    size: Expr
    span: Span = NOWHERE


@dataclass(frozen=True, slots=True, eq=False)
class AsyncCopy:
    """A copy that may touch both its ends at any time until a wait covers it.

    It reads the first `taken` of its `size` bytes, and writes zeros for the rest. An end that is
    `None` lies in a tensor that cannot be seen. `barrier` goes with `Queue.BARRIER`. One that is
    `boxed` moves a tensor map's box, which is at least `size` bytes, and sends them by itself.
    """

    destination: Expr | None
    source: Expr | None
    size: Expr
    taken: Expr
    queue: Queue = Queue.PLAIN
    barrier: Expr | None = None
    span: Span = NOWHERE
    boxed: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class Commit:
    """Close a group of the thread's copies in `queue`, which may be empty."""

    queue: Queue = Queue.PLAIN
    span: Span = NOWHERE


@dataclass(frozen=True, slots=True, eq=False)
class Await:
    """Wait for the thread's groups in `queue`, but for the last `spared`."""

    spared: Expr
    queue: Queue = Queue.PLAIN
    reads_only: bool = False
    span: Span = NOWHERE


@dataclass(frozen=True, slots=True, eq=False)
class Signal:
    """An operation on the split barrier at the address `barrier`, or on the `named` one with that
    number. `target` gets a token for the phase; with `redeems`, a wait's `amount` is one.

    The `target` of a `named` `STAY` gets the number of threads in the phase whose `amount` is not
    zero.
    """

    operation: Operation
    barrier: Expr
    amount: Expr = Num(0)
    named: bool = False
    target: str | None = None
    redeems: bool = False
    span: Span = NOWHERE
    aligned: bool = False
    """For a `JOIN`: whether all the lanes of a warp must make it at this one statement."""


@dataclass(frozen=True, slots=True, eq=False)
class Fill:
    """Write the low byte of `value` to `size` bytes at the address `destination`."""

    destination: Expr
    value: Expr
    size: Expr
    span: Span = NOWHERE


@dataclass(frozen=True, slots=True, eq=False)
class Declare:
    """Begin a lifetime of a private array: its contents are arbitrary. It precedes every use."""

    array: str
    span: Span = NOWHERE


@dataclass(frozen=True, slots=True, eq=False)
class If:
    condition: Expr
    then: Body
    otherwise: Body = ()
    span: Span = NOWHERE


@dataclass(frozen=True, slots=True, eq=False)
class For:
    """The paper's loop: `variable` runs from `low` while below `high`; bounds are computed once.

    Each turn adds `step`, or multiplies by it when `geometric`. A thread for which the variable
    would stand still stops: that is assumed not to happen. No `Break` leaves a `For`.
    """

    variable: str
    low: Expr
    high: Expr
    body: Body
    step: Expr = Num(1)
    geometric: bool = False
    span: Span = NOWHERE


@dataclass(frozen=True, slots=True, eq=False)
class Loop:
    """Run `body` again and again, until a `Break` leaves a `Block` around the loop.

    C's `for (; c; s) b` is `Block(out, Loop(If(!c, Break(out)), Block(next, b), s))`.
    """

    body: Body
    span: Span = NOWHERE


@dataclass(frozen=True, slots=True, eq=False)
class Block:
    """Run `body`; a `Break` with this label goes on after it. Nested blocks differ in label."""

    label: str
    body: Body
    span: Span = NOWHERE


@dataclass(frozen=True, slots=True, eq=False)
class Break:
    label: str
    span: Span = NOWHERE


@dataclass(frozen=True, slots=True, eq=False)
class Return:
    """End the thread, which counts as arrived at the later barriers of its block and warp."""

    span: Span = NOWHERE
    traps: bool = False
    """Whether it ends the launch, so that the grid's barriers do not wait for it either."""


@dataclass(frozen=True, slots=True, eq=False)
class Assume:
    """A user's promise: a thread that breaks it stops. Verdicts list its `text`."""

    condition: Expr
    text: str = ""
    span: Span = NOWHERE


@dataclass(frozen=True, slots=True)
class Vote:
    """What a block's barrier computes from the `predicate` of all the threads that arrive."""

    target: str
    operator: Literal["and", "or", "count"]
    predicate: Expr


@dataclass(frozen=True, slots=True, eq=False)
class Barrier:
    """Wait for the threads of `scope`, and order their accesses.

    The scope `WARP` is a tile: `width` threads with consecutive numbers. With a `mask`, it is only
    those lanes of the tile whose bit is set.
    """

    scope: Scope = Scope.BLOCK
    width: int = WARP_SIZE
    mask: Expr | None = None
    vote: Vote | None = None
    span: Span = NOWHERE
    unordered: tuple[Space, ...] = ()
    """The memory whose accesses it does not order, although the threads wait for one another."""
    converged: bool = False
    """Whether `mask` is sure to hold every lane that comes this way in the same turn."""
    aligned: bool = False
    """For a tile: whether its lanes must all wait at this statement, and at no other like it."""


@dataclass(frozen=True, slots=True, eq=False)
class Fence:
    """A memory fence. It releases through the atomics after it, and acquires through those before
    it, among the threads of `scope`."""

    span: Span = NOWHERE
    scope: Scope = Scope.GRID
    ordering: Ordering = Ordering.ACQ_REL
    unordered: tuple[Space, ...] = ()
    """The memory that it ignores: it orders no access there, and works through no atomic there."""


@dataclass(frozen=True, slots=True, eq=False)
class Unmodelled:
    """Code that may do anything to shared and global memory; `reason` is a noun phrase for it.

    A kernel that reaches it is `unknown` at best. `may_order` says that it could hold a barrier, so
    that no race across it is proven. The front end havocs the variables that the code may change.
    """

    reason: str
    may_order: bool = True
    span: Span = NOWHERE


Statement: TypeAlias = (
    Assign | Havoc | Load | Store | Atomic | Copy | Fill | Declare | If | For | Loop | Block | Break
    | Return | Assume | Barrier | Fence | Unmodelled | AsyncCopy | Commit | Await | Signal
)  # fmt: skip


@dataclass(frozen=True, slots=True, eq=False)
class Kernel:
    name: str
    signature: Signature
    body: Body
    span: Span = NOWHERE
    machine: bool = False
    """Whether the arithmetic is C++'s, with the assumptions on overflow that come with it."""
    launch: Span | None = None
    """The launch in the host code that the signature was taken from."""
    call: Span | None = None
    """The call in another file that leads to that launch."""
    entries: tuple[str, ...] = ()
    """The names by which other files may bear on its launch, as its front end spells them."""
    warp_sync: int | None = None
    level: Literal["block", "grid", "all"] = "all"
    """`warp_sync` and `level` are what the file asks for; the options of a check override them."""
    standing: Standing = "own"
    deferred: bool = False
    """Whether it only holds the place of an instance that has yet to be lowered."""
    language: Language = ""
    wave: int | None = None
    """The width of a wave that it was read for, if it reads otherwise for another."""
    extents: tuple[FunctionExtent, ...] = ()
    """Of the kernel and the functions that it calls, where they were read from C++ or OpenCL."""


def statements(body: Body) -> Iterator[Statement]:
    """Every statement in `body`, at any depth, in program order."""
    stack = list(reversed(body))
    while stack:
        statement = stack.pop()
        yield statement
        match statement:
            case If(_, then, otherwise):
                stack.extend(reversed(then + otherwise))
            case For(body=inner) | Loop(body=inner) | Block(body=inner):
                stack.extend(reversed(inner))


def _located(place: Place) -> tuple[Expr, ...]:
    return place.indices if isinstance(place, Cell) else (place.address,)


def expressions(statement: Statement) -> tuple[Expr, ...]:
    """What the statement itself evaluates, without the statements inside it."""
    match statement:
        case Assign(_, value) | If(value) | Assume(value):
            return (value,)
        case Havoc(exchange=Exchange(_, mask, value, selector, width)):
            return (value, selector, width) if mask is None else (mask, value, selector, width)
        case Load(_, place):
            return _located(place)
        case Store(place, value):
            return (*_located(place), value)
        case Atomic(_, place, _, operands):
            return (*_located(place), *operands)
        case Copy(first, second, size) | Fill(first, second, size):
            return first, second, size
        case AsyncCopy(destination, source, size, taken, _, barrier):
            return tuple(e for e in (destination, source, size, taken, barrier) if e is not None)
        case Await(spared):
            return (spared,)
        case Signal(_, barrier, amount):
            return barrier, amount
        case For(_, low, high, _, step):
            return low, high, step
        case Barrier(_, _, lanes, vote):
            return tuple(
                part for part in (lanes, vote.predicate if vote else None) if part is not None
            )
    return ()


def is_volatile(statement: object) -> bool:
    """Such an access counts as following an acquire. The plain ones after it do not."""
    place = statement.place if isinstance(statement, Load | Store) else None
    return isinstance(place, Bytes) and place.volatile


def volatile_polls(body: Body) -> set[Statement]:
    """The volatile loads of loops that write nothing, and so may be waiting for the outside."""
    polls: set[Statement] = set()
    if any(map(is_volatile, statements(body))):
        for loop in (each for each in statements(body) if isinstance(each, Loop)):
            inner = list(statements(loop.body))
            if not any(isinstance(each, Store | Copy | Fill | AsyncCopy | Loop) for each in inner):
                polls.update(filter(is_volatile, inner))
    return polls


def havoc_names(body: Body) -> dict[Havoc, str]:
    """A name for each `Havoc`, under which a witness lists the values that it chose there."""
    sites = (statement for statement in statements(body) if isinstance(statement, Havoc))
    return {site: f"value{number}" for number, site in enumerate(sites, 1)}
