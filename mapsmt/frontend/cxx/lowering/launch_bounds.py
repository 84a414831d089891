"""`__launch_bounds__`: the driver refuses a launch with more threads in a block than it allows.

The prelude keeps its arguments as text, so that one that names something from a missing header is
no error. A bound is thus known only if macros expand it to arithmetic on numbers.
"""

from __future__ import annotations

import ast
import re

from mapsmt.core.expressions import Expr, Num
from mapsmt.frontend.cxx.syntax.arithmetic import exact
from mapsmt.frontend.cxx.syntax.kinds import Kind
from mapsmt.frontend.cxx.syntax.nodes import Node

# No leading zero, which is octal, and no minus sign, which may wrap.
_NUMBER = r"(?:[1-9]\d*+[uUlL]*+|<<|>>|[+*/() ])++"
_BOUND = re.compile(rf"__launch_bounds__ ({_NUMBER})(,|$)")
_CLUSTER = re.compile(rf"__cluster_dims__ ({_NUMBER}(?:,{_NUMBER}){{0,2}})")
_OPERATORS = {ast.Add: "+", ast.Mult: "*", ast.Div: "/", ast.LShift: "<<", ast.RShift: ">>"}


def most_threads(kernel: Node) -> int | None:
    texts = (child.name for child in kernel.children if child.kind == Kind.ANNOTATION)
    bounds = [_value(found[1]) for text in texts if (found := _BOUND.match(text))]
    return bounds[0] if len(set(bounds)) == 1 else None


def cluster_size(kernel: Node) -> tuple[int, ...] | None:
    """What `__cluster_dims__` gives, which is kept in the same way."""
    texts = (child.name for child in kernel.children if child.kind == Kind.ANNOTATION)
    found = next(filter(None, map(_CLUSTER.fullmatch, texts)), None)
    sizes = [_value(text) for text in found[1].split(",")] if found else [None]
    return None if None in sizes else tuple(filter(None, sizes))


def _value(text: str) -> int | None:
    try:
        folded = _folded(ast.parse(re.sub("[uUlL]", "", text).strip(), mode="eval").body)
    except (SyntaxError, RecursionError):
        return None
    return folded.value if isinstance(folded, Num) and folded.value > 0 else None


def _folded(node: ast.expr) -> Expr | None:
    """Python groups these operators as C++ does."""
    match node:
        case ast.Constant(int(number)):
            return Num(number)
        case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
            first, second = _folded(left), _folded(right)
            return first and second and exact(_OPERATORS[type(op)], first, second)
    return None
