"""What host code puts before an OpenCL source, and the macros that its strings define."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeGuard

from mapsmt.frontend.cxx.build.flags import Assembly
from mapsmt.frontend.cxx.build.suffixes import OF_HOSTS, OF_OPENCL
from mapsmt.frontend.cxx.build.words import files_with
from mapsmt.frontend.cxx.embedded.layout import laid_out
from mapsmt.frontend.cxx.embedded.literals import HOLE, KERNEL, NEAR_A_KERNEL, Statement, statements
from mapsmt.frontend.files.reading import suffix
from mapsmt.frontend.files.repository import distance, repository_of
from mapsmt.frontend.files.stamps import text_of

_MOST_HOSTS, _DEPTH = 8, 4
_QUOTED = re.compile(r'(?:\s|//[^\n]*|/\*.*?\*/)*+(?:R"|")', re.DOTALL)
_DEFINITION = re.compile(
    r"(?<![\w-])-D ?([A-Za-z_]\w*\0?)(?:=([^\s]*))?"
    r"|(?<![\"'`])#[ \t]*define[ \t]+(\w+\0?(?:\([^()\n]*\))?)[ \t]*([^\n]*)"
)
_DECLARED = re.compile(
    r"#\s*define\s+(\w+)|\btypedef\b[^;{]*?(\w+)\s*;|\}\s*(\w+)\s*;|(\w+)\s*\([^;{}]*\)\s*\{"
)
_TYPE = re.compile(r"(?<=\0)(?:u?(?:char|short|int|long)|half|float|double)(?=\0)")
_BUILDERS = ("clBuildProgram", "cl::Program")
_KEYWORDS = frozenset({"", "if", "for", "while", "switch", "__attribute__"})


class _Fragment(NamedTuple):
    file: str
    statement: int | None = None
    """Its number, unless the fragment is all of the file."""


def assemblies(path: str, source: str) -> list[Assembly]:
    """One for a file of OpenCL. For host code, one for each string that holds a kernel."""
    file = os.path.realpath(path)
    if suffix(path) in OF_OPENCL:
        return [_assembly(_Fragment(file), source, _unquoted(source))]
    return [
        _assembly(_Fragment(file, number), source, laid_out(source, [statement]))
        for number, statement in enumerate(
            statements(source) if NEAR_A_KERNEL.search(source) else ()
        )
        if statement.has_kernel
    ]


def _unquoted(source: str) -> str:
    """A file may be a literal, for host code to include."""
    return laid_out(source, statements(source)) if _QUOTED.match(source) else source


def _assembly(own: _Fragment, source: str, text: str) -> Assembly:
    hosts = _hosts(own, text)
    orders = (order[: order.index(own)] for h in hosts for order in _orders(h) if own in order)
    before = [each for each in max(orders, key=len, default=[]) if _bears_on(each, text)]
    numbers = defaultdict(list)
    for fragment in before:
        numbers[fragment.file].append(fragment.statement)
    if (earlier := numbers.pop(own.file, None)) and own.statement is not None:
        text = _text(own.file, [*earlier, own.statement], source)
    texts = {file: _text(file, each, text_of(file)) for file, each in numbers.items()}
    spelt: dict[str, dict[str | None, None]] = defaultdict(dict)
    for name, value in (each for host in hosts for each in _definitions(text_of(host))):
        spelt[name][value] = None
    whole = "\n".join([text, *texts.values()])
    words, taken = set(re.findall(r"\w+", whole)), _unconditional(whole)
    words.update(w for own in spelt.values() for v in own for w in re.findall(r"\w+", v or ""))
    used = {n: tuple(v) for n, v in spelt.items() if n.partition("(")[0] in words - taken}
    return Assembly(text, texts, used)


def _unconditional(text: str) -> set[str]:
    """The macros that the text defines without asking whether an option has."""
    guarded = re.findall(r"#\s*if\s*(?:ndef|!\s*defined)[\s(]*(\w+)", text)
    return set(re.findall(r"#\s*define\s+(\w+)", text)).difference(guarded)


def _hosts(own: _Fragment, text: str) -> list[str]:
    """The nearest files that name the source or one of its kernels, and the one beside them that
    builds programs."""
    names = [f'"{name}"' for name in KERNEL.findall(text)]
    names += [os.path.basename(own.file)] * (own.statement is None)
    found = [file for file in files_with(own.file, names) if suffix(file) in (*OF_HOSTS, ".py")]
    found.sort(key=lambda file: distance(own.file, file))
    nearest = [f for f in found if distance(own.file, f)[0] == distance(own.file, found[0])[0]]
    builders = files_with(own.file, _BUILDERS) if nearest else []
    beside = [f for f in builders if distance(nearest[0], f) == (0, 0) and suffix(f) in OF_HOSTS]
    hosts = (
        [own.file] * (own.statement is not None)
        + nearest[:_MOST_HOSTS]
        + beside * (len(beside) == 1)
    )
    return list(dict.fromkeys(hosts))


def _text(file: str, numbers: Sequence[int | None], source: str) -> str:
    if None in numbers:
        return _unquoted(source)
    found = statements(source)
    return laid_out(source, (found[number] for number in sorted(filter(_is_number, numbers))))


def _is_number(number: int | None) -> TypeGuard[int]:
    return number is not None


def _bears_on(fragment: _Fragment, text: str) -> bool:
    """A list of files may as well be one of separate programs. Those with kernels of their own
    count only if they declare something that the text uses and does not declare itself."""
    other = _text(fragment.file, [fragment.statement], text_of(fragment.file))
    if not (kernels := set(KERNEL.findall(other))):
        return True
    needed = set(re.findall(r"\w+", text)) - _declared(text)
    return kernels.isdisjoint(KERNEL.findall(text)) and not needed.isdisjoint(_declared(other))


def _declared(text: str) -> set[str]:
    return {name for names in _DECLARED.findall(text) for name in names} - _KEYWORDS


def _orders(host: str) -> Iterator[list[_Fragment]]:
    """The sources that each statement names, itself or through the strings that it names."""
    found = statements(text_of(host))
    defined = {each.name: n for n, each in enumerate(found) if each.name and _is_a_source(each)}
    for number, statement in enumerate(found):
        words = (
            w for p in statement.pieces if p.kind == "code" for w in re.findall(r"\w+", p.text)
        )
        if _is_a_source(statement) or any(word in defined for word in words):
            yield list(dict.fromkeys(_fragments(host, found, defined, number, 0)))


def _is_a_source(statement: Statement) -> bool:
    named = (piece.text for piece in statement.pieces if piece.kind in ("quoted", "include"))
    return _is_code(statement) or any(suffix(name) in OF_OPENCL for name in named)


def _is_code(statement: Statement) -> bool:
    if any(piece.kind == "include" for piece in statement.pieces[1:]) and not statement.has_kernel:
        return False
    return bool(re.search(r"#\s*(?:define|pragma)\b|\btypedef\b|\)\s*\{.*;", statement.text, re.S))


def _fragments(
    host: str, found: Sequence[Statement], defined: Mapping[str, int], number: int, depth: int
) -> Iterator[_Fragment]:
    statement = found[number]
    is_code = _is_code(statement)
    for piece in statement.pieces:
        if piece.kind == "code":
            inner = (defined.get(word, number) for word in re.findall(r"\w+", piece.text))
            for other in (each for each in inner if each != number and depth < _DEPTH):
                yield from _fragments(host, found, defined, other, depth + 1)
        elif piece.is_literal and is_code:
            yield _Fragment(host, number)
        elif suffix(piece.text) in OF_OPENCL or (piece.is_literal and suffix(piece.text) == ".h"):
            tail = re.sub(r"^(?:\.*/)+", "", piece.text)
            files = sorted(repository_of(host).ending_in(tail), key=lambda f: distance(host, f))
            yield from (_Fragment(os.path.realpath(file)) for file in files[:1])


@lru_cache(maxsize=16)
def _definitions(source: str) -> list[tuple[str, str | None]]:
    """A string that holds a kernel has its macros to itself."""
    found: list[tuple[str, str | None]] = []
    for statement in statements(source):
        if not statement.has_kernel and any(
            "-D" in piece.text or "define" in piece.text for piece in statement.pieces
        ):
            ending = HOLE * statement.text.endswith("=") + HOLE * statement.text.endswith(" ")
            for option, value, name, body in _DEFINITION.findall(statement.text + ending):
                given = (value or "1") if option else body.partition("//")[0].strip()
                is_computed = HOLE in given or re.search(r"%\w*[a-z]|\{", given)
                types = _TYPE.findall(given) if is_computed else ()  # as in `c ? "int" : "long"`
                found += [
                    (option or name, each) for each in (*types, None if is_computed else given)
                ]
    return [(name, value) for name, value in found if HOLE not in name]
