"""Statements. Each function says whether control can go on to the next statement."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from mapsmt.core import kernel as k
from mapsmt.core.errors import LimitError
from mapsmt.core.expressions import Expr, IntType, Num, Var
from mapsmt.frontend.cxx.lowering import (
    amd,
    assembly,
    expressions,
    jumps,
    objects,
    places,
    statics,
)
from mapsmt.frontend.cxx.lowering.context import Context, Exit
from mapsmt.frontend.cxx.lowering.refusals import describe
from mapsmt.frontend.cxx.lowering.storage import Constant, Memory, Place
from mapsmt.frontend.cxx.syntax import arithmetic
from mapsmt.frontend.cxx.syntax.kinds import Cast, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.types import UnsupportedError

_BOOL = IntType(1, signed=False)
_CLEANUP = re.compile(r"cleanup_*\(")


@contextmanager
def guarded(cx: Context, code: Node) -> Iterator[None]:
    """Go on after a failure to lower `code`."""
    frame, span = cx.frame, cx.span(code)
    depth, frames, start = len(frame.alive), len(cx.frames), len(cx.out)
    try:
        yield
    except LimitError:
        raise
    except Exception as error:
        del frame.alive[depth:], cx.frames[frames:]
        cx.here = span
        cx.recover(code, error, start)


def recover(cx: Context, code: Node, error: Exception, start: int) -> None:
    """The code becomes `Unmodelled`, after which its variables are unknown."""
    variables = cx.frame.variables
    # What was emitted stays, but it may be half of something, so it comes after the warning.
    cx.out.insert(start, k.Unmodelled(describe(error), span=cx.here))
    for variable, place in list(variables.items()):
        if variable in cx.changed(code):
            places.forget(cx, place, f"`{variable.name}` after code that is not modelled")
    if not statics.is_local(code):
        return
    reason = f"`{code.name}` after code that is not modelled"
    if code.type.category == "reference":
        variables[code] = Memory(code.type.target, cx.havoc(code.type.bits, reason))
    else:
        variables[code] = places.allocate(cx, code.type, code.name, code)
        places.forget(cx, variables[code], reason)


def statement(cx: Context, node: Node | None) -> bool:
    if node is None or node.kind == Kind.EMPTY:
        return True
    cx.here = cx.span(node)
    with guarded(cx, node):
        return _statement(cx, node)
    return True


def _statement(cx: Context, node: Node) -> bool:
    if node.is_expression:
        with objects.full_expression(cx):
            expressions.discard(cx, node)
        return True
    match node.kind:
        case Kind.COMPOUND:
            return jumps.scoped(cx, lambda: jumps.sequence(cx, node.children))
        case Kind.DECLARATIONS:
            for declaration in node.children:
                declare(cx, declaration)
            return True
        case Kind.IF:
            return jumps.scoped(cx, lambda: _if(cx, node))
        case Kind.FOR | Kind.WHILE:
            start, variable, test, step, body = node.parts
            return jumps.scoped(cx, lambda: _loop(cx, [start], variable, test, [body], step))
        case Kind.RANGE_FOR:
            *starts, test, step, variable, body = node.parts
            return jumps.scoped(cx, lambda: _loop(cx, starts, None, test, [variable, body], step))
        case Kind.DO:
            return _do(cx, node)
        case Kind.SWITCH:
            return jumps.scoped(cx, lambda: jumps.switch(cx, node, condition))
        case Kind.BREAK:
            return jumps.leave(cx, cx.frame.breaks[-1])
        case Kind.CONTINUE:
            return jumps.leave(cx, cx.frame.continues[-1])
        case Kind.GOTO:
            return jumps.goto(cx, node)
        case Kind.RETURN:
            return _return(cx, node)
        case Kind.ATTRIBUTED:
            return cx.statement(node.children[-1])
        case Kind.LABEL:
            return jumps.labelled(cx, [node])
        case Kind.ASSEMBLY:
            with objects.full_expression(cx):
                (amd.assembly if cx.faults.tree.is_hip else assembly.lower)(cx, node)
            return True
        case Kind.CASE | Kind.DEFAULT:
            raise UnsupportedError("a `case` inside another statement of its `switch`")
    raise UnsupportedError(f"this kind of statement ({node.kind_name})")


def declare(cx: Context, declaration: Node) -> None:
    if not statics.is_local(declaration):
        return
    variables, name, initializer = cx.frame.variables, declaration.name, declaration.initializer
    if declaration.has("isInvalidDeclaration"):
        raise UnsupportedError(f"`{name}`, whose declaration has an error")
    if declaration.marked(Kind.OTHER_ATTRIBUTE) and _CLEANUP.search(declaration.printed):
        cx.emit(k.Unmodelled(f"the `cleanup` attribute of `{name}`", span=cx.here))
    if initializer is None:
        if declaration.kind == Kind.VARIABLE and declaration not in cx.frame.hoisted:
            objects.create(cx, declaration.type, name, declaration, None)
        return
    extended = _extended(initializer) if declaration.type.category == "reference" else declaration
    with objects.full_expression(cx, keep=lambda origin: origin is extended):
        if declaration in cx.frame.hoisted:
            objects.initialize(cx, variables[declaration], initializer)
        else:
            _introduce(cx, declaration, initializer)
    for child in declaration.children if declaration.kind == Kind.OTHER_DECLARATION else ():
        if child.kind == Kind.OTHER_DECLARATION:
            variables[child] = places.pinned(cx, _binding(cx, child))


def _introduce(cx: Context, declaration: Node, initializer: Node) -> None:
    variables, changes = cx.frame.variables, cx.may_change(declaration, cx.frame.function)
    variables.pop(declaration, None)
    with guarded(cx, declaration):
        variables[declaration] = objects.introduce(cx, declaration, initializer, changes)


def _binding(cx: Context, name: Node) -> Place:
    """What one name of a structured binding stands for: a member, or the result of a `get`."""
    bound = name.binding
    if bound is None:
        raise UnsupportedError(f"the binding of `{name.name}`")
    holder = bound.referenced if bound.kind == Kind.NAME else None
    if holder is not None:
        declare(cx, holder)
    return expressions.place(cx, bound)


def _extended(initializer: Node) -> Node:
    """The temporary, if any, that lives as long as a reference that is bound to `initializer`."""
    node = initializer.bare
    inner = node.kind == Kind.MEMBER or node.cast in (Cast.TO_BASE, Cast.TO_BASE_UNCHECKED)
    return _extended(node.operand) if inner else node


def condition(cx: Context, node: Node | None, bits: IntType = _BOOL) -> Expr:
    if node is None:
        raise UnsupportedError("a statement with no condition")
    with guarded(cx, node), objects.full_expression(cx):
        depth = len(cx.frame.alive)
        test = (expressions.truth if bits is _BOOL else expressions.value)(cx, node)
        return cx.pin(test) if len(cx.frame.alive) > depth else test
    return cx.havoc(bits, "a condition that is not modelled")


def _if(cx: Context, node: Node) -> bool:
    start, variable, tested, then, otherwise = node.parts
    jumps.sequence(cx, [start, variable])
    known = tested.constant if tested is not None and node.is_constexpr_if else None
    test = condition(cx, tested) if known is None else Num(int(known))
    cx.here = cx.span(node)
    ends: list[bool] = []
    cx.branch(
        test,
        lambda: ends.append(jumps.scoped(cx, lambda: cx.statement(then))),
        lambda: ends.append(jumps.scoped(cx, lambda: cx.statement(otherwise))),
    )
    return any(ends)


@contextmanager
def _turns(cx: Context) -> Iterator[Exit]:
    """Repeat what is emitted meanwhile, until it leaves by the exit."""
    span, out = cx.here, Exit(cx.fresh("break"), len(cx.frame.alive))
    with cx.nested() as turn:
        yield out
    cx.emit(k.Block(out.label, (k.Loop(tuple(turn), span),), span))


def _turn(cx: Context, out: Exit, body: Sequence[Node | None]) -> k.Block:
    frame, span = cx.frame, cx.here
    next_ = Exit(cx.fresh("continue"), len(frame.alive))
    frame.breaks.append(out)
    frame.continues.append(next_)
    try:
        with cx.nested() as inner:
            jumps.scoped(cx, lambda: jumps.sequence(cx, body))
    finally:
        frame.breaks.pop()
        frame.continues.pop()
    return k.Block(next_.label, tuple(inner), span)


def _leave_unless(cx: Context, tested: Node, out: Exit) -> None:
    cx.here = cx.span(tested)
    fails = arithmetic.negation(condition(cx, tested))
    cx.branch(fails, lambda: jumps.leave(cx, out), lambda: None)


def _loop(
    cx: Context,
    starts: Sequence[Node | None],
    variable: Node | None,
    tested: Node | None,
    body: Sequence[Node | None],
    step: Node | None,
) -> bool:
    span = cx.here
    jumps.sequence(cx, starts)
    cx.here = span

    def turn() -> bool:
        cx.statement(variable)
        if tested is not None:
            _leave_unless(cx, tested, out)
        cx.emit(_turn(cx, out, body))
        return cx.statement(step)

    with _turns(cx) as out:
        jumps.scoped(cx, turn)
    return True


def _do(cx: Context, node: Node) -> bool:
    body, tested = node.children
    if tested.constant == 0 and all(n.cast or n.kind in _PLAIN for n in tested.walk()):
        out = Exit(cx.fresh("break"), len(cx.frame.alive))  # the idiom of macros: no loop at all
        cx.emit(k.Block(out.label, (_turn(cx, out, [body]),), cx.span(node)))
        return True
    with _turns(cx) as out:
        cx.emit(_turn(cx, out, [body]))
        _leave_unless(cx, tested, out)
    return True


_PLAIN = (Kind.INTEGER, Kind.BOOLEAN, Kind.PARENTHESES)


def _return(cx: Context, node: Node) -> bool:
    frame, of, span = cx.frame, cx.frame.function.result_type, cx.here
    sole = cx.out is frame.top and frame.end is not None and not frame.end.used
    with guarded(cx, node), objects.full_expression(cx):
        for operand in node.operands:
            if frame.result is None:
                expressions.discard(cx, operand)
            elif of.is_compound:
                objects.initialize(cx, frame.result, operand)
            elif of.category == "reference" and sole:
                frame.returned = places.pinned(cx, expressions.place(cx, operand))
            elif of.category == "reference":
                places.store(
                    cx, frame.result, places.address(cx, expressions.place(cx, operand)), span
                )
            elif sole:
                value = expressions.value(cx, operand)
                simple = isinstance(value, Var | Num) and not frame.alive
                frame.returned = Constant(
                    of, value if simple else cx.pin(value, frame.function.name)
                )
            else:
                places.store(cx, frame.result, expressions.value(cx, operand), span)
    if frame.end is not None and not sole:
        return jumps.leave(cx, frame.end)
    objects.unwind(cx, 0)
    if frame.end is None and cx.out is not frame.top:
        cx.emit(k.Return(span))
    return False
