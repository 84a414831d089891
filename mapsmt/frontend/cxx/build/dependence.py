"""The macros that the text of a kernel depends on, under any `#if`. Nothing is preprocessed.

A text is cut into declarations and macro definitions. Each leads to all that bear a name which it
mentions, or which a condition around it or inside it mentions. Scopes and overloads are not told
apart, so a kernel may be given more macros than it depends on.
"""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

_NOT_CODE = re.compile(
    r"""//(?:\\\n|[^\n])* | /\*.*?\*/ | R"(\w*)\(.*?\)\1" | "(?:\\.|[^"\\\n])*"
      | (?<![0-9A-Fa-f])'(?:\\.|[^'\\\n])*' | ^[ \t]*\#[ \t]*include[ \t]*["<][^">\n]*[">]""",
    re.DOTALL | re.VERBOSE | re.MULTILINE,
)
_STRUCTURE = re.compile(r"^[ \t]*#[ \t]*(\w*)((?:\\\n|[^\n])*)|[{};]", re.MULTILINE)
_WORD = re.compile(r"\b[A-Za-z_]\w*")
_SCOPE = re.compile(r"\b(?:namespace[\w\s:()]*|extern\s*)$")
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|\{[^{}]*\}|<[^<>(){};]*>")
_DECLARED = re.compile(r"\b([A-Za-z_]\w*)\s*(?:final\s*)?(?:[@=;,]|:(?!:))")
_KEYWORDS = re.compile(
    r"__\w+__|template|const|noexcept|decltype|alignas|requires|static_assert|struct|union|enum"
)
_ENUMERATORS = re.compile(r"\benum\b[\w\s:]*\{([^}]*)")
_CLASS = re.compile(r"\b(?:struct|class|union)\s+(\w+)\s*[:@]")
_OPERANDS = re.compile(r"\boperator\b[^(]*\(([^{;]*?)\)")
_OWNER = re.compile(r"(\w+)\s*::\s*(?:operator\b|~)")
_EVERYWHERE = re.compile(r"(?<!::)\boperator\b|\busing\s+namespace\b")
_DEFINEDNESS = re.compile(r"\bdefined\s*\(?\s*(\w+)")
_TRUTH = re.compile(r"(?:^|&&|\|\|)[\s!(]*([A-Za-z_]\w*)[\s)]*(?=$|&&|\|\|)")
_MARKS = frozenset({"__global__", "__kernel"})
_OF_OPENCL = re.compile(r"^\W*kernel\s+void\b", re.MULTILINE)
_ALWAYS = ""
"""The name of what code can use without naming it, such as an operator."""


@dataclass(eq=False, slots=True)
class _Piece:
    lines: range
    names: set[str]
    words: set[str]
    conditions: set[str]
    is_macro: bool = False
    pastes: bool = False
    classes: frozenset[str] = frozenset()
    operands: frozenset[str] = frozenset()
    """The words among the parameters, if it is an operator."""


@dataclass(slots=True)
class _Outline:
    pieces: list[_Piece] = field(default_factory=list)
    includes: list[tuple[str, set[str]]] = field(default_factory=list)
    """The last name of each header, with the words of the conditions around its `#include`."""
    tested: set[str] = field(default_factory=set)
    truths: set[str] = field(default_factory=set)
    """The names that a condition only compares with zero."""
    numbers: set[str] = field(default_factory=set)
    """Those that a condition computes with."""


class Uses(NamedTuple):
    device: frozenset[str]
    """The names that the kernel leads to."""
    whole: frozenset[str]
    """Also those that the code which launches it leads to."""


def _blank(found: re.Match[str]) -> str:
    return found[0] if found[0].lstrip()[0] == "#" else " " + "\\\n" * found[0].count("\n")


@lru_cache(maxsize=512)
def _outline(text: str) -> _Outline:
    code = _NOT_CODE.sub(_blank, text)
    outline = _Outline()
    groups: list[tuple[set[str], list[bool]]] = []
    """For each open `#if`: the words of its conditions, and the braces that were open at it."""
    braces: list[bool] = []
    """Of each open brace, whether it is a declaration's, and not a namespace's."""
    parts: list[str] = []
    inside: set[str] = set()
    at, line, first = 0, 1, 1
    for token in _STRUCTURE.finditer(code + "\n;"):
        between, at = code[at : token.start()], token.end()
        line += between.count("\n")
        around = {word for words, _ in groups for word in words}
        if between.strip() or token[1] is None:
            first = first if parts else line - between.lstrip().count("\n")
            parts.append(between + (token[0] if token[1] is None else ""))
            inside |= around
        if token[1] is not None:
            _directive(outline, token[1], token[2].replace("\\\n", " "), line, groups, braces)
            inside |= groups[-1][0] if groups and parts else set()
            line += token[0].count("\n")
            continue
        if token[0] == "{":
            braces.append(any(braces) or not _SCOPE.search(between[-200:]))
        elif token[0] == "}":
            del braces[-1:]
            # `struct { ... } name;` and `int a[] = { ... };` go on.
            if re.match(r"[\w\s,*\[\]]*;|\s*[,){]", code[at : at + 200]):
                continue
        if not any(braces) or at > len(code):
            outline.pieces.append(_declaration("".join(parts), range(first, line + 1), inside))
            parts, inside = [], set()
    return outline


def _directive(
    outline: _Outline, kind: str, rest: str, line: int,
    groups: list[tuple[set[str], list[bool]]], braces: list[bool],
) -> None:  # fmt: skip
    words = _WORD.findall(rest)
    around = {word for each, _ in groups for word in each}
    if kind.startswith("if"):
        groups.append((set(), list(braces)))
    if kind.startswith(("if", "el")) and groups:
        groups[-1][0].update(words)
        braces[:] = groups[-1][1]
        outline.tested.update(set(words) - {"defined"})
        if kind in ("if", "elif"):
            rest = _DEFINEDNESS.sub("0", rest).strip()
            outline.truths.update(_TRUTH.findall(rest))
            outline.numbers.update(_WORD.findall(_TRUTH.sub(" ", rest)))
            # As in `(A || B) + 1`, where what looks like a test is an operand.
            if re.search(r"\)\s*(?!&&|\|\|)[^\s)]", rest):
                outline.numbers.update(_WORD.findall(rest))
    elif kind == "endif":
        del groups[-1:]
    elif kind in ("define", "undef") and words:
        head = re.match(r"\s*\w+(\([^)]*\))?", rest)
        body = set(words[1:]).difference(_WORD.findall(head[1] or "" if head else ""), ["defined"])
        piece = _Piece(range(line, line + 1), {words[0]}, body, around, True, "##" in rest)
        outline.pieces.append(piece)
    elif kind == "include":
        outline.includes.append((os.path.basename(rest.strip(' <>"')).lower(), around))
        if not rest.strip().startswith(("<", '"')) or any(braces):
            outline.pieces.append(_Piece(range(0), {_ALWAYS}, set(words), around))


def _declaration(text: str, lines: range, conditions: set[str]) -> _Piece:
    words = set(_WORD.findall(text))
    head, count = text, 1
    while count:
        head, count = _BRACKETS.subn(lambda found: " " if found[0][0] == "<" else "@", head)
    names = {name for name in _DECLARED.findall(head) if not _KEYWORDS.fullmatch(name)}
    for members in _ENUMERATORS.findall(text) if "enum" in head else ():
        names.update(_WORD.findall(members))
    names.update(_OWNER.findall(head))
    # A macro that is called here may declare its arguments.
    for call in re.finditer(r"(?m)^\s*[A-Z][A-Z\d_]+\s*\(([^;{]*)", text.partition("{")[0]):
        names.update(_WORD.findall(call[1].partition(")")[0]))
    piece = _Piece(lines, names, words, conditions, classes=frozenset(_CLASS.findall(head)))
    if _EVERYWHERE.search(head):
        names.add(_ALWAYS)
        piece.operands = frozenset(_WORD.findall("".join(_OPERANDS.findall(text)[:1])))
    return piece


class Dependence:
    """`texts` are a file and all that it may include. `macros` are what follows each `-D`."""

    def __init__(self, texts: Mapping[str, str], macros: Sequence[str]) -> None:
        self._texts, self._macros = texts, macros
        self._uses: dict[_Piece, Uses] = {}

    @cached_property
    def _outlines(self) -> dict[str, _Outline]:
        return {os.path.realpath(path): _outline(text) for path, text in self._texts.items()}

    @cached_property
    def _pieces(self) -> dict[_Piece, set[str]]:
        """Each with all the names that it leads to at once."""
        guards: dict[str, set[str]] = defaultdict(set)
        size = -1
        while size < (size := sum(map(len, guards.values()))):
            for path, outline in self._outlines.items():
                for name, around in outline.includes:
                    guards[name] |= around | guards[os.path.basename(path).lower()]
        found = {
            piece: piece.words | piece.conditions | guards[os.path.basename(path).lower()]
            for path, outline in self._outlines.items()
            for piece in outline.pieces
        }
        for name, *rest in filter(None, map(_WORD.findall, ["assert=NDEBUG", *self._macros])):
            words = set(rest)
            found[_Piece(range(0), {name}, words, set(), is_macro=True)] = words
        return found

    @cached_property
    def _declaring(self) -> dict[str, list[_Piece]]:
        pasting = {name for piece in self._pieces if piece.pastes for name in piece.names}
        classes = {name for piece in self._pieces for name in piece.classes}
        found = defaultdict(list)
        for piece in self._pieces:
            # An operator on a class of the project's is out of reach of code that has none.
            own = piece.operands & classes
            names = (piece.names - {_ALWAYS}) | own if own else piece.names
            # What such a macro declares has a name that the text does not show.
            hides = not piece.is_macro and piece.names & pasting and piece not in self._kernels
            for name in names | ({_ALWAYS} if hides else set()):
                found[name].append(piece)
        return found

    @cached_property
    def _mentioning(self) -> dict[str, list[_Piece]]:
        found = defaultdict(list)
        for piece in self._pieces:
            for word in piece.words:
                found[word].append(piece)
        return found

    @cached_property
    def _kernels(self) -> dict[_Piece, None]:
        is_opencl = any(map(_OF_OPENCL.search, self._texts.values()))
        marks = [*_MARKS, *["kernel"] * is_opencl]
        found: dict[_Piece, None] = {}
        for mark in marks:
            for piece in self._mentioning[mark]:
                if piece.is_macro:
                    marks += piece.names.difference(marks)
                else:
                    found[piece] = None
        return found

    def _led_to(self, names: Iterable[str], follows: Callable[[_Piece], bool]) -> frozenset[str]:
        found = set(names)
        waiting, seen = list(found), set()
        while waiting:
            for piece in self._declaring.get(waiting.pop(), ()):
                if piece not in seen and follows(piece):
                    seen.add(piece)
                    waiting += self._pieces[piece] - found
                    found |= self._pieces[piece]
        return frozenset(found)

    def _of(self, kernel: _Piece) -> Uses:
        if kernel not in self._uses:
            callers = {kernel: None}
            waiting, named = [kernel], set[str]()
            while waiting:
                for name in waiting.pop().names - named:
                    named.add(name)
                    new = [p for p in self._mentioning.get(name, ()) if p not in callers]
                    callers.update(dict.fromkeys(new))
                    waiting += (piece for piece in new if piece not in self._kernels)
            device = self._led_to([_ALWAYS, *self._pieces[kernel]], lambda _: True)
            around = (w for p in callers if p not in self._kernels for w in self._pieces[p])
            host = self._led_to(around, lambda piece: piece not in self._kernels)
            self._uses[kernel] = Uses(device, device | host)
        return self._uses[kernel]

    def mentions(self, name: str) -> bool:
        """A quick test that every macro passes on which a kernel depends."""
        texts = (*self._texts.values(), *(each.partition("=")[2] for each in self._macros))
        words = (name, "assert") if name == "NDEBUG" else (name,)
        return any(word in text for text in texts for word in words)

    def of_kernels(self) -> list[Uses]:
        return [self._of(kernel) for kernel in self._kernels] or [self._everything]

    def at(self, file: str, line: int) -> Uses:
        """Of the kernel that is defined there."""
        outline = self._outlines.get(os.path.realpath(file), _Outline())
        found = [self._of(p) for p in outline.pieces if line in p.lines and p in self._kernels]
        if not found:
            return self._everything
        return Uses(*(frozenset().union(*each) for each in zip(*found, strict=True)))

    @cached_property
    def _everything(self) -> Uses:
        names = frozenset().union(*self._pieces.values())
        return Uses(names, names)

    @cached_property
    def tested(self) -> frozenset[str]:
        """The names that a condition mentions, or comes to through macros."""
        return self.steering.union(*(outline.tested for outline in self._outlines.values()))

    @cached_property
    def steering(self) -> frozenset[str]:
        """Those of them whose values count."""
        outlines = self._outlines.values()
        return self._through_macros(n for each in outlines for n in each.truths | each.numbers)

    def _through_macros(self, names: Iterable[str]) -> frozenset[str]:
        found = list(dict.fromkeys(names))
        seen = set(found)
        for name in found:
            for piece in self._declaring.get(name, ()):
                if piece.is_macro:
                    found += piece.words - seen
                    seen |= piece.words
        return frozenset(seen)

    def telling_values(self, name: str) -> tuple[str, ...] | None:
        """Values that stand for all that a macro can have, if only conditions look at it."""
        outlines = self._outlines.values()
        if self._mentioning.get(name) or any(name in each.numbers for each in outlines):
            return None
        return ("0", "1") if any(name in each.truths for each in outlines) else ("1",)

    def is_used_undefined(self, name: str) -> bool:
        """Whether code mentions the macro, and nothing defines it."""
        declared = any(piece.lines for piece in self._declaring.get(name, ()))
        return bool(self._mentioning.get(name)) and not declared

    def needs(self, name: str) -> bool:
        """Whether the text would not compile without a definition of this macro."""
        declared = any(piece.lines for piece in self._declaring.get(name, ()))
        return name != "NDEBUG" and name not in self.tested and not declared
