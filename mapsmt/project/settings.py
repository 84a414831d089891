"""A project's settings: `mapsmt.toml`, or the table `[tool.mapsmt]` of `pyproject.toml`.

Settings come with the code that is checked, so they can name no program to run and no address.
"""

from __future__ import annotations

import dataclasses
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import Any

from mapsmt.core.errors import InputError
from mapsmt.core.options import Options
from mapsmt.core.span import Span
from mapsmt.frontend.files.reading import EmptyFileError, read_text
from mapsmt.frontend.text.spelling import is_named
from mapsmt.project.values import checked, merge

OPTIONS = frozenset(option.name for option in dataclasses.fields(Options)) - {"fixing"}
_SHARED = OPTIONS - {"kernel", "config", "scheduler"}
_OF_PROJECT = _SHARED | {"fail_on", "baseline", "exclude"}
_OF_KERNEL = _SHARED - {"jobs", "budget"} | {"file"}


@dataclass(frozen=True, slots=True)
class Launch:
    """One table under `kernels`: options for the kernels of a name, in the files of a pattern."""

    kernel: str
    file: str | None
    options: Mapping[str, Any]


@dataclass(frozen=True, slots=True)
class Settings:
    path: str = ""
    root: str = ""
    """The folder of the file, to which its patterns are relative."""
    options: Mapping[str, Any] = field(default_factory=dict)
    launches: tuple[Launch, ...] = ()
    exclude: tuple[str, ...] = ()
    fail_on: str = "unknown"
    baseline: str | None = None

    def resolve(self, given: Mapping[str, Any], launch: Launch | None = None) -> Options:
        """The options in force: those `given`, over a kernel's own, over the project's."""
        return Options(**merge(self.options, launch.options if launch else {}, given))

    def matches(self, path: str, pattern: str) -> bool:
        """A file in a linked folder of the project also goes by the link's name."""
        spelt = os.path.relpath(path, self.root)
        names = [os.path.relpath(os.path.realpath(path), self.root)]
        names += [] if spelt.startswith(os.pardir + os.sep) else [spelt]
        return any(_fits(name.split(os.sep), pattern.rstrip("/")) for name in names)

    def launches_of(self, path: str, name: str) -> list[Launch]:
        """A kernel's tables in a file, those with the fullest name: `k<64>` goes before `k`."""
        named = (table for table in self.launches if is_named(name, table.kernel))
        fitting = [t for t in named if t.file is None or self.matches(path, t.file)]
        fullest = max((launch.kernel for launch in fitting), key=len, default=None)
        return [launch for launch in fitting if launch.kernel == fullest]

    def excludes(self, path: str) -> bool:
        return any(self.matches(path, pattern) for pattern in self.exclude)


def _fits(parts: Sequence[str], pattern: str) -> bool:
    """As in .gitignore, a pattern with no `/` inside it matches at any depth."""
    if "/" not in pattern:
        return any(fnmatchcase(part, pattern) for part in parts if part != os.pardir)
    pattern = pattern.removeprefix("./").lstrip("/")
    forms = {pattern, pattern.replace("**/", "")}
    leads = ("/".join(parts[: n + 1]) for n in range(len(parts)))
    return any(fnmatchcase(lead, form) for lead in leads for form in forms)


def choose(choice: str | bool, paths: Sequence[str]) -> Settings:
    """The settings in the file `choice`; if `True`, those nearest to `paths`; else none."""
    if isinstance(choice, str):
        return read(choice) or Settings()
    for path in places_for(paths) if choice else ():
        if os.path.isfile(path) and (found := read(os.path.relpath(path))):
            return found
    return Settings()


def places_for(paths: Sequence[str]) -> Iterator[str]:
    """Where settings are looked for, nearest first."""
    shared = os.path.commonpath([os.path.abspath(path) for path in paths or [os.curdir]])
    for folder in (*upwards(shared), *upwards(os.getcwd())):
        yield from (os.path.join(folder, name) for name in ("mapsmt.toml", "pyproject.toml"))


def upwards(folder: str) -> Iterator[str]:
    """Up to the top of the repository."""
    yield folder
    while folder != os.path.dirname(folder) and not os.path.exists(os.path.join(folder, ".git")):
        yield (folder := os.path.dirname(folder))


def read(path: str) -> Settings | None:
    """`None` for a pyproject.toml that says nothing of mapsmt."""
    table = _table(path)
    if table is None:
        return None
    where, folder = Span(path), os.path.dirname(path)
    launches = tuple(_launches(table.pop("kernels", {}), where, folder))
    options = _anchored(checked(table, _OF_PROJECT, where), folder)
    own = {key: options.pop(key) for key in _OF_PROJECT - _SHARED if key in options}
    return Settings(path, os.path.realpath(folder), options, launches, **own)


def _table(path: str) -> dict[str, Any] | None:
    shared = os.path.basename(path) == "pyproject.toml"
    try:
        text = read_text(path)
    except EmptyFileError:
        text = ""
    if shared and not re.search(r"^\s*\[.*tool.*mapsmt|^\s*(tool\.)?mapsmt\s*[.=]", text, re.M):
        return None
    import tomllib  # most runs have no settings, and start-up counts

    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        place = re.search(r" \(at line (\d+), column (\d+)\)", str(error))
        span = Span(path, int(place[1]), int(place[2])) if place else Span(path)
        cause = str(error).replace(place[0], "") if place else error
        raise InputError(f"the settings are not valid TOML: {cause}", span) from None
    tool = document.get("tool")
    table = tool.get("mapsmt") if isinstance(tool, dict) else None
    if table is not None and not isinstance(table, dict):
        raise InputError("`tool.mapsmt` must be a table", Span(path))
    return table if is_nested(path, document) else document


def is_nested(path: str, document: Mapping[str, Any]) -> bool:
    """Whether the settings are under `tool.mapsmt`, and not the whole file."""
    tool = document.get("tool")
    alone = list(document) == ["tool"] and isinstance(tool, dict) and "mapsmt" in tool
    return alone or os.path.basename(path) == "pyproject.toml"


def _launches(kernels: object, where: Span, folder: str) -> Iterator[Launch]:
    hint = "write [kernels.NAME], or [[kernels.NAME]] once for each launch"
    if not isinstance(kernels, dict):
        raise InputError("`kernels` must be a table", where, hint)
    for name, tables in kernels.items():
        for table in tables if isinstance(tables, list) else [tables]:
            if not isinstance(table, dict):
                raise InputError(f"`kernels.{name}` must be a table", where, hint)
            options = _anchored(checked(table, _OF_KERNEL, where, f"kernels.{name}."), folder)
            yield Launch(name, options.pop("file", None), options)


def _anchored(options: dict[str, Any], folder: str) -> dict[str, Any]:
    """Paths in the settings start from the folder of the settings."""
    for key in options.keys() & {"baseline", "compile_commands"}:
        options[key] = os.path.join(folder, options[key])
    if "include" in options:
        options["include"] = tuple(os.path.join(folder, path) for path in options["include"])
    return options
