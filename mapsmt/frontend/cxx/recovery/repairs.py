"""Takes errors out of the host code that leads to launches.

After an error clang drops launches, and instantiates neither the kernels nor the templates around
them. So the smallest piece of text around each error is wrapped in a macro that swallows it and
gives an opaque value. If the error stays, the next round takes a larger piece, and the last round
the largest. The words stay in the text, where they count as lost: whatever they name may have been
changed or called.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Container, Iterator
from itertools import islice
from typing import NamedTuple, TypeAlias

from mapsmt.frontend.cxx.recovery.statement_text import Statements
from mapsmt.frontend.cxx.syntax.doubts import holds
from mapsmt.frontend.cxx.syntax.faults import Faults
from mapsmt.frontend.cxx.syntax.kinds import CALLS, Kind
from mapsmt.frontend.cxx.syntax.mentions import ALL_LAUNCHERS, LAUNCH, OF_OPENCL, Mentions
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import LAUNCHING, runs_on_device
from mapsmt.frontend.cxx.syntax.positions import Position
from mapsmt.frontend.cxx.syntax.prelude import is_prelude
from mapsmt.frontend.cxx.syntax.tree import WORD, Error

_VALUE, _TYPE, _WORD = "__MAPSMT_LOST", "__MAPSMT_LOST_TYPE", "__MAPSMT_LOST_WORD"
_TAKEN = re.compile(rf"{_VALUE}\w*\($")
_NO_TYPE = re.compile(
    r"unknown type|undeclared identifier|no \w+ named|incomplete|undefined template"
)
_NO_OBJECT = re.compile(
    r"constructor|incomplete type|undefined template|no viable conversion|cannot initialize"
)
_DECLARATOR = re.compile(r"(?:[\s*&]|\bconst\b)*(?<=[\s*&])[A-Za-z_]")
_HEAD = re.compile(r"\s+[\w:]+[\s*&]+[\w:]+\s*\(")
"""What follows a word that stands before a function's result type."""
_PARAMETERS = re.compile(r"[^;{}()]*\w\s*(\()\s*(?:const\s+)?$")
_BODY = re.compile(r"\)\s*(?:const\s*)?\{")
_OF_THE_DEVICE = re.compile(r"__global__|__device__")
_METHOD = re.compile(r"((?:\w+(?:<[^;{}()]*>)?::)+)\w+\s*\([^;{}]*\)\s*(const\s*)?\{")
_UNKNOWN_SCOPE = re.compile(r"undeclared identifier|no member named|incomplete type")


class _Edit(NamedTuple):
    start: int
    end: int
    before: str
    after: str = ")"


Picker: TypeAlias = Callable[[str], bool]


def repair(
    faults: Faults, called: Collection[str], is_wanted: Picker, is_last: bool
) -> tuple[dict[str, str], list[Error]]:
    """New texts for files, and the errors that they do away with. Only the code that may lead to a
    kernel that `is_wanted`, or to one of the names that are `called`, is looked at."""
    outline, tree = faults.outline, faults.tree
    launches = called or any(LAUNCHING.search(tree.text(file)) for file in outline.files)
    if not faults.errors or not launches:
        return {}, []
    mentions = Mentions(outline)
    kernels = set(filter(is_wanted, mentions.kernels))
    seeds = {name for each in called for name in _users(mentions, each)} if called else kernels
    others = OF_OPENCL if called else (LAUNCH, *ALL_LAUNCHERS, *mentions.kernels)
    precious = mentions.with_callers({*seeds, *others})
    leading = mentions.with_callers(seeds) if called or kernels < mentions.kernels else precious
    edits: dict[str, dict[_Edit, Error]] = defaultdict(dict)
    texts = {file: Statements(tree.code(file)) for file in outline.files}
    for function in mentions.naming(leading, templates=True):
        if function.body and not runs_on_device(function) and _loses(faults, function, precious):
            body, places = function.body.extent[0].offset, dict(_faults_in(faults, function))
            for (file, _, _, at), error in places.items():
                in_head = holds(function, Position(file, 0, 0, at)) and at < body
                found = (
                    _pieces(texts[file], at, error.message, in_head, precious)
                    if file in texts
                    else ()
                )
                for edit in [*found][-1:] if is_last else islice(found, 1):
                    edits[file].setdefault(edit, error)
    for error in faults.errors:
        if (file := error.position.file) in texts:
            edits[file].update(
                dict.fromkeys(_lost_head(faults, texts[file], error, leading), error)
            )
    edits = {file: own for file, own in edits.items() if own}
    changed = {file: _applied(tree.text(file), own) for file, own in edits.items()}
    errors = [error for own in edits.values() for error in own.values()]
    return (changed, errors) if changed else _freed_methods(faults)


def _lost_head(
    faults: Faults, text: Statements, error: Error, leading: Container[str]
) -> Iterator[_Edit]:
    """Clang takes `void f(absent::View v) {` for a variable, and drops the body."""
    if not _UNKNOWN_SCOPE.search(error.message) or error.position != error.spelt:
        return
    at, code = error.position.offset, text.around(error.position.offset)
    head, (start, end) = _PARAMETERS.search(code, max(0, at - 300), at), text.name_at(at)
    if head and _DECLARATOR.match(code, end) and not _OF_THE_DEVICE.search(head[0]):
        body = _BODY.match(code, text.closing(at, head.start(1)))
        words = WORD.findall(text.code, at, text.closing(at, body.end() - 1)) if body else ()
        functions = (*faults.outline.functions, *faults.outline.patterns)
        if any(w in leading for w in words) and not any(
            holds(f, error.position) for f in functions
        ):
            yield _Edit(start, end, f"{_TYPE}(")


def _users(mentions: Mentions, name: str) -> set[str]:
    """For a kernel of OpenCL's, the names that lead to its launches."""
    return mentions.of_handle(name.strip('"')) if name.startswith('"') else {name.lstrip("&")}


def _loses(faults: Faults, function: Node, precious: Container[str]) -> bool:
    """Whether an error costs the function a launch, or a call that leads to one."""
    if not faults.holds_error(function):
        return False
    if function not in faults.outline.functions or function.has("isInvalidDeclaration"):
        return True
    sound, pending = set(), [function]
    for node in pending:
        is_call = node.kind in (*CALLS, Kind.LAUNCH, Kind.OTHER_EXPRESSION) and node.is_broken
        if node.kind in (Kind.NAME, Kind.MEMBER) and node.name in precious:
            sound.add(node.position.offset)
        pending += [] if is_call else node.inside
    start, end = (function.body or function).extent
    words = WORD.finditer(faults.tree.code(start.file), start.offset, end.offset)
    return any(word[0] in precious and word.start() not in sound for word in words)


def _faults_in(faults: Faults, function: Node) -> Iterator[tuple[Position, Error]]:
    for error in faults.errors:
        if holds(function, error.position):
            yield error.position if is_prelude(error.spelt.file) else error.spelt, error
        elif is_prelude(error.position.file) and holds(function, error.requested):
            yield error.requested, error
    for word, offset, error in faults.doubts.named_in(function, [function]):
        if not word.lower().startswith(_VALUE.lower()) and not faults.doubts.is_macro(word):
            yield Position(function.extent[0].file, 0, 0, offset), error


def _pieces(
    text: Statements, at: int, message: str, in_head: bool, precious: Container[str]
) -> Iterator[_Edit]:
    """What could be taken out, smallest first."""
    code = text.around(at)

    def is_spare(start: int, end: int) -> bool:
        piece = code[start:end].strip()
        taken = (
            piece.startswith(_VALUE)
            and text.closing(at, code.find("(", start)) >= start + len(code[start:end].rstrip()) - 1
        )
        taken = taken or bool(_TAKEN.search(code, max(0, start - 24), start) and code[end] == ")")
        needed = any(word in precious for word in WORD.findall(text.code, start, end))
        return bool(piece) and not taken and not needed and "<<<" not in text.code[start:end]

    start, end = text.name_at(at)
    declares = _DECLARATOR.match(code, end) and (in_head or text.begins_statement(start))
    if (
        is_spare(start, end)
        and not code.startswith(_VALUE, start)
        and (declares or (in_head and _NO_TYPE.search(message)))
    ):
        yield _Edit(start, end, f"{_WORD if in_head and _HEAD.match(code, end) else _TYPE}(")
    if in_head:
        return
    for item in text.items(at):
        is_unmade = item.declared and item.declared[1] <= at <= item.value
        if item.declared and is_unmade and _NO_OBJECT.search(message) and is_spare(*item.declared):
            yield _Edit(*item.declared, f"{_TYPE}(")
        if item.value <= at and is_spare(item.value, item.end):
            yield _Edit(item.value, item.end, f"{'(int)' * item.is_selector}{_VALUE}(")
        if item.declared is not None and is_spare(*item.declared):
            yield _Edit(*item.declared, f"{_TYPE}(")
        elif item.declared is None and is_spare(item.start, item.end):
            yield _Edit(item.start, item.end, f"{_VALUE}(")
        elif item.declared is None and code[end:].lstrip().startswith("("):
            # A function that is not known, and is handed a lambda that launches.
            callee = text.chain_start(start)
            if is_spare(callee, end) and not code.startswith(_VALUE, callee):
                yield _Edit(callee, end, f"{_VALUE}(")


def _applied(text: str, edits: dict[_Edit, Error]) -> str:
    """Of pieces that overlap, the first and largest is taken."""
    parts, at = [], 0
    for edit in sorted(edits, key=lambda edit: (edit.start, -edit.end)):
        if edit.start >= at:
            parts += [text[at : edit.start], edit.before, text[edit.start : edit.end], edit.after]
            at = edit.end
    return "".join(parts) + text[at:]


def _freed_methods(faults: Faults) -> tuple[dict[str, str], list[Error]]:
    """Clang skips a method of a class that it does not know. As a free function, it is read."""
    tree, changed, errors = faults.tree, dict[str, str](), []
    for error in faults.errors:
        file, _, _, at = error.position
        if not _UNKNOWN_SCOPE.search(error.message) or is_prelude(file):
            continue
        code = tree.code(file)
        found = _METHOD.match(code, Statements.name_start(code, at))
        if found and not any(holds(each, error.position) for each in faults.outline.functions):
            letters = list(changed.get(file) or tree.text(file))
            letters[slice(*found.span(1))] = re.sub(r"[^\w\n]", "_", found[1])
            if found[2]:
                letters[found.start(2) : found.start(2) + 5] = " " * 5
            changed[file] = "".join(letters)
            errors.append(error)
    return changed, errors
