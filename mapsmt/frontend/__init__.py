"""From files and strings to kernels and protocols. A parser is imported when it is first needed."""

from __future__ import annotations

import importlib
import os
from dataclasses import replace

from mapsmt.core.errors import InputError
from mapsmt.core.kernel import Kernel
from mapsmt.core.limits import allow_deep_recursion
from mapsmt.core.options import Options
from mapsmt.core.span import Span
from mapsmt.core.unit import Program, Unit
from mapsmt.frontend import narrowing
from mapsmt.frontend.build.discovery import copy_note, language_of
from mapsmt.frontend.build.reading import NoKernelError, normalise, read_text, refuse_oversized
from mapsmt.frontend.build.vendored import vendored_root

_PARSERS = {"map": "map_language", "bcu": "bcu_language", "proto": "proto_language"}


def parse(text: str, language: str = "map", name: str = "<string>") -> Program:
    """Parse `text` as `map`, `bcu` or `proto`. `name` stands for the file in positions."""
    module = _PARSERS.get(language.removeprefix("."))
    if module is None:
        hint = f"text may be {', '.join(_PARSERS)}; CUDA is loaded from a file"
        raise InputError(f"unknown language `{language}`", hint=hint)
    refuse_oversized(len(text), Span(name))
    title = os.path.splitext(os.path.basename(name))[0]
    parser = importlib.import_module(f"{__name__}.text.{module}")
    program: Program = parser.parse(normalise(text), name, title)
    return program


def load(path: str | os.PathLike[str], options: Options = Options()) -> Unit:
    """The programs of one file, with the options applied. An option that fits none is an error."""
    unit, used = load_among(path, options)
    narrowing.refuse_unused(options, used)
    return unit


def load_among(path: str | os.PathLike[str], options: Options) -> tuple[Unit, set[str]]:
    """As `load`, for one file of many: the set says which options had a use here.

    Hand the union of these sets to `narrowing.refuse_unused` when all files are loaded.
    """
    path = os.fspath(path)
    allow_deep_recursion()
    language = language_of(path)
    if language == "cuda":
        from mapsmt.frontend import loading

        unit = _without_libraries(path, loading.load(path, options))
    else:
        program = parse(read_text(path), language, path)
        if options.kernel not in (None, program.name):
            message = f"no kernel is named `{options.kernel}`"
            raise NoKernelError(message, Span(path), f"this file holds `{program.name}`")
        unit = Unit((program,))
    programs, used = [], {narrowing.KERNEL}
    for program in unit.programs:
        narrowed, flags = narrow(program, options, launched=language == "cuda")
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
    signature, sized = program.signature, {narrowing.BLOCK_DIM, narrowing.GRID_DIM}
    if not launched:
        signature, sized = narrowing.launch(signature, options, where)
    signature, used = narrowing.constrain(signature, options.parameters, options.assume, where)
    program = replace(program, signature=signature)
    if isinstance(program, Kernel):
        signature, promised = narrowing.promise(program, options.assume)
        program, used = replace(program, signature=signature), used | promised
    return program, sized | used
