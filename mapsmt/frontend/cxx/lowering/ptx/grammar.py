"""The parser of inline PTX. Operands are numbered `$0`, as clang gives them, or `%0`."""

from __future__ import annotations

import functools
import re
from dataclasses import dataclass
from typing import TypeAlias

import pyparsing as pp

from mapsmt.core.expressions import Expr, Num, Unary, Var
from mapsmt.frontend.cxx.syntax.arithmetic import exact, negation
from mapsmt.frontend.cxx.syntax.types import UnsupportedError


@dataclass(frozen=True, slots=True)
class Bracketed:
    """`[address]`, or a tensor's `[map, {x, y}]`."""

    parts: tuple[Operand, ...]


Operand: TypeAlias = "Expr | Bracketed | tuple[Operand, ...]"
"""A name is a variable, with its `%` and any `.x` after it. `{a, b}` and `a|b` are tuples."""


@dataclass(frozen=True, slots=True)
class Instruction:
    words: tuple[str, ...]
    """The opcode and its modifiers."""
    operands: tuple[Operand, ...]
    guard: Expr | None = None

    def __str__(self) -> str:
        return ".".join(self.words)


@dataclass(frozen=True, slots=True)
class Label:
    name: str


@dataclass(frozen=True, slots=True)
class Declaration:
    type: str
    lanes: int
    """Those of a vector, or else 0."""
    names: tuple[tuple[str, int | None], ...]
    """`r<4>` has a count, and declares `r0` to `r3`."""


@dataclass(frozen=True, slots=True)
class Brace:
    opens: bool


Item: TypeAlias = Instruction | Label | Declaration | Brace
_NAME = r"[%$]*[A-Za-z_][\w$]*"


def _name(text: str) -> str:
    """Clang and `syntax/respelling.py` spell a leading `%` in several ways."""
    return re.sub(r"^[%$]+", "%", text)


def _number(text: str) -> Num:
    if text[:2].lower() in ("0f", "0d"):  # the bits of a float
        return Num(int(text[2:], 16))
    digits = text.rstrip("uU")
    return Num(int(digits, 8 if re.fullmatch(r"0\d+", digits) else 0))


def _chain(tokens: pp.ParseResults) -> Expr:
    value: Expr = tokens[0]
    for operator, operand in zip(tokens[1::2], tokens[2::2], strict=True):
        value = exact(operator, value, operand)
    return value


def _declared(tokens: pp.ParseResults) -> Declaration:
    vector, of, *given = tokens
    names = tuple((_name(name), int(count[0], 0) if count else None) for name, *count in given)
    return Declaration(of[1:], int(vector[2:] or 0), names)


def _expression() -> pp.ParserElement:
    expression, factor = pp.Forward(), pp.Forward()
    decimal = pp.Regex(r"\d+\.\d*(?:[eE][-+]?\d+)?").set_parse_action(lambda: Var("?"))
    integer = pp.Regex(r"0[xXfFdD][\da-fA-F]+U?|0[bB][01]+U?|0[0-7]*U?(?!\d)|[1-9]\d*U?")
    argument = pp.Regex(r"[%$]\d+(?:\.\w+)?").set_parse_action(lambda t: Var(t[0][1:]))
    register = pp.Regex(rf"{_NAME}(?:\.\w+)?").set_parse_action(lambda t: Var(_name(t[0])))
    factor <<= (
        decimal
        | integer.set_parse_action(lambda t: _number(t[0]))
        | argument
        | register
        | pp.Suppress("(") + expression + pp.Suppress(")")
        | (pp.Suppress("-") + factor).set_parse_action(lambda t: exact("-", Num(0), t[0]))
        | (pp.Suppress("!") + factor).set_parse_action(lambda t: negation(t[0]))
        | (pp.Suppress("~") + factor).set_parse_action(lambda t: Unary("~", t[0]))
    )
    level: pp.ParserElement = factor
    for operators in ("* /", "+ -", "<< >>"):
        level = (level + pp.ZeroOrMore(pp.one_of(operators) + level)).set_parse_action(_chain)
    expression <<= level
    return expression


@functools.cache
def _grammar() -> pp.ParserElement:
    expression, operand = _expression(), pp.Forward()
    operands = pp.DelimitedList(operand)
    pair = pp.DelimitedList(expression, "|")
    operand <<= (
        (pp.Suppress("[") + operands + pp.Suppress("]")).set_parse_action(
            lambda t: Bracketed((*t,))
        )
        | (pp.Suppress("{") + operands + pp.Suppress("}")).set_parse_action(lambda t: [(*t,)])
        | pair.set_parse_action(lambda t: [(*t,)] if len(t) > 1 else t)
    )
    end = pp.Suppress(";") | pp.FollowedBy("}") | pp.StringEnd()
    predicate = pp.Regex(rf"!?\s*(?:{_NAME}|[%$]\d+)").set_parse_action(
        lambda t: expression.parse_string(t[0])[0]
    )
    opcode = pp.Regex(r"[a-z]\w*(?:\.[\w:]+)*").set_parse_action(lambda t: [(*t[0].split("."),)])
    instruction = pp.Opt(pp.Suppress("@") + predicate, None) + opcode + pp.Opt(operands) + end
    count = pp.Suppress("<") + pp.Regex(r"0[xX][\da-fA-F]+|[1-9]\d*") + pp.Suppress(">")
    names = pp.DelimitedList(pp.Group(pp.Regex(_NAME) + pp.Opt(count)))
    vector = pp.Opt(pp.Regex(r"\.v[248]"), "")
    declaration = pp.Suppress(".reg") + vector + pp.Regex(r"\.\w+") + names + end
    label = pp.Regex(_NAME) + pp.Suppress(pp.Regex(":(?!:)"))
    item = (
        pp.Suppress(pp.Literal(";") | pp.Regex(r"\.pragma[^;]*"))
        | pp.one_of("{ }").set_parse_action(lambda t: Brace(t[0] == "{"))
        | declaration.set_parse_action(_declared)
        | label.set_parse_action(lambda t: Label(_name(t[0])))
        | instruction.set_parse_action(lambda t: Instruction(t[1], (*t[2:],), t[0]))
    )
    return pp.ZeroOrMore(item)


@functools.lru_cache(maxsize=4096)
def parse(template: str) -> tuple[Item, ...]:
    code = re.sub(r"//[^\n]*|/\*.*?\*/|\$\{:uid\}", "", template, flags=re.DOTALL)
    for clangs, own in (("$$", "%"), ("$(", "{"), ("$)", "}"), ("$|", "|")):
        code = code.replace(clangs, own)
    try:
        return tuple(_grammar().parse_string(code, parse_all=True))
    except pp.ParseBaseException as error:
        text = " ".join(code.expandtabs()[error.loc :].partition(";")[0].split())[:60]
        raise UnsupportedError(f"inline assembly that cannot be read: `{text}`") from None
