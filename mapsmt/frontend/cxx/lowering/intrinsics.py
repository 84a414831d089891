"""Functions with no body. The dialect maps its own onto the notions here."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Address, Call, Expr, IntType, Num, Var, subexpressions
from mapsmt.core.signature import Scope
from mapsmt.frontend.cxx.dialects.primitives import ON_REGISTERS, PRIMITIVES
from mapsmt.frontend.cxx.lowering import (
    amd,
    assembly,
    atomics,
    clusters,
    images,
    places,
    warps,
)
from mapsmt.frontend.cxx.lowering.context import Context
from mapsmt.frontend.cxx.lowering.storage import Alias, Constant, Memory, Place, Registers
from mapsmt.frontend.cxx.lowering.use import Handler, Use
from mapsmt.frontend.cxx.syntax import arithmetic
from mapsmt.frontend.cxx.syntax.arithmetic import ZERO, exact
from mapsmt.frontend.cxx.syntax.kinds import Cast, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.prelude import is_prelude
from mapsmt.frontend.cxx.syntax.types import UnsupportedError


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
    lanes = None if warps.is_full(use.cx, mask) else mask
    use.cx.emit(k.Barrier(Scope.WARP, use.cx.warp, lanes, span=use.cx.here))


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
    cx.emit(k.Assume(cx.value(condition), text or use.name, cx.here))


def _trap(use: Use) -> None:
    use.cx.emit(k.Return(use.cx.here, traps=True))


def _assert(use: Use) -> None:
    cx, (condition,) = use.cx, use.arguments
    holds = cx.value(condition)
    if any(isinstance(e, Call) and e.function == "other" for e in subexpressions(holds)):
        cx.emit(k.Assume(holds, " ".join(condition.source.split()), cx.here))
    else:
        cx.branch(arithmetic.negation(holds), lambda: _trap(use), lambda: None)


def _compare_with_other(use: Use, op: str) -> Expr:
    own = use.cx.value(use.arguments[0])
    return exact(op, own, Call("other", (own,))) if op else Call("other", (own,))


def _implies(use: Use) -> Expr:
    first, second = (use.cx.value(argument) for argument in use.arguments)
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
            cx.discard(argument)
        elif not _is_own(cx, cx.pointee(argument)):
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


def _math(use: Use, operation: str) -> Expr:
    if use.type.category != "float":
        raise UnsupportedError(f"the call of `{use.name}`, which has no body")
    return arithmetic.call(f"{operation}_{arithmetic.float_format(use.type)}", *_converted(use))


def _extreme(use: Use, which: str) -> Expr:
    if use.type.category == "float":
        return _math(use, f"f{which}")
    return arithmetic.call(which, *_converted(use))


def _multiply_24(use: Use) -> Expr:
    factor = IntType(24, use.type.bits.signed)
    left, right = (arithmetic.wrap(value, factor) for value in use.values())
    return arithmetic.wrap(exact("*", left, right), use.type.bits)


def _on_bits(use: Use, function: str) -> Expr:
    bits = use.arguments[0].type.bits
    unsigned = arithmetic.narrow(use.values()[0], bits, IntType(bits.bits, signed=False))
    return arithmetic.call(f"{function}{bits.bits}", unsigned)


def _trailing_zeros(use: Use) -> Expr:
    return exact("-", _on_bits(use, "ffs"), Num(1))


def _reinterpret(use: Use) -> Expr:
    return arithmetic.narrow(use.values()[0], use.arguments[0].type.bits, use.type.bits)


def _refuse(_: Use, reason: str) -> None:
    raise UnsupportedError(reason)


def _unmodelled(use: Use) -> Expr:
    use.cx.emit(k.Unmodelled(use.text(), span=use.cx.here))
    return use.unknown(f"the result of {use.text()}")


def _ignore(use: Use) -> None:
    for argument in use.arguments:
        use.cx.discard(argument)


def _on_registers(use: Use) -> Expr:
    _ignore(use)
    return use.unknown(f"the result of `{use.name}`")


_NOTIONS: dict[str, Callable[..., Expr | None]] = {
    "barrier": _barrier,
    "warp barrier": _warp_barrier,
    "tile barrier": _tile_barrier,
    "grid barrier": lambda use: use.cx.emit(k.Barrier(Scope.GRID, span=use.cx.here)),
    "cluster arrival": lambda use: clusters.arrive(use.cx),
    "cluster wait": lambda use: clusters.wait(use.cx),
    "in block": lambda use: clusters.in_block(use.cx, *use.values()),
    "fence": atomics.fence,
    "bare barrier": lambda use: amd.block_barrier(use.cx),
    "bare wave barrier": lambda use: amd.wave_barrier(use.cx),
    "named fence": amd.fence,
    "wait for a counter": amd.wait_for_counter,
    "stop": _trap,
    "unknown": lambda use, what: use.unknown(what),
    "assume": _assume,
    "assert": _assert,
    "implies": _implies,
    "compare with other": _compare_with_other,
    "function": lambda use, name: arithmetic.call(name, *use.values()),
    "copy": partial(_memory, k.Copy),
    "fill": partial(_memory, k.Fill),
    "print": _print,
    "refuse": _refuse,
    "ignore": _ignore,
    "first argument": lambda use: use.values()[0],
    "number": lambda use, text: arithmetic.number(float(text), use.type),
    "extreme": _extreme,
    "multiply 24 bits": _multiply_24,
    "on bits": _on_bits,
    "trailing zeros": _trailing_zeros,
    "reinterpret": _reinterpret,
    "math": _math,
    "named function": lambda use: arithmetic.call(use.text(), *use.values(1)),
    "opaque": lambda use: use.unknown(use.text()),
    "input": lambda use: use.unknown(use.text(), free=True),
    "unmodelled": _unmodelled,
    "assembly": assembly.call,
    "any rank": lambda use: use.unknown("the thread that makes a group's copy", Scope.BLOCK, True),
    "note": lambda use: use.cx.note(use.text()),
    "variable": lambda _, name: Var(name),
}


def handler_of(name: str) -> Handler | None:
    if name in PRIMITIVES:
        notion, *details = PRIMITIVES[name]
        return lambda use: _NOTIONS[notion](use, *details)
    if ON_REGISTERS.fullmatch(name):
        return _on_registers
    return warps.lower if name in warps.NAMES else atomics.handler(name) or images.handler(name)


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
        same = places.pinned(cx, cx.place(arguments[0]))
        return Alias(of, same) if name in _ADDRESS_OF else places.part(same, site.type)
    use = Use(cx, name, arguments, of, into)
    ours = is_prelude((function.template or function).canonical.position.file)
    scope = function.parent
    outermost = scope is None or scope.kind != Kind.NAMESPACE
    handler = None
    # A file may declare a function of the C library for itself.
    plain = not any(argument.type.category == "record" for argument in arguments)
    if ours or (function.kind == Kind.FUNCTION and outermost and plain):
        handler = handler_of(name)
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
                handed.append(places.pinned(cx, cx.pointee(argument)))
        elif argument.is_location:
            handed.append(places.pinned(cx, cx.place(argument)))
        else:
            cx.discard(argument)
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
