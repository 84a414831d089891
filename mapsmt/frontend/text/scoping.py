"""Which names a protocol leaves free."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from mapsmt.core import protocol as p
from mapsmt.core.expressions import Binary, Expr, Var, operands
from mapsmt.core.signature import Signature, Variable
from mapsmt.frontend.text.spelling import unpaired


def declared(signature: Signature) -> list[str]:
    """Every name that `signature` gives a meaning."""
    variables = (*signature.parameters, *signature.locals)
    axes = (*signature.threads, *signature.blocks)
    return [variable.name for variable in variables] + [axis.index for axis in axes]


def with_parameters(signature: Signature, names: Iterable[str]) -> Signature:
    """`signature`, with each of `names` that it lacks as a natural parameter."""
    known = set(declared(signature))
    added = tuple(Variable(name) for name in dict.fromkeys(names) if name not in known)
    return replace(signature, parameters=signature.parameters + added)


def close(protocol: p.Protocol) -> p.Protocol:
    """`protocol`, with its free names listed as parameters in order of first mention."""
    walk = _FreeNames()
    walk.mention(assumption.condition for assumption in protocol.signature.assumptions)
    walk.body(protocol.body)
    signature = with_parameters(protocol.signature, map(unpaired, walk.free))
    return replace(protocol, signature=signature)


def conjuncts(condition: Expr) -> list[Expr]:
    """The parts of `a && b && c`, in order."""
    parts, rest = [], [condition]
    while rest:
        match rest.pop():
            case Binary("&&", left, right):
                rest += right, left
            case part:
                parts.append(part)
    return parts


def expressions(statement: p.Statement) -> tuple[Expr, ...]:
    """The expressions of `statement` itself, without those in its bodies."""
    match statement:
        case p.Access(indices=indices, size=size, value=value, barrier=barrier):
            flag = statement.found, statement.left, statement.start, statement.expected
            return (*indices, size, *filter(None, (value, barrier, *flag)))
        case p.While(_, condition, last=last) if last is not None:
            return condition, last
        case p.Await(spared):
            return (spared,)
        case p.Signal(_, barrier, amount):
            return barrier, amount
        case p.If(condition) | p.While(_, condition) | p.Assume(condition):
            return (condition,)
        case p.For(_, low, high, _, step):
            return low, high, step
        case p.Let(_, value) | p.Sync(mask=value) if value is not None:
            return (value,)
    return ()


class _FreeNames:
    def __init__(self) -> None:
        self.free: dict[str, None] = {}
        self._bound: Counter[str] = Counter()
        # Statements share large expressions, so each node's names are worked out once.
        self._names: dict[int, dict[str, None]] = {}

    def body(self, body: p.Body) -> None:
        lets = []
        for statement in body:
            if not isinstance(statement, p.While):
                self.mention(expressions(statement))
            match statement:
                case p.Let(name):
                    lets.append(name)
                    self._bound[name] += 1
                case p.If(_, then, otherwise):
                    self.body(then)
                    self.body(otherwise)
                case p.For(variable=variable, body=inner) | p.While(variable=variable, body=inner):
                    self._bound[variable] += 1
                    if isinstance(statement, p.While):
                        self.mention(expressions(statement))
                    self.body(inner)
                    self._bound[variable] -= 1
        self._bound.subtract(lets)

    def mention(self, roots: Iterable[Expr]) -> None:
        for root in roots:
            for name in self._names_in(root):
                if not self._bound[name]:
                    self.free[name] = None

    def _names_in(self, node: Expr) -> dict[str, None]:
        if isinstance(node, Var):
            return {node.name: None}
        if (names := self._names.get(id(node))) is None:
            names = self._names[id(node)] = {}
            for operand in operands(node):
                names.update(self._names_in(operand))
        return names
