"""Calls. A body is inlined; a function pointer or a virtual method picks among several."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Expr, Num, Var
from mapsmt.core.span import CallSite, Span
from mapsmt.frontend.cxx.lowering import (
    intrinsics,
    jumps,
    objects,
    places,
)
from mapsmt.frontend.cxx.lowering.context import Context, Exit, Frame
from mapsmt.frontend.cxx.lowering.opencl import built_ins
from mapsmt.frontend.cxx.lowering.refusals import defined, has_body
from mapsmt.frontend.cxx.lowering.storage import Constant, Local, Memory, Place, Registers
from mapsmt.frontend.cxx.syntax import arithmetic, classes, lambdas
from mapsmt.frontend.cxx.syntax.kinds import Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.prelude import is_prelude
from mapsmt.frontend.cxx.syntax.types import ADDRESS, Type, UnsupportedError

_MAX_DEPTH = 200
_MAX_CONSTANT_RECURSION = 64


def call(cx: Context, node: Node, into: Place | None = None) -> Place:
    """Where the result is. One of class type is made in `into`."""
    function, arguments = node.target, node.arguments
    if function is None:
        return cx.indirect(node, into)
    if function.has("isInvalidDeclaration"):
        raise UnsupportedError(f"the call of `{function.name}`, whose declaration has an error")
    if function.has("CXXMethod_isDefaulted") and classes.is_copier(function):
        return _assign(cx, node, function)
    this = None
    if node.kind == Kind.OPERATOR_CALL and function.kind != Kind.FUNCTION:
        if function.name.endswith("=") and len(arguments) == 2:
            return _right_first(cx, node, function, into)
        this, arguments = cx.place(arguments[0]), arguments[1:]
    elif node.callee.kind == Kind.MEMBER:
        this = _object(cx, node.callee.operand)
    this = this and places.pinned(cx, this, "this")
    if this is not None and function.kind == Kind.DESTRUCTOR:
        if function.has("CXXMethod_isVirtual"):
            raise UnsupportedError("the call of a virtual destructor")
        cx.destroy(this, node)
        return Constant(node.type, arithmetic.ZERO)
    if this is not None and function.has("CXXMethod_isVirtual") and _is_dynamic(node):
        return cx.virtual(node, function, this, arguments, into)
    return cx.invoke(function, this, arguments, node, into)


def _is_dynamic(node: Node) -> bool:
    return node.kind == Kind.OPERATOR_CALL or node.has("Cursor_isDynamicCall")


def _object(cx: Context, base: Node) -> Place:
    if base.type.category == "pointer":
        return places.part(cx.pointee(base), base.type.target)
    return places.part(cx.place(base), base.type)


def _assign(cx: Context, node: Node, operator: Node) -> Place:
    written = node.kind == Kind.OPERATOR_CALL
    left = node.arguments[0] if written else node.callee.operand
    source = places.pinned(cx, cx.place(node.arguments[-1]))
    target = _object(cx, left)
    outer, cx.here = cx.here, cx.span(left)
    objects.memberwise(cx, target, source, operator, node.arguments[-1])
    cx.here = outer
    return target


def _right_first(cx: Context, node: Node, operator: Node, into: Place | None) -> Place:
    """A member `=`, `+=` or the like, whose right operand runs before its left."""
    if operator.has("CXXMethod_isVirtual"):
        raise UnsupportedError(f"the virtual `{operator.name}`")
    function = operator.definition or operator
    bound = _bind(cx, function, node.arguments[1:])
    this = places.pinned(cx, _object(cx, node.arguments[0]), "this")
    return cx.inline(function, this, bound, node, into)


def invoke(
    cx: Context,
    function: Node,
    this: Place | None,
    arguments: Sequence[Node],
    site: Node,
    into: Place | None = None,
) -> Place:
    if function.marked(Kind.GLOBAL_ATTRIBUTE):
        raise UnsupportedError("the launch of another kernel")
    if not has_body(function) or intrinsics.is_builtin(function) or _is_misplaced(function):
        outer, cx.here = cx.here, cx.span(site)
        if cx.is_opencl and function.is_implicit and not function.name.startswith("__"):
            result = built_ins.apply(cx, function, arguments, site, into)
        else:
            result = intrinsics.apply(cx, function, this, arguments, site, into)
        cx.here = outer
        return result
    function = defined(function)
    return inline(cx, function, this, _bind(cx, function, arguments), site, into)


def _is_misplaced(function: Node) -> bool:
    """Whether a user's specialisation has landed on the prelude's namesake of their template.

    For nvcc that namesake is no template, so it is what a call gets.
    """
    pattern = function.template
    if pattern is None or has_body(pattern) or not is_prelude(pattern.position.file):
        return False
    return function.printed_name.endswith("<0>")


def _bind(cx: Context, function: Node, arguments: Sequence[Node]) -> list[Place]:
    parameters = function.arguments
    # A function that only forwards its parameters does not show what is done with them.
    forwards = function.name == "__invoke" or classes.is_inherited(function)
    if len(parameters) != len(arguments):
        raise UnsupportedError(f"the call of `{function.name}` with a variable number of arguments")
    pairs = zip(parameters, arguments, strict=True)
    return [
        objects.introduce(cx, each, argument, forwards or cx.may_change(each, function))
        for each, argument in pairs
    ]


def _check_inlinable(cx: Context, function: Node, bound: Sequence[Place]) -> None:
    depth = sum(frame.function is function for frame in cx.frames)
    on_constants = bound and all(
        isinstance(p, Constant) and isinstance(p.value, Num) for p in bound
    )
    if len(cx.frames) > _MAX_DEPTH or depth > (_MAX_CONSTANT_RECURSION if on_constants else 0):
        raise UnsupportedError(f"the recursive call of `{function.name}`")


def inline(
    cx: Context,
    function: Node,
    this: Place | None,
    bound: Sequence[Place],
    site: Node,
    into: Place | None = None,
) -> Place:
    """Run the body of `function` on parameters that are already `bound`."""
    function = defined(function)
    _check_inlinable(cx, function, bound)
    if this is not None and classes.is_inherited(function):
        objects.start_inherited(cx, this, function, bound, site)
        return Constant(function.result_type, arithmetic.ZERO)
    if function.name == "__invoke":  # what a lambda converts to; clang leaves its body empty
        return inline(cx, lambdas.call_operator(function), None, bound, site, into)
    span, of = cx.span(site), function.result_type
    chain = span.calls
    if not is_prelude(function.position.file):
        chain = (*chain, CallSite(function.name, span.file, span.line, span.column))
    frame = Frame(function, span, chain, dict(zip(function.arguments, bound, strict=True)))
    frame.end = Exit(cx.fresh("return"), 0)
    cx.returns.add(frame.end.label)
    frame.result = into
    if into is None and of.is_compound:
        frame.result = objects.create(cx, of, function.name, site, None)
    elif into is None and of.category != "void":
        frame.result = _result(cx, of, function.name, site)
    if this is not None and function.parent is not None:
        frame.this = places.part(this, function.parent.type)
        if lambdas.is_closure(frame.this.type):
            enter_closure(cx, frame, frame.this)
    outer = cx.here
    cx.enter(frame)
    try:
        with cx.nested() as frame.top:
            function_body(cx, function)
    finally:
        cx.frames.pop()
        cx.here = outer
    cx.out.extend(
        [k.Block(frame.end.label, tuple(frame.top), span)] if frame.end.used else frame.top
    )
    return frame.returned or _outcome(cx, frame.result, of)


def _result(cx: Context, of: Type, name: str, site: Node) -> Place:
    """A variable for a scalar or a reference that comes by more than one path."""
    variable = cx.fresh(name)
    reason = f"the result of `{name}`, which ends with no `return`"
    cx.emit(k.Havoc(variable, of.bits, reason, span=cx.here))
    return Registers(of, Local(site, {0: (variable, of.bits)}))


def _outcome(cx: Context, result: Place | None, of: Type) -> Place:
    if result is None:
        return Constant(of, arithmetic.ZERO)
    if of.category == "reference":
        return Memory(of.target, places.load(cx, result, cx.here))
    return result


def indirect(cx: Context, node: Node, into: Place | None) -> Place:
    callee = node.operands[0]
    if callee.type.category != "pointer" or callee.type.target.category != "function":
        raise UnsupportedError("a call through a pointer to a member")
    pointer = cx.pin(cx.value(callee))
    wanted = [parameter.plain for parameter in callee.type.target.parameters]
    options = {
        number: function
        for number, function in enumerate(cx.lessons.functions, 1)
        if [parameter.plain for parameter in function.type.parameters] == wanted
    }

    def run(function: Node) -> Place:
        return invoke(cx, function, None, node.arguments, node, into)

    return _dispatch(cx, node, pointer, options, run, "a call through a function pointer")


def virtual(
    cx: Context, node: Node, method: Node, this: Place, arguments: list[Node], into: Place | None
) -> Place:
    tag = cx.temporary("class")
    cx.emit(k.Load(tag, k.Bytes(places.address(cx, this), ADDRESS), cx.span(node)))
    found = ((n, classes.overrider(of, method)) for n, of in enumerate(cx.lessons.classes, 1))
    options = {number: own for number, own in found if own is not None and has_body(own)}

    def run(function: Node) -> Place:
        return invoke(cx, function, this, arguments, node, into)

    return _dispatch(cx, node, Var(tag), options, run, f"a virtual call of `{method.name}`")


def _dispatch(
    cx: Context,
    node: Node,
    selector: Expr,
    options: dict[int, Node],
    run: Callable[[Node], Place],
    what: str,
) -> Place:
    if isinstance(selector, Num) and selector.value in options:
        return run(options[selector.value])
    wanted = node.is_location or node.type.is_scalar
    result, span = cx.temporary("result"), cx.span(node)

    def take(function: Node) -> None:
        outcome = cx.conditionally(lambda: run(function))
        if wanted:
            get = (
                places.address(cx, outcome) if node.is_location else places.load(cx, outcome, span)
            )
            cx.assign(result, get)

    def choose(rest: list[tuple[int, Node]]) -> None:
        if rest:
            test = arithmetic.exact("==", selector, Num(rest[0][0]))
            cx.branch(test, lambda: take(rest[0][1]), lambda: choose(rest[1:]))
            return
        cx.emit(k.Unmodelled(f"{what} whose target is not known", span=span))
        if wanted:
            bits = ADDRESS if node.is_location else node.type.bits
            cx.emit(k.Havoc(result, bits, f"the result of {what}", span=span))

    choose(list(options.items()))
    return (Memory if node.is_location else Constant)(node.type, Var(result))


def enter_closure(cx: Context, frame: Frame, closure: Place) -> None:
    """The body of a lambda names the captured variables themselves, so bind those to the fields."""
    frame.this = None
    for field, variable in lambdas.captured(closure.type):
        member = places.member(cx, closure, field)
        if field.type.category == "reference" or (variable is None and field.type.is_address):
            member = places.pinned(cx, places.referent(cx, member, cx.here))
        if variable is None:
            frame.this = member
        else:
            frame.variables[variable] = member


def function_body(cx: Context, function: Node) -> None:
    body, frame = function.body, cx.frame
    if body is None or body.kind != Kind.COMPOUND:
        raise UnsupportedError(f"the body of `{function.name}`")
    cx.functions[function] = None
    fault = cx.faults.within(function)
    if fault is not None:
        # Clang drops what it cannot make sense of, so nothing from the error on can be trusted.
        whole = function.kind != Kind.CONSTRUCTOR and not any(map(jumps.holds_label, body.children))
        intact = [child for child in body.children if whole and fault.follows(child)]
        if all(cx.statement(child) for child in intact):
            span = fault.position.span if fault.is_users else frame.site
            cx.emit(
                k.Unmodelled(
                    fault.reason, span=Span(span.file, span.line, span.column, frame.calls)
                )
            )
            cx.emit(k.Return(span, traps=True))
        return
    if function.kind == Kind.CONSTRUCTOR and frame.this is not None:
        objects.start_members(cx, frame.this, classes.written_initializers(function), function)
    cx.statement(body)
