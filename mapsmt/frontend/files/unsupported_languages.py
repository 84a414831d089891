"""Kernels that mapsmt cannot read, found by their text so that none is passed over in silence."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mapsmt.core.errors import InputError
from mapsmt.core.report import Note, Unsupported
from mapsmt.frontend.files.reading import EmptyFileError, read_text, suffix


class _Language(NamedTuple):
    name: str
    suffixes: str
    kernel: str
    """What stands once in the code for each kernel."""
    mark: str = ""
    """What the code must have somewhere, since others spell their kernels alike."""


_CPP = (
    ".c .cpp .cc .cxx .c++ .cu .cuh .hip .m .mm .h .hpp .hh .hxx .h++ .inl .inc .ipp .tpp .tcc .txx"
)
_FORTRAN = ".cuf .f .f90 .f95 .f03 .f08"
_LANGUAGES = (
    _Language("SYCL", _CPP, r"[.>]\s*(?:template\s+)?(?:parallel_for\w*|single_task)\b", "sycl"),
    _Language("Kokkos", _CPP, r"(?<![\w.>])(?<!tbb::)parallel_(?:for|reduce|scan)\b", "Kokkos"),
    _Language("RAJA", _CPP, r"\b(?:forall|RAJA::(?:kernel\w*|launch))\s*<", "RAJA"),
    _Language("OpenMP offload", _CPP, r"#\s*pragma\s+omp\s+target\s+(?:teams|parallel|loop)\b"),
    _Language("OpenMP offload", _FORTRAN, r"(?i)!\$omp\s+target\s+(?:teams|parallel|loop)\b"),
    _Language("OpenACC", _CPP, r"#\s*pragma\s+acc\s+(?:parallel|kernels)\b"),
    _Language("OpenACC", _FORTRAN, r"(?i)!\$acc\s+(?:parallel|kernels)\b"),
    _Language("CUDA Fortran", _FORTRAN, r"(?i)attributes\s*\(\s*global\s*\)|!\$cuf\s+kernel"),
    _Language("C++ for OpenCL", ".clcpp", r"\b(?:__)?kernel\s+void\b"),
    _Language("Metal", ".metal", r"\bkernel(?:\s*\]\])?\s+void\b"),
    _Language("GLSL", ".glsl .comp", r"\blocal_size_x"),
    _Language("HLSL", ".hlsl", r"\[\s*numthreads\b"),
    _Language("Slang", ".slang", r"\[\s*numthreads\b"),
    _Language("WGSL", ".wgsl", r"@compute\b"),
    _Language("PTX", ".ptx", r"\.entry\b"),
    _Language("Julia", ".jl", r"@(?:cuda|roc|metal|oneapi|kernel)\s"),
    _Language("Rust", ".rs", r"#\[\s*(?:kernel|cube\s*\(\s*launch|spirv\s*\(\s*compute)"),
)  # fmt: skip
_DECORATORS = {
    "Triton": r"triton(?:\.\w+)*\.jit",
    "Numba": r"numba\.(?:cuda|hip|roc)\.jit",
    "CuPy": r"cupyx\.jit\.rawkernel",
    "Warp": r"warp\.kernel",
    "Taichi": r"taichi\.kernel",
    "CuTe DSL": r"cutlass\.cute\.kernel",
    "cuTile": r"cuda\.tile\.kernel",
    "TileLang": r"tilelang\.language\.prim_func",
}
"""Python's, by their full names."""
_STRINGS = "strings"
_OTHER_HOSTS = (".py", ".rs", ".jl", ".java", ".cs", ".go")
_WITH_STRINGS = (*_CPP.split(), *_OTHER_HOSTS)
_SUFFIXES = {*_WITH_STRINGS, *(s for language in _LANGUAGES for s in language.suffixes.split())}

_C_PIECE = re.compile(
    r"""//[^\n]*|/\*.*?\*/|'(?:\\.|[^'\\\n])*'"""
    r"""|(?P<text>R"(?P<mark>\w*)\(.*?\)(?P=mark)"|(?:"(?:\\.|[^"\\\n])*"\s*)+)""",
    re.DOTALL,
)
_PYTHON_PIECE = re.compile(
    r"""\#[^\n]*|(?P<text>(?P<mark>'''|\"\"\").*?(?P=mark)"""
    r"""|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*')""",
    re.DOTALL,
)
_GAP = r'(?:[\s"]|\\[nt\n])+'
"""White space in a string, which may go on in the next line or the next literal."""
_IN_STRING = re.compile(
    rf"(?:(?:__global__|(?:\b|_|\\n)kernel){_GAP}(?:__\w+\s*\(.*?\){_GAP})?void|void\s+__global__)"
    rf"{_GAP}(?:__launch_bounds__\s*\(.*?\){_GAP})?([\w${{}}%]+)\s*\("
)
_SYCL_HEADER = re.compile(r"^[ \t]*#\s*include\s*<(?:CL|sycl)/sycl\.hpp>", re.MULTILINE)
_IMPORT = re.compile(r"^[ \t]*(?:from\s+([\w.]+)\s+)?import\s+(\([^)]*\)|.*)", re.MULTILINE)
_DECORATED = re.compile(r"^[ \t]*@(\w+)([\w.]*)(?=((?s:.*?))\bdef\s+(\w+))", re.MULTILINE)
_HINT = re.compile(rf"(?:__global__|kernel){_GAP}(?:void|__)|void\s+__global__")
"""A text without this holds no kernel in a string."""


def unsupported_in(paths: Iterable[str]) -> tuple[tuple[Unsupported, ...], list[Note]]:
    """The kernels, and a note on each file that may hold some and cannot be read."""
    found: dict[str, list[Note]] = {}
    unread = []
    distinct: dict[str, str] = {}
    for path in paths:
        if suffix(path) in _SUFFIXES and "\0" not in path and not os.path.isdir(path):
            distinct.setdefault(os.path.realpath(path), path)
    for path in distinct.values():
        try:
            text = read_text(path)
        except EmptyFileError:
            continue
        except InputError as error:
            unread.append(Note(f"kernels in this file are not counted: {error.message}", path))
            continue
        for language, offset in _kernels(suffix(path), text):
            note = Note(f"a kernel in {language}", path, _line(text, offset))
            found.setdefault(language, []).append(note)
    listed = (Unsupported(language=n, count=len(k), kernels=tuple(k)) for n, k in found.items())
    return tuple(sorted(listed, key=lambda each: (-each.count, each.language))), unread


def warnings_on(path: str, text: str) -> list[Note]:
    """For a file that is read as CUDA, HIP or OpenCL, on what it holds besides."""
    if not (_HINT.search(text) or "sycl.hpp" in text):
        return []
    found = [
        ("this is SYCL, whose kernels mapsmt does not read", header.end())
        for header in _SYCL_HEADER.finditer(_code(_C_PIECE, text))
    ]
    advice = "put its text in a .cu, .hip or .cl file"
    for name, offset in _in_strings(suffix(path), text):
        message = f"the kernel `{name}` is held in a string, and is not checked; {advice}"
        found.append((message, offset))
    return [Note(message, path, _line(text, offset)) for message, offset in found]


def _kernels(ending: str, text: str) -> Iterator[tuple[str, int]]:
    """The language of each, and where it stands. Most files fail a first, cheap search."""
    pieces = _pieces(ending)
    if ending in _WITH_STRINGS and _HINT.search(text):
        yield from ((_STRINGS, offset) for _, offset in _in_strings(ending, text))
    if ending == ".py" and "@" in text and re.search(r"jit\b|kernel\b|prim_func", text):
        yield from _decorated(_code(pieces, text))
    for name, suffixes, kernel, mark in _LANGUAGES:
        if ending in suffixes.split() and mark in text and re.search(kernel, text):
            yield from ((name, found.start()) for found in re.finditer(kernel, _code(pieces, text)))


def _in_strings(ending: str, text: str) -> Iterator[tuple[str, int]]:
    """But for OpenCL in C and C++, which is read. Metal marks its parameters with `[[`."""
    is_read = ending not in (".m", ".mm", *_OTHER_HOSTS)
    for piece in _pieces(ending).finditer(text):
        for kernel in _IN_STRING.finditer(piece["text"] or ""):
            if not is_read or "__global__" in kernel[0] or "[[" in piece[0]:
                yield kernel[1], piece.start() + kernel.start(1)


def _pieces(ending: str) -> re.Pattern[str]:
    return _PYTHON_PIECE if ending in (".py", ".jl") else _C_PIECE


def _decorated(code: str) -> Iterator[tuple[str, int]]:
    """A function that the file calls plainly, or marks as the device's, is no kernel."""
    full: dict[str, str] = {}
    for module, listed in _IMPORT.findall(code):
        for name, alias in re.findall(r"([\w.]+)(?:\s+as\s+(\w+))?", listed):
            full[alias or name] = f"{module}.{name}" if module else name
    for found in _DECORATED.finditer(code):
        head, tail, between, function = found.groups()
        for language, decorator in _DECORATORS.items():
            # A project may hand the library on through a module of its own.
            if re.fullmatch(rf"(?:[\w.]*\.)?{decorator}", full.get(head, head) + tail):
                is_called = len(re.findall(rf"\b{function}\s*\(", code)) > 1
                is_helper = is_called and language == "Triton"
                if not (is_helper or re.search(r"device\s*=\s*True", between)):
                    yield language, found.start(1)


def _code(pieces: re.Pattern[str], text: str) -> str:
    """`text` with blanks for its comments and strings."""
    return pieces.sub(lambda piece: re.sub(r"[^\n]", " ", piece[0]), text)


def _line(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1
