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
from mapsmt.frontend.constraints import refuse_unused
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
    done: set[int] = set()
    for program in unit.programs:
        launches = settings.launches_of(path, program.name)
        if not launches:
            loaded.programs.append((program, options))
        for launch in launches:
            if id(launch) not in done:
                done.add(id(launch))
                _reload(path, settings, given, launch, loaded)
    return loaded


def _reload(
    path: str, settings: Settings, given: Mapping[str, Any], launch: Launch, loaded: Loaded
) -> None:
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
        if launch in settings.launches_of(path, program.name)
        and is_named(program.name, options.kernel or program.name)
    ]
