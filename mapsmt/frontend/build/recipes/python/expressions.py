"""The values of Python's expressions. `UNKNOWN` stands for any that cannot be worked out."""

from __future__ import annotations

import ast
import operator
from collections import ChainMap
from collections.abc import Callable, Iterator
from pathlib import PurePosixPath
from typing import Any, TypeAlias

from mapsmt.frontend.build.doubt import DOUBTFUL, UNKNOWN, all_hold, any_holds, is_sure, negated
from mapsmt.frontend.build.recipes.python.library import (
    FACTS,
    PATH_ATTRIBUTES,
    Library,
    Outside,
    is_known,
)
from mapsmt.frontend.build.recipes.recipe import MALFORMED, MAX_TEXT, Recipe

Names: TypeAlias = ChainMap[str, Any]
Call: TypeAlias = Callable[[object, list[Any], dict[str, Any]], object]

_OPERATORS: dict[type[ast.AST], Callable[[Any, Any], object]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Mult: lambda a, b: a * b if isinstance(a + b, int) and abs(a * b) < 2**64 else UNKNOWN,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Is: operator.eq,
    ast.IsNot: operator.ne,
    ast.In: lambda a, b: a in b,
    ast.NotIn: lambda a, b: a not in b,
}


def truth_of(value: object) -> bool | None:
    if isinstance(value, list | tuple):
        return any_holds(is_known(member) or None for member in value)
    return bool(value) if is_known(value) else None


def _doubted(value: object) -> object:
    match value:
        case str() | PurePosixPath():
            return f"{value}{DOUBTFUL}" if is_sure(str(value)) else value
        case (first, *rest):
            return (_doubted(first), *rest)
    return UNKNOWN


def one_of(first: Any, second: Any) -> Any:
    """What two values have in common stays sure."""
    if first == second:
        return first
    if isinstance(first, list) and isinstance(second, list):
        more = [_doubted(member) for member in second if member not in first]
        return [member if member in second else _doubted(member) for member in first] + more
    if isinstance(first, dict) and isinstance(second, dict):
        return {key: one_of(first.get(key, []), second.get(key, [])) for key in {**first, **second}}
    return UNKNOWN


class Expressions:
    def __init__(self, recipe: Recipe, call: Call) -> None:
        self._recipe, self._call, self.library = recipe, call, Library(recipe)

    def value(self, node: ast.expr, names: Names) -> Any:
        self._recipe.step()
        try:
            value = self._value(node, names)
        except (*MALFORMED, AttributeError):
            return UNKNOWN
        if isinstance(value, Outside):
            return FACTS.get(value.name, value)
        return UNKNOWN if isinstance(value, str | list | tuple) and len(value) > MAX_TEXT else value

    def _value(self, node: ast.expr, names: Names) -> Any:
        match node:
            case ast.Constant(constant):
                return constant
            case ast.Name(name):
                return names.get(name, Outside(name))
            case ast.Attribute(owner, name):
                return _attribute(self.value(owner, names), name)
            case ast.List(members) | ast.Set(members):
                return list(self._members(members, names))
            case ast.Tuple(members):
                return tuple(self._members(members, names))
            case ast.Dict(keys, values):
                return self._pairs([key and self.value(key, names) for key in keys], values, names)
            case ast.JoinedStr(parts):
                return "".join(self.value(part, names) for part in parts)
            case ast.FormattedValue(inner, _, None):
                value = self.value(inner, names)
                return str(value) if isinstance(value, str | int | PurePosixPath) else UNKNOWN
            case ast.BinOp(left, sign, right):
                return combined(sign, self.value(left, names), self.value(right, names))
            case ast.UnaryOp(ast.USub(), ast.Constant(int(number))):
                return -number
            case ast.UnaryOp(ast.Not(), operand):
                return _as_value(negated(truth_of(self.value(operand, names))))
            case ast.BoolOp(joint, operands):
                return self._joined(isinstance(joint, ast.Or), operands, names)
            case ast.Compare(left, signs, rights):
                sides = [self.value(side, names) for side in (left, *rights)]
                return _as_value(all_hold(map(self._compared, signs, sides, sides[1:])))
            case ast.IfExp(test, yes, no):
                truth = truth_of(self.value(test, names))
                if truth is None:
                    return one_of(self.value(yes, names), self.value(no, names))
                return self.value(yes if truth else no, names)
            case ast.Subscript(owner, index):
                return self._item(self.value(owner, names), self.value(index, names))
            case ast.Slice(start, stop, step):
                return slice(*(part and self.value(part, names) for part in (start, stop, step)))
            case (
                ast.ListComp(member, loops)
                | ast.GeneratorExp(member, loops)
                | ast.SetComp(member, loops)
            ):
                return list(self._comprehended(member, loops, names.new_child()))
            case ast.Call(function, arguments, keywords):
                given = list(self._members(arguments, names))
                named = self._pairs([k.arg for k in keywords], [k.value for k in keywords], names)
                return self._called(function, given, named, names)
        return UNKNOWN

    def _members(self, nodes: list[ast.expr], names: Names) -> Iterator[Any]:
        for node in nodes:
            if isinstance(node, ast.Starred):
                yield from members_of(self.value(node.value, names))
            else:
                yield self.value(node, names)

    def _pairs(self, keys: list[Any], nodes: list[ast.expr], names: Names) -> dict[str, Any]:
        """The key None spreads a dictionary."""
        found = {}
        for key, node in zip(keys, nodes, strict=True):
            value = self.value(node, names)
            found.update(
                {key: value} if key is not None else value if isinstance(value, dict) else {}
            )
        return found

    def _joined(self, decisive: bool, operands: list[ast.expr], names: Names) -> Any:
        doubt = False
        for operand in operands:
            value = self.value(operand, names)
            truth = truth_of(value)
            if truth is decisive:
                return value if not doubt or isinstance(value, bool) else UNKNOWN
            doubt |= truth is None
        return UNKNOWN if doubt else value

    def _compared(self, sign: ast.cmpop, left: Any, right: Any) -> bool | None:
        if isinstance(sign, ast.In | ast.NotIn) and isinstance(left, str):
            if right == Outside("sys.argv"):
                return self.library.is_passed(left) == isinstance(sign, ast.In)
            if right == Outside("os.environ"):
                return (self.library.setting(left) is not None) == isinstance(sign, ast.In)
        return bool(_OPERATORS[type(sign)](left, right)) if is_known([left, right]) else None

    def _item(self, owner: Any, index: Any) -> Any:
        if owner == Outside("os.environ"):
            return self.library.setting(index) or UNKNOWN
        return (
            owner[index] if isinstance(owner, list | tuple | dict) or is_known(owner) else UNKNOWN
        )

    def _comprehended(
        self, member: ast.expr, loops: list[ast.comprehension], names: Names
    ) -> Iterator[Any]:
        if not loops:
            yield self.value(member, names)
            return
        for value in members_of(self.value(loops[0].iter, names)):
            self.bind(loops[0].target, value, names)
            truth = all_hold(truth_of(self.value(test, names)) for test in loops[0].ifs)
            if truth is not False:
                inner = self._comprehended(member, loops[1:], names)
                yield from inner if truth else map(_doubted, inner)

    def _called(
        self, function: ast.expr, given: list[Any], named: dict[str, Any], names: Names
    ) -> Any:
        if not isinstance(function, ast.Attribute):
            return self._call(self.value(function, names), given, named)
        owner = self.value(function.value, names)
        if isinstance(owner, Outside):
            return self._call(_attribute(owner, function.attr), given, named)
        if function.attr == "extend":
            given = [members_of(each) for each in given]
        return self.library.method(owner, function.attr, given, named)

    def bind(self, target: ast.expr, value: Any, names: Names) -> None:
        match target:
            case ast.Name(name):
                names[name] = value
            case ast.Tuple(parts) | ast.List(parts):
                fits = isinstance(value, list | tuple) and len(value) == len(parts)
                for at, part in enumerate(parts):
                    self.bind(part, value[at] if fits else UNKNOWN, names)
            case ast.Subscript(owner, index):
                holder = self.value(owner, names)
                holder = self.library.environment if holder == Outside("os.environ") else holder
                if isinstance(holder, dict | list):
                    holder[self.value(index, names)] = value


def members_of(value: object) -> list[Any]:
    return list(value) if isinstance(value, list | tuple | dict) else [UNKNOWN]


def combined(sign: ast.operator, left: Any, right: Any) -> Any:
    if isinstance(sign, ast.Add) and list in (type(left), type(right)):
        return members_of(left) + members_of(right)
    if isinstance(sign, ast.Mod) and isinstance(left, str):
        fills = right if isinstance(right, tuple) else (right,)
        pieces = left.replace("%d", "%s").replace("%i", "%s").split("%s")
        texts = [str(f) if isinstance(f, str | int | PurePosixPath) else UNKNOWN for f in fills]
        return "".join(piece + text for piece, text in zip(pieces, [*texts, ""], strict=True))
    return _OPERATORS[type(sign)](left, right)


def _attribute(owner: object, name: str) -> object:
    if isinstance(owner, Outside):
        return Outside(f"{owner.name}.{name}")
    if isinstance(owner, PurePosixPath) and name in PATH_ATTRIBUTES:
        return list(owner.parents) if name == "parents" else getattr(owner, name)
    return UNKNOWN


def _as_value(truth: bool | None) -> object:
    return UNKNOWN if truth is None else truth
