"""The flags that a project builds a file with, from its `compile_commands.json`."""

from __future__ import annotations

import json
import os
import shlex
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from mapsmt.core.errors import InputError
from mapsmt.core.span import Span
from mapsmt.frontend.cxx.build.command_line import Flags, read_flags, split_words
from mapsmt.frontend.files.reading import decoded
from mapsmt.frontend.files.stamps import Stamps, kept

_NAME = "compile_commands.json"


class Database:
    """Only the entries that are asked for are taken apart: a database may have thousands."""

    def __init__(self, path: str) -> None:
        self.path = path
        self.commands: dict[str, list[tuple[str, str | list[str]]]] = defaultdict(list)
        """Each with the folder that it runs in, by the source file's real path."""
        self.option_files: set[str] = set()
        """`flags_of` adds those that it reads."""

    def flags_of(self, source: str) -> list[Flags]:
        found = []
        for folder, command in self.commands.get(source, ()):
            words = split_words(command) if isinstance(command, str) else command
            flags = read_flags(words, folder, self._options_in)
            by_nvcc = any(os.path.basename(word).startswith("nvcc") for word in words[:2])
            found.append((by_nvcc or flags.language in ("cu", "cuda", "hip"), flags))
        # A file that is also built as plain C++ has no kernels in that build.
        return [flags for as_cuda, flags in found if as_cuda] or [flags for _, flags in found]

    def _options_in(self, path: str) -> list[str]:
        self.option_files.add(path)
        return _option_file(path)


def database_for(source: str, named: str | None) -> Database | None:
    """With none `named`, one is looked for in each folder above the file, and in its `build`."""
    found = (
        _locate(named)
        if named is not None
        else next(filter(os.path.isfile, places_for(source)), None)
    )
    return None if found is None else _read((str(found), os.getcwd()))


def _locate(database: str) -> Path:
    path = Path(database) / _NAME if os.path.isdir(database) else Path(database)
    if not path.is_file():
        hint = "CMake writes one with -DCMAKE_EXPORT_COMPILE_COMMANDS=ON"
        raise InputError("there is no such compilation database", Span(str(path)), hint)
    return path


def places_for(source: str) -> Iterator[str]:
    for folder in Path(source).parents:
        yield from map(str, (folder / _NAME, folder / "build" / _NAME))
        if os.path.exists(folder / ".git"):
            break


@kept(4)
def _read(place: tuple[str, str], stamps: Stamps) -> Database:
    """`place` is the path as the user gave it, and the folder that it starts from."""
    hint = "it must be a list of objects with `directory`, `file`, and `arguments` or `command`"
    path, whole = place[0], os.path.join(place[1], place[0])
    database = Database(path)
    stamps.note(whole)
    try:
        entries = json.loads(decoded(Path(whole).read_bytes()))
        if not isinstance(entries, list):
            raise TypeError("it is not a list")
        for entry in entries:
            folder = os.path.join(os.path.dirname(whole), entry["directory"])
            command = entry.get("arguments") or entry["command"]
            command = command if isinstance(command, str) else list(map(str, command))
            source = os.path.realpath(os.path.join(folder, entry["file"]))
            database.commands[source].append((folder, command))
    except json.JSONDecodeError as error:
        span = Span(path, error.lineno, error.colno)
        raise InputError(f"this is not JSON: {error.msg}", span, hint) from error
    except KeyError as error:
        raise InputError(f"an entry has no {error}", Span(path), hint) from error
    except (OSError, ValueError, TypeError, AttributeError) as error:
        raise InputError(
            f"the compilation database cannot be read: {error}", Span(path), hint
        ) from error
    return database


def _option_file(path: str) -> list[str]:
    try:
        return shlex.split(decoded(Path(path).read_bytes()))
    except (OSError, ValueError) as error:
        message = f"this file of options, which {_NAME} names, cannot be read: {error}"
        raise InputError(message, Span(path), "configure the build again") from error
