"""The values of Python's expressions."""

from __future__ import annotations

import ast
import operator
import re
from collections import ChainMap
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import PurePosixPath
from typing import Any, Protocol, TypeAlias

from mapsmt.frontend.cxx.build.doubt import UNKNOWN, agreed, all_hold, any_holds, decided, negated
from mapsmt.frontend.cxx.build.recipes.python.library import PATH_ATTRIBUTES, Library
from mapsmt.frontend.cxx.build.recipes.python.values import (
    ABSENT,
    Instance,
    Outside,
    doubted,
    forget,
    is_known,
    members_of,
    one_of,
    options_of,
    over,
    text_of,
    truth_of,
)
from mapsmt.frontend.cxx.build.recipes.recipe import MALFORMED, MAX_TEXT, Recipe

Names: TypeAlias = ChainMap[str, Any]

GLOBALS = "<globals>"
"""Among the names of a call: those that it has declared `global`."""
_ENVIRONMENT = Outside("os.environ")
_OPERATORS: dict[type[ast.AST], Callable[[Any, Any], object]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Mult: lambda a, b: a * b if isinstance(a + b, int) and abs(a * b) < 2**64 else UNKNOWN,
    ast.Pow: lambda a, b: a**b if abs(a) < 2**16 and 0 <= b < 64 else UNKNOWN,
    ast.LShift: lambda a, b: a << b if b < 64 and abs(a) < 2**64 else UNKNOWN,
    ast.RShift: operator.rshift,
    ast.BitOr: operator.or_,
    ast.BitAnd: operator.and_,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Is: lambda a, b: a is b or (type(a) is type(b) and a == b),
    ast.IsNot: lambda a, b: not (a is b or (type(a) is type(b) and a == b)),
    ast.In: lambda a, b: a in b,
    ast.NotIn: lambda a, b: a not in b,
}


class Script(Protocol):
    """What expressions need of the reader of statements."""

    def call(self, function: object, arguments: list[Any], keywords: dict[str, Any]) -> object: ...

    def function(self, node: ast.Lambda, names: Names) -> object: ...

    def for_each(self, owners: object, step: Callable[[Any], object]) -> Any: ...

    def either(self, steps: Sequence[Callable[[], object]]) -> list[Any]: ...


class Expressions:
    def __init__(self, recipe: Recipe, script: Script) -> None:
        self._recipe, self._script, self.library = recipe, script, Library(recipe)

    def value(self, node: ast.expr, names: Names) -> Any:
        self._recipe.step()
        try:
            value = self._value(node, names)
        except (*MALFORMED, AttributeError):
            return UNKNOWN
        if isinstance(value, Outside):
            return self.library.facts.get(value.name, value)
        return UNKNOWN if isinstance(value, str | list | tuple) and len(value) > MAX_TEXT else value

    def _value(self, node: ast.expr, names: Names) -> Any:
        match node:
            case ast.Constant(constant):
                return constant
            case ast.Name(name):
                return over(lambda value: value, names.get(name, Outside(name)))
            case ast.NamedExpr(target, inner):
                self.bind(target, value := self.value(inner, names), names)
                return value
            case ast.Attribute(owner, name):
                return over(partial(_attribute, name=name), self.value(owner, names))
            case ast.List(members) | ast.Set(members):
                return list(self._members(members, names))
            case ast.Tuple(members):
                return tuple(self._members(members, names))
            case ast.Dict(keys, values):
                return self._pairs([key and self.value(key, names) for key in keys], values, names)
            case ast.JoinedStr(parts):
                return "".join(text_of(self.value(part, names)) for part in parts)
            case ast.FormattedValue(
                inner, conversion, None | ast.JoinedStr([ast.Constant("d")])
            ) if conversion in (-1, ord("s")):
                return text_of(self.value(inner, names))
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
                taken = [yes] * (truth is not False) + [no] * (not truth)
                return one_of(self._script.either([partial(self.value, e, names) for e in taken]))
            case ast.Subscript(owner, index):
                return over(self._item, self.value(owner, names), self.value(index, names))
            case ast.Slice(start, stop, step):
                return slice(*(part and self.value(part, names) for part in (start, stop, step)))
            case (
                ast.ListComp(member, loops)
                | ast.GeneratorExp(member, loops)
                | ast.SetComp(member, loops)
            ):
                return list(self._comprehended(member, loops, names.new_child()))
            case ast.DictComp(key, member, loops):
                pair = ast.Tuple([key, member])
                return dict(self._comprehended(pair, loops, names.new_child()))
            case ast.Lambda():
                return self._script.function(node, names)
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
        """The key None spreads a dictionary. The key `UNKNOWN` stands for any further ones."""
        found = {}
        for key, node in zip(keys, nodes, strict=True):
            value = self.value(node, names)
            if key is not None:
                found[key if is_known(key) else UNKNOWN] = value
            else:
                found.update(value if isinstance(value, dict) else {UNKNOWN: UNKNOWN})
        return found

    def _joined(self, decisive: bool, operands: list[ast.expr], names: Names) -> Any:
        value = self.value(operands[0], names)
        truth = truth_of(value)
        if truth is decisive or not operands[1:]:
            return value
        rest = partial(self._joined, decisive, operands[1:], names)
        if truth is not None:
            return rest()
        kept = [each for each in options_of(value) if truth_of(each) is not (not decisive)]
        other = self._script.either([rest, lambda: None])[0]
        return other if other is decisive else one_of([*kept, other])

    def _compared(self, sign: ast.cmpop, left: Any, right: Any) -> bool | None:
        if isinstance(sign, ast.In | ast.NotIn):
            truth = agreed(self._has(each, left) for each in options_of(right))
            return truth if isinstance(sign, ast.In) else negated(truth)
        return truth_of(over(partial(_compared, sign), left, right))

    def _has(self, holder: Any, member: Any) -> bool | None:
        if holder == Outside("sys.argv") and is_known(member):
            return self.library.is_passed(member)
        if holder == _ENVIRONMENT and is_known(member):
            return truth_of(over(lambda value: value is not None, self.library.setting(member)))
        if isinstance(holder, dict):
            holder = [doubted(k) if ABSENT in options_of(v) else k for k, v in holder.items()]
        if isinstance(holder, list | tuple):
            return any_holds(
                agreed(
                    o is not ABSENT and self._compared(ast.Eq(), member, o)
                    for o in options_of(each)
                )
                for each in holder
            )
        return truth_of(over(partial(_compared, ast.In()), member, holder))

    def _item(self, owner: Any, index: Any) -> Any:
        if owner == _ENVIRONMENT:
            return self.library.setting(index) or UNKNOWN
        if isinstance(owner, dict) and not is_known(index):
            return one_of([*owner.values()] or [UNKNOWN])
        if isinstance(owner, list | tuple) and index != slice(None):
            is_fixed = not any(ABSENT in options_of(member) for member in owner)
            return owner[index] if is_fixed else UNKNOWN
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
                if truth and ABSENT not in options_of(value):
                    yield from inner
                else:
                    yield from map(doubted, self._script.either([partial(list, inner), list])[0])

    def _called(
        self, function: ast.expr, given: list[Any], named: dict[str, Any], names: Names
    ) -> Any:
        owners = self.value(
            function.value if isinstance(function, ast.Attribute) else function, names
        )

        def call(owner: object) -> object:
            if not isinstance(function, ast.Attribute):
                return self._script.call(owner, given, named)
            if isinstance(owner, Outside | Instance):
                return self._script.call(_attribute(owner, function.attr), given, named)
            return self.library.method(owner, function.attr, given, named)

        return self._script.for_each(owners, call)

    def bind(self, target: ast.expr, value: Any, names: Names) -> None:
        match target:
            case ast.Name(name):
                holder = names.maps[-1] if name in names.maps[0].get(GLOBALS, ()) else names
                holder[name] = value
            case ast.Tuple(parts) | ast.List(parts):
                for at, part in enumerate(parts):
                    self.bind(part, over(partial(_part, at, len(parts)), value), names)
            case ast.Starred(inner):
                self.bind(inner, UNKNOWN, names)
            case ast.Subscript(owner, index):
                self._store(self.value(owner, names), self.value(index, names), value)
            case ast.Attribute(owner, name):
                self._store(self.value(owner, names), name, value)

    def _store(self, holders: Any, key: Any, value: Any) -> None:
        def store(holder: Any) -> None:
            holder = self.library.environment if holder == _ENVIRONMENT else holder
            if isinstance(holder, dict) and is_known(key):
                holder[key] = value
            elif isinstance(holder, list) and key == slice(None):
                holder[:] = members_of(value)
            elif isinstance(holder, list) and is_known([key, holder]):
                holder[key] = value
            else:
                forget([holder])

        self._script.for_each(holders, store)


def _part(at: int, count: int, whole: object) -> object:
    fits = isinstance(whole, list | tuple) and len(whole) == count
    return whole[at] if fits and isinstance(whole, list | tuple) else UNKNOWN


def _compared(sign: ast.cmpop, left: Any, right: Any) -> object:
    test: Callable[..., Any] = _OPERATORS[type(sign)]
    if isinstance(left, str) and isinstance(right, str):
        return _as_value(decided(test, left, right))
    if right is None and isinstance(left, list | tuple | dict):
        return test(left, right)
    return test(left, right) if is_known([left, right]) else UNKNOWN


def combined(sign: ast.operator, left: Any, right: Any) -> Any:
    has_list = any(isinstance(each, list) for each in (*options_of(left), *options_of(right)))
    if isinstance(sign, ast.Add) and has_list:
        return members_of(left) + members_of(right)
    return over(partial(_combined, sign), left, right)


def _combined(sign: ast.operator, left: Any, right: Any) -> Any:
    if isinstance(sign, ast.Mod) and isinstance(left, str):
        texts = map(text_of, right if isinstance(right, tuple) else (right,))
        pieces = re.split("%[dis]", left)
        if "%" in "".join(pieces):
            return UNKNOWN
        return "".join(piece + text for piece, text in zip(pieces, [*texts, ""], strict=True))
    if isinstance(sign, ast.Add | ast.Div) and Outside in (type(left), type(right)):
        left, right = (UNKNOWN if isinstance(each, Outside) else each for each in (left, right))
    if left == UNKNOWN and isinstance(sign, ast.Div):
        left = PurePosixPath(UNKNOWN)
    return _OPERATORS[type(sign)](left, right)


def _attribute(owner: object, name: str) -> object:
    if isinstance(owner, Outside):
        return Outside(f"{owner.name}.{name}")
    if isinstance(owner, Instance):
        return owner.get(name, UNKNOWN)
    if isinstance(owner, PurePosixPath) and name in PATH_ATTRIBUTES:
        return list(owner.parents) if name == "parents" else getattr(owner, name)
    forget([owner])  # a method of a list, which may be called at any time
    return UNKNOWN


def _as_value(truth: bool | None) -> object:
    return one_of([True, False]) if truth is None else truth
