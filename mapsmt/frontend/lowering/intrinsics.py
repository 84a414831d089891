"""Functions with no body. Those of CUDA and of the prelude have their meaning in a table."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from mapsmt.core import floats
from mapsmt.core import kernel as k
from mapsmt.core.expressions import Address, Call, Expr, IntType, Num, Var, subexpressions
from mapsmt.core.signature import Scope
from mapsmt.frontend.lowering import atomics, expressions, images, places, warps
from mapsmt.frontend.lowering.context import Context
from mapsmt.frontend.lowering.places import Constant, Memory, Place, Registers
from mapsmt.frontend.syntax import arithmetic
from mapsmt.frontend.syntax.arithmetic import ZERO, exact
from mapsmt.frontend.syntax.kinds import Cast, Kind
from mapsmt.frontend.syntax.nodes import Node
from mapsmt.frontend.syntax.prelude import is_prelude
from mapsmt.frontend.syntax.types import Type, UnsupportedError

RANKS = ("rank.thread", "rank.block", "count.thread", "count.block")
"""Variables for the linear number of the thread and the block, and how many there are of each."""


@dataclass(frozen=True, slots=True)
class Use:
    """One call of a function with no body."""

    cx: Context
    name: str
    arguments: Sequence[Node]
    type: Type
    into: Place | None

    def values(self, start: int = 0) -> list[Expr]:
        return [self.cx.pin(expressions.value(self.cx, node)) for node in self.arguments[start:]]

    def text(self) -> str:
        """The string that is the first argument."""
        literal = next(node for node in self.arguments[0].walk() if node.kind == Kind.STRING)
        return literal.string.decode()

    def produce(self, make: Callable[[int, Type], Expr]) -> Expr:
        """Make the result, scalar by scalar, from the offset and the type of each."""
        if self.into is None:
            return ZERO if self.type.category == "void" else make(0, self.type)
        leaves = self.type.leaves(places.MAX_REGISTERS)
        if leaves is None or not isinstance(self.into, Registers | Memory):
            raise UnsupportedError(f"a result of type `{self.type}` from `{self.name}`")
        for leaf in leaves:
            target = places.part(self.into, leaf.type, leaf.offset)
            places.store(self.cx, target, make(leaf.offset, leaf.type), self.cx.here)
        return ZERO

    def unknown(self, reason: str, scope: Scope = Scope.THREAD, free: bool = False) -> Expr:
        return self.produce(lambda _, of: self.cx.havoc(of.values, reason, scope, free))


Handler = Callable[[Use], "Expr | None"]


def _barrier(use: Use, operator: str = "") -> Expr | None:
    if not operator:
        use.cx.emit(k.Barrier(span=use.cx.here))
        return None
    (predicate,) = use.values()
    vote = k.Vote(use.cx.temporary("vote"), operator, predicate)  # type: ignore[arg-type]
    use.cx.emit(k.Barrier(vote=vote, span=use.cx.here))
    return Var(vote.target)


def _warp_barrier(use: Use) -> None:
    (mask,) = use.values()
    lanes = None if mask == warps.ALL_LANES else mask
    use.cx.emit(k.Barrier(Scope.WARP, mask=lanes, span=use.cx.here))


def _tile_barrier(use: Use) -> None:
    cx, (width,) = use.cx, use.values()

    def choose(size: int) -> None:
        if size > 1024:
            cx.emit(k.Unmodelled("the barrier of a group whose size is not known", span=cx.here))
        else:
            barrier = partial(cx.emit, k.Barrier(Scope.WARP, size, span=cx.here))
            cx.branch(exact("==", width, Num(size)), barrier, lambda: choose(2 * size))

    choose(1)


def _assume(use: Use) -> None:
    (condition,) = use.arguments
    cx, text = use.cx, " ".join(condition.source.split())
    cx.emit(k.Assume(expressions.value(cx, condition), text or use.name, cx.here))


def _assert(use: Use) -> None:
    cx, (condition,) = use.cx, use.arguments
    holds = expressions.value(cx, condition)
    if any(isinstance(e, Call) and e.function == "other" for e in subexpressions(holds)):
        cx.emit(k.Assume(holds, " ".join(condition.source.split()), cx.here))
    else:
        cx.branch(arithmetic.negation(holds), lambda: cx.emit(k.Return(cx.here)), lambda: None)


def _compare_with_other(op: str, use: Use) -> Expr:
    own = expressions.value(use.cx, use.arguments[0])
    return exact(op, own, Call("other", (own,))) if op else Call("other", (own,))


def _implies(use: Use) -> Expr:
    first, second = (expressions.value(use.cx, argument) for argument in use.arguments)
    return exact("||", arithmetic.negation(first), second)


def _memory(statement: type[k.Copy] | type[k.Fill], use: Use) -> Expr:
    destination, source, size = use.values()
    use.cx.emit(statement(destination, source, size, use.cx.here))
    return destination


def _print(use: Use) -> Expr:
    cx = use.cx
    for argument in use.arguments:
        text = argument.type.is_address and argument.type.target.category == "integer"
        if not text or argument.type.target.size != 1 or _is_literal(argument):
            expressions.discard(cx, argument)
        elif not _is_own(cx, expressions.pointee(cx, argument)):
            cx.emit(k.Unmodelled("a string that `printf` reads", may_order=False, span=cx.here))
    return use.unknown("the result of `printf`")


def _is_literal(text: Node) -> bool:
    text = text.bare
    if text.kind == Kind.CONDITIONAL:
        return all(map(_is_literal, text.operands[1:]))
    return text.kind == Kind.STRING or (text.cast == Cast.ARRAY_DECAY and _is_literal(text.operand))


def _converted(use: Use) -> list[Expr]:
    pairs = zip(use.values(), use.arguments, strict=True)
    return [arithmetic.convert(value, argument.type, use.type) for value, argument in pairs]


def _math(operation: str, use: Use) -> Expr:
    if use.type.category != "float":
        raise UnsupportedError(f"the call of `{use.name}`, which has no body")
    return arithmetic.call(f"{operation}_{arithmetic.float_format(use.type)}", *_converted(use))


def _extreme(which: str, use: Use) -> Expr:
    if use.type.category == "float":
        return _math(f"f{which}", use)
    return arithmetic.call(which, *_converted(use))


def _multiply_24(use: Use) -> Expr:
    factor = IntType(24, use.type.bits.signed)
    left, right = (arithmetic.wrap(value, factor) for value in use.values())
    return arithmetic.wrap(exact("*", left, right), use.type.bits)


def _on_bits(function: str, use: Use) -> Expr:
    bits = use.arguments[0].type.bits
    unsigned = arithmetic.narrow(use.values()[0], bits, IntType(bits.bits, signed=False))
    return arithmetic.call(f"{function}{bits.bits}", unsigned)


def _trailing_zeros(use: Use) -> Expr:
    return exact("-", _on_bits("ffs", use), Num(1))


def _reinterpret(use: Use) -> Expr:
    return arithmetic.narrow(use.values()[0], use.arguments[0].type.bits, use.type.bits)


def _refuse(reason: str, _: Use) -> None:
    raise UnsupportedError(reason)


def _unmodelled(use: Use) -> Expr:
    use.cx.emit(k.Unmodelled(use.text(), span=use.cx.here))
    return use.unknown(f"the result of {use.text()}")


def _ignore(use: Use) -> None:
    for argument in use.arguments:
        expressions.discard(use.cx, argument)


_MATH = (*floats.UNARY, *floats.BINARY, *floats.TERNARY)
_NOT_IN_C = ("neg", "add", "sub", "mul", "div", "rcp", "saturate")
_ROWS: dict[str, Handler] = {
    "__syncthreads": _barrier,
    **{f"__syncthreads_{op}": partial(_barrier, operator=op) for op in ("and", "or", "count")},
    "__syncwarp": _warp_barrier,
    "__mapsmt_tile_sync": _tile_barrier,
    "__mapsmt_grid_sync": lambda use: use.cx.emit(k.Barrier(Scope.GRID, span=use.cx.here)),
    "__threadfence __threadfence_block __threadfence_system": lambda use: use.cx.emit(
        k.Fence(use.cx.here)
    ),
    "__trap __builtin_trap __builtin_unreachable __brkpt": lambda use: use.cx.emit(
        k.Return(use.cx.here)
    ),
    **dict.fromkeys(warps.NAMES, warps.lower),
    "clock clock64": lambda use: use.unknown("the clock"),
    "__requires __assume __builtin_assume": _assume,
    "__mapsmt_assert": _assert,
    "__implies": _implies,
    "__other_int __other_bool": partial(_compare_with_other, ""),
    "__uniform_int __uniform_bool": partial(_compare_with_other, "=="),
    "__distinct_int __distinct_bool": partial(_compare_with_other, "!="),
    "__is_pow2": lambda use: arithmetic.call("pow2", *use.values()),
    "memcpy memmove __builtin_memcpy __builtin_memmove": partial(_memory, k.Copy),
    "memset __builtin_memset": partial(_memory, k.Fill),
    "printf": _print,
    "malloc free": partial(_refuse, "memory from `malloc`"),
    "__nanosleep __prof_trigger __builtin_prefetch": _ignore,
    "__builtin_expect __builtin_assume_aligned": lambda use: use.values()[0],
    "__builtin_is_constant_evaluated": lambda _: ZERO,
    "__builtin_inff __builtin_inf __builtin_huge_valf __builtin_huge_val": lambda use: (
        arithmetic.number(float("inf"), use.type)
    ),
    "__builtin_nanf __builtin_nan": lambda use: arithmetic.number(float("nan"), use.type),
    "min umin llmin ullmin": partial(_extreme, "min"),
    "max umax llmax ullmax": partial(_extreme, "max"),
    "__mul24 __umul24": _multiply_24,
    "__popc __popcll __builtin_popcount __builtin_popcountl __builtin_popcountll": partial(
        _on_bits, "popc"
    ),
    "__builtin_ctz __builtin_ctzl __builtin_ctzll": _trailing_zeros,
    "__clz __clzll __builtin_clz __builtin_clzl __builtin_clzll": partial(_on_bits, "clz"),
    "__ffs __ffsll __builtin_ffs __builtin_ffsll": partial(_on_bits, "ffs"),
    "__brev __brevll": partial(_on_bits, "brev"),
    "__byte_perm": lambda use: arithmetic.call("byte_perm", *use.values()),
    "__float_as_int __float_as_uint __int_as_float __uint_as_float __double_as_longlong "
    "__longlong_as_double": _reinterpret,
    "__saturatef": partial(_math, "saturate"),
    "__fdividef fdividef": partial(_math, "div"),
    **{
        f"{name} {name}f __{name}f __builtin_{name} __builtin_{name}f": partial(_math, name)
        for name in _MATH
        if name not in _NOT_IN_C
    },
    # What the prelude builds the rest from.
    "__mapsmt_call": lambda use: arithmetic.call(use.text(), *use.values(1)),
    "__mapsmt_opaque": lambda use: use.unknown(use.text()),
    "__mapsmt_input": lambda use: use.unknown(use.text(), free=True),
    "__mapsmt_unmodelled": _unmodelled,
    "__mapsmt_note": lambda use: use.cx.note(use.text()),
    **{"__mapsmt_" + name.replace(".", "_"): partial(lambda n, _: Var(n), name) for name in RANKS},
}
TABLE = {name: handler for names, handler in _ROWS.items() for name in names.split()}
_IDENTITIES = ("move", "forward", "as_const", "move_if_noexcept")
_CLANGS = ("__builtin", "__nv", "__sync", "__atomic", "__c11", "__scoped", "__cuda", "cuda")
_ADDRESS_OF = ("addressof", "__builtin_addressof")


def is_builtin(function: Node) -> bool:
    """Whether this is a function of `std` that clang gives no body, whatever is written."""
    scope = function.parent if function.name in (*_IDENTITIES, *_ADDRESS_OF) else None
    return scope is not None and scope.name == "std" and len(function.arguments) == 1


def apply(
    cx: Context,
    function: Node,
    this: Place | None,
    arguments: Sequence[Node],
    site: Node,
    into: Place | None,
) -> Place:
    name, of = function.name, function.result_type
    if is_builtin(function) or name == "__builtin_addressof":
        same = places.pinned(cx, expressions.place(cx, arguments[0]))
        return places.Alias(of, same) if name in _ADDRESS_OF else places.part(same, site.type)
    use = Use(cx, name, arguments, of, into)
    ours = is_prelude((function.template or function).canonical.position.file)
    scope = function.parent
    outermost = scope is None or scope.kind != Kind.NAMESPACE
    handler = None
    # A file may declare a function of the C library for itself.
    plain = not any(argument.type.category == "record" for argument in arguments)
    if ours or (function.kind == Kind.FUNCTION and outermost and plain):
        handler = TABLE.get(name) or atomics.handler(name) or images.handler(name)
    if handler is not None:
        return Constant(of, handler(use) or ZERO)
    pattern = function.template
    if ours or name.startswith(_CLANGS) or (pattern is not None and pattern.definition is not None):
        fault = cx.faults.within(function)
        raise UnsupportedError(fault.reason if fault else f"the call of `{name}`")
    if function.has("CXXMethod_isVirtual") or of.category == "reference":
        raise UnsupportedError(f"the call of `{name}`, which has no body")
    return Constant(of, _external(use, this))


def _external(use: Use, this: Place | None) -> Expr:
    """A function that another file defines: it may change what it gets, and return anything."""
    cx, reason = use.cx, f"the result of `{use.name}`, which has no body"
    handed = [] if this is None else [this]
    opaque = False
    for argument in use.arguments:
        if argument.type.is_address and not argument.is_location:
            if argument.bare.cast != Cast.NULL:
                handed.append(places.pinned(cx, expressions.pointee(cx, argument)))
        elif argument.is_location:
            handed.append(places.pinned(cx, expressions.place(cx, argument)))
        else:
            expressions.discard(cx, argument)
            opaque |= argument.type.holds_addresses or argument.type.category == "pointer"
            wide = argument.type.category == "integer" and argument.type.size >= 8
            opaque |= wide and cx.addresses_as_numbers
    if opaque or not all(_is_own(cx, place) for place in handed):
        raise UnsupportedError(f"the call of `{use.name}`, which has no body and is handed memory")
    for place in handed:
        places.forget(cx, place, f"a value from `{use.name}`, which has no body")
    cx.note(f"`{use.name}`, which has no body, touches only what it is handed and holds no barrier")
    return use.unknown(reason)


def _is_own(cx: Context, place: Place) -> bool:
    """Whether `place`, and all that can be reached from it, is the thread's own or constant."""
    if isinstance(place, Registers):
        return not place.local.origin.type.holds_addresses
    array = cx.base(place.address) if isinstance(place, Memory) else None
    if array is None or array.name in cx.holding_addresses:
        return False
    return array.contents is not None or cx.is_private(Address(array.name))
