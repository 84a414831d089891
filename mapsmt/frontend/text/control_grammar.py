"""The control flow that .map and .bcu share, after the paper's Figures 2 and 5."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pyparsing as pp

from mapsmt.core.expressions import Expr, Num
from mapsmt.frontend.text.expression_grammar import check_step
from mapsmt.frontend.text.grammar import (
    Choice,
    Element,
    Nested,
    here,
    keyword,
    mark,
    name,
    optional,
    rule,
    several,
    token,
    word,
)
from mapsmt.frontend.text.source import Source
from mapsmt.frontend.text.spelling import QUOTED_NAME, STRING

COMMENTS = re.compile(rf"{STRING}|{QUOTED_NAME}|(?P<comment>(?://|#)[^\n]*)")


@dataclass(frozen=True, slots=True)
class Constructors:
    """A language's own classes. Kernels and protocols give them the same fields."""

    branch: Callable[..., object]
    loop: Callable[..., object]


def end() -> Element:
    """What ends a simple statement."""
    return pp.Suppress(token(r";|(?=\})|\Z", "';'"))


def scope_follows() -> Element:
    """What ends a `let`: `in` and a further statement, or `;`."""
    statement = pp.Suppress(token(r"(?=[^\s}])", "a statement"))
    return Choice("'in'", {word("in"): keyword("in") - statement, ";": mark(";")})


def sequence(
    expression: Element, build: Constructors, own: Callable[[Element], Mapping[str, Element]]
) -> Element:
    """Statements, one after another. `own` makes a language's rules, from that for a block."""

    def branch(source: Source, at: int, condition: Expr, then: Any, otherwise: Any) -> object:
        return build.branch(condition, then, otherwise, source.span(at))

    def loop(
        source: Source, at: int, kind: str, variable: str, low: Expr, high: Expr,
        step: tuple[Expr, bool], body: Any,
    ) -> object:  # fmt: skip
        _check_barriers(source, at, kind)
        return build.loop(variable, low, high, body, *step, source.span(at))

    statement = pp.Forward()
    statements = Nested("blocks", pp.ZeroOrMore(statement))
    block = several(mark("{") - statements - mark("}", "a statement or '}'"))

    conditional = pp.Forward()
    chained = several(Nested("blocks", conditional))
    otherwise = keyword("else") - Choice("'{' or 'if'", {r"\{": block, word("if"): chained})
    conditional <<= rule(keyword("if") - expression - block - optional(otherwise, ()), branch)

    step = rule(keyword("step") - optional(pp.Literal("*")) - here() - expression, _step)
    counted = (
        token(word("for[US]?"), "'for'") - name() - pp.Suppress(token(f"∈|{word('in')}", "'in'"))
        - expression - mark("..") - expression - optional(step, (Num(1), False)) - block
    )  # fmt: skip

    statement <<= Choice(
        "a statement",
        {
            ";": mark(";"),
            word("skip"): keyword("skip") - end(),
            word("if"): conditional,
            word("for[US]?"): rule(counted, loop),
            **own(block),
        },
    )
    return pp.ZeroOrMore(statement)


def _step(source: Source, _: int, star: str | None, at: int, step: Expr) -> tuple[Expr, bool]:
    check_step(source, at, step, star is not None)
    return step, star is not None


def _check_barriers(source: Source, at: int, kind: str) -> None:
    """The loop has just been read, so any barrier after its start is in its body."""
    if kind == "forU" and source.last_barrier > at:
        raise source.error(
            source.last_barrier,
            f"`sync` cannot stand in the `forU` of line {source.span(at).line}",
            "a loop with a barrier is `forS` or `for`",
        )
    if kind == "forS" and source.last_barrier < at:
        raise source.error(
            at, "this `forS` holds no `sync`", "a loop with no barrier is `forU` or `for`"
        )
