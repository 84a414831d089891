"""The value of a formula under a model, computed without any solver's help."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping

from mapsmt.encoding.formula import Formula, Sort


def _signed(value: int, width: int) -> int:
    return value - ((value >> (width - 1)) << width)


def _quotient(left: int, right: int, width: int) -> int:
    left, right = _signed(left, width), _signed(right, width)
    if right == 0:
        return 1 if left < 0 else -1
    return abs(left) // abs(right) * (-1 if (left < 0) != (right < 0) else 1)


_PLAIN: dict[str, Callable[[list[int]], int]] = {
    "and": all,
    "or": any,
    "+": sum,
    "*": math.prod,
    "not": lambda values: not values[0],
    "ite": lambda values: values[1] if values[0] else values[2],
    "=": lambda values: operator.eq(*values),
    "<=": lambda values: operator.le(*values),
}
# By left operand, right operand and width; the result is then wrapped.
_BITS: dict[str, Callable[[int, int, int], int]] = {
    "bvadd": lambda a, b, _: a + b,
    "bvmul": lambda a, b, _: a * b,
    "bvsdiv": _quotient,
    "bvsrem": lambda a, b, width: a - b * _quotient(a, b, width),
    "bvand": lambda a, b, _: a & b,
    "bvor": lambda a, b, _: a | b,
    "bvxor": lambda a, b, _: a ^ b,
    "bvshl": lambda a, b, width: a << min(b, width),
    "bvashr": lambda a, b, width: _signed(a, width) >> min(b, width),
    "bvsle": lambda a, b, width: _signed(a, width) <= _signed(b, width),
}
_BOOLEAN = frozenset({"bool", "and", "or", "not", "=", "<=", "bvsle"})


def sorts(formula: Formula) -> list[Sort]:
    """The sort of each node."""
    found: list[Sort] = []
    for name, arguments, data in formula.nodes:
        if name in _BOOLEAN:
            found.append("Bool")
        elif name in ("symbol", "bv"):
            sort = data[1]
            found.append(sort if isinstance(sort, int) else "Int" if sort == "Int" else "Bool")
        elif name == "int":
            found.append("Int")
        elif name == "extract":
            found.append(int(data[0]) - int(data[1]) + 1)
        elif name in ("zero_extend", "sign_extend"):
            found.append(int(found[arguments[0]]) + int(data[0]))
        else:
            found.append(found[arguments[-1]])
    return found


def satisfies(formula: Formula, model: Mapping[str, int]) -> bool:
    """Whether `model` gives every symbol a value of its sort, and makes every assertion true."""
    values = evaluate(formula, model)
    return values is not None and all(values[assertion] for assertion in formula.assertions)


def evaluate(formula: Formula, model: Mapping[str, int]) -> list[int] | None:
    """The value of each node, or `None` if a symbol has no value of its sort."""
    values: list[int] = []
    sort_of = sorts(formula)
    for (name, arguments, data), sort in zip(formula.nodes, sort_of, strict=True):
        operands = [values[argument] for argument in arguments]
        if name in _PLAIN:
            values.append(_PLAIN[name](operands))
        elif name == "symbol":
            value = model.get(str(data[0]))
            if value is None or (sort != "Int" and value >> (1 if sort == "Bool" else sort)):
                return None
            values.append(value)
        elif not arguments:
            values.append(int(data[0]))
        else:
            width = int(sort_of[arguments[0]])
            if name in _BITS:
                value = _BITS[name](operands[0], operands[1], width)
            elif name == "extract":
                value = operands[0] >> int(data[1])
            else:
                value = _signed(operands[0], width) if name == "sign_extend" else operands[0]
            values.append(value % (1 << sort) if isinstance(sort, int) else value)
    return values
