"""The strings that the statements of C or C++ code put together. Nothing is preprocessed."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import takewhile
from typing import Literal, NamedTuple

HOLE = "\0"
"""Stands for a part of a string that is computed."""
KERNEL = re.compile(
    r"\b(?:__)?kernel\s+(?:__attribute__\s*\(\([^;{}]*?\)\)\s*)*void\s+(\w+|\0|%\w)\s*\("
)
NEAR_A_KERNEL = re.compile(r'kernel(?:[\s"]|\\[nt\n])+(?:void|__attr)')
"""A source without this holds none."""
_COMMENT = r"//(?:\\\n|[^\n])*|/\*.*?\*/"
_TOKEN = re.compile(
    rf"""(?P<comment>{_COMMENT})|(?<![0-9A-Fa-f])'(?:\\.|[^'\\\n])*'
      | (?:u8)?R"(?P<mark>[^\s()\\]*)\((?P<raw>.*?)\)(?P=mark)" | "(?P<quoted>(?:\\.|[^"\\\n])*)"
      | ^[ \t]*\#[ \t]*include[ \t]*["<](?P<include>[^">\n]*)[">]
      | ^[ \t]*(?P<condition>\#[ \t]*(?:if|el|endif)(?:\\\n|[^\n])*)
      | (?P<end>;|(?<=\))\s*(?:const\s*)?\{{|^(?=[ \t]*\#))|\b(?P<call>\w+)\s*\( | [()]""",
    re.DOTALL | re.VERBOSE | re.MULTILINE,
)
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)
_GLUE = re.compile(r"(?:[\s+()\\]|<<|(?:std::)?string\b|\.\s*(?:append|c_str)\b)*")
_TARGET = re.compile(r"(\w+)\s*(?:\[[^\]]*\]\s*)?(?:\+?=|<<|\.\s*append\b|[({]\s*$)")
_FUNCTION = re.compile(r"(\w+)\s*\([^()]*\)$")


class Piece(NamedTuple):
    kind: Literal["raw", "quoted", "stringified", "include", "condition", "code"]
    start: int
    text: str

    @property
    def is_literal(self) -> bool:
        return self.kind in ("raw", "quoted", "stringified")

    def characters(self) -> Iterator[tuple[int, str]]:
        """Of a literal, each with its offset in the source."""
        at = 0
        for escape in _ESCAPE.finditer(self.text) if self.kind == "quoted" else ():
            yield from enumerate(self.text[at : escape.start()], self.start + at)
            if escape[1] != "\n":
                meant = {"n": "\n", "t": " ", "r": " ", "0": " "}.get(escape[1], escape[1])
                yield self.start + escape.start(), meant
            at = escape.end()
        yield from enumerate(self.text[at:], self.start + at)


@dataclass
class Statement:
    """Or several in a row that append to one string."""

    pieces: list[Piece] = field(default_factory=list)
    name: str = ""
    """Of the variable that gets the string, or the function that returns it."""

    @cached_property
    def characters(self) -> list[tuple[int, str]]:
        """From its first literal to its last, or to the end of a directive that the last opens."""
        literals = [number for number, piece in enumerate(self.pieces) if piece.is_literal]
        found: list[tuple[int, str]] = []
        for piece in self.pieces[literals[0] : literals[-1] + 1] if literals else ():
            if piece.kind == "condition":
                text = re.sub(_COMMENT, "", piece.text)
                found += [(piece.start, "\n"), *enumerate(text, piece.start), (piece.start, "\n")]
            elif piece.is_literal:
                # The tokens of a macro's argument come out on one line, with no directive in it.
                found += [(piece.start, "\n")] * (piece.kind == "stringified")
                found += piece.characters()
            elif re.fullmatch(r"[\s<]*(std::)?endl[\s<]*", piece.text):
                found.append((piece.start, "\n"))
            elif not (_GLUE.fullmatch(piece.text) or piece.text.strip() == ","):
                found.append((piece.start, HOLE))
        is_open = re.search(r"(?m)^#[^\n]*\Z", "".join(character for _, character in found[-200:]))
        for piece in self.pieces[literals[-1] + 1 :][:1] if is_open else ():
            found += [(piece.start, HOLE)] * bool(
                re.match(r"\s*(\+|<<(?![\s\w:]*endl))", piece.text)
            )
        return found

    @cached_property
    def text(self) -> str:
        return "".join(character for _, character in self.characters)

    @property
    def has_kernel(self) -> bool:
        """Metal spells its kernels alike, and marks their parameters with `[[`."""
        is_near = any("kernel" in piece.text for piece in self.pieces if piece.is_literal)
        return is_near and "[[" not in self.text and bool(KERNEL.search(self.text))


@lru_cache(maxsize=16)
def statements(source: str) -> list[Statement]:
    found: list[Statement] = []
    function, appended = "", ""
    for whole in _split(source):
        start = len(list(takewhile(lambda piece: piece.kind in ("code", "condition"), whole)))
        pieces = whole[max((n for n in range(start) if whole[n].kind == "code"), default=0) :]
        pieces = whole if start == len(whole) else pieces
        head = pieces[0].text.rpartition("}")[2] if pieces[0].kind == "code" else ""
        target = _TARGET.search(head)
        name = function if re.search(r"\breturn\b", head) else target[1] if target else ""
        has_literal = any(piece.is_literal for piece in pieces)
        appends = rf"\s*{name}\s*(?:\+=|<<|\.\s*append\b)"
        goes_on = re.match(appends, whole[0].text) if pieces == whole else None
        if has_literal and name and name == appended and goes_on:
            found[-1].pieces += [
                pieces[0]._replace(text=whole[0].text[goes_on.end() :]),
                *pieces[1:],
            ]
        else:
            found.append(Statement(pieces, name))
        appended = name * (has_literal and not re.search(r"\b(if|else|for|while|case)\b", head))
        opened = pieces[-1].kind == "code" and _FUNCTION.search(pieces[-1].text[-400:])
        function = opened[1] if opened and opened[1] not in ("if", "for", "while") else function
    return found


def _split(source: str) -> Iterator[list[Piece]]:
    makers = _stringifying(source)
    pieces, code, at, depth, opened = list[Piece](), "", 0, 0, 0
    for token in _TOKEN.finditer(source):
        kind = token.lastgroup
        piece: Piece | None = None
        if depth:
            depth += (token[0][-1:] == "(" and kind != "comment") - (token[0] == ")")
            if depth:
                continue
            piece, at = Piece("stringified", opened, source[opened : token.start()]), token.start()
        elif (
            kind == "call" and token[kind] in makers and "define" not in source[at : token.start()]
        ):
            depth, opened = 1, token.end()
        elif kind in ("raw", "quoted", "include", "condition"):
            piece = Piece(kind, token.start(kind), token[kind])  # type: ignore[arg-type]
        elif kind not in ("comment", "end"):
            continue
        code += source[at : token.start()]
        if kind != "comment":
            pieces += [Piece("code", at, code)] * bool(code.strip()) + [piece] * bool(piece)  # type: ignore[list-item]
            code = ""
        at = token.end()
        if kind == "end" and pieces:
            yield pieces
            pieces = []
    yield from [pieces] * bool(pieces)


def _stringifying(source: str) -> set[str]:
    """The macros that have a kernel among their arguments, and so must make strings of them."""
    found, calls = set(), list[str]()
    heads = [head.start() for head in re.finditer(r"\b(?:__)?kernel\s+(?:void\b|__attr)", source)]
    for token in _TOKEN.finditer(source) if heads else ():
        while heads and heads[0] < token.end():
            found.update(calls[:1] * (heads.pop(0) < token.start()))
        if token.lastgroup == "call" or token[0] == "(":
            calls.append(token["call"] or "")
        elif token[0] == ")":
            del calls[-1:]
    return found - {""}
