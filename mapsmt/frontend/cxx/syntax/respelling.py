"""What nvcc takes and clang refuses, spelt clang's way. Every character keeps its line."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

from mapsmt.core.errors import InputError
from mapsmt.frontend.cxx.syntax.doubts import holds
from mapsmt.frontend.cxx.syntax.kinds import FUNCTIONS, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import SHARED, is_kernel
from mapsmt.frontend.cxx.syntax.positions import Position
from mapsmt.frontend.cxx.syntax.prelude import is_prelude
from mapsmt.frontend.cxx.syntax.tree import Error, Tree, blanked
from mapsmt.frontend.files.reading import read_text

_REGISTER = re.compile(r"(?<!%)%(?=(lane|warp|n?sm|n?cta|n?t|grid)id|lanemask|clock|globaltimer)")
_GAP = r"(?:\s|\\\n)*"
_LAUNCH = re.compile(
    rf"(\boperator\s*)?(<{_GAP}<{_GAP}<)(?(1)|[^;]*?(>{_GAP}>{_GAP}>)(?={_GAP}\())"
)
_WIDE = re.compile(r"byte order mark detected in '(.*)', but encoding is not supported")
_SCOPE = r"\w+\s*(?:<[^;{}()]*>)?\s*::\s*"
_UNROLL = re.compile(r"#[ \t]*pragma[ \t]+(?:no)?unroll\b.*")
_NEAR = 400
_SIDES = {"host": Kind.HOST_ATTRIBUTE, "device": Kind.DEVICE_ATTRIBUTE}


class _Edit(NamedTuple):
    file: str
    start: int
    end: int
    text: str = ""
    """Spaces fill up what it replaces."""


_Cure: TypeAlias = Callable[[Tree, Error], Iterator[_Edit]]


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
    edits: dict[str, set[_Edit]] = defaultdict(set)
    for error in {(error.spelt, error.message): error for error in tree.errors}.values():
        for pattern, cure in _CURES.items() if error.spelt.file in tree.files else ():
            for edit in cure(tree, error) if re.search(pattern, error.message) else ():
                edits[edit.file].add(edit)
    found: dict[str, str] = {}
    places = (at for error in tree.errors for at in (error.position, error.spelt))
    for file in {*(at.file for at in places), *edits} & set(tree.files):
        text = tree.text(file)
        for _, start, end, new in sorted(edits[file], reverse=True):
            text = text[:start] + new.ljust(end - start) + text[end:]
        if (text := with_whole_chevrons(text)) != tree.text(file):
            found[file] = text
    for error in tree.errors:
        if wide := _WIDE.search(error.message):
            try:
                found[wide[1]] = read_text(wide[1]).encode(errors="replace").decode("latin-1")
            except InputError:
                continue  # clang's error stands
    return found


def _before(tree: Tree, at: Position, pattern: str) -> re.Match[str] | None:
    return re.compile(rf"{pattern}$").search(tree.code(at.file), at.offset - _NEAR, at.offset)


def _after(tree: Tree, at: Position, pattern: str) -> re.Match[str] | None:
    return re.compile(pattern).match(tree.code(at.file), at.offset)


def _registers(tree: Tree, error: Error) -> Iterator[_Edit]:
    """`%laneid` in an `asm` that has operands."""
    for file in {error.spelt.file, error.position.file} & set(tree.files):
        yield from (_Edit(file, *each.span(), "$") for each in _REGISTER.finditer(tree.text(file)))


def _braced_size(tree: Tree, error: Error) -> Iterator[_Edit]:
    """`k<<<{2, 2}, 32>>>`."""
    at = error.spelt
    if _before(tree, at, r"<<<(?:[^,;]*,|\s*\{[^{}]*\}\s*,)?\s*") and _after(tree, at, r"\{"):
        yield _Edit(at.file, at.offset, at.offset, "dim3")


def _template_word(tree: Tree, error: Error) -> Iterator[_Edit]:
    """`Tile<N>::load<4>(p)` or `tile.load<4>(p)`, where `N` is a template's parameter."""
    at = error.spelt
    name = _after(tree, at, rf"(?:{_SCOPE})*?(\w+)\s*<[^;{{}}<>]*(?:<[^;{{}}]*?)?>\s*\(")
    if name and _before(tree, at._replace(offset=name.start(1)), r"(::|\.|->)\s*"):
        yield _Edit(at.file, name.start(1), name.start(1), "template ")


def _stray_unroll(tree: Tree, error: Error) -> Iterator[_Edit]:
    """A hint before what is no loop. No hint changes what a kernel does."""
    file = error.spelt.file
    yield from (_Edit(file, *hint.span()) for hint in _UNROLL.finditer(tree.code(file)))


def _unroll_in_a_macro(tree: Tree, error: Error) -> Iterator[_Edit]:
    """`#define UNROLL #pragma unroll`."""
    if hint := _after(tree, error.spelt, _UNROLL.pattern):
        yield _Edit(error.spelt.file, *hint.span())


def _weak_alignment(tree: Tree, error: Error) -> Iterator[_Edit]:
    """`alignas(64)` on a type that has more, which then keeps its own."""
    if word := _after(tree, error.spelt, r"alignas\s*\(\s*\d+\s*\)"):
        yield _Edit(error.spelt.file, *word.span())


def _narrowed_address(tree: Tree, error: Error) -> Iterator[_Edit]:
    """`(unsigned)pointer`."""
    if cast := _after(tree, error.spelt, r"\([\w\s:]+\)"):
        yield _Edit(error.spelt.file, cast.end(), cast.end(), "(unsigned long long)")


def _pointer_of_c(tree: Tree, error: Error) -> Iterator[_Edit]:
    """`int *p = malloc(n)`, in a file of C."""
    at, wanted = error.spelt, error.message.split("'")[1]
    head = _after(tree, at, r"\w+\s*=\s*" if "initialize" in error.message else "")
    if head and tree.path.endswith(".c"):
        yield _Edit(at.file, head.end(), head.end(), f"({wanted})")


def _zeros_of_c(tree: Tree, error: Error) -> Iterator[_Edit]:
    """`struct s x = {0}`, where the first member is an enumeration."""
    at = error.spelt
    if tree.path.endswith(".c") and _before(tree, at, r"\{\s*") and _after(tree, at, r"0\s*\}"):
        yield _Edit(at.file, at.offset, at.offset + 1)


def _sized_extern(tree: Tree, error: Error) -> Iterator[_Edit]:
    """To nvcc, an `extern __shared__` with a size is a definition. Namesakes are then one variable,
    so they must be in different kernels to be read as several."""
    name = re.escape(error.message.split("'")[1])
    head = re.compile(rf"\b(extern)\b[^;{{}}]*\b{name}\s*(?=[\[;])(\[\s*\])?")
    uses = [(file, each) for file in tree.files for each in head.finditer(tree.code(file))]
    owners = (_function_at(tree, tree.locate(file, each.start())) for file, each in uses)
    if len(uses) == 1 or all(owner and is_kernel(owner) for owner in owners):
        yield from (_Edit(file, *each.span(1)) for file, each in uses if not each[2])


def _constructed_shared(tree: Tree, error: Error) -> Iterator[_Edit]:
    """nvcc runs no constructor on a `__shared__`. For clang it becomes a local with a mark."""
    at = error.spelt
    head = _before(tree, at, r"(?<![^;{}])[^;{}]*\b__shared__\b[^;{}]*")
    if head and _function_at(tree, error.position):
        for word in re.compile(r"\b(static|__shared__)\b").finditer(head.string, *head.span()):
            mark = f'__attribute__((annotate("{SHARED}")))' * (word[0] != "static")
            yield _Edit(at.file, *word.span(), mark)


def _one_function(tree: Tree, error: Error) -> Iterator[_Edit]:
    """A function runs wherever any of its declarations says, and for clang each must say it all."""
    functions = [each for each in tree.declarations if _is_function(each)]
    own = next((each for each in functions if each.position == error.position), None)
    if own is None or is_kernel(own):
        return
    functions += filter(_is_function, own.parent.children) if own.parent else ()
    alike = [each for each in functions if _signature(each) == _signature(own)]
    marks = {each: {side for side, mark in _SIDES.items() if each.marked(mark)} for each in alike}
    for each, sides in marks.items():
        at, lacking = each.position, set().union(*marks.values()) - sides
        scopes = _before(tree, at, rf"(?<!\w)(?:{_SCOPE})*")
        if lacking and scopes and not is_prelude(at.file) and _after(tree, at, r"~|\w"):
            words = f"__attribute__(({','.join(sorted(lacking))})) "
            yield _Edit(at.file, scopes.start(), scopes.start(), words)


def _signature(function: Node) -> tuple[str, str, str]:
    return function.name, function.parent.name if function.parent else "", str(function.type)


def _is_function(node: Node) -> bool:
    return node.kind in (*FUNCTIONS, Kind.FUNCTION_TEMPLATE)


def _function_at(tree: Tree, at: Position) -> Node | None:
    return next((f for f in tree.declarations if _is_function(f) and holds(f, at)), None)


_CURES: dict[str, _Cure] = {
    "invalid % escape": _registers,
    "^expected expression$": _braced_size,
    "'template' keyword|reference to overloaded function could not be resolved": _template_word,
    "#pragma (no)?unroll": _stray_unroll,
    "^expected": _unroll_in_a_macro,
    "requested alignment is less than": _weak_alignment,
    "cast from pointer to smaller type": _narrowed_address,
    "^(cannot initialize a variable of type|assigning to) .* 'void \\*'$": _pointer_of_c,
    "^cannot initialize a member subobject": _zeros_of_c,
    "__shared__ variable '.*' cannot be 'extern'": _sized_extern,
    "initialization is not supported for __shared__": _constructed_shared,
    "__ function '.*' cannot overload|out-of-line definition .* does not match": _one_function,
}
