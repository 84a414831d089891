"""Expressions: the `value` of a scalar, the `place` of an object, or their side effects alone."""

from __future__ import annotations

from collections.abc import Callable

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Expr, IntType, Num, Var
from mapsmt.frontend.cxx.lowering import (
    calls,
    jumps,
    objects,
    places,
    statics,
    vectors,
)
from mapsmt.frontend.cxx.lowering.context import Context
from mapsmt.frontend.cxx.lowering.refusals import opened, unsupported
from mapsmt.frontend.cxx.lowering.storage import Choice, Memory, Place, Registers
from mapsmt.frontend.cxx.syntax import arithmetic
from mapsmt.frontend.cxx.syntax.arithmetic import ONE, ZERO
from mapsmt.frontend.cxx.syntax.kinds import (
    ARITHMETIC_CASTS,
    CALLS,
    LITERALS,
    Cast,
    Kind,
)
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.types import Type, UnsupportedError

_TO_BASE = (Cast.TO_BASE, Cast.TO_BASE_UNCHECKED)
_STEPS = {"++": "+", "--": "-", "x++": "+", "x--": "-"}
_TESTS = ("==", "!=", "<", "<=", ">", ">=", "&&", "||", "!")
_ZEROES = (Kind.GNU_NULL, Kind.NULL_POINTER, Kind.ZERO, Kind.SCALAR_ZERO)


def value(cx: Context, node: Node) -> Expr:
    """The value of a scalar expression; 0 for one of type `void`."""
    node = opened(node)
    if node.is_location:
        return read(cx, node)
    if node.kind in LITERALS:
        if node.constant is None:
            raise unsupported(node)
        return arithmetic.number(node.constant, node.type)
    if node.cast is not None:
        return _cast(cx, node)
    if _assigns(node):
        return _assignment(cx, node, wanted=True)[1]
    if node.kind in (Kind.SWIZZLE, Kind.AS_TYPE):
        return vectors.computed(cx, node)[0]
    if node.kind == Kind.SUBSCRIPT:  # of a vector that is in no place
        return places.load(cx, _subscript(cx, node), cx.here)
    if node.kind in CALLS:
        return places.load(cx, calls.call(cx, node), cx.here)
    match node.kind:
        case Kind.BINARY:
            return _binary(cx, node)
        case Kind.UNARY:
            return _unary(cx, node)
        case Kind.CONDITIONAL:
            test, then, otherwise = node.operands
            return _select(
                cx, truth(cx, test), lambda: value(cx, then), lambda: value(cx, otherwise)
            )
        case Kind.SHORT_CONDITIONAL:
            return _or_else(cx, node)
        case Kind.NAME | Kind.MEMBER if node.referenced and node.referenced.kind == Kind.ENUMERATOR:
            if node.kind == Kind.MEMBER:
                discard(cx, node.operand)
            if not cx.trusts(node.referenced):
                return cx.havoc(node.type.bits, "a constant that an error has put in doubt")
            return arithmetic.number(node.referenced.enumerator, node.type)
        case Kind.THIS:
            return places.address(cx, pointee(cx, node))
        case Kind.LIST if len(node.parts) <= 1:
            return value(cx, node.inside[0]) if node.inside else ZERO
        case Kind.COMPOUND_LITERAL:
            return value(cx, node.operand)
        case Kind.STATEMENT_EXPRESSION:
            return _statement_expression(cx, node.children[0])
        case kind if kind in _ZEROES:
            return ZERO
    return cx.other(node)


def other(cx: Context, node: Node) -> Expr:
    if node.kind != Kind.NEW:
        raise unsupported(node)
    return objects.new(cx, node)


def truth(cx: Context, node: Node) -> Expr:
    """C tests any scalar, where C++ has converted it first."""
    is_test = node.type.category == "bool" or node.bare.operator in _TESTS
    tested = value(cx, node)
    return tested if is_test else arithmetic.binary("!=", tested, ZERO, node.type)


def read(cx: Context, node: Node) -> Expr:
    """The value of the scalar object that `node` names."""
    node = opened(node)
    if node.kind == Kind.CONDITIONAL:
        test, then, otherwise = node.operands
        return _select(cx, value(cx, test), lambda: read(cx, then), lambda: read(cx, otherwise))
    if node.kind == Kind.SHORT_CONDITIONAL:
        return _or_else(cx, node)
    if node.operator == ",":
        discard(cx, node.operands[0])
        return read(cx, node.operands[1])
    if _assigns(node):
        return _assignment(cx, node, wanted=True)[1]
    known = statics.known_value(cx, node)
    return places.load(cx, place(cx, node), cx.span(node)) if known is None else known


def discard(cx: Context, node: Node) -> None:
    node = opened(node)
    if node.operator == ",":
        discard(cx, node.operands[0])
        discard(cx, node.operands[1])
    elif node.type.category == "vector" and (_assigns(node) or not node.is_location):
        vectors.lanes(cx, node)
    elif node.operator == "=" and node.type.category == "record":
        objects.assign_whole(cx, node)
    elif _assigns(node) or (node.kind == Kind.UNARY and node.operator in _STEPS):
        _assignment(cx, node, wanted=False)
    elif node.kind == Kind.NAME:
        pass
    elif node.type.is_scalar and (node.kind == Kind.SUBSCRIPT or node.operator == "*"):
        value(cx, node)  # a compiler need not read `x[0];`, but it may
    elif node.kind == Kind.SWIZZLE:
        vectors.computed(cx, node)
    elif node.is_location or node.type.category in ("record", "array"):
        place(cx, node)
    else:
        value(cx, node)


def place(cx: Context, node: Node) -> Place:
    """The object that `node` names, or else a temporary that holds its value."""
    node = opened(node)
    if not node.is_location:
        return objects.temporary(cx, node)
    if node.kind in CALLS:
        return calls.call(cx, node)
    if _assigns(node):
        return _assignment(cx, node, wanted=False)[0]
    if node.cast in (*_TO_BASE, Cast.TO_DERIVED):
        offset = _class_offset(node, node.operand.type, node.type)
        return places.part(place(cx, node.operand), node.type, offset)
    if node.cast == Cast.REFERENCE:
        return places.part(place(cx, node.operand), node.type)
    match node.kind:
        case Kind.NAME:
            return _named(cx, node)
        case Kind.MEMBER:
            return _member(cx, node)
        case Kind.SUBSCRIPT:
            return _subscript(cx, node)
        case Kind.UNARY if node.operator == "*":
            return places.part(pointee(cx, node.operand), node.type)
        case Kind.BINARY if node.operator == ",":
            discard(cx, node.operands[0])
            return place(cx, node.operands[1])
        case Kind.CONDITIONAL:
            return _either(cx, node)
        case Kind.TEMPORARY | Kind.COMPOUND_LITERAL:
            return objects.temporary(cx, node.operand, node)
        case Kind.LIST if len(node.inside) == 1:
            return place(cx, node.inside[0])
        case Kind.STRING:
            return statics.string(cx, node)
        case Kind.SWIZZLE if node.type.is_scalar:
            return vectors.components(cx, node)[0]
    raise unsupported(node)


def pointee(cx: Context, node: Node) -> Place:
    """The object that a pointer points to. It need not be in memory, if the pointer is plain."""
    node = opened(node)
    of = node.type.target
    if node.kind == Kind.THIS:
        if cx.frame.this is None:
            raise UnsupportedError("this use of `this`")
        return cx.frame.this
    if node.cast == Cast.ARRAY_DECAY or (node.kind == Kind.UNARY and node.operator == "&"):
        return places.part(place(cx, node.operand), of)
    if node.cast == Cast.POINTER and node.operand.type.is_address:
        return places.part(pointee(cx, node.operand), of)
    if node.cast in (*_TO_BASE, Cast.TO_DERIVED):
        offset = _class_offset(node, node.operand.type.target, of)
        return places.part(pointee(cx, node.operand), of, offset)
    if node.cast == Cast.READ and (named := node.operand.bare).kind == Kind.NAME:
        pointer = cx.frame.variables.get(named.referenced or named)
        if pointer is not None:
            return places.referent(cx, pointer, cx.span(named), of)
    return Memory(of, value(cx, node))


def _class_offset(cast: Node, source: Type, target: Type) -> int:
    down = cast.cast == Cast.TO_DERIVED
    offsets = target.base_offsets(source) if down else source.base_offsets(target)
    if len(offsets) != 1:
        raise UnsupportedError(f"the conversion from `{source}` to `{target}`")
    return -offsets[0] if down else offsets[0]


def _named(cx: Context, node: Node) -> Place:
    declaration = node.referenced
    if declaration is None or declaration.has("isInvalidDeclaration"):
        raise UnsupportedError(f"`{node.name}`, whose declaration has an error")
    found = cx.frame.variables.get(declaration)
    given = declaration.initializer if statics.is_local(declaration) else None
    if found is None and given is not None and declaration.type.category == "reference":
        return place(cx, given)  # A lambda need not capture a reference that is a constant.
    if found is None:
        return cx.static(declaration)
    return found


def _member(cx: Context, node: Node) -> Place:
    base, declaration = node.operand, node.referenced
    if declaration is None or declaration.kind != Kind.FIELD:
        discard(cx, base)
        return _named(cx, node)
    arrow = base.type.category == "pointer"
    whole = pointee(cx, base) if arrow else place(cx, base)
    which = (base.type.target if arrow else base.type).field(declaration)
    statics.mention(cx, base, node.name)
    if which.type.category == "reference":
        return places.referent(cx, places.member(cx, whole, which), cx.span(node), node.type)
    return places.member(cx, whole, which, node.type)


def _subscript(cx: Context, node: Node) -> Place:
    base, index = node.operands
    if index.type.category == "pointer":
        base, index = index, base
    if base.type.category not in ("pointer", "vector"):
        raise unsupported(node)
    first = pointee(cx, base) if base.type.category == "pointer" else place(cx, base)
    held = cx.hold(first.address) if isinstance(first, Memory) else None
    count, size = value(cx, index), node.type.size
    if held is None and isinstance(count, Num):
        return places.part(first, node.type, count.value * size)
    start = places.address(cx, first) if held is None else cx.release(held)
    return Memory(node.type, arithmetic.advance(start, "+", count, index.type.bits, size))


def _select(
    cx: Context, test: Expr, then: Callable[[], Expr], otherwise: Callable[[], Expr]
) -> Expr:
    if isinstance(test, Num):
        return then() if test.value else otherwise()
    span = cx.here
    with cx.nested() as first:
        one = cx.conditionally(then)
    with cx.nested() as second:
        other = cx.conditionally(otherwise)
    if not first and not second:
        return arithmetic.choice(test, one, other)
    name = cx.temporary()
    taken, skipped = (*first, k.Assign(name, one, span)), (*second, k.Assign(name, other, span))
    cx.emit(k.If(test, taken, skipped, span))
    return Var(name)


def _or_else(cx: Context, node: Node) -> Expr:
    """GNU's `a ?: b`."""
    first, of = cx.pin(value(cx, node.operands[0])), node.operands[0].type
    holds, then = arithmetic.binary("!=", first, ZERO, of), arithmetic.convert(first, of, node.type)
    return _select(cx, holds, lambda: then, lambda: value(cx, node.operands[-1]))


def _either(cx: Context, node: Node) -> Place:
    test = cx.pin(value(cx, node.operands[0]))
    if isinstance(test, Num):
        return place(cx, node.operands[1 if test.value else 2])
    found: list[Place] = []
    chosen = cx.temporary("p")

    def side(operand: Node) -> None:
        one = cx.conditionally(lambda: place(cx, operand))
        if isinstance(one, Registers):
            cx.assign(chosen, ZERO)
        else:
            cx.assign(chosen, places.address(cx, one))
            one = Memory(node.type, Var(chosen))
        found.append(one)

    cx.branch(test, lambda: side(node.operands[1]), lambda: side(node.operands[2]))
    return found[0] if found[0] == found[1] else Choice(node.type, test, *found)


def _cast(cx: Context, node: Node) -> Expr:
    operand = node.operand
    if node.cast == Cast.READ:
        return read(cx, operand)
    if operand.type.category == "vector" and node.cast == Cast.POINTER:
        return vectors.computed(cx, node)[0]
    if node.cast == Cast.BOOL_TO_MASK:
        return arithmetic.choice(value(cx, operand), arithmetic.number(-1, node.type), ZERO)
    if node.cast in ARITHMETIC_CASTS:
        cx.addresses_as_numbers |= node.cast == Cast.POINTER_TO_INTEGER
        return arithmetic.convert(value(cx, operand), operand.type, node.type)
    match node.cast:
        case Cast.TO_VOID if operand.is_location and operand.bare.kind != Kind.NAME:
            place(cx, operand)
            return ZERO
        case Cast.TO_VOID | Cast.NULL:
            discard(cx, operand)
            return ZERO
        case Cast.ARRAY_DECAY:
            return places.address(cx, place(cx, operand))
        case Cast.FUNCTION_DECAY:
            return statics.function_pointer(cx, operand)
        case Cast.BITS:
            return places.load(cx, places.part(place(cx, operand), node.type), cx.span(node))
        case Cast.TO_BASE | Cast.TO_BASE_UNCHECKED | Cast.TO_DERIVED:
            offset = _class_offset(node, operand.type.target, node.type.target)
            pointer = value(cx, operand)
            if offset == 0 or cx.base(pointer) is not None:
                return arithmetic.plus(pointer, offset)
            return arithmetic.choice(pointer, arithmetic.plus(pointer, offset), ZERO)
    raise UnsupportedError(f"the cast from `{operand.type}` to `{node.type}`")


def _unary(cx: Context, node: Node) -> Expr:
    if node.operator in _STEPS:
        return _assignment(cx, node, wanted=True)[1]
    if node.operator == "!":
        return arithmetic.negation(truth(cx, node.operand))
    if node.operator != "&":
        return arithmetic.unary(node.operator, value(cx, node.operand), node.type)
    if node.type.category != "pointer":
        raise UnsupportedError("a pointer to a member")
    if node.operand.type.category == "function":
        return statics.function_pointer(cx, node.operand)
    return places.address(cx, place(cx, node.operand))


def _binary(cx: Context, node: Node) -> Expr:
    left, right = node.operands
    if node.operator == ",":
        discard(cx, left)
        return value(cx, right)
    if node.operator in ("&&", "||"):
        return _logical(cx, node.operator, truth(cx, left), right)
    held = cx.hold(value(cx, left))
    second = value(cx, right)
    first = cx.release(held)
    if cx.is_opencl:
        second = vectors.count_for(node.operator, second, left.type.size)
    if node.operator == "&" and cx.addresses_as_numbers and node.type.size == 8:
        return arithmetic.masked(cx.pin(first), second, node.type)
    return arithmetic.operate(node.operator, first, second, left.type, right.type)


def _logical(cx: Context, op: str, first: Expr, right: Node) -> Expr:
    settled = ZERO if op == "&&" else ONE
    if isinstance(first, Num):
        return settled if first == settled else truth(cx, right)
    span = cx.here
    with cx.nested() as rest:
        second = cx.conditionally(lambda: truth(cx, right))
    if not rest:
        return arithmetic.exact(op, first, second)
    name = cx.temporary()
    go_on, stop = (*rest, k.Assign(name, second, span)), (k.Assign(name, settled, span),)
    cx.emit(k.If(first, go_on, stop, span) if op == "&&" else k.If(first, stop, go_on, span))
    return Var(name)


def _assigns(node: Node) -> bool:
    return node.kind == Kind.COMPOUND_ASSIGNMENT or node.operator in ("=", "++", "--")


def _assignment(cx: Context, node: Node, wanted: bool) -> tuple[Place, Expr]:
    """The object that is assigned and, if `wanted`, the value of the whole expression."""
    left, op = node.operands[0], node.operator
    span = cx.span(left)
    # The right operand runs first.
    held = cx.hold(ONE if op in _STEPS else value(cx, node.operands[1]))
    target = place(cx, left)
    new = cx.release(held)
    old: Expr = ZERO
    if op != "=":
        old = places.load(cx, target, span)
        if op in _STEPS:
            old = cx.pin(old) if wanted and op.startswith("x") else old
            new = arithmetic.step(_STEPS[op], old, left.type)
        else:
            new = vectors.count_for(op[:-1], new, max(left.type.size, 4)) if cx.is_opencl else new
            new = arithmetic.update(op[:-1], old, new, left.type, node.operands[1].type)
    if wanted and isinstance(target, Choice):
        new = cx.pin(new)
    places.store(cx, target, new, span)
    if op.startswith("x"):
        return target, old
    if isinstance(target, Memory) and target.bits:
        return target, arithmetic.wrap(new, IntType(target.bits[1], left.type.bits.signed))
    return target, places.load(cx, target, span) if isinstance(target, Registers) else new


def _statement_expression(cx: Context, block: Node) -> Expr:
    result: list[Expr] = []

    def lower() -> bool:
        last = block.children[-1] if block.children else None
        if last is None or not last.is_expression or not last.type.is_scalar:
            return jumps.sequence(cx, block.children)
        if goes_on := jumps.sequence(cx, block.children[:-1]):
            with objects.full_expression(cx):
                result.append(cx.pin(value(cx, last)))
        return goes_on

    with cx.nested() as inner:  # so that a `return` in it does not pass for the function's last
        jumps.scoped(cx, lower)
    cx.out.extend(inner)
    return result[0] if result else ZERO
