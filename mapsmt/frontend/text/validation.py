"""Holds a protocol that was built in code to the rules that the parsers enforce on text."""

from __future__ import annotations

from collections import Counter
from typing import get_args

from mapsmt.core import protocol as p
from mapsmt.core.errors import InputError
from mapsmt.core.expressions import (
    Binary,
    BinaryOperator,
    Call,
    Expr,
    Num,
    Unary,
    UnaryOperator,
    subexpressions,
)
from mapsmt.core.functions import FUNCTIONS
from mapsmt.core.limits import MAX_NESTING, allow_deep_recursion
from mapsmt.core.signature import Signature
from mapsmt.frontend.text.scoping import close, declared, expressions


def validated(protocol: p.Protocol) -> p.Protocol:
    """`protocol` with its free names listed, or an `InputError`."""
    allow_deep_recursion()
    _signature(protocol.signature)
    _body(protocol.body, {}, 0)
    roots = [e for statement in p.statements(protocol.body) for e in expressions(statement)]
    for node in subexpressions(*roots, *(a.condition for a in protocol.signature.assumptions)):
        _expression(node)
    return close(protocol)


def _signature(signature: Signature) -> None:
    for name, uses in Counter(declared(signature)).items():
        if uses > 1:
            raise InputError(f"the signature declares `{name}` twice")
    parameters = {variable.name for variable in signature.parameters}
    for axis in (*signature.threads, *signature.blocks):
        if axis.size not in parameters:
            hint = f"add Variable({axis.size!r}, 1) to them"
            raise InputError(f"the size of `{axis.index}` is not among the parameters", hint=hint)


def _body(body: p.Body, ranks: dict[str, int], depth: int) -> None:
    if not isinstance(body, tuple):
        raise InputError(f"a body must be a tuple of statements, not {type(body).__name__}")
    if depth > MAX_NESTING:
        raise InputError(f"blocks are nested too deep: the nesting limit is {MAX_NESTING}")
    for statement in body:
        match statement:
            case p.Access(mode, array, indices, span=span):
                if not isinstance(mode, p.Mode) or not isinstance(indices, tuple):
                    raise InputError("an access takes a Mode, a name and a tuple of indices", span)
                if ranks.setdefault(array, len(indices)) != len(indices):
                    raise InputError(f"`{array}` has differing numbers of indices", span)
            case p.For(step=Num(step), geometric=geometric) if step < 1 + geometric:
                raise InputError(f"a loop with the step {step} does not rise", statement.span)
            case p.For(body=inner) | p.While(body=inner):
                _body(inner, ranks, depth + 1)
            case p.If(_, then, otherwise):
                _body(then, ranks, depth + 1)
                _body(otherwise, ranks, depth + 1)
            case _ if not isinstance(statement, get_args(p.Statement)):
                raise InputError(f"{statement!r} is not a statement of a protocol")


def _expression(node: object) -> None:
    match node:
        case Binary(operator) if operator not in get_args(BinaryOperator):
            raise InputError(f"unknown operator `{operator}`")
        case Unary(prefix) if prefix not in get_args(UnaryOperator):
            raise InputError(f"unknown operator `{prefix}`")
        case Call(name, given) if name not in FUNCTIONS or FUNCTIONS[name].arity != len(given):
            raise InputError(f"no function `{name}` takes {len(given)} arguments")
        case Num(value) if not isinstance(value, int):
            raise InputError(f"{value!r} is not a whole number")
        case _ if not isinstance(node, get_args(Expr)):
            raise InputError(f"{node!r} is not an expression", hint="use Num, Var or `expression`")
