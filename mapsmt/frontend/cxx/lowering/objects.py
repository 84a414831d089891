"""The lives of objects: initialisation, the special members of classes, and destruction."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Expr, Num, Var
from mapsmt.frontend.cxx.lowering import (
    places,
    statics,
)
from mapsmt.frontend.cxx.lowering.context import Context
from mapsmt.frontend.cxx.lowering.refusals import opened, unsupported
from mapsmt.frontend.cxx.lowering.storage import Alias, Constant, Memory, Place, Registers
from mapsmt.frontend.cxx.syntax import arithmetic, classes
from mapsmt.frontend.cxx.syntax.kinds import CALLS, CONSTRUCTS, Cast, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import stands_for_shared
from mapsmt.frontend.cxx.syntax.types import ADDRESS, Type, UnsupportedError

_UNROLLED = 16


def introduce(cx: Context, declaration: Node, initializer: Node, changes: bool) -> Place:
    """The object behind a new variable or parameter. One that never `changes` needs no storage."""
    of, name = declaration.type, declaration.name or "argument"
    if of.category == "reference":
        if of.target.category == "function":
            return Memory(of.target, cx.pin(statics.function_pointer(cx, initializer)))
        return places.part(places.pinned(cx, cx.place(initializer), name), of.target)
    if of.is_scalar and not changes:
        if not of.is_address:
            return Constant(of, cx.pin(cx.value(initializer), name))
        target = cx.pointee(initializer)
        if isinstance(target, Registers):
            return Alias(of, target)
        return Constant(of, cx.pin(places.address(cx, target), name))
    return create(cx, of, name, declaration, initializer)


def create(cx: Context, of: Type, name: str, origin: Node, initializer: Node | None) -> Place:
    made = places.allocate(cx, of, name, origin)
    if origin.kind in (Kind.VARIABLE, Kind.OTHER_DECLARATION):
        cx.frame.variables[origin] = made  # its initialiser may name it
    if initializer is not None:
        initialize(cx, made, initializer)
    if classes.has_destructor(of):
        cx.frame.alive.append((made, origin))
    return made


def temporary(cx: Context, node: Node, origin: Node | None = None) -> Place:
    return create(cx, node.type, "temporary", origin or node, node)


def is_placed(new: Node) -> bool:
    at = new.operands[0].type if new.operands else None
    has_place = at is not None and at.is_address and at.target.category == "void"
    return has_place and bool(re.match(r"(::\s*)?new\s*\(", new.spelt))


def new(cx: Context, node: Node) -> Expr:
    """`new (address) T(...)`. Memory from the heap is not modelled."""
    operands, of = node.operands, node.type.target
    if not is_placed(node) or node.source.endswith("]"):
        raise unsupported(node)
    if len(operands) > 2 or operands[-1].type.plain not in (operands[0].type.plain, of.plain):
        raise unsupported(node)
    address = cx.pin(cx.value(operands[0]))
    for initializer in operands[1:]:
        initialize(cx, Memory(of, address), initializer)
    return address


def initialize(cx: Context, target: Place, node: Node) -> None:
    """Evaluate `node` into `target`, whose lifetime this begins."""
    of = target.type
    if of.category == "reference":
        places.bind(cx, target, places.pinned(cx, cx.place(node)), cx.here)
        return
    if of.is_scalar:
        places.store(cx, target, cx.value(node), cx.here)
        return
    node = opened(node)
    if of.category == "vector" and node.kind not in CALLS:
        places.spread(cx, target, cx.lanes(node), node)
    elif node.kind in CONSTRUCTS:
        _construct(cx, target, node)
    elif node.kind == Kind.LIST:
        _aggregate(cx, target, node)
    elif node.kind == Kind.STRING:
        size = Num(min(of.size, len(node.string) + 1))
        places.clear(cx, target, cx.here)
        text = places.address(cx, statics.string(cx, node))
        cx.emit(k.Copy(places.address(cx, target), text, size, cx.here))
    elif node.is_location and classes.copies_bytes(of):
        places.copy(cx, target, cx.place(node), cx.span(node))
    elif node.kind in CALLS and not node.is_location:
        cx.call(node, target)
    elif node.kind == Kind.ZERO:
        places.clear(cx, target, cx.here)
    elif node.kind == Kind.LAMBDA:
        _capture(cx, target, node)
    elif node.kind == Kind.COMPOUND_LITERAL:
        initialize(cx, target, node.operand)
    elif node.cast in (Cast.BITS, Cast.READ) or (
        node.kind == Kind.ARRAY_COPY and classes.copies_bytes(of)
    ):
        source = cx.place(node.operands[0])
        places.copy(cx, target, places.part(source, of), cx.span(node))
    elif node.kind == Kind.INITIALIZER_LIST:
        first, count = (places.member(cx, target, field) for field in of.fields)
        places.store(cx, first, places.address(cx, cx.place(node.operand)), cx.here)
        places.store(cx, count, Num(node.operand.type.count), cx.here)
    elif node.operator == ",":
        cx.discard(node.operands[0])
        initialize(cx, target, node.operands[1])
    elif node.operator == "=":
        places.copy(cx, target, assign_whole(cx, node), cx.here)
    elif node.kind == Kind.CONDITIONAL:
        test, then, otherwise = node.operands
        cx.branch(
            cx.value(test),
            lambda: cx.conditionally(lambda: initialize(cx, target, then)),
            lambda: cx.conditionally(lambda: initialize(cx, target, otherwise)),
        )
    else:
        raise unsupported(node)


def assign_whole(cx: Context, node: Node) -> Place:
    """C's assignment of a struct, for which C++ calls an operator. Gives where the value is."""
    left, right = node.operands
    read = opened(right)
    source = cx.place(read.operand if read.cast == Cast.READ else read)
    source = places.pinned(cx, source)
    places.copy(cx, cx.place(left), source, cx.span(left), cx.span(right))
    return source


def _aggregate(cx: Context, target: Place, node: Node) -> None:
    of, given = target.type, node.inside
    if len(given) != len(node.parts):
        raise unsupported(node)
    if len(given) == 1 and (
        given[0].type.plain is of.plain
        or (given[0].bare.kind == Kind.STRING and of.category == "array" and of.target.size == 1)
    ):
        initialize(cx, target, given[0])
    elif of.category == "array":
        filler = node.filler if len(given) < of.count else None
        if filler is not None and _is_zero(filler):
            places.clear(cx, target, cx.here)
            filler = None
        for number, element in enumerate(given):
            initialize(cx, places.part(target, of.target, number * of.target.size), element)
        if filler is not None:
            _each_element(cx, [target], lambda element: initialize(cx, element, filler), len(given))
    elif of.is_union:
        places.clear(cx, target, cx.here)
        if given and node.union_field is not None:
            initialize(cx, places.member(cx, target, of.field(node.union_field)), given[0])
    else:
        for member, element in zip(_members(cx, target), given, strict=True):
            with _inside(cx, target, element.kind == Kind.DEFAULT_INITIALIZER):
                initialize(cx, member, element)


def _is_zero(node: Node) -> bool:
    if node.kind == Kind.LIST:
        rest = [] if node.filler is None else [node.filler]
        return all(_is_zero(part) for part in (*node.inside, *rest))
    return node.kind == Kind.ZERO


@contextmanager
def _inside(cx: Context, target: Place, really: bool = True) -> Iterator[None]:
    """A member's default initialiser means by `this` the object that is being made."""
    frame, outer = cx.frame, cx.frame.this
    frame.this = target if really else outer
    try:
        yield
    finally:
        frame.this = outer


def _members(cx: Context, whole: Place) -> list[Place]:
    bases = [places.part(whole, base, offset) for base, offset in whole.type.bases]
    return bases + [places.member(cx, whole, field) for field in whole.type.fields]


def _each_element(
    cx: Context, arrays: list[Place], act: Callable[..., None], start: int = 0
) -> None:
    of = arrays[0].type
    size = of.target.size
    if of.count - start <= _UNROLLED:
        for number in range(start, of.count):
            act(*(places.part(array, of.target, number * size) for array in arrays))
        return
    index = cx.temporary("element")
    starts = [cx.pin(places.address(cx, array)) for array in arrays]
    offset = arithmetic.exact("*", Var(index), Num(size))
    with cx.nested() as body:
        act(*(Memory(of.target, arithmetic.exact("+", at, offset)) for at in starts))
    cx.emit(k.For(index, Num(start), Num(of.count), tuple(body), span=cx.here))


def _construct(cx: Context, target: Place, node: Node) -> None:
    constructor = node.referenced
    if constructor is None:
        raise unsupported(node)
    if node.zeroes_first:
        places.clear(cx, target, cx.here)
    if not constructor.has("CXXMethod_isDefaulted"):
        _each_object(cx, target, lambda one: cx.invoke(constructor, one, node.arguments, node))
    elif constructor.has("CXXConstructor_isDefaultConstructor"):
        _default(cx, target, node)
    else:
        source = cx.place(node.arguments[0])
        memberwise(cx, target, source, constructor, node.arguments[0])


def _each_object(cx: Context, target: Place, act: Callable[[Place], object]) -> None:
    if target.type.category == "array":
        _each_element(cx, [target], lambda element: _each_object(cx, element, act))
    else:
        act(target)


def _default(cx: Context, target: Place, site: Node) -> None:
    """Run the default constructor, if the type has one that does anything."""
    of = target.type.element
    if classes.starts_arbitrary(of):
        return
    constructor = classes.special(of, "CXXConstructor_isDefaultConstructor")
    if constructor.has("CXXMethod_isDefaulted"):
        _each_object(cx, target, lambda one: start_members(cx, one, {}, site))
    else:
        defaults = [p.initializer for p in constructor.arguments if p.initializer is not None]
        _each_object(cx, target, lambda one: cx.invoke(constructor, one, defaults, site))


def start_members(cx: Context, whole: Place, written: dict[object, Node], site: Node) -> None:
    """What a constructor does before its body; `written` has its initialisers by field or class."""
    of = whole.type
    if of.plain in written:
        initialize(cx, whole, written[of.plain])
        return
    for base, offset in of.bases:
        if base in written:
            with full_expression(cx):
                initialize(cx, places.part(whole, base, offset), written[base])
        else:
            _default(cx, places.part(whole, base, offset), site)
    _start_fields(cx, whole, written, site)


def _start_fields(cx: Context, whole: Place, written: dict[object, Node], site: Node) -> None:
    of = whole.type
    _set_class(cx, whole)
    chosen = of.is_union and any(classes.is_given(field, written) for field in of.fields)
    for field in of.fields:
        member = places.member(cx, whole, field)
        given = written.get(field.node) or (None if chosen else classes.default_value(field))
        if given is not None:
            with _inside(cx, whole), full_expression(cx):
                initialize(cx, member, given)
        elif classes.is_given(field, written):  # an anonymous struct or union
            start_members(cx, member, written, site)
        elif not of.is_union:
            _default(cx, member, site)


def start_inherited(
    cx: Context, whole: Place, constructor: Node, bound: Sequence[Place], site: Node
) -> None:
    """Run a constructor that the class has from its one base."""
    of, wanted = whole.type, constructor.type.parameters
    own = [m for base, _ in of.bases for m in base.methods if m.kind == Kind.CONSTRUCTOR]
    matching = [method for method in own if method.type.parameters == wanted]
    if len(of.bases) != 1 or len(matching) != 1:
        raise UnsupportedError(f"the constructor that `{of}` inherits")
    base, offset = of.bases[0]
    cx.inline(matching[0], places.part(whole, base, offset), bound, site)
    _start_fields(cx, whole, {}, site)


def _set_class(cx: Context, whole: Place) -> None:
    """Record the dynamic type where the pointer to the virtual table would be."""
    if whole.type.is_polymorphic:
        if any(base.is_polymorphic and offset for base, offset in whole.type.bases):
            raise UnsupportedError(f"`{whole.type}`, which has virtual methods from two bases")
        known = cx.lessons.classes
        if whole.type.plain not in known:
            known.append(whole.type.plain)
        slot = k.Bytes(places.address(cx, whole), ADDRESS)
        cx.emit(k.Store(slot, Num(known.index(whole.type.plain) + 1), cx.here))


def memberwise(cx: Context, target: Place, source: Place, method: Node, site: Node) -> None:
    """Do what the compiler's own copy or move `method` does."""
    question = next(question for question in classes.COPIERS if method.has(question))

    def one(into: Place, out_of: Place) -> None:
        if classes.copies_bytes(into.type):
            _copy(cx, into, out_of, site)
        elif into.type.category == "array":
            _each_element(cx, [into, out_of], one)
        elif (own := classes.copier(into.type, question)).has("CXXMethod_isDefaulted"):
            memberwise(cx, into, out_of, own, site)
        elif own.type.parameters[0].category == "reference" and len(own.arguments) == 1:
            cx.inline(own, into, [out_of], site)
        else:
            raise UnsupportedError(f"the implicit call of `{own.display_name}`")

    source = places.part(source, target.type)
    if classes.members_copy_bytes(target.type):
        _copy(cx, target, source, site)
        return
    target, source = places.pinned(cx, target), places.pinned(cx, source)
    for into, out_of in zip(_members(cx, target), _members(cx, source), strict=True):
        one(into, out_of)
    if method.kind == Kind.CONSTRUCTOR:
        _set_class(cx, target)


def _copy(cx: Context, target: Place, source: Place, site: Node) -> None:
    shared = isinstance(target, Memory) and not cx.is_private(target.address)
    places.copy(cx, target, source, cx.here if shared else cx.span(site), cx.span(site))


def destroy(cx: Context, target: Place, site: Node) -> None:
    of = target.type.element
    if not classes.has_destructor(of):
        return

    def one(whole: Place) -> None:
        destructor = classes.own_destructor(of)
        _set_class(cx, whole)
        if destructor is not None:
            cx.inline(destructor, whole, [], site)
        for member in [] if of.is_union else reversed(_members(cx, whole)):
            destroy(cx, member, site)

    if target.type.category == "array":
        size = of.size
        for number in reversed(range(target.type.size // size)):
            one(places.part(target, of, number * size))
    else:
        one(target)


def unwind(cx: Context, depth: int) -> None:
    """Destroy the objects made since there were `depth`, on a path that leaves their scopes."""
    for target, origin in reversed(cx.frame.alive[depth:]):
        cx.destroy(target, origin)


@contextmanager
def full_expression(cx: Context, keep: Callable[[Node], bool] = lambda _: False) -> Iterator[None]:
    """Destroy the temporaries that are made meanwhile, but for those to `keep`."""
    alive = cx.frame.alive
    depth = len(alive)
    yield
    made = alive[depth:]
    alive[depth:] = [entry for entry in made if keep(entry[1])]
    for target, origin in reversed(made):
        if not keep(origin):
            cx.destroy(target, origin)


def _capture(cx: Context, closure: Place, lambda_: Node) -> None:
    for field, initializer in zip(lambda_.type.fields, lambda_.captures, strict=True):
        if initializer is None:
            raise UnsupportedError("this capture of a lambda")
        named = (n.referenced for n in initializer.walk() if n.kind == Kind.NAME)
        if field.type.category != "reference" and any(map(stands_for_shared, filter(None, named))):
            raise UnsupportedError("a lambda that copies a `__shared__` with a constructor")
        member = places.member(cx, closure, field)
        if initializer.bare.kind == Kind.THIS:
            places.bind(cx, member, cx.pointee(initializer), cx.here)
        else:
            initialize(cx, member, initializer)
