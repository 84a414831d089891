"""What to tell the user about the compile errors in a file."""

from __future__ import annotations

import re
from collections.abc import Mapping
from itertools import islice

from mapsmt.core.errors import InputError
from mapsmt.core.report import Note
from mapsmt.core.span import Span
from mapsmt.frontend.cxx.syntax.faults import Faults
from mapsmt.frontend.cxx.syntax.prelude import is_prelude
from mapsmt.frontend.cxx.syntax.tree import Error, blanked
from mapsmt.frontend.files.reading import NoKernelError

_MAX_WARNINGS = 3


def refuse_syntax_error(faults: Faults) -> None:
    """A file is refused when it starts to go wrong in its syntax, and no kernel is left whole."""
    first = faults.errors[0] if faults.errors and not faults.missing else None
    if first is None or not first.is_syntax or is_prelude(first.position.file):
        return
    outline = faults.outline
    if all(faults.within(kernel) for kernel in (*outline.kernels, *outline.kernel_templates)):
        hint = "mend the source, or give the macros that it needs with -D"
        # Broken host code in a file that never spells `__global__` leaves no kernel unchecked.
        has_kernels = any(
            _mark(faults) in blanked(faults.tree.text(file)) for file in outline.files
        )
        kind = InputError if has_kernels else NoKernelError
        raise kind(f"syntax error: {first.said}", first.position.span, hint)


def _mark(faults: Faults) -> str:
    return "kernel" if faults.tree.is_opencl else "__global__"


def no_kernel(faults: Faults) -> NoKernelError:
    path, message = faults.tree.path, f"this file has no `{_mark(faults)}` function"
    for error in filter(faults.may_hide_a_kernel, faults.errors):
        if error.position.file == path and not faults.missing:
            hint = "mend the source, or give the macros that it needs with -D"
            return NoKernelError(
                f"{message}, but an error may hide one: {error.said}", error.position.span, hint
            )
    hint = "give the file that defines the kernel"
    if faults.missing:
        hint = (
            f"{next(iter(faults.missing))} was not found and may hold one: give its folder with -I"
        )
    return NoKernelError(message, Span(path), hint)


class Errors:
    """Those of a parse, which it outlasts."""

    def __init__(self, faults: Faults) -> None:
        self._path = faults.tree.path
        self._missing = [
            Note.at(error.position.span, _missing(name, faults))
            for name, error in faults.missing.items()
        ]
        every = (*faults.repaired, *faults.errors)
        self._errors = [e for e in every if not is_prelude(e.position.file)]
        own = (e for e in faults.errors if not is_prelude(e.position.file))
        self._hiding = list(filter(faults.may_hide_a_kernel, own))

    def warnings(self, harms: Mapping[Span, Error]) -> tuple[list[Note], int]:
        """The errors that may have cost something, and how many did not.

        `harms` has the error that cost each launch its values. One that a kernel reaches is in the
        report of that kernel.
        """
        notes, costs = [*self._missing], dict.fromkeys(self._hiding, "it may have hidden a kernel")
        for launch, error in harms.items():
            costs.setdefault(error, f"the launch on line {launch.line} may have lost values to it")
        for error, cost in islice(costs.items(), _MAX_WARNINGS):
            notes.append(Note.at(error.position.span, f"compile error: {error.said}; {cost}"))
        if (more := len(costs) - _MAX_WARNINGS) > 0:
            message = f"{more} more compile errors may have hidden kernels or values"
            notes.append(Note(message, self._path))
        spared = {(e.position.file, e.position.line) for e in self._errors if e not in costs}
        return notes, len(spared)


def _missing(name: str, faults: Faults) -> str:
    if name in faults.causes:
        return f"the header {name} was not found: {faults.causes[name]}"
    if re.fullmatch(r"[a-z_]+", name):
        return f"the standard header {name} is not modelled, so code that uses it has errors"
    cure = "give its folder with -I"
    return f"the header {name} was not found, so any kernel in it is not checked; {cure}"
