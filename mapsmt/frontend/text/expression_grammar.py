"""The expressions of all three languages. Each language adds operands of its own."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, get_args

import pyparsing as pp

from mapsmt.core.expressions import Call, Cond, Convert, Expr, IntType, Num, Unary, Var
from mapsmt.core.functions import FUNCTIONS
from mapsmt.core.signature import Order
from mapsmt.frontend.files.reading import normalise
from mapsmt.frontend.text import spelling
from mapsmt.frontend.text.grammar import (
    Choice,
    Element,
    Nested,
    listed,
    mark,
    name,
    rule,
    run,
    several,
    token,
    whole,
    word,
)
from mapsmt.frontend.text.precedence import Operator, fold
from mapsmt.frontend.text.source import Source
from mapsmt.frontend.text.spelling import NAME

_MAX_DIGITS = 1000
_NO_COMMENTS = re.compile("(?P<comment>(?!))")
_NUMBER = r"-?(?:0[xX][0-9a-fA-F]+|[0-9]+)"
_INFIX = r"<<|>>|[<>=!]=|&&|\|\||[-+*/%<>=&|^≤≥≠∧∨×]"
_PREFIX = r"[!~¬]|-(?![0-9])"
_SYNONYMS = {"=": "==", "≤": "<=", "≥": ">=", "≠": "!=", "∧": "&&", "∨": "||", "¬": "!", "×": "*"}


def expression_grammar(
    operands: Callable[[Element], Mapping[str, Element]] = lambda _: {},
    negation: int = spelling.PREFIX,
) -> Element:
    """`operands` makes more rules, from that for an expression; `negation` is `!`'s precedence."""

    def prefix(_: Source, at: int, text: str) -> Operator:
        symbol = _SYNONYMS.get(text, text)
        return Operator(symbol, negation if symbol == "!" else spelling.PREFIX, at)

    expression = pp.Forward()
    inner = Nested("brackets", expression)
    rules = {
        **operands(inner),
        r"[12]@": rule(token("[12]@", "a thread") - name(), _of_one_thread),
        _NUMBER: rule(token(_NUMBER, "a number"), lambda s, at, text: Num(_integer(s, at, text))),
        r"\(": mark("(") - inner - mark(")"),
        word("(?:true|false)"): rule(
            token("true|false", "a constant"), lambda _, __, text: Num(spelling.CONSTANTS[text])
        ),
        rf"(?>{NAME})\s*\(": rule(token(NAME, "a function") - arguments(inner), _call),
        rf"(?>{NAME})\s*\[": rule(name(), _refuse_load),
        NAME: rule(token(NAME, "a name"), _variable),
    }
    prefixed = pp.OneOrMore(rule(token(_PREFIX, "an operator"), prefix))
    operand = Choice("an expression", {_PREFIX: prefixed - Choice("an expression", rules), **rules})
    infix = rule(token(_INFIX, "an operator"), _infix)
    branches = mark("?") - inner - mark(":") - inner
    more = Choice("an operator", {_INFIX: infix - operand, r"\?": several(branches)})
    expression <<= rule(operand + pp.ZeroOrMore(more), _expression)
    return expression


def parse_condition(text: str, tables: bool = False) -> Expr:
    """An expression that stands alone, and may speak of a pair of threads. With `tables`, it may
    hold `distinct(NAME)` and `sorted(NAME)`, which come as calls."""
    source = Source(normalise(text), "", _NO_COMMENTS)
    source.paired = True
    condition: Expr = run(_alone(tables), source)[0]
    return condition


@cache
def _alone(tables: bool) -> Element:
    return whole(expression_grammar(_promises) if tables else expression_grammar(), "an operator")


def _promises(_: Element) -> Mapping[str, Element]:
    orders = "|".join(get_args(Order))
    promise = token(orders, "an order") - mark("(") - name() - mark(")")
    return {rf"(?:{orders})\s*\(": rule(promise, lambda _, __, order, of: Call(order, (Var(of),)))}


def arguments(expression: Element) -> Element:
    empty = r"\(\s*\)"
    rules = {
        empty: pp.Suppress(token(empty, "'('")),
        r"\(": mark("(") - listed(expression) - mark(")", "',' or ')'"),
    }
    return several(Choice("'('", rules))


def indices(expression: Element) -> Element:
    return several(pp.OneOrMore(mark("[") - expression - mark("]")))


def integer() -> Element:
    return rule(token(_NUMBER, "a number"), lambda s, at, text: [_integer(s, at, text)])


def int_type(text: str) -> IntType:
    return IntType(int(text[1:]), text[0] == "i")


def check_step(source: Source, at: int, step: Expr, geometric: bool) -> None:
    least = 2 if geometric else 1
    match step:
        case Num(value) if value >= least:
            pass
        case Num() | Unary("-", Num()):
            kind = "factor" if geometric else "step"
            raise source.error(
                at, f"a loop's {kind} must be {least} or more", "a loop counts up to its bound"
            )


def _integer(source: Source, at: int, text: str) -> int:
    if len(text) > _MAX_DIGITS:
        raise source.error(at, f"the number is too long: the limit is {_MAX_DIGITS} digits")
    return int(text, 16 if "x" in text.lower() else 10)


def _infix(_: Source, at: int, text: str) -> Operator:
    symbol = _SYNONYMS.get(text, text)
    return Operator(symbol, spelling.PRECEDENCE[symbol], at)


def _expression(source: Source, at: int, *items: Any) -> object:
    if len(items) == 1:
        return items[0]
    # The last branch takes all that follows, so the pair of branches can only come last.
    if isinstance(items[-1], tuple):
        return source.node(at, Cond(fold(source, items[:-1]), *items[-1]))
    return fold(source, items)


def _variable(source: Source, at: int, text: str) -> Expr:
    variable = spelling.unquote(text)
    if spelling.unpaired(variable) != variable:
        check_paired(source, at, variable)
    return Var(variable)


def _of_one_thread(source: Source, at: int, thread: str, variable: str) -> Expr:
    check_paired(source, at, thread + variable)
    return Var(thread + variable)


def check_paired(source: Source, at: int, what: str) -> None:
    if not source.paired:
        raise source.error(
            at,
            f"`{what}` speaks of two threads, but a statement is run by one",
            "it belongs in `where` (.proto), in `require` (.map), or in --assume",
        )


def _call(source: Source, at: int, text: str, given: tuple[Expr, ...]) -> Expr:
    function = spelling.unquote(text)
    converts = re.fullmatch(spelling.TYPE, text)
    if not converts and function not in FUNCTIONS:
        hint = "there are min, max, pow, pow2, and conversions such as u32"
        raise source.error(at, f"unknown function `{function}`", hint)
    arity = 1 if converts else FUNCTIONS[function].arity
    if len(given) != arity:
        plural = "" if arity == 1 else "s"
        raise source.error(at, f"`{function}` takes {arity} argument{plural}, not {len(given)}")
    return source.node(at, Convert(given[0], int_type(text)) if converts else Call(function, given))


def _refuse_load(source: Source, at: int, array: str) -> Expr:
    raise source.error(
        at,
        f"expected an expression, found an access to `{array}`",
        "an access is a statement; BabyCUDA loads with `let x = A[n] in`",
    )
