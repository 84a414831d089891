"""Follows a script's statements. Where a test cannot be decided, it follows both ways."""

from __future__ import annotations

import ast
import warnings
from collections import ChainMap
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Any, NamedTuple

from mapsmt.frontend.build.doubt import UNKNOWN
from mapsmt.frontend.build.recipes.python.expressions import (
    Expressions,
    Names,
    combined,
    members_of,
    one_of,
    truth_of,
)
from mapsmt.frontend.build.recipes.python.extensions import add_extension, makes_extension
from mapsmt.frontend.build.recipes.python.library import Outside
from mapsmt.frontend.build.recipes.recipe import MALFORMED, Recipe

_MAX_CALLS = 12


@dataclass(frozen=True, slots=True, eq=False)
class _Function:
    definition: ast.FunctionDef
    names: Names


class _Jump(NamedTuple):
    kind: type[ast.stmt]
    value: object = None


def read(recipe: Recipe) -> None:
    names: Names = ChainMap({"__file__": recipe.file, "__name__": "__main__"})
    _Script(recipe).run(_parse(recipe.stamps.text(recipe.file)), names)


@lru_cache(maxsize=16)
def _parse(text: str) -> list[ast.stmt]:
    with warnings.catch_warnings(), suppress(SyntaxError, ValueError, MemoryError):
        warnings.simplefilter("ignore")
        return ast.parse(text).body
    return []


def _copied(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _copied(member) for key, member in value.items()}
    return list(value) if isinstance(value, list) else value


class _Script:
    def __init__(self, recipe: Recipe) -> None:
        self._recipe, self._expressions = recipe, Expressions(recipe, self._call)
        self._returns: list[list[object]] = [[]]
        """For each call under way, what it returns in branches that may not be taken."""

    def run(self, statements: list[ast.stmt], names: Names) -> _Jump | None:
        for statement in statements:
            with suppress(*MALFORMED):
                if jump := self._statement(statement, names):
                    return jump
        return None

    def _statement(self, statement: ast.stmt, names: Names) -> _Jump | None:
        value, bind = self._expressions.value, self._expressions.bind
        match statement:
            case ast.Expr(expression):
                value(expression, names)
            case ast.Assign(targets, expression):
                result = value(expression, names)
                for target in targets:
                    bind(target, result, names)
            case ast.AnnAssign(target, _, ast.expr() as expression):
                bind(target, value(expression, names), names)
            case ast.AugAssign(target, sign, expression):
                old, more = value(target, names), value(expression, names)
                bind(target, UNKNOWN, names)
                if isinstance(old, list) and isinstance(sign, ast.Add):
                    old += members_of(more)
                bind(target, old if isinstance(old, list) else combined(sign, old, more), names)
            case ast.Import(aliases):
                for alias in aliases:
                    top = alias.name.partition(".")[0]
                    names[alias.asname or top] = Outside(alias.name if alias.asname else top)
            case ast.ImportFrom(module, aliases):
                names.update({a.asname or a.name: Outside(f"{module}.{a.name}") for a in aliases})
            case ast.FunctionDef(name):
                names[name] = _Function(statement, names)
            case ast.If(test, yes, no):
                truth = truth_of(value(test, names))
                if truth is None:
                    return self._either(yes, no, names)
                return self.run(yes if truth else no, names)
            case ast.For():
                return self._loop(statement, names)
            case ast.With(items, body):
                for target in filter(None, (item.optional_vars for item in items)):
                    bind(target, UNKNOWN, names)
                return self.run(body, names)
            case ast.Try(body, _, otherwise, final):
                return self.run([*body, *otherwise, *final], names)
            case ast.Return(expression):
                return _Jump(ast.Return, expression and value(expression, names))
            case ast.Break() | ast.Continue():
                return _Jump(type(statement))
            # `raise` is passed over: a script that gives up only finds fault with the machine.
        return None

    def _loop(self, loop: ast.For, names: Names) -> _Jump | None:
        for member in members_of(self._expressions.value(loop.iter, names)):
            self._expressions.bind(loop.target, member, names)
            sure = member != UNKNOWN
            jump = self.run(loop.body, names) if sure else self._either(loop.body, [], names)
            if jump and jump.kind is not ast.Continue:
                return jump if jump.kind is ast.Return else None
        return None

    def _either(self, yes: list[ast.stmt], no: list[ast.stmt], names: Names) -> _Jump | None:
        """Lists and dictionaries are changed in place, since other names may share them."""
        before = [(store, dict(store), _copied(store)) for store in names.maps]
        outcomes, jumps = [], []
        for body in (yes, no):
            jumps.append(jump := self.run(body, names))
            if jump and jump.kind is ast.Return:
                self._returns[-1].append(_copied(jump.value))
            outcomes.append([_copied(store) for store in names.maps])
            for store, objects, contents in before:
                store.clear()
                store.update(objects)
                _refill(store, _copied(contents))
        if any(jumps) and not all(jumps):
            outcomes = [outcomes[jumps.index(None)]] * 2
        for store, first, second in zip(names.maps, *outcomes, strict=True):
            both = {n: one_of(first[n], second[n]) for n in first.keys() & second.keys()}
            # A script uses a name that only one branch binds only where that branch was taken.
            _refill(store, {**first, **second, **both})
        return jumps[0] if all(jumps) else None

    def _call(self, function: object, arguments: list[Any], keywords: dict[str, Any]) -> object:
        if isinstance(function, _Function):
            return self._enter(function, arguments, keywords)
        name = function.name if isinstance(function, Outside) else ""
        if makes_extension(name, keywords):
            add_extension(self._recipe, arguments, keywords)
        return self._expressions.library.call(name, arguments, keywords)

    def _enter(self, function: _Function, arguments: list[Any], keywords: dict[str, Any]) -> object:
        if len(self._returns) > _MAX_CALLS:
            return UNKNOWN
        taken, names = function.definition.args, function.names.new_child()
        ordered = [parameter.arg for parameter in (*taken.posonlyargs, *taken.args)]
        defaults = dict(zip(ordered[::-1], taken.defaults[::-1], strict=False))
        defaults.update(
            {p.arg: d for p, d in zip(taken.kwonlyargs, taken.kw_defaults, strict=True) if d}
        )
        names.update(
            {name: self._expressions.value(node, names) for name, node in defaults.items()}
        )
        names.update({**dict(zip(ordered, arguments, strict=False)), **keywords})
        if taken.vararg:
            names[taken.vararg.arg] = arguments[len(ordered) :]
        if taken.kwarg:
            names[taken.kwarg.arg] = {k: v for k, v in keywords.items() if k not in ordered}
        self._returns.append([])
        try:
            jump = self.run(function.definition.body, names)
            return reduce(one_of, self._returns[-1], jump.value if jump else None)
        finally:
            self._returns.pop()


def _refill(store: Any, contents: dict[str, Any]) -> None:
    for name, value in contents.items():
        old = store.get(name)
        if isinstance(old, list) and isinstance(value, list):
            old[:] = value
        elif isinstance(old, dict) and isinstance(value, dict):
            old.clear()
            old.update(value)
        else:
            store[name] = value
