"""The pyparsing elements that the three grammars are made of.

No grammar backtracks: the next token picks the rule, and a rule that has begun must end. So parsing
takes linear time, an action runs once, and an error stands where the text went wrong.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import Any, cast

import pyparsing as pp

from mapsmt.core.errors import InputError
from mapsmt.core.limits import MAX_NESTING, allow_deep_recursion
from mapsmt.core.span import Span
from mapsmt.frontend.text import spelling
from mapsmt.frontend.text.source import Source

Element = pp.ParserElement
_WORD = re.compile(r"\w{1,40}|\.\.|[:<>=!]=|&&|\|\||.", re.DOTALL)


class Choice(pp.Token):
    """Runs the rule of the first pattern that matches here, without trying the rest in turn."""

    def __init__(self, name: str, rules: Mapping[str, Element]) -> None:
        super().__init__()
        self._lookahead = re.compile("|".join(f"({pattern})" for pattern in rules))
        self._rules = [rule.streamline() for rule in rules.values()]
        self.mayIndexError = False
        self.set_name(name)

    def parseImpl(self, instring: str, loc: int, do_actions: bool = True) -> tuple[int, Any]:
        match = self._lookahead.match(instring, loc)
        if match is None or match.lastindex is None:
            raise pp.ParseException(instring, loc, self.errmsg, self)
        return self._rules[match.lastindex - 1]._parse(instring, loc, do_actions, False)


class Nested(pp.ParseElementEnhance):
    """Counts how deep `inner` stands in its own kind, and stops at the limit."""

    def __init__(self, kind: str, inner: Element) -> None:
        super().__init__(inner)
        self._kind = kind

    def parseImpl(self, instring: str, loc: int, do_actions: bool = True) -> tuple[int, Any]:
        source = cast(Source, instring)
        if source.depths[self._kind] >= MAX_NESTING:
            message = f"{self._kind} are nested too deep: the nesting limit is {MAX_NESTING}"
            raise source.error(loc, message)
        source.depths[self._kind] += 1
        try:
            return self.expr._parse(instring, loc, do_actions, False)
        finally:
            source.depths[self._kind] -= 1


def rule(element: Element, build: Callable[..., object]) -> Element:
    """Replace what `element` matches by `build(source, offset, *tokens)`; `[]` is nothing."""
    return element.add_parse_action(lambda source, at, tokens: build(source, at, *tokens))


def token(pattern: str, name: str) -> Element:
    return pp.Regex(pattern).set_name(name)


def mark(text: str, name: str = "") -> Element:
    """Punctuation, which leaves no token."""
    return pp.Suppress(pp.Literal(text).set_name(name or f"'{text}'"))


def word(text: str) -> str:
    """The pattern of a keyword."""
    return rf"{text}(?!\w|\.\w)"


def keyword(text: str) -> Element:
    return pp.Suppress(token(word(text), f"'{text}'"))


def name(what: str = "a name") -> Element:
    pattern = f"(?!{word('(?:true|false)')}){spelling.NAME}"
    return rule(token(pattern, what), lambda _, __, text: [spelling.unquote(text)])


def string() -> Element:
    return rule(token(spelling.STRING, "a string"), lambda _, __, text: [spelling.unquote(text)])


def here() -> Element:
    """The offset of the next token."""
    return rule(pp.Empty(), lambda _, at: [at])


def optional(element: Element, default: object = None) -> Element:
    """Always one token, so that an action can take its arguments by position."""
    return pp.Opt(element, default=default)


def several(element: Element) -> Element:
    """What `element` matches, as one tuple."""
    return rule(element, lambda _, __, *tokens: tokens)


def listed(element: Element) -> Element:
    """One or more, with commas between them."""
    return element + pp.ZeroOrMore(mark(",") - element)


def whole(element: Element, expected: str) -> Element:
    return (element + pp.Suppress(token(r"\Z", expected))).parse_with_tabs()


def run(grammar: Element, source: Source) -> list[Any]:
    """Parse `source`, or raise an `InputError` that says what was expected where."""
    allow_deep_recursion()
    if not source.strip():
        raise InputError("the text is empty, but for any comments", Span(source.file))
    try:
        return list(grammar.parse_string(source))
    except pp.ParseBaseException as error:
        rest = source[error.loc :].lstrip()
        found = _WORD.match(rest)
        at = len(source) - len(rest) if found else len(source.rstrip())
        what = repr(found.group()) if found else "the end of the text"
        expected = error.msg.removeprefix("Expected ")
    # Raised out here: Dask has an error's context pickled with it, and that holds the grammar.
    raise source.error(at, f"expected {expected}, found {what}")
