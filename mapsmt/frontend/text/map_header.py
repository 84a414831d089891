"""The declarations that may open a .map file, and the signature that they make."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal, NamedTuple

import pyparsing as pp

from mapsmt.core.expressions import Expr
from mapsmt.core.signature import Array, Assumption, Axis, Signature, Space, Variable
from mapsmt.frontend.text import spelling
from mapsmt.frontend.text.expression_grammar import int_type, integer
from mapsmt.frontend.text.grammar import (
    Choice,
    Element,
    here,
    keyword,
    listed,
    mark,
    name,
    optional,
    rule,
    several,
    string,
    token,
    word,
)
from mapsmt.frontend.text.source import Source

KEYWORDS = word("(?:param|local|threads|blocks|global|shared|image|private|require|note|show)")
_FLOATS: Mapping[str, Literal[32, 64]] = {"f32": 32, "f64": 64}


class Declaration(NamedTuple):
    """Entries for one field of the signature."""

    field: str
    entries: tuple[Any, ...]
    offset: int


def declaration(expression: Element) -> Element:
    def entries(field: str, start: Element, items: Element) -> Element:
        whole = start - items - mark(";")
        return rule(whole, lambda _, at, *found: Declaration(field, found, at))

    def flag(text: str) -> Element:
        return optional(token(word(text), f"'{text}'"))

    kind = mark(":") - token(word(f"(?:{spelling.TYPE}|f32|f64)"), "a type, such as i32")
    bounds = keyword("in") - optional(integer()) - mark("..") - optional(mark("=") - integer())
    fixed = rule(mark("=") - integer(), lambda _, __, value: (value, value))
    variables = listed(rule(name() + optional(kind) + optional(several(bounds) | fixed), _variable))
    axes = pp.Opt(listed(rule(name() - mark("<") - name(), lambda _, __, *pair: Axis(*pair))))
    shape = several(keyword("shape") - pp.OneOrMore(mark("[") - integer() - mark("]")))
    array = (
        token(r"\w+", "a space") - name() - optional(keyword("element") - integer(), 1)
        - optional(shape, ()) - optional(keyword("label") - string(), "") - flag("nullable")
        - optional(keyword("contents") - token('"(?:[0-9a-f]{2})*"', "bytes in hexadecimal"))
    )  # fmt: skip
    required = (
        rule(keyword("require"), _begin_pair) - here() - expression - here()
        - optional(keyword("as") - string())
    )  # fmt: skip
    spaces = f"(?:{'|'.join(space.value for space in Space)})"
    return Choice(
        "a declaration",
        {
            word("param"): entries("parameters", keyword("param"), variables),
            word("local"): entries("locals", keyword("local"), variables),
            word("threads"): entries("threads", keyword("threads"), axes),
            word("blocks"): entries("blocks", keyword("blocks"), axes),
            word(spaces): entries("arrays", pp.Empty(), rule(array, _array)),
            word("require"): entries("assumptions", pp.Empty(), rule(required, _assumption)),
            word("note"): entries("notes", keyword("note"), string()),
            word("show"): entries("shown", keyword("show"), listed(name())),
        },
    )


def signature(source: Source, declarations: list[Declaration]) -> Signature:
    """The size of an axis is a parameter from 1 up, unless it is declared."""
    fields: dict[str, Any] = {"parameters": ()}
    taken: set[tuple[bool, str]] = set()
    for field, entries, at in declarations:
        fields[field] = fields.get(field, ()) + entries
        for entry in entries:
            if isinstance(entry, Variable | Axis | Array):
                label = entry.index if isinstance(entry, Axis) else entry.name
                if (key := (isinstance(entry, Array), label)) in taken:
                    raise source.error(at, f"`{label}` is declared twice")
                taken.add(key)
    result = Signature(**fields)
    first = declarations[0].offset if declarations else 0
    if "threads" not in fields and (False, "tid") in taken:
        raise source.error(first, "`tid` is the thread, unless `threads` names another")
    parameters = {variable.name: variable for variable in result.parameters}
    for axis in (*result.threads, *result.blocks):
        if axis.size not in parameters and (False, axis.size) in taken:
            raise source.error(first, f"the size `{axis.size}` of an axis must be a parameter")
        parameters.setdefault(axis.size, Variable(axis.size, 1))
    return replace(result, parameters=tuple(parameters.values()))


def _variable(
    source: Source, at: int, label: str, kind: str | None, bounds: tuple[int | None, ...] | None
) -> Variable:
    low, high = bounds or (0, None)
    if kind and not bounds:
        values = int_type(kind.replace("f", "u"))
        low, high = values.low, values.high
    if low is not None and high is not None and low > high:
        raise source.error(at, f"the range of `{label}` is empty")
    return Variable(label, low, high, _FLOATS.get(kind or ""))


def _array(
    source: Source, at: int, space: str, array: str, element: int, shape: tuple[int, ...],
    label: str, nullable: str | None, contents: str | None,
) -> Array:  # fmt: skip
    if element < 1 or min(shape, default=0) < 0:
        raise source.error(at, f"the sizes of `{array}` must be positive")
    table = None if contents is None else bytes.fromhex(contents.strip('"'))
    return Array(array, Space(space), element, shape, label, nullable is not None, table)


def _begin_pair(source: Source, _: int) -> list[object]:
    source.paired = True
    return []


def _assumption(
    source: Source, at: int, start: int, condition: Expr, stop: int, text: str | None
) -> Assumption:
    source.paired = False
    return Assumption(condition, text or source.words(start, stop), source.span(at))
