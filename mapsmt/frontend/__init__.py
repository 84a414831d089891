"""From files and strings to kernels and protocols."""

from __future__ import annotations

import os
from dataclasses import replace

from mapsmt.core.kernel import Kernel
from mapsmt.core.limits import allow_deep_recursion
from mapsmt.core.options import Options
from mapsmt.core.span import Span
from mapsmt.core.unit import Program, Unit
from mapsmt.frontend import constraints
from mapsmt.frontend.discovery import refuse_uncheckable
from mapsmt.frontend.families import family_of
from mapsmt.frontend.files.reading import NoKernelError
from mapsmt.frontend.files.vendored import copy_note, vendored_root
from mapsmt.frontend.text.family import parse

__all__ = ["load", "load_among", "narrow", "parse"]


def load(path: str | os.PathLike[str], options: Options = Options()) -> Unit:
    """The programs of one file, with the options applied. An option that fits none is an error."""
    unit, used = load_among(path, options)
    constraints.refuse_unused(options, used)
    return unit


def load_among(path: str | os.PathLike[str], options: Options) -> tuple[Unit, set[str]]:
    """As `load`, for one file of many: the set says which options had a use here.

    Hand the union of these sets to `constraints.refuse_unused` when all files are loaded.
    """
    path = os.fspath(path)
    allow_deep_recursion()
    refuse_uncheckable(path)
    family = family_of(path)
    unit = _without_libraries(path, family.load(path, options))
    programs, used = [], {constraints.KERNEL}
    for program in unit.programs:
        narrowed, flags = narrow(program, options, launched=family.has_launches)
        programs.append(narrowed)
        used |= flags
    return replace(unit, programs=tuple(programs)), used


def _without_libraries(path: str, unit: Unit) -> Unit:
    """Drop the kernels that the file gets from a vendored library."""
    files = {program.span.file for program in unit.programs} | {n.file for n in unit.left_out}
    roots = {file: vendored_root(file) for file in sorted(files)}
    copies = {file: root for file, root in roots.items() if root and root != vendored_root(path)}
    programs = tuple(program for program in unit.programs if program.span.file not in copies)
    if copies and not programs:
        raise NoKernelError("this file has only the kernels of a vendored library", Span(path))
    return replace(
        unit,
        programs=programs,
        left_out=tuple(note for note in unit.left_out if note.file not in copies),
        worked_out=(*unit.worked_out, *map(copy_note, dict.fromkeys(copies.values()))),
    )


def narrow(program: Program, options: Options, launched: bool = False) -> tuple[Program, set[str]]:
    """`program` under the options, and which of them had a use. `launched` skips the launch."""
    where = Span(program.span.file)
    signature, sized = program.signature, {constraints.BLOCK_DIM, constraints.GRID_DIM}
    if not launched:
        signature, sized = constraints.launch(signature, options, where)
    signature, used = constraints.constrain(signature, options.parameters, options.assume, where)
    program = replace(program, signature=signature)
    if isinstance(program, Kernel):
        signature, promised = constraints.promise(program, options.assume)
        program, used = replace(program, signature=signature), used | promised
    return program, sized | used
