"""What nvcc takes and clang refuses, spelt clang's way. Every character keeps its line."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from mapsmt.core.errors import InputError
from mapsmt.frontend.build.reading import read_text
from mapsmt.frontend.syntax.doubts import holds
from mapsmt.frontend.syntax.outline import is_kernel
from mapsmt.frontend.syntax.tree import Error, Tree, blanked

_REGISTER = re.compile(r"(?<!%)%(?=(lane|warp|n?sm|n?cta|n?t|grid)id|lanemask|clock|globaltimer)")
_GAP = r"(?:\s|\\\n)*"
_LAUNCH = re.compile(
    rf"(\boperator\s*)?(<{_GAP}<{_GAP}<)(?(1)|[^;]*?(>{_GAP}>{_GAP}>)(?={_GAP}\())"
)
_SIZED_EXTERN = re.compile(r"__shared__ variable '(\w+)' cannot be 'extern'")
_WIDE = re.compile(r"byte order mark detected in '(.*)', but encoding is not supported")


def with_whole_chevrons(text: str) -> str:
    """Formatters that do not know CUDA break a launch up into `<< <` and `>> >`."""
    if not re.search(r"<[\s\\]+<", text) and not re.search(r">[\s\\]+>", text):
        return text
    letters = list(text)
    for launch in _LAUNCH.finditer(blanked(text)):
        for group, mark in () if launch[1] else ((2, "<"), (3, ">")):
            letters[slice(*launch.span(group))] = 3 * mark + launch[group].replace(mark, "")
    return "".join(letters)


def respelt(tree: Tree) -> dict[str, str]:
    """New texts for the files that have errors of these kinds, with a character for each byte."""
    found: dict[str, str] = {}
    for file in {at.file for error in tree.errors for at in (error.position, error.spelt)} & set(
        tree.files
    ):
        text = with_whole_chevrons(tree.text(file))
        own = [
            error
            for error in tree.errors
            if error.spelt.file == file or error.position.file == file
        ]
        if any("invalid % escape" in error.message for error in own):
            text = _REGISTER.sub("$", text)
        for start, end in _needless_externs(tree, file, own):
            text = text[:start] + " " * (end - start) + text[end:]
        spelt = {(e.spelt.offset, e.message) for e in own if e.spelt.file == file}
        for offset, message in (
            sorted(spelt, reverse=True) if len(text) == len(tree.text(file)) else ()
        ):
            text = text[:offset] + _missing(tree.code(file), offset, message) + text[offset:]
        if text != tree.text(file):
            found[file] = text
    for error in tree.errors:
        if wide := _WIDE.search(error.message):
            try:
                found[wide[1]] = read_text(wide[1]).encode(errors="replace").decode("latin-1")
            except InputError:
                continue  # clang's error stands
    return found


def _needless_externs(tree: Tree, file: str, errors: Sequence[Error]) -> Iterator[tuple[int, int]]:
    """To nvcc, an `extern __shared__` with a size is a definition. Namesakes are then one variable,
    so they must be in different kernels to be read as several."""
    names = {found[1] for e in errors if (found := _SIZED_EXTERN.fullmatch(e.message))}
    kernels = [each for each in tree.declarations if names and is_kernel(each)]
    for name in sorted(names):
        head = re.compile(rf"\b(extern)\b[^;{{}}]*\b{name}\s*(?=[\[;])(\[\s*\])?")
        uses = [(f, each) for f in tree.files for each in head.finditer(tree.code(f))]
        places = (tree.locate(f, each.start()) for f, each in uses)
        if len(uses) == 1 or all(any(holds(k, place) for k in kernels) for place in places):
            yield from (each.span(1) for f, each in uses if f == file and not each[2])


def _missing(code: str, offset: int, message: str) -> str:
    """A word that nvcc does without."""
    if "'template' keyword" in message and re.match(r"\w", code[offset : offset + 1]):
        return "template "
    before = code[max(0, offset - 400) : offset]
    is_size = re.search(r"<<<(?:[^,;]*,|\s*\{[^{}]*\}\s*,)?\s*$", before) and code.startswith(
        "{", offset
    )
    return "dim3" if is_size and message == "expected expression" else ""
