"""Which ways of leaving count as arriving at the later barriers.

In CUDA and HIP a return from the kernel does, and so does one from a helper after which the kernel
does nothing. In OpenCL none does.
"""

from __future__ import annotations

from collections.abc import Set
from dataclasses import replace

from mapsmt.core import kernel as k

_KERNEL = "the kernel"
"""A label that no name of the source can be."""


def with_returns(body: k.Body, returns: Set[str], is_opencl: bool) -> k.Body:
    """`returns` are the labels of inlined functions. Only barriers can tell the difference."""
    if not any(isinstance(statement, k.Barrier | k.Signal) for statement in k.statements(body)):
        return body
    if is_opencl:
        leaves = any(_ends(statement, set()) for statement in k.statements(body))
        return (k.Block(_KERNEL, _with_jumps(body)),) if leaves else body
    final: set[str] = set()
    """The blocks after which nothing is done."""

    def rewritten(body: k.Body, at_end: bool) -> k.Body:
        result = []
        for statement in reversed(body):
            result.append(one(statement, at_end))
            at_end = _ends(statement, final) or (at_end and _is_idle(statement, final))
        return tuple(reversed(result))

    def one(statement: k.Statement, at_end: bool) -> k.Statement:
        match statement:
            case k.Break(label, span) if label in final and label in returns:
                return k.Return(span)
            case k.Block(label, inner):
                final.update([label] if at_end else [])
                return replace(statement, body=rewritten(inner, at_end))
            case k.If(_, then, otherwise):
                return replace(
                    statement, then=rewritten(then, at_end), otherwise=rewritten(otherwise, at_end)
                )
            case k.Loop(body=inner) | k.For(body=inner):
                return replace(statement, body=rewritten(inner, False))
        return statement

    return rewritten(body, True)


def _with_jumps(body: k.Body) -> k.Body:
    """A thread that jumps to the end has gone past the barriers, which wait for it in vain."""

    def one(statement: k.Statement) -> k.Statement:
        match statement:
            case k.Return(span, traps=False):
                return k.Break(_KERNEL, span)
            case k.If(_, then, otherwise):
                return replace(statement, then=_with_jumps(then), otherwise=_with_jumps(otherwise))
            case k.Block(body=inner) | k.Loop(body=inner) | k.For(body=inner):
                return replace(statement, body=_with_jumps(inner))
        return statement

    return tuple(map(one, body))


def _ends(statement: k.Statement, final: Set[str]) -> bool:
    if isinstance(statement, k.Break):
        return statement.label in final
    return isinstance(statement, k.Return) and not statement.traps


def _is_idle(statement: k.Statement, final: Set[str]) -> bool:
    """Whether it does nothing that another thread could notice, and leads to nothing that does."""
    if isinstance(statement, k.If):
        return all(_is_idle(inner, final) for inner in (*statement.then, *statement.otherwise))
    return isinstance(statement, k.Assign | k.Declare) or _ends(statement, final)
