"""Scopes and sequences, and the jumps in them: `switch` and `goto`, as blocks that end where their
labels stand."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import takewhile

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Expr, IntType, Num, Var
from mapsmt.frontend.cxx.lowering import (
    objects,
    statics,
)
from mapsmt.frontend.cxx.lowering.context import Context, Exit
from mapsmt.frontend.cxx.syntax import classes
from mapsmt.frontend.cxx.syntax.arithmetic import ZERO, exact
from mapsmt.frontend.cxx.syntax.kinds import Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.types import UnsupportedError

_MARKS = (Kind.LABEL, Kind.CASE, Kind.DEFAULT)
Segment = tuple[list[Node], list[Node]]
"""Labels, and the statements from them to the next label."""


def leave(cx: Context, to: Exit) -> bool:
    span = cx.here
    objects.unwind(cx, to.depth)
    if to.before is not None:
        to.before()
    to.used = True
    cx.emit(k.Break(to.label, span))
    return False


def goto(cx: Context, node: Node) -> bool:
    name = node.children[0].name
    if name not in cx.frame.labels:
        raise UnsupportedError(f"the jump to `{name}`, which is inside another statement")
    return leave(cx, cx.frame.labels[name])


def holds_label(node: Node) -> bool:
    return any(inner.kind == Kind.LABEL for inner in node.walk())


def _segments(nodes: Sequence[Node], marks: Sequence[int]) -> list[Segment]:
    found: list[Segment] = [([], [])]
    for node in nodes:
        if node.kind in marks:
            found.append(([], []))
        while node.kind in marks:
            found[-1][0].append(node)
            node = node.children[-1]
        found[-1][1].append(node)
    return found


def _hoist(cx: Context, segments: Sequence[Segment]) -> None:
    """Give storage to the variables whose declarations a jump may pass, before any jump."""
    for number, (_, nodes) in enumerate(segments[:-1]):
        declared = [d for node in nodes if node.kind == Kind.DECLARATIONS for d in node.children]
        for each in filter(statics.is_local, declared):
            plain = each.kind == Kind.VARIABLE and each.type.category != "reference"
            trivial = each.initializer is None or each.initializer.bare.kind == Kind.CONSTRUCT
            skipped = not trivial and _is_used_unset(each, segments, number)
            if plain and (trivial or skipped) and not classes.has_destructor(each.type):
                objects.create(cx, each.type, each.name, each, None)
                cx.frame.hoisted.add(each)
            elif skipped:
                raise UnsupportedError(f"a jump past the initialiser of `{each.name}`")


def _is_used_unset(variable: Node, segments: Sequence[Segment], number: int) -> bool:
    """Whether a jump may pass its initialiser and reach a use, as C and nvcc's `switch` allow."""
    later = segments[number + 1 :]
    labels = [mark for marks, _ in later for mark in marks]
    statements = (node for _, nodes in segments for node in nodes)
    jumps = _jumps_in(list(takewhile(lambda node: variable not in node.children, statements)))
    own = {variable, *variable.children}
    uses = (n for _, nodes in later for node in nodes for n in node.walk() if n.kind == Kind.NAME)
    passed = any(mark.kind != Kind.LABEL or mark.name in jumps for mark in labels)
    return passed and any(use.referenced in own for use in uses)


def _chain(
    cx: Context,
    segments: Sequence[Segment],
    entries: Sequence[Exit],
    head: Callable[[], object],
    arrive: Callable[[int], None] = lambda _: None,
) -> None:
    """Emit the segments so that leaving by `entries[n]` goes on at segment `n + 1`."""
    span = cx.here
    with cx.nested() as so_far:
        head()
        for number, (_, nodes) in enumerate(segments):
            if number:
                so_far[:] = [k.Block(entries[number - 1].label, tuple(so_far), span)]
            arrive(number)
            for node in nodes:
                # No jump may pass the construction of an object, so those made so far stay alive.
                for entry in entries[number:]:
                    entry.depth = len(cx.frame.alive)
                if not cx.statement(node):
                    break
    cx.out.extend(so_far)


def _jumps_in(nodes: Sequence[Node]) -> set[str]:
    return {n.children[0].name for node in nodes for n in node.walk() if n.kind == Kind.GOTO}


def labelled(cx: Context, nodes: Sequence[Node]) -> bool:
    """Statements with labels among them, which any `goto` inside them may name."""
    segments = _segments(nodes, (Kind.LABEL,))
    _hoist(cx, segments)
    _with_labels(cx, segments, lambda _: None)
    return True


def _with_labels(cx: Context, segments: list[Segment], head: Callable[[list[Exit]], None]) -> None:
    frame, span = cx.frame, cx.here
    names = [[mark.name for mark in marks if mark.kind == Kind.LABEL] for marks, _ in segments]
    entries = [Exit(cx.fresh("label"), len(frame.alive)) for _ in segments[1:]]
    jumps = [_jumps_in(nodes) for _, nodes in segments]
    backward = [n for n, own in enumerate(names) if any(set(own) & later for later in jumps[n:])]
    outer = dict(frame.labels)
    for own, entry in zip(names[1:], entries, strict=True):
        frame.labels.update(dict.fromkeys(own, entry))
    try:
        if not backward:
            _chain(cx, segments, entries, lambda: head(entries))
            return
        # A jump back notes its label and starts the statements again, which then jump forward.
        again, done, resume = cx.fresh("again"), cx.fresh("done"), cx.fresh("resume")
        once = backward == [1] and len(segments) == 2

        def arrive(number: int) -> None:
            note = None if once else partial(cx.assign, resume, Num(number))
            back = Exit(again, len(frame.alive), before=note)
            frame.labels.update(dict.fromkeys(names[number], back))

        def dispatch() -> None:
            for n in backward:
                jump = (k.Break(entries[n - 1].label, span),)
                cx.emit(k.If(exact("==", Var(resume), Num(n)), jump, (), span))
            head(entries)

        if once:  # a loop, after the statements that lead to it
            _chain(cx, [segments[0], ([], [])], entries, lambda: head(entries))
            with cx.nested() as turn:
                _chain(cx, segments[1:], [], lambda: arrive(1))
        else:
            cx.assign(resume, ZERO)
            with cx.nested() as turn:
                _chain(cx, segments, entries, dispatch, arrive)
        body = k.Block(again, (*turn, k.Break(done, span)), span)
        cx.emit(k.Block(done, (k.Loop((body,), span),), span))
    finally:
        frame.labels = outer


def _matches(selector: Expr, case: Node, wrap: Callable[[int], int]) -> Expr:
    bounds = [bound.constant for bound in case.children[:-1]]
    numbers = [Num(wrap(int(bound))) for bound in bounds if bound is not None]
    if len(numbers) != len(bounds):
        raise UnsupportedError("a `case` whose value is not known")
    if len(numbers) == 1:
        return exact("==", selector, numbers[0])
    return exact("&&", exact("<=", numbers[0], selector), exact("<=", selector, numbers[1]))


def _taken(segments: Sequence[Segment], selector: Num, wrap: Callable[[int], int]) -> list[Node]:
    """The statements from the label that a constant picks."""
    marks = [(number, mark) for number, (own, _) in enumerate(segments) for mark in own]
    hits = [n for n, m in marks if m.kind == Kind.CASE and _matches(selector, m, wrap) != ZERO]
    entry = (*hits, *(n for n, mark in marks if mark.kind == Kind.DEFAULT), len(segments))[0]
    return [node for _, nodes in segments[entry:] for node in nodes]


def _has_inner_case(node: Node) -> bool:
    if node.kind in (Kind.CASE, Kind.DEFAULT):
        return True
    return (
        node.kind != Kind.SWITCH
        and not node.is_expression
        and any(map(_has_inner_case, node.inside))
    )


def switch(cx: Context, node: Node, condition: Callable[[Context, Node, IntType], Expr]) -> bool:
    start, variable, tested, body = node.parts
    if tested is None or body is None:
        raise UnsupportedError("this `switch`")
    segments = _segments(body.children if body.kind == Kind.COMPOUND else [body], _MARKS)
    if any(_has_inner_case(inner) for _, nodes in segments for inner in nodes):
        raise UnsupportedError("a `switch` with a `case` inside another statement")
    span = cx.here
    sequence(cx, [start, variable])
    selector = cx.pin(condition(cx, tested, tested.type.bits))
    out = Exit(cx.fresh("break"), len(cx.frame.alive))
    _hoist(cx, segments)

    def head(entries: list[Exit]) -> None:
        otherwise = out
        for (marks, _), entry in zip(segments[1:], entries, strict=True):
            for mark in marks:
                if mark.kind == Kind.CASE:
                    test = _matches(selector, mark, tested.type.bits.wrap)
                    cx.branch(test, partial(cx.emit, k.Break(entry.label, span)), lambda: None)
                elif mark.kind == Kind.DEFAULT:
                    otherwise = entry
        cx.emit(k.Break(otherwise.label, span))

    def cases() -> bool:
        if isinstance(selector, Num) and not holds_label(body):
            return sequence(cx, _taken(segments, selector, tested.type.bits.wrap))
        _with_labels(cx, segments, head)
        return True

    cx.frame.breaks.append(out)
    try:
        with cx.nested() as inner:
            goes_on = scoped(cx, cases)
    finally:
        cx.frame.breaks.pop()
    cx.emit(k.Block(out.label, tuple(inner), span))
    return goes_on or out.used


def sequence(cx: Context, nodes: Sequence[Node | None]) -> bool:
    present = [node for node in nodes if node is not None]
    if any(node.kind == Kind.LABEL for node in present):
        return labelled(cx, present)
    # A label further in is reached only by a jump that is `Unmodelled` itself.
    return all(cx.statement(node) for node in present)


def scoped(cx: Context, lower: Callable[[], bool]) -> bool:
    """Lower a scope, at whose end its objects are destroyed."""
    depth = len(cx.frame.alive)
    goes_on = lower()
    if goes_on:
        objects.unwind(cx, depth)
    del cx.frame.alive[depth:]
    return goes_on
