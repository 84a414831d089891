"""The parser of .proto, the protocol language of Faial (2021).

That language has no thread of its own: threads differ in their `local` constants, as far as `where`
says so. The signature therefore gets a hidden axis, and two threads exist with no `distinct`.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

import pyparsing as pp

from mapsmt.core import protocol as p
from mapsmt.core.expressions import TRUE, Binary, Expr, Num, Var
from mapsmt.core.signature import Array, Assumption, Axis, Signature, Variable
from mapsmt.frontend.text import spelling
from mapsmt.frontend.text.expression_grammar import (
    check_paired,
    check_step,
    expression_grammar,
    indices,
)
from mapsmt.frontend.text.expression_printer import print_expression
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
    run,
    several,
    token,
    whole,
    word,
)
from mapsmt.frontend.text.precedence import Operator, chain
from mapsmt.frontend.text.scoping import close, conjuncts
from mapsmt.frontend.text.source import Source

_COMMENTS = re.compile(
    rf"{spelling.QUOTED_NAME}|(?P<comment>#\|(?s:.*?)\|#|(?://|#(?!\|))[^\n]*)|#\|(?s:.*)"
)
_MODES = {"ro": p.Mode.READ, "rw": p.Mode.WRITE}
_THREADS = ("threadIdx.x", "threadIdx.y", "threadIdx.z")
_BLOCKS = ("blockIdx.x", "blockIdx.y", "blockIdx.z")


class _Declared(NamedTuple):
    kind: str
    name: str
    offset: int


def parse(text: str, file: str, title: str) -> p.Protocol:
    source = Source(text, file, _COMMENTS)
    if (opening := source.find("#|")) >= 0:
        raise source.error(opening, "expected '|#': this comment is never closed")
    header, *body = run(_grammar(), source)
    start = source.span(len(source) - len(source.lstrip()))
    return close(p.Protocol(tuple(body), _signature(source, header), title, start))


def _signature(source: Source, header: tuple[_Declared | Assumption, ...]) -> Signature:
    kinds: dict[str, str] = {}
    arrays: dict[str, Array] = {}
    for kind, label, at in (item for item in header if isinstance(item, _Declared)):
        if kind == "shared":
            arrays[label] = Array(label)
        elif kinds.setdefault(label, kind) != kind:
            raise source.error(at, f"`{label}` is declared both local and global")
    own = [label for label, kind in kinds.items() if kind == "local"]
    common = [label for label, kind in kinds.items() if kind == "global"]

    thread = Axis(_hidden(source, "thread"), _hidden(source, "threads"))
    blocks = tuple(Axis(b, _hidden(source, f"blocks{b[-2:]}")) for b in _BLOCKS if b in own)
    own = [label for label in own if label not in _BLOCKS]
    told_apart = dict.fromkeys(n for names in source.distinct.values() for n in names if n in own)
    sizes = [Variable(axis.size, 1) for axis in (thread, *blocks)]
    return Signature(
        parameters=(*sizes, *map(Variable, common)),
        threads=(thread,),
        blocks=blocks,
        locals=tuple(map(Variable, own)),
        arrays=tuple(arrays.values()),
        assumptions=tuple(item for item in header if isinstance(item, Assumption)),
        shown=tuple(label for label in _THREADS if label in own) or tuple(told_apart),
    )


def _hidden(source: Source, stem: str) -> str:
    label = f"_{stem}"
    while label in source:
        label = f"_{label}"
    return label


@cache
def _grammar() -> Element:
    expression = expression_grammar(_operands, spelling.LOOSE_NOT)
    statement = pp.Forward()
    braced = mark("{") - pp.ZeroOrMore(statement) - mark("}", "a statement or '}'")
    block = several(Nested("blocks", Choice("a statement", {r"\{": braced, "": statement})))
    step = several(mark(";") - here() - name() - token("[+*]", "'+' or '*'") - here() - expression)
    branch = (
        keyword("if") - mark("(") - expression - mark(")") - block
        - optional(keyword("else") - block, ())
    )  # fmt: skip
    loop = (
        keyword("foreach") - mark("(") - name() - keyword("in") - expression - mark("..")
        - expression - optional(step) - mark(")") - block
    )  # fmt: skip
    access = token("r[ow]", "an access") - name("an array") - indices(expression) - mark(";")
    statement <<= Choice(
        "a statement",
        {
            word("r[ow]"): rule(access, _access),
            word("sync"): rule(keyword("sync") - mark(";"), lambda s, at: p.Sync(span=s.span(at))),
            word("if"): rule(
                branch, lambda s, at, c, then, other: p.If(c, then, other, s.span(at))
            ),
            word("foreach"): rule(loop, _loop),
            word("let"): rule(
                keyword("let") - name() - mark("=") - expression - mark(";"),
                lambda source, at, label, value: p.Let(label, value, source.span(at)),
            ),
            ";": mark(";"),
        },
    )
    return whole(several(_header(expression)) + pp.ZeroOrMore(statement), "a statement")


def _header(expression: Element) -> Element:
    def with_commas(item: Element) -> Element:
        return pp.Opt(item + pp.ZeroOrMore(mark(",") + item) + pp.Opt(mark(",")))

    array = rule(name("an array"), lambda _, at, label: _Declared("shared", label, at))
    constant = rule(
        token(word("(?:local|global)"), "'local' or 'global'") - here() - name(),
        lambda _, __, kind, at, label: _Declared(kind, label, at),
    )
    where = rule(rule(keyword("where"), _begin_where) - expression - mark(";"), _where)
    ending = Choice("'local', 'global', 'where' or ';'", {word("where"): where, ";": mark(";")})
    shared = keyword("shared") - with_commas(array) - mark(";", "',' or ';'")
    return pp.ZeroOrMore(shared | keyword("const") - with_commas(constant) - ending)


def _operands(_: Element) -> Mapping[str, Element]:
    names = pp.OneOrMore(mark("[") - name() - mark("]"))
    return {word("distinct"): rule(keyword("distinct") - names, _distinct)}


def _distinct(source: Source, at: int, *names: str) -> Expr:
    check_paired(source, at, "distinct")
    differ = [source.node(at, Binary("!=", Var(f"1@{n}"), Var(f"2@{n}"))) for n in names]
    result = chain(source, Operator("||", spelling.PRECEDENCE["||"], at), differ)
    source.distinct[id(result)] = names
    return result


def _begin_where(source: Source, _: int) -> list[object]:
    source.paired = True
    return []


def _where(source: Source, at: int, condition: Expr) -> list[Assumption]:
    def text(part: Expr) -> str:
        names = source.distinct.get(id(part))
        return "distinct " + "".join(f"[{n}]" for n in names) if names else print_expression(part)

    source.paired = False
    parts = [part for part in conjuncts(condition) if part != TRUE]
    return [Assumption(part, text(part), source.span(at)) for part in parts]


def _access(source: Source, at: int, mode: str, array: str, index: tuple[Expr, ...]) -> p.Access:
    source.check_rank(at, array, len(index))
    return p.Access(_MODES[mode], array, index, span=source.span(at))


def _loop(
    source: Source, at: int, variable: str, low: Expr, high: Expr, update: Any, body: p.Body
) -> p.For:
    named_at, named, operator, step_at, step = update or (at, variable, "+", at, Num(1))
    if named != variable:
        raise source.error(named_at, f"expected the loop's variable `{variable}`, found '{named}'")
    check_step(source, step_at, step, operator == "*")
    return p.For(variable, low, high, body, step, operator == "*", source.span(at))
