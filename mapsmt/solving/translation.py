"""From a `Formula` to pySMT's terms, in one pass that keeps all sharing."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from mapsmt.core.limits import allow_deep_recursion
from mapsmt.encoding.formula import Formula

if TYPE_CHECKING:
    from pysmt.environment import Environment
    from pysmt.fnode import FNode

# The methods of pySMT's formula manager.
_CONSTRUCTORS = {
    "and": "And", "or": "Or", "not": "Not", "ite": "Ite", "=": "Equals", "<=": "LE",
    "+": "Plus", "*": "Times", "int": "Int", "bv": "BV",
    "bvadd": "BVAdd", "bvmul": "BVMul", "bvsdiv": "BVSDiv", "bvsrem": "BVSRem",
    "bvand": "BVAnd", "bvor": "BVOr", "bvxor": "BVXor", "bvshl": "BVLShl", "bvashr": "BVAShr",
    "bvsle": "BVSLE", "zero_extend": "BVZExt", "sign_extend": "BVSExt",
}  # fmt: skip


def to_pysmt(formula: Formula, environment: Environment | None = None) -> FNode:
    """`formula` as one Boolean term of `environment`, or of pySMT's current one.

    An environment keeps every term, and gives a name one sort only: use a new one for each kernel.
    """
    from pysmt.environment import get_env

    return translate(formula, environment or get_env(), rename=False)[0]


def translate(
    formula: Formula, environment: Environment, *, rename: bool
) -> tuple[FNode, dict[str, FNode]]:
    """The term, and its symbols by name. `rename` gives them names that any solver can print."""
    allow_deep_recursion()  # pySMT finds the width of an `ite` by recursion.
    manager, types = environment.formula_manager, environment.type_manager
    build = {name: getattr(manager, method) for name, method in _CONSTRUCTORS.items()}
    plain: dict[Any, Any] = {"Bool": types.BOOL(), "Int": types.INT()}
    terms: list[FNode] = []
    symbols: dict[str, FNode] = {}
    for operator, arguments, data in formula.nodes:
        operands = [terms[argument] for argument in arguments]
        if operator in build:
            term = build[operator](*operands, *data)
        elif operator == "symbol":
            name, sort = str(data[0]), plain.get(data[1]) or types.BVType(data[1])
            term = symbols[name] = manager.Symbol(f"s{len(symbols)}" if rename else name, sort)
        elif operator == "bool":
            term = manager.Bool(bool(data[0]))
        elif operator == "extract":
            term = manager.BVExtract(operands[0], start=data[1], end=data[0])
        else:
            raise ValueError(f"`{operator}` is not an operator of formulas")
        terms.append(term)
    return manager.And(terms[assertion] for assertion in formula.assertions), symbols
