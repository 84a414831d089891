"""The parser of .map: the paper's protocols, and all else that inference can put in one."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cache

import pyparsing as pp

from mapsmt.core import protocol as p
from mapsmt.core.expressions import Address, Expr, Num, Unknown
from mapsmt.core.signals import Operation, Ordering, Queue
from mapsmt.core.signature import SHAREABLE, WARP_SIZE, Scope, Space
from mapsmt.frontend.text import map_header
from mapsmt.frontend.text.control_grammar import (
    COMMENTS,
    Constructors,
    end,
    scope_follows,
    sequence,
)
from mapsmt.frontend.text.expression_grammar import (
    arguments,
    expression_grammar,
    indices,
    int_type,
    integer,
)
from mapsmt.frontend.text.grammar import (
    Choice,
    Element,
    here,
    keyword,
    mark,
    name,
    optional,
    rule,
    run,
    several,
    string,
    token,
    whole,
    word,
)
from mapsmt.frontend.text.scoping import close
from mapsmt.frontend.text.source import Source
from mapsmt.frontend.text.spelling import NAME, ORDERINGS, TYPE

_MODES = {"rd": p.Mode.READ, "wr": p.Mode.WRITE, "atomic": p.Mode.ATOMIC}
_SCOPES = word(f"(?:{'|'.join(scope.value for scope in Scope)})")
_NO_FLAG = (None, None, None, None, "relaxed", None)
_ABBREVIATION = r"\$\w+"
_ABBREVIATES = r"let\s*\$"


def parse(text: str, file: str, title: str) -> p.Protocol:
    source = Source(text, file, COMMENTS)
    items = run(_grammar(), source)
    declarations = [item for item in items if isinstance(item, map_header.Declaration)]
    signature = map_header.signature(source, declarations)
    start = source.span(len(source) - len(source.lstrip()))
    return close(p.Protocol(tuple(items[len(declarations) :]), signature, title, start))


@cache
def _grammar() -> Element:
    expression = expression_grammar(_operands)
    abbreviation = rule(
        keyword("let") - token(_ABBREVIATION, "a name") - mark("=") - expression - scope_follows(),
        _abbreviate,
    )
    declarations = {
        map_header.KEYWORDS: map_header.declaration(expression),
        _ABBREVIATES: abbreviation,
    }
    body = sequence(
        expression,
        Constructors(p.If, p.For),
        lambda block: {_ABBREVIATES: abbreviation, **_statements(expression, block)},
    )
    return whole(pp.ZeroOrMore(Choice("a declaration", declarations)) + body, "a statement")


def _operands(expression: Element) -> Mapping[str, Element]:
    # No space may come before the type, which tells it from the `:` of a conditional.
    kind = token(f":{word(TYPE)}", "a type").leave_whitespace()
    unknown = mark("?") - name() - optional(kind) - optional(arguments(expression), ())
    return {
        r"\?": rule(unknown, _unknown),
        "&": rule(mark("&") - name("an array"), lambda _, __, array: Address(array)),
        _ABBREVIATION: rule(token(_ABBREVIATION, "a name"), _expand),
    }


def _statements(expression: Element, block: Element) -> Mapping[str, Element]:
    def clause(text: str, value: Element, default: object = None) -> Element:
        return optional(keyword(text) - value, default)

    def switch(text: str) -> Element:
        return optional(token(word(text), f"'{text}'"))

    scope = token(_SCOPES, "'thread', 'warp', 'block', 'cluster' or 'grid'")
    scalar = r"\[\s*\]"
    place = Choice(
        "'['", {scalar: several(pp.Suppress(token(scalar, "'[]'"))), r"\[": indices(expression)}
    )
    queue = rule(
        optional(token(word("bulk"), "'bulk'"), "plain"), lambda _, __, text: [Queue(text)]
    )
    flight = several(keyword("async") - queue - clause("on", expression))
    operations = word(f"(?:{'|'.join(operation.value for operation in Operation)})")
    orders = token(word(f"(?:{'|'.join(ORDERINGS)})"), "an order")
    flag = several(
        clause("found", expression) + clause("left", expression) + clause("start", expression)
        + clause("expected", expression) + optional(orders, "relaxed") + switch("own_space")
    )  # fmt: skip
    details = (
        clause("size", expression, Num(1)) + clause("value", expression)
        + clause("scope", scope, "grid") + switch("readonly") + clause("after", string())
        + optional(flight, (None, None)) + flag + switch("volatile") + end()
    )  # fmt: skip
    has_details = word(
        f"(?:size|value|scope|readonly|after|async|found|left|start|expected|volatile"
        f"|{'|'.join(ORDERINGS)})"
    )
    modes = word(f"(?:{'|'.join(_MODES)})")
    array = Choice("an array", {NAME: name(), "": rule(pp.Empty(), lambda *_: p.DEFAULT_ARRAY)})
    access = token(modes, "an access") - array - place
    space = token(word("(?:shared|global|image)"), "'shared', 'global' or 'image'")
    excepted = pp.And([clause("except", space)] * len(SHAREABLE))
    barrier = (
        keyword("sync") - optional(scope, "block") - clause("width", integer(), WARP_SIZE)
        - clause("mask", expression) - switch("aligned") - excepted - end()
    )  # fmt: skip
    assumption = (
        keyword("assume") - here() - expression - here() - clause("about", name())
        - clause("as", string()) - end()
    )  # fmt: skip
    return {
        modes: rule(access - Choice("';'", {has_details: details, "": end()}), _access),
        word("sync"): rule(barrier, _sync),
        word("fence"): rule(
            keyword("fence") - optional(scope, "grid") - optional(orders, "acq_rel") - excepted
            - end(),
            _fence,
        ),
        word("commit"): rule(
            keyword("commit") - queue - end(),
            lambda source, at, which: p.Commit(which, source.span(at)),
        ),
        word("await"): rule(
            keyword("await") - queue - switch("reads") - expression - end(),
            lambda source, at, which, reads, n: p.Await(n, which, bool(reads), source.span(at)),
        ),
        operations: rule(
            token(operations, "an operation") - arguments(expression) - end(), _signal
        ),
        word("let"): rule(
            keyword("let") - name() - mark("=") - expression - scope_follows(),
            lambda source, at, label, value: p.Let(label, value, source.span(at)),
        ),
        word("assume"): rule(assumption, _assume),
        word("while"): rule(
            keyword("while") - name("a name for the turn") - expression
            - clause("limit", integer()) - clause("last", expression) - block,
            _while,
        ),
        word("return"): rule(
            keyword("return") - end(), lambda source, at: p.Return(source.span(at))
        ),
        word("unmodelled"): rule(
            keyword("unmodelled") - string() - end(),
            lambda source, at, reason: p.Unmodelled(reason, source.span(at)),
        ),
        map_header.KEYWORDS: rule(pp.Empty(), _refuse_declaration),
    }  # fmt: skip


def _access(
    source: Source, at: int, mode: str, array: str, index: tuple[Expr, ...],
    size: Expr = Num(1), value: Expr | None = None, scope: str = "grid",
    readonly: str | None = None, after: str | None = None,
    flight: tuple[Queue | None, Expr | None] = (None, None),
    flag: tuple[Expr | None, Expr | None, Expr | None, Expr | None, str, str | None] = _NO_FLAG,
    volatile: str | None = None,
) -> p.Access:  # fmt: skip
    source.check_rank(at, array, len(index))
    span = source.span(at)
    lock = None if after is None else p.Origin(after, span)
    queue, barrier = flight
    if queue is not None and (mode == "atomic" or value is not None):
        raise source.error(at, "an `async` access is `rd` or `wr`, and has no `value`")
    found, left, start, expected, order, own_space = flag
    ordering = ORDERINGS[order] | Ordering.OWN_SPACE if own_space else ORDERINGS[order]
    if mode != "atomic" and (found or start or expected or ordering or (left and mode == "rd")):
        raise source.error(
            at, "only an atomic has `found`, `start` or an order, and no read `left`"
        )
    return p.Access(
        _MODES[mode], array, index, size, value, Scope(scope), not readonly, span, ordered_by=lock,
        queue=queue if barrier is None else Queue.BARRIER, barrier=barrier,
        found=found, left=left, start=start, ordering=ordering, volatile=bool(volatile),
        expected=expected,
    )  # fmt: skip


def _signal(source: Source, at: int, text: str, given: tuple[Expr, ...]) -> p.Signal:
    operation = Operation(text)
    if len(given) != 1 + operation.has_amount:
        wanted = "a barrier and a number" if operation.has_amount else "a barrier alone"
        raise source.error(at, f"`{text}` takes {wanted}")
    return p.Signal(operation, given[0], (*given, Num(0))[1], source.span(at))


def _spaces(words: Iterable[str | None]) -> tuple[Space, ...]:
    return tuple(map(Space, dict.fromkeys(filter(None, words))))


def _fence(source: Source, at: int, scope: str, order: str, *spaces: str | None) -> p.Fence:
    return p.Fence(Scope(scope), ORDERINGS[order], source.span(at), _spaces(spaces))


def _sync(
    source: Source, at: int, scope: str, width: int, mask: Expr | None, aligned: str | None,
    *spaces: str | None,
) -> p.Sync:  # fmt: skip
    if width < 1:
        raise source.error(at, "a barrier's width must be 1 or more")
    source.last_barrier = at
    unordered = _spaces(spaces)
    if unordered and Scope(scope) is Scope.GRID:
        raise source.error(at, "a barrier of the grid orders all memory")
    return p.Sync(Scope(scope), width, mask, source.span(at), (), unordered, bool(aligned))


def _assume(
    source: Source, at: int, start: int, condition: Expr, stop: int, about: str | None,
    text: str | None,
) -> p.Assume:  # fmt: skip
    return p.Assume(condition, about, text or source.words(start, stop), source.span(at))


def _while(
    source: Source, at: int, variable: str, condition: Expr, limit: int | None,
    last: Expr | None, body: p.Body,
) -> p.While:  # fmt: skip
    if limit is not None and limit < 0:
        raise source.error(at, "a loop's limit must be 0 or more")
    return p.While(variable, condition, body, limit, source.span(at), last)


def _unknown(
    source: Source, at: int, label: str, kind: str | None, given: tuple[Expr, ...]
) -> Expr:
    return source.node(at, Unknown(label, given, int_type(kind[1:]) if kind else None))


def _abbreviate(source: Source, at: int, label: str, value: Expr) -> list[object]:
    if label in source.abbreviations:
        raise source.error(at, f"`{label}` is defined twice")
    source.abbreviations[label] = value
    return []


def _expand(source: Source, at: int, label: str) -> Expr:
    if label not in source.abbreviations:
        raise source.error(at, f"`{label}` is not defined", f"put `let {label} = ... in` before it")
    return source.abbreviations[label]


def _refuse_declaration(source: Source, at: int) -> None:
    raise source.error(
        at, "expected a statement, found a declaration", "declarations come before all statements"
    )
