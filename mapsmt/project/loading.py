"""Loads one file under a project's settings, which may give each kernel options of its own."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from mapsmt import frontend
from mapsmt.core.errors import InputError
from mapsmt.core.options import Options
from mapsmt.core.report import Note
from mapsmt.core.span import Span
from mapsmt.core.unit import Program
from mapsmt.frontend.narrowing import refuse_unused
from mapsmt.frontend.text.spelling import is_named
from mapsmt.project.settings import Launch, Settings


@dataclass(slots=True)
class Loaded:
    programs: list[tuple[Program, Options]] = field(default_factory=list)
    warnings: tuple[Note, ...] = ()
    worked_out: tuple[Note, ...] = ()
    left_out: tuple[Note, ...] = ()
    files: tuple[str, ...] = ()
    used: set[str] = field(default_factory=set)
    """The flags, and the settings' kernel tables, that had a use in this file."""


def table_of(kernel: str) -> str:
    return f"[kernels.{kernel}]"


def load(path: str, settings: Settings, given: Mapping[str, Any]) -> Loaded:
    options = settings.resolve(given)
    unit, used = frontend.load_among(path, options)
    loaded = Loaded([], unit.warnings, unit.worked_out, unit.left_out, unit.files, used)
    here = [t for t in settings.launches if t.file is None or settings.matches(path, t.file)]
    done: set[int] = set()
    for program in unit.programs:
        launches = _launches_of(program.name, here)
        if not launches:
            loaded.programs.append((program, options))
        for launch in launches:
            if id(launch) not in done:
                done.add(id(launch))
                _reload(path, settings, given, launch, here, loaded)
    return loaded


def _launches_of(name: str, launches: list[Launch]) -> list[Launch]:
    """The tables with the fullest name: `k<64>` goes before `k`."""
    fitting = [launch for launch in launches if is_named(name, launch.kernel)]
    fullest = max((launch.kernel for launch in fitting), key=len, default=None)
    return [launch for launch in fitting if launch.kernel == fullest]


def _reload(
    path: str, settings: Settings, given: Mapping[str, Any], launch: Launch, here: list[Launch],
    loaded: Loaded,
) -> None:  # fmt: skip
    """The front end builds a launch into the kernel, so each one takes a pass of its own."""
    options = settings.resolve(given, launch)
    try:
        unit, used = frontend.load_among(path, replace(options, kernel=launch.kernel))
        refuse_unused(Options(**launch.options), used)
    except InputError as error:
        message = f"{error.message}, under {table_of(launch.kernel)} of {settings.path}"
        raise InputError(
            message, error.span if error.span.file else Span(path), error.hint
        ) from None
    loaded.used |= used | {table_of(launch.kernel)}
    loaded.warnings = tuple(dict.fromkeys(loaded.warnings + unit.warnings))
    loaded.programs += [
        (program, options)
        for program in unit.programs
        if launch in _launches_of(program.name, here)
        and is_named(program.name, options.kernel or program.name)
    ]
