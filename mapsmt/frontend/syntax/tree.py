"""One parse of one file: its declarations, its errors, and the text of the files that it read."""

from __future__ import annotations

import ctypes
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from mapsmt.core.errors import InputError
from mapsmt.core.span import Span
from mapsmt.frontend.syntax import internals
from mapsmt.frontend.syntax.kinds import Kind
from mapsmt.frontend.syntax.layout import TypeOf
from mapsmt.frontend.syntax.library import (
    Cursor,
    Location,
    RawType,
    UnsavedFile,
    collect_child,
    collect_file,
    lib,
    text,
)
from mapsmt.frontend.syntax.nodes import Node
from mapsmt.frontend.syntax.positions import Position
from mapsmt.frontend.syntax.types import Type

_RECORD_MACROS, _KEEP_GOING = 0x1, 0x200
_ERROR = 3
_INSTANCE = re.compile(
    r"in instantiation of function template specialization '(?:[^<']*::)?(.*)' req"
)
_NOT_CODE = re.compile(
    r"""//(?:\\\n|[^\n])* | /\*.*?\*/ | R"(\w*)\(.*?\)\1" | "(?:\\.|[^"\\\n])*"
      | (?<![0-9A-Fa-f])'(?:\\.|[^'\\\n])*'""",
    re.DOTALL | re.VERBOSE,
)


@dataclass(frozen=True, slots=True)
class Error:
    message: str
    position: Position
    is_syntax: bool
    instance: str
    """The instantiation of a function template that has the error, like `f<int>`, if any."""


class Tree:
    """Nodes and types point into clang's memory: none may be used after `close`."""

    def __init__(self, path: str, flags: Sequence[str], files: Mapping[str, bytes]) -> None:
        self.path, self.flags = path, flags
        self._spelt = f"./{path}" if path.startswith("-") else path  # or it passes for a flag
        files = {self._spelt if name == path else name: data for name, data in files.items()}
        self._nodes: dict[tuple[int, ...], Node] = {}
        self._types: dict[int, Type] = {}
        self._names: dict[int | None, str] = {None: ""}
        self._texts: dict[str, str] = {}
        self._codes: dict[str, str] = {}
        arguments = (ctypes.c_char_p * len(flags))(*map(os.fsencode, flags))
        unsaved = (UnsavedFile * len(files))(
            *(UnsavedFile(os.fsencode(name), data, len(data)) for name, data in files.items())
        )
        # With 1 here, the top level also lists every function that a template was instantiated to.
        self._index = lib.createIndex(1, 0)
        self._unit = lib.parseTranslationUnit(
            self._index, os.fsencode(self._spelt), arguments, len(flags), unsaved, len(files),
            _RECORD_MACROS | _KEEP_GOING,
        )  # fmt: skip
        if not self._unit:
            self.close()
            raise InputError("clang could not parse this file", Span(path), "check -D and -I")

    def close(self) -> None:
        lib.disposeTranslationUnit(self._unit)
        lib.disposeIndex(self._index)
        self._unit = self._index = None
        self._nodes.clear()
        self._types.clear()

    def node(self, cursor: Cursor) -> Node | None:
        kind = cursor.kind
        key: tuple[int, ...]
        if 70 <= kind < 100:
            return None
        if 100 <= kind < 300:
            key = (cursor.statement,)
        elif kind < 40:
            key = (cursor.declaration, 0)
        else:
            return Node(self, cursor, kind)
        node = self._nodes.get(key)
        if node is None:
            if kind >= 100:
                kind = internals.refined_kind(cursor)
            elif kind == Kind.OTHER_DECLARATION and lib.Cursor_hasVarDeclGlobalStorage(cursor) > 0:
                kind = Kind.VARIABLE  # an instance of a variable template
            if kind == Kind.BIT_CAST:  # libclang files this expression among the statements
                cursor.kind = Kind.OTHER_EXPRESSION
            node = self._nodes[key] = Node(self, cursor, kind)
        return node

    def type(self, raw: RawType) -> Type:
        found = self._types.get(raw.pointer)
        if found is None:
            canonical = lib.getCanonicalType(raw)
            found = self._types.get(canonical.pointer) or TypeOf(self, canonical)
            self._types[raw.pointer] = self._types[canonical.pointer] = found
        return found

    def position(self, location: Location, expanded: bool = False) -> Position:
        """The place in a file; for the body of a macro, and with `expanded` also for one of its
        arguments, the place where the macro is used."""
        file, numbers = ctypes.c_void_p(), (ctypes.c_uint * 3)()
        at = ctypes.addressof(numbers)
        find = lib.getExpansionLocation if expanded else lib.getFileLocation
        find(location, ctypes.byref(file), at, at + 4, at + 8)
        name, (line, column, offset) = self._name(file.value), numbers
        if column > 1 and not self.text(name).isascii():
            column = self._column(name, offset - column + 1, offset)
        return Position(name, line, column, offset)

    def _column(self, file: str, line_start: int, offset: int) -> int:
        """Clang counts bytes, and reports count characters."""
        before = self.text(file)[line_start:offset].encode("latin-1")
        return len(before.decode("utf-8-sig", "replace")) + 1

    def _name(self, file: int | None) -> str:
        if file not in self._names:
            name = text(lib.getFileName(file))
            self._names[file] = self.path if name == self._spelt else os.path.normpath(name)
        return self._names[file]

    @cached_property
    def _top(self) -> list[Cursor]:
        found: list[Cursor] = []
        lib.visitChildren(lib.getTranslationUnitCursor(self._unit), collect_child, found)
        return found

    @cached_property
    def declarations(self) -> list[Node]:
        nodes = (self.node(c) for c in self._top if not 500 <= c.kind < 600)
        return [node for node in dict.fromkeys(nodes) if node is not None]

    @property
    def macros(self) -> list[Node]:
        return [Node(self, c, c.kind) for c in self._top if c.kind == Kind.MACRO_DEFINITION]

    @cached_property
    def errors(self) -> list[Error]:
        found = []
        for number in range(lib.getNumDiagnostics(self._unit)):
            diagnostic = lib.getDiagnostic(self._unit, number)
            message = text(lib.getDiagnosticSpelling(diagnostic))
            # Clang only warns when it ignores a `__shared__`, and the variable is then a local one.
            if lib.getDiagnosticSeverity(diagnostic) >= _ERROR or "'shared'" in message:
                category = text(lib.getDiagnosticCategoryText(diagnostic))
                position = self.position(lib.getDiagnosticLocation(diagnostic))
                is_syntax = category.startswith(("Parse", "Lexical"))
                found.append(Error(message, position, is_syntax, _instance(diagnostic)))
            lib.disposeDiagnostic(diagnostic)
        return found

    @cached_property
    def files(self) -> dict[str, int]:
        found: list[int] = []
        lib.getInclusions(self._unit, collect_file, found)
        return {self._name(file): file for file in found}

    def text(self, file: str) -> str:
        """The file, with one character for each byte, so that offsets index it."""
        if file not in self._texts:
            size, handle = ctypes.c_size_t(), self.files.get(file)
            data = handle and lib.getFileContents(self._unit, handle, ctypes.byref(size))
            self._texts[file] = ctypes.string_at(data, size.value).decode("latin-1") if data else ""
        return self._texts[file]

    def code(self, file: str) -> str:
        """As `text`, with comments, strings and what `#if` left out turned into spaces."""
        if file not in self._codes:
            code = blanked(self.text(file))
            for start, end in self._skipped.get(file, ()):
                code = code[:start] + _blank(code[start:end]) + code[end:]
            self._codes[file] = code
        return self._codes[file]

    @cached_property
    def _skipped(self) -> dict[str, list[tuple[int, int]]]:
        found: dict[str, list[tuple[int, int]]] = {}
        ranges = lib.getAllSkippedRanges(self._unit)
        for number in range(ranges.contents.count):
            skipped = ranges.contents.ranges[number]
            start = self.position(lib.getRangeStart(skipped))
            end = self.position(lib.getRangeEnd(skipped))
            found.setdefault(start.file, []).append((start.offset, end.offset))
        lib.disposeSourceRangeList(ranges)
        return found

    def locate(self, file: str, offset: int) -> Position:
        before = self.text(file)[:offset]
        column = self._column(file, before.rfind("\n") + 1, offset)
        return Position(file, before.count("\n") + 1, column, offset)


def _instance(diagnostic: int) -> str:
    notes = lib.getChildDiagnostics(diagnostic)
    if not lib.getNumDiagnosticsInSet(notes):
        return ""
    found = _INSTANCE.match(text(lib.getDiagnosticSpelling(lib.getDiagnosticInSet(notes, 0))))
    return found[1] if found else ""


def blanked(source: str) -> str:
    """The source with its comments and strings turned into spaces."""
    return _NOT_CODE.sub(lambda found: _blank(found[0]), source)


def _blank(source: str) -> str:
    return "\n".join(" " * len(line) for line in source.split("\n"))
