"""The part of a compiler's command line that changes what the source means."""

from __future__ import annotations

import os
import re
import shlex
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from mapsmt.frontend.cxx.build.doubt import UNKNOWN, alternatives, is_sure

ABSENT = ""
"""Stands among the flags for a macro where there may be none."""

_MAX_DEPTH = 8
# Each spelling, of nvcc's, gcc's or clang's.
_SPELLINGS = {
    "include": ("-I", "--include-path", "-iquote", "--include-directory"),
    "system": ("-isystem", "--system-include", "-idirafter"),
    "define": ("-D", "--define-macro"),
    "undefine": ("-U", "--undefine-macro"),
    "first": ("-include", "--pre-include", "--include", "-imacros"),
    "standard": ("-std", "--std"),
    "architecture": (
        "-arch", "--gpu-architecture", "-gencode", "--generate-code", "--cuda-gpu-arch",
        "--offload-arch", "--amdgpu-target",
    ),
    "language": ("-x", "--x"),
    "file": ("-optf", "--options-file"),
    "host": ("-Xcompiler", "--compiler-options"),
    "skip": (
        "-Xptxas", "--ptxas-options", "-Xlinker", "--linker-options", "-Xnvlink", "-Xcudafe",
        "-Xfatbin", "-o", "-MF", "-MT", "-ccbin",
    ),
}  # fmt: skip
_MEANING = {spelling: key for key, spellings in _SPELLINGS.items() for spelling in spellings}
_JOINED = ("-isystem", "-iquote", "-idirafter", "-I", "-D", "-U", "-x")
_SHORT_FOR = {
    **dict.fromkeys(("-G", "--device-debug"), "-D__CUDACC_DEBUG__"),
    **dict.fromkeys(
        ("-dc", "--device-c", "-rdc=true", "--relocatable-device-code=true"), "-D__CUDACC_RDC__"
    ),
}
_APART = ("-rdc", "--relocatable-device-code")
_EVERY = {
    "all-major": ("75", "80", "90", "100", "110", "120"),
    "all": ("75", "80", "86", "87", "88", "89", "90", "100", "103", "110", "120", "121"),
}
_COMMA = re.compile(r"(?<!\\),(?![^(<]*[)>])")
_MACRO = re.compile(rf"([A-Za-z_{UNKNOWN}][\w{UNKNOWN}]*)(?:$|[=(])")
_ANY_FLAG = re.compile(rf"-*{UNKNOWN}[{UNKNOWN}\s]*")
_FOR_HIP = re.compile(r"hipcc|amdclang")
_Option: TypeAlias = tuple[int, str, str]
"""Its turn, what it means, and its value."""


@dataclass(frozen=True, slots=True)
class Flags:
    include: tuple[str, ...] = ()
    macros: tuple[str, ...] = ()
    """`-D` and `-U` flags, in order, for the macros that are not open."""
    first: tuple[str, ...] = ()
    standard: int | None = None
    architectures: tuple[str, ...] = ()
    open: tuple[tuple[str, tuple[str, ...]], ...] = ()
    """The macros that only running the build would settle, each with the flags that may have the
    last word on it. Their values may be `UNKNOWN`."""
    unnamed: tuple[str, ...] = ()
    """Patterns for the names of further macros that it may define."""
    doubtful: frozenset[str] = frozenset()
    """Those of `include` and `first` that may not be there."""
    language: str = ""
    """What `-x` says, or the name of the compiler."""

    def doubted(self) -> Flags:
        """After something that may have changed any macro."""
        known = {**{n: (flag,) for n, flag in last_flags(self.macros).items()}, **dict(self.open)}
        opened = tuple((n, tuple(dict.fromkeys([*flags, ABSENT]))) for n, flags in known.items())
        return replace(self, macros=(), open=opened, unnamed=(*self.unnamed, ".*"))


def last_flags(macros: Iterable[str]) -> dict[str, str]:
    return {macro_name(flag): flag for flag in macros}


def macro_name(flag: str) -> str:
    return re.split("[=(]", flag[2:])[0]


def split_words(text: str) -> list[str]:
    """As a shell would, or at the spaces if a quote is left open."""
    if not re.search(r"""["'\\]""", text):
        return text.split()
    try:
        return shlex.split(text)
    except ValueError:
        return text.split()


def read_flags(
    words: Iterable[str], folder: str, option_file: Callable[[str], list[str]] = lambda _: []
) -> Flags:
    """`folder` is where the compiler runs. The words may begin with the compiler's name."""

    def read(name: str) -> list[str]:
        return [UNKNOWN] if UNKNOWN in name else option_file(os.path.join(folder, name))

    words = list(words)
    places = [[list(_options(way, read, _MAX_DEPTH)) for way in each] for each in _places(words)]
    found: dict[str, list[str]] = defaultdict(list)
    doubtful = set()
    for ways in places:
        for option in (option for way in ways for option in way):
            _, key, value = option
            if key == "first" and UNKNOWN not in value:
                value = _near(value, folder)
            elif key in ("include", "system") and UNKNOWN not in value:
                value = os.path.realpath(os.path.join(folder, value))
            elif key != "unnamed" and UNKNOWN in value:
                continue
            found[key].append(value)
            if key in ("include", "first") and not all(option in way for way in ways):
                doubtful.add(value)
    macros, opened = _macros(places)
    standards = re.findall(r"\+\+(\d\w)", " ".join(found["standard"]))
    by_hipcc = any(_FOR_HIP.match(os.path.basename(word)) for word in words[:2])
    return Flags(
        include=tuple(dict.fromkeys((*found["include"], *found["system"]))),
        macros=macros,
        first=tuple(found["first"]),
        standard=_year(standards[-1]) if standards else None,
        architectures=_architectures(found["architecture"]),
        open=opened,
        unnamed=tuple(dict.fromkeys(found["unnamed"])),
        doubtful=frozenset(doubtful),
        language="hip" if by_hipcc else "".join(found["language"][-1:]),
    )


def _places(words: Iterable[str]) -> Iterator[list[list[str]]]:
    """For each option in turn, the words that it may have."""
    rest = iter(words)
    for word in rest:
        names, (name, equals, value) = alternatives(word), word.partition("=")
        if _MEANING.get(name) == "host":
            value = value if equals else next(rest, "")
            # A long list is taken apart first, or it could be too many things.
            parts = [value] if is_sure(value) else re.split(r"[\s,]+", value)
            yield from ([[name, each] for each in alternatives(part)] for part in parts)
        elif any(name in _MEANING or name in _APART for name in names):
            values = alternatives(next(rest, ""))
            yield [[name, value] for name in names for value in values]
        else:
            yield [[name] for name in names]


def _macros(
    places: Sequence[list[list[_Option]]],
) -> tuple[tuple[str, ...], tuple[tuple[str, tuple[str, ...]], ...]]:
    """The flags for the macros that are settled, and those that are open."""
    flags: list[str] = []
    last: dict[str, list[str]] = {}
    for turn in (-1, 0, 1):
        for ways in places:
            given = [[v for at, key, v in way if (at, key) == (turn, "macro")] for way in ways]
            flags += (flag for each in given for flag in each)
            named = list(map(last_flags, given))
            for name in dict.fromkeys(name for each in named for name in each):
                old = last.get(name, [ABSENT])
                new = (flag for each in named for flag in ([each[name]] if name in each else old))
                last[name] = list(dict.fromkeys(new))
    opened = {name: tuple(each) for name, each in last.items() if each[1:] or UNKNOWN in each[0]}
    return tuple(f for f in flags if macro_name(f) not in opened), tuple(opened.items())


def _options(
    words: Iterable[str], option_file: Callable[[str], list[str]], depth: int, turn: int = 0
) -> Iterator[_Option]:
    """The preprocessor gets the options of `-Xcompiler` first, and those of `-Wp` last."""
    rest = iter(words if depth else ())
    for word in rest:
        word = f"{word}={next(rest, '')}" if word in _APART else word
        word = _SHORT_FOR.get(word, word)
        name, equals, value = word.partition("=")
        if word.startswith("-Wp,"):
            yield from _options(word.split(",")[1:], option_file, depth - 1, turn=1)
            continue
        if _ANY_FLAG.fullmatch(word):
            name, value = "-D", UNKNOWN
        elif word.startswith("@"):
            name, value = "-optf", word[1:]
        elif name in _MEANING and not equals:
            value = next(rest, "")
        elif name not in _MEANING:
            name = next(filter(word.startswith, _JOINED), "")
            value = word[len(name) :]
        # nvcc takes lists, as in `-DA=1,B=2`.
        items = [item.replace("\\,", ",") for item in _COMMA.split(value) if item]
        match _MEANING.get(name):
            case "file":
                for file in items:
                    yield from _options(option_file(file), option_file, depth - 1, turn)
            case "host":
                inner = [w for part in _COMMA.split(value) for w in split_words(part)]
                yield from _options(inner, option_file, depth - 1, turn=-1)
            case "define" | "undefine" as key:
                for item in items if all(map(_MACRO.match, items)) else [value]:
                    yield from ((turn, *each) for each in _macro(key[0].upper(), item))
            case "first" if UNKNOWN in value:
                yield turn, "unnamed", ".*"
            case "architecture":
                yield turn, "architecture", value
            case str(key):
                yield from ((turn, key, item) for item in items)


def _macro(letter: str, text: str) -> Iterator[tuple[str, str]]:
    if not (name := _MACRO.match(text)):
        return
    if UNKNOWN in name[1]:
        yield "unnamed", re.sub(f"{UNKNOWN}+", ".*", name[1])
    elif UNKNOWN not in text:
        yield "macro", f"-{letter}{text}"
    elif re.fullmatch(r'\w+=".*"', text):  # no verdict hangs on the text of a version or a path
        yield "macro", f'-D{name[1]}=""'
    else:
        yield "macro", f"-D{name[1]}={UNKNOWN}"


def _near(name: str, folder: str) -> str:
    """A forced include is looked for where the compiler runs, and then on the include path."""
    path = os.path.join(folder, name)
    return os.path.realpath(path) if os.path.isfile(path) else name


def _year(standard: str) -> int | None:
    drafts = {"0x": 11, "1y": 14, "1z": 17, "2a": 20, "2b": 23, "2c": 26}
    return int(standard) if standard.isdecimal() else drafts.get(standard)


def _architectures(values: list[str]) -> tuple[str, ...]:
    """`__CUDA_ARCH__` is the virtual architecture, whatever code is then made from it."""
    virtual = re.compile(r"(?:^|arch=)[\"']?(?:sm|compute|lto)_(\d{2,3}[af]?)(?!\d)")
    found = {name for value in values for name in (*virtual.findall(value), *_EVERY.get(value, ()))}
    found.update(re.findall(r"\bgfx\d+[\da-f]\b(?!-)", " ".join(values)))
    return tuple(sorted(found, key=lambda name: (len(name.rstrip("af")), name)))
