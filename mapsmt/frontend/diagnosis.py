"""What to tell the user about the compile errors in a file."""

from __future__ import annotations

import re
from collections.abc import Iterator

from mapsmt.core.errors import InputError
from mapsmt.core.report import Note
from mapsmt.core.span import Span
from mapsmt.frontend.build.reading import NoKernelError
from mapsmt.frontend.syntax.faults import Faults
from mapsmt.frontend.syntax.outline import is_kernel
from mapsmt.frontend.syntax.prelude import is_prelude

_MAX_WARNINGS = 3
_DEFINITION = re.compile(
    r"\b__global__\b(?:[^;{}()]|\b__\w+\s*\((?:[^()]|\([^()]*\))*\))*?\b(?!__\w+__\b)(\w+)\s*"
    r"(?:<[^;{}()]*>\s*)?\([^;{}]*\{"
)
_STANDARD = frozenset(
    """any atomic bitset complex condition_variable deque filesystem future list map mutex optional
    queue regex set stack string_view thread unordered_map unordered_set valarray
    variant""".split()  # noqa: SIM905
)
"""Headers that hold no kernel, and that no -I would help with."""
_DIRECTIVE = re.compile(r"^[ \t]*#(?:\\\n|[^\n])*", re.MULTILINE)


def refuse_syntax_error(faults: Faults) -> None:
    """A file is refused when it starts to go wrong in its syntax, and no kernel is left whole."""
    first = faults.errors[0] if faults.errors and not faults.missing else None
    if first is None or not first.is_syntax or is_prelude(first.position.file):
        return
    outline = faults.outline
    if all(faults.within(kernel) for kernel in (*outline.kernels, *outline.kernel_templates)):
        hint = "mend the source, or give the macros that it needs with -D"
        raise InputError(f"syntax error: {first.message}", first.position.span, hint)


def no_kernel(faults: Faults) -> NoKernelError:
    path, message = faults.tree.path, "this file has no `__global__` function"
    for error in filter(faults.may_hide_a_kernel, faults.errors):
        if error.position.file == path and not faults.missing:
            hint = "mend the source, or give the macros that it needs with -D"
            return NoKernelError(
                f"{message}, but an error may hide one: {error.message}", error.position.span, hint
            )
    hint = "give the file that defines the kernel"
    if faults.missing:
        hint = (
            f"{next(iter(faults.missing))} was not found and may hold one: give its folder with -I"
        )
    elif "__global__" in faults.tree.text(path):
        hint = "if an `#if` leaves one out, give the macro with -D"
    return NoKernelError(message, Span(path), hint)


def hidden_kernels(faults: Faults) -> Iterator[tuple[str, Span, str]]:
    """The kernels that the text defines and clang lost, each with its place and the reason."""
    outline, tree = faults.outline, faults.tree
    if not faults.errors:
        return
    known = [f.extent for f in (*outline.functions, *outline.patterns) if is_kernel(f) and f.body]
    for file in outline.files:
        if "__global__" not in tree.text(file):
            continue
        code = _DIRECTIVE.sub(lambda found: " " * len(found[0]), tree.code(file))
        for found in _DEFINITION.finditer(code):
            at = tree.locate(file, found.start(1))
            if not any(s.file == file and s.offset <= at.offset <= e.offset for s, e in known):
                near = [e for e in faults.errors if e.position.file == file] or faults.errors
                cause = min(near, key=lambda error: abs(error.position.line - at.line))
                yield found[1], at.span, f"a kernel that was lost in {faults.explain(cause)}"


def warnings(faults: Faults, last_line: int) -> Iterator[Note]:
    for name, error in faults.missing.items():
        message = f"the header {name} was not found, so any kernel in it is not checked"
        message += "; give its folder with -I"
        if name in _STANDARD:
            message = f"the standard header {name} is not modelled, so code that uses it has errors"
        yield Note.at(error.position.span, message)
    path = faults.tree.path
    errors = [
        error
        for error in faults.errors
        if not is_prelude(error.position.file)
        and (error.position.file != path or error.position.line <= last_line)
    ]
    outside = set(filter(faults.may_hide_a_kernel, errors))
    errors.sort(key=lambda error: error not in outside)
    for error in errors[:_MAX_WARNINGS]:
        hides = "; it may have hidden a kernel" if error in outside else ""
        yield Note.at(error.position.span, f"compile error: {error.message}{hides}")
    if len(errors) > _MAX_WARNINGS:
        more = len(errors) - _MAX_WARNINGS
        yield Note(f"{more} more compile errors; a kernel that reaches one is `unknown`", path)
