"""Follows a script's statements. Where a test cannot be decided, it follows both ways."""

from __future__ import annotations

import ast
import os
import re
import sys
import warnings
from collections import ChainMap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

from mapsmt.frontend.cxx.build.doubt import UNKNOWN
from mapsmt.frontend.cxx.build.recipes.python.branching import JUMP, Branching, land
from mapsmt.frontend.cxx.build.recipes.python.expressions import (
    GLOBALS,
    Expressions,
    Names,
    combined,
)
from mapsmt.frontend.cxx.build.recipes.python.extensions import (
    compile_extension,
    extension,
    makes_extension,
)
from mapsmt.frontend.cxx.build.recipes.python.values import (
    ABSENT,
    Instance,
    Outside,
    forget,
    members_of,
    one_of,
    options_of,
    truth_of,
)
from mapsmt.frontend.cxx.build.recipes.recipe import MALFORMED, Recipe

_MAX_CALLS = 12
_RETURNED = "<returned>"
"""Among the names of a call: its result."""
_PRESENT = frozenset(
    {"torch", "torch.utils.cpp_extension", "setuptools", "packaging", *sys.stdlib_module_names}
)
_TOUCHES_FLAGS = re.compile(
    r"compile_args|extra_p\w+args|(define|undef)(ine)?_macro|compiler_so|set_exec"
)
_BUILDS = re.compile(r"setup|load|\w*Extension")
_ENDS = ("sys.exit", "exit", "quit")


@dataclass(frozen=True, slots=True, eq=False)
class _Function:
    arguments: ast.arguments
    body: list[ast.stmt]
    defaults: dict[str, Any]
    names: Names


def read(recipe: Recipe) -> None:
    script = _Script(recipe)
    try:
        script.module(recipe.file, "__main__")
    finally:
        script.compile()


@lru_cache(maxsize=16)
def _parse(text: str) -> list[ast.stmt] | None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return ast.parse(text).body
        except (SyntaxError, ValueError, MemoryError):
            return None


def _needed(statements: list[ast.stmt]) -> list[ast.stmt]:
    """Up to the last that may build something. A script often goes on to a long benchmark."""
    nodes = [node for statement in statements for node in ast.walk(statement)]
    aliases = {n.asname for n in nodes if isinstance(n, ast.alias) and _BUILDS.fullmatch(n.name)}
    end = len(statements)
    for at, statement in enumerate(statements, 1):
        used = (getattr(n, "id", "") or getattr(n, "attr", "") for n in ast.walk(statement))
        if any(name in aliases or _BUILDS.fullmatch(name) for name in used):
            if isinstance(statement, ast.FunctionDef):
                return statements
            end = at
    return statements[:end]


class _Script(Branching):
    def __init__(self, recipe: Recipe) -> None:
        self._expressions = Expressions(recipe, self)
        self._modules: dict[str, Instance] = {}
        self._waiting: list[Instance] = []
        """The extensions so far. Their lists may change up to the call of `setup`."""
        super().__init__(recipe)

    def _held(self) -> list[object]:
        return [*self._modules.values(), *self._waiting, self._expressions.library.environment]

    def module(self, file: str, name: str) -> Instance:
        if file not in self._modules:
            self._modules[file] = module = Instance(__file__=file, __name__=name)
            statements = _parse(self._recipe.text(file))
            if statements is None:
                self._recipe.lost.append(f"{os.path.basename(file)} is not Python 3")
            statements = _needed(statements or []) if name == "__main__" else statements or []
            self._in_frame(statements, ChainMap(module))
        return self._modules[file]

    def compile(self) -> None:
        for each in self._waiting:
            compile_extension(self._recipe, each, self._expressions.library.environment)
        del self._waiting[: 0 if self._doubts else None]

    def _in_frame(self, statements: list[ast.stmt], names: Names) -> object:
        names.update({JUMP: "", _RETURNED: ABSENT})
        self._frames.append(names)
        try:
            self._run(statements, names)
        finally:
            self._frames.pop()
        results = [each for each in options_of(names[_RETURNED]) if each is not ABSENT]
        return one_of([*results, *[None] * ("" in options_of(names[JUMP]))] or [UNKNOWN])

    def _run(self, statements: Sequence[ast.stmt], names: Names) -> None:
        for at, statement in enumerate(statements):
            jumps = options_of(names[JUMP])
            if "" not in jumps:
                return
            if jumps[1:]:
                self._unless_jumped(partial(self._run, statements[at:], names), names)
                return
            try:
                self._statement(statement, names)
            except MALFORMED:
                self._forget(statement, names)

    def _forget(self, node: ast.stmt, names: Names) -> None:
        """A statement that is not followed may bind its names, and change what they hold."""
        found = [each for each in ast.walk(node) if isinstance(each, ast.Name)]
        named = (getattr(n, "asname", None) or getattr(n, "name", None) for n in ast.walk(node))
        found += (ast.Name(name, ast.Store()) for name in named if name)
        forget(names.get(each.id) for each in found)
        for each in found:
            if not isinstance(each.ctx, ast.Load):
                self._expressions.bind(each, one_of([names.get(each.id, ABSENT), UNKNOWN]), names)
            elif isinstance(names.get(each.id), _Function) or each.id.endswith("Extension"):
                self._recipe.lost.append(f"the statement on line {node.lineno} is not followed")

    # Statements

    def _statement(self, statement: ast.stmt, names: Names) -> None:
        value, bind = self._expressions.value, self._expressions.bind
        match statement:
            case ast.Expr(expression) | ast.Assert(expression):
                value(expression, names)
            case ast.Assign(targets, expression):
                result = value(expression, names)
                for target in targets:
                    bind(target, result, names)
            case ast.AnnAssign(target, _, given):
                if given:
                    bind(target, value(given, names), names)
            case ast.AugAssign(target, sign, expression):
                old, more = value(target, names), value(expression, names)
                if isinstance(sign, ast.Add) and all(isinstance(o, list) for o in options_of(old)):
                    self.for_each(old, lambda each: each.extend(members_of(more)))
                else:
                    bind(target, combined(sign, old, more), names)
            case ast.Import(aliases):
                for alias in aliases:
                    top = alias.name.partition(".")[0]
                    names[alias.asname or top] = self._imported(alias.name if alias.asname else top)
            case ast.ImportFrom(module, aliases):
                self._import_from(module or "", aliases, names)
            case ast.FunctionDef(name, _, _, decorators):
                names[name] = self.function(statement, names)
                if any("cache" not in ast.unparse(each) for each in decorators):
                    names[name] = one_of([names[name], UNKNOWN])
            case ast.ClassDef(name):
                forget(names.get(n.id) for n in ast.walk(statement) if isinstance(n, ast.Name))
                names[name] = Outside(name)
                if _TOUCHES_FLAGS.search(ast.unparse(statement)):
                    self._recipe.lost.append(f"the class {name} may change the compiler's flags")
            case ast.If(test, yes, no):
                truth = truth_of(value(test, names))
                bodies = [yes] * (truth is not False) + [no] * (not truth)
                self.either([partial(self._run, body, names) for body in bodies])
            case ast.For():
                self._loop(statement, names)
            case ast.With(items, body):
                for item in items:
                    made = value(item.context_expr, names)
                    if item.optional_vars:
                        bind(item.optional_vars, made, names)
                if any("suppress" in ast.unparse(item) for item in items):
                    self._try(ast.Try(body, [ast.ExceptHandler(None, None, [])], [], []), names)
                else:
                    self._run(body, names)
            case ast.Try():
                self._try(statement, names)
            case ast.Global(declared):
                names[GLOBALS] = (*names.maps[0].get(GLOBALS, ()), *declared)
            case ast.Return(expression):
                result = value(expression, names) if expression else None
                names.update({_RETURNED: one_of([names[_RETURNED], result]), JUMP: "return"})
            case ast.Break() | ast.Continue():
                names[JUMP] = type(statement).__name__
            # Otherwise a script that gives up only finds fault with the machine.
            case ast.Raise() if self._doubts:
                names[JUMP] = "raise"
            case ast.Raise() | ast.Pass():
                pass
            case ast.Nonlocal():
                self._recipe.lost.append(
                    f"the statement on line {statement.lineno} is not followed"
                )
            case _:
                self._forget(statement, names)

    def _loop(self, loop: ast.For, names: Names) -> None:
        def turn(member: object) -> None:
            self._expressions.bind(loop.target, member, names)
            self._run(loop.body, names)
            land(names, "Continue")

        def step(member: object) -> None:
            self.either([partial(turn, member)] + [lambda: None] * (ABSENT in options_of(member)))

        for member in members_of(self._expressions.value(loop.iter, names)):
            self._unless_jumped(partial(step, member), names)
            if UNKNOWN in options_of(member):  # which may be many
                for node in (each for each in ast.walk(loop) if isinstance(each, ast.AugAssign)):
                    if not isinstance(self._expressions.value(node.target, names), list):
                        self._expressions.bind(node.target, UNKNOWN, names)
        self._run(loop.orelse, names)
        land(names, "Break")

    def _try(self, statement: ast.Try, names: Names) -> None:
        """Any statement may fail, unless it is too plain for that."""

        def handle(handler: ast.ExceptHandler) -> None:
            names.update({JUMP: "", **({handler.name: UNKNOWN} if handler.name else {})})
            self._run(handler.body, names)

        def go_on(at: int) -> None:
            if at == len(statement.body):
                self._run(statement.orelse, names)
                return
            failing = statement.handlers if self._may_fail(statement.body[at]) else []
            self.either([partial(succeed, at), *(partial(fail, at, each) for each in failing)])

        def succeed(at: int) -> None:
            self._run(statement.body[at : at + 1], names)
            self._unless_jumped(partial(go_on, at + 1), names)

        def fail(at: int, handler: ast.ExceptHandler) -> None:
            if hasattr(statement.body[at], "body"):  # it may have got half way
                self.either([partial(self._run, statement.body[at : at + 1], names), lambda: None])
            handle(handler)

        go_on(0)
        jump, names[JUMP] = names[JUMP], ""
        self._run(statement.finalbody, names)
        names[JUMP] = names[JUMP] or jump

    def _may_fail(self, statement: ast.stmt) -> bool:
        match statement:
            case ast.Import(aliases):
                return any(alias.name not in _PRESENT for alias in aliases)
            case ast.ImportFrom(module):
                return module not in _PRESENT or module == "torch"
        risky = (
            ast.Call
            | ast.Subscript
            | ast.Attribute
            | ast.Raise
            | ast.Assert
            | ast.BinOp
            | ast.alias
        )
        return any(isinstance(node, risky) for node in ast.walk(statement))

    def _imported(self, name: str) -> object:
        """A module of the project's own is read."""
        stem = os.path.join(self._recipe.folder, *name.split("."))
        is_own = name.partition(".")[0] not in _PRESENT and self._recipe.stamps.is_file(
            f"{stem}.py"
        )
        return self.module(f"{stem}.py", name) if is_own else Outside(name)

    def _import_from(self, name: str, aliases: Iterable[ast.alias], names: Names) -> None:
        module = self._imported(name)
        for alias in aliases:
            if not isinstance(module, Instance):
                names[alias.asname or alias.name] = self._imported(f"{name}.{alias.name}")
            elif alias.name == "*":
                names.update({key: value for key, value in module.items() if key[0].isalpha()})
            else:
                names[alias.asname or alias.name] = module.get(alias.name, UNKNOWN)

    # Calls

    def function(self, node: ast.FunctionDef | ast.Lambda, names: Names) -> _Function:
        taken = node.args
        ordered = [parameter.arg for parameter in (*taken.posonlyargs, *taken.args)]
        nodes = dict(zip(ordered[::-1], taken.defaults[::-1], strict=False))
        nodes |= {p.arg: d for p, d in zip(taken.kwonlyargs, taken.kw_defaults, strict=True) if d}
        defaults = {name: self._expressions.value(each, names) for name, each in nodes.items()}
        body = [ast.Return(node.body)] if isinstance(node, ast.Lambda) else node.body
        return _Function(taken, list(body), defaults, names)

    def call(self, function: object, arguments: list[Any], keywords: dict[str, Any]) -> object:
        if isinstance(function, _Function) and len(self._frames) <= _MAX_CALLS:
            return self._enter(function, arguments, keywords)
        name = function.name if isinstance(function, Outside) else UNKNOWN
        if makes_extension(name, keywords):
            made = extension(arguments, keywords)
            if name.endswith(".load"):
                compile_extension(self._recipe, made, self._expressions.library.environment)
            else:
                self._waiting.append(made)
            return made
        if name.rpartition(".")[2] == "setup":
            self.compile()
            listed = members_of(keywords.get("ext_modules"))
            if any(UNKNOWN in options_of(each) for each in listed):
                unknown = self._recipe.flags([UNKNOWN], self._recipe.folder)
                self._recipe.compiles([UNKNOWN], self._recipe.folder, unknown)
            return None
        if name in _ENDS and self._doubts:
            self._frames[-1][JUMP] = "raise"
        if isinstance(function, _Function):
            self._recipe.lost.append("its calls nest too deep")
        elif name in ("exec", "globals", "locals", "vars", "setattr"):
            own = self._frames[-1].maps[-(name == "globals")]
            exposed = {key: value for key, value in own.items() if key[0].isalpha()}
            forget(arguments if arguments[1:] or (name == "vars" and arguments) else [exposed])
            own.update({key: exposed[key] for key in own.keys() & exposed.keys()})
        return self._expressions.library.call(name, arguments, keywords)

    def _enter(self, function: _Function, arguments: list[Any], keywords: dict[str, Any]) -> object:
        taken, names = function.arguments, function.names.new_child()
        ordered = [parameter.arg for parameter in (*taken.posonlyargs, *taken.args)]
        names.update(
            {**function.defaults, **dict(zip(ordered, arguments, strict=False)), **keywords}
        )
        if taken.vararg:
            names[taken.vararg.arg] = arguments[len(ordered) :]
        if taken.kwarg:
            named = {*ordered, *(parameter.arg for parameter in taken.kwonlyargs)}
            names[taken.kwarg.arg] = {k: v for k, v in keywords.items() if k not in named}
        result = self._in_frame(function.body, names)
        if names[JUMP] == "raise":
            self._frames[-1][JUMP] = "raise"
        is_generator = any(
            isinstance(n, ast.Yield | ast.YieldFrom) for s in function.body for n in ast.walk(s)
        )
        return UNKNOWN if is_generator else result
