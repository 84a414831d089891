"""One parse of one file: its declarations, its errors, and the text of the files that it read."""

from __future__ import annotations

import ctypes
import os
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from mapsmt.core.errors import InputError
from mapsmt.core.signature import WARP_SIZE
from mapsmt.core.span import Span
from mapsmt.frontend.cxx.syntax import internals
from mapsmt.frontend.cxx.syntax.kinds import Kind
from mapsmt.frontend.cxx.syntax.layout import TypeOf
from mapsmt.frontend.cxx.syntax.library import (
    Cursor,
    Location,
    RawType,
    UnsavedFile,
    collect_child,
    collect_file,
    lib,
    text,
)
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.positions import Position
from mapsmt.frontend.cxx.syntax.prelude import is_prelude, without_own_names
from mapsmt.frontend.cxx.syntax.types import Type

_RECORD_MACROS, _KEEP_GOING = 0x1, 0x200
_ERROR, _ATOMIC = 3, 177
DIRECTIVE = re.compile(r"^[ \t]*#(?:\\\r?\n|[^\n])*", re.MULTILINE)
WORD = re.compile(r"\b[A-Za-z_]\w*")
_INSTANCE = re.compile(
    r"in instantiation of (?:function template specialization|member function) '(.*)' req"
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
    """The instantiation that has the error, like `f<int>` or `S<int>::f`, if any."""
    spelt: Position
    """As `position`, but inside the definition of a macro if the token is from there."""
    requested: Position
    """What the outermost instantiation was made for; with none, `position`."""

    @property
    def said(self) -> str:
        """The message, for the user."""
        return without_own_names(self.message)


class Tree:
    """Nodes and types point into clang's memory: none may be used after `close`."""

    def __init__(self, path: str, flags: Sequence[str], files: Mapping[str, bytes]) -> None:
        self.path = path
        self.is_opencl, self.is_hip = "cl" in flags, "hip" in flags
        widths = (flag.partition("=")[2] for flag in flags if flag.startswith("-D__MAPSMT_WARP="))
        self.warp = int(next(widths, WARP_SIZE))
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
            if canonical.kind == _ATOMIC and self.is_opencl:  # which has no operators on them
                canonical = lib.getCanonicalType(lib.Type_getValueType(canonical))
            found = self._types.get(canonical.pointer) or TypeOf(self, canonical)
            self._types[raw.pointer] = self._types[canonical.pointer] = found
        return found

    def position(self, location: Location, expanded: bool = False) -> Position:
        """The place in a file; for the body of a macro, and with `expanded` also for one of its
        arguments, the place where the macro is used."""
        return self._position(
            location, lib.getExpansionLocation if expanded else lib.getFileLocation
        )

    def _position(self, location: Location, find: Callable[..., None]) -> Position:
        file, numbers = ctypes.c_void_p(), (ctypes.c_uint * 3)()
        at = ctypes.addressof(numbers)
        find(location, ctypes.byref(file), at, at + 4, at + 8)
        name, (line, column, offset) = self._name(file.value), numbers
        if column > 1 and not self.text(name).isascii():
            column = self._column(name, offset - column + 1, offset)
        return Position(name, line, column, offset)

    def _column(self, file: str, line_start: int, offset: int) -> int:
        """Clang counts bytes, and reports count characters."""
        before = self.text(file)[line_start:offset].encode("latin-1")
        return len(before.decode("utf-8-sig", "surrogateescape")) + 1

    def _name(self, file: int | None) -> str:
        if file not in self._names:
            name = text(lib.getFileName(file))
            self._names[file] = self.path if name == self._spelt else self._shown(name)
        return self._names[file]

    def _shown(self, file: str) -> str:
        """Headers are named as the file is: from the working folder, if they lie in it."""
        file = os.path.normpath(file)
        if os.path.isabs(self.path) or is_prelude(file):
            return file
        return file.removeprefix(os.path.join(os.getcwd(), ""))

    @cached_property
    def _top(self) -> list[Cursor]:
        found: list[Cursor] = []
        lib.visitChildren(lib.getTranslationUnitCursor(self._unit), collect_child, found)
        return found

    @cached_property
    def declarations(self) -> list[Node]:
        nodes = (self.node(c) for c in self._top if not 500 <= c.kind < 600)
        return [node for node in dict.fromkeys(nodes) if node is not None]

    @cached_property
    def macros(self) -> list[Node]:
        """The user's own."""
        found = (Node(self, c, c.kind) for c in self._top if c.kind == Kind.MACRO_DEFINITION)
        return [each for each in found if each.position.file and not is_prelude(each.position.file)]

    def instances(self, closure: Type) -> list[Node]:
        """The call operators that a generic lambda has been instantiated to."""
        return self._operators.get(closure.plain, [])

    @cached_property
    def _operators(self) -> dict[Type, list[Node]]:
        found: dict[Type, list[Node]] = {}
        for node in self.declarations:
            if node.kind == Kind.METHOD and node.name == "operator()" and node.parent:
                found.setdefault(node.parent.type.plain, []).append(node)
        return found

    @cached_property
    def errors(self) -> list[Error]:
        found = []
        for number in range(lib.getNumDiagnostics(self._unit)):
            diagnostic = lib.getDiagnostic(self._unit, number)
            message = text(lib.getDiagnosticSpelling(diagnostic))
            # Clang only warns when it ignores a `__shared__`, and the variable is then a local one.
            if lib.getDiagnosticSeverity(diagnostic) >= _ERROR or "'shared'" in message:
                found.append(self._error(diagnostic, message))
            lib.disposeDiagnostic(diagnostic)
        return found

    def _error(self, diagnostic: int, message: str) -> Error:
        location, notes = lib.getDiagnosticLocation(diagnostic), lib.getChildDiagnostics(diagnostic)
        instances, origin = [], location
        for number in range(lib.getNumDiagnosticsInSet(notes)):
            note = lib.getDiagnosticInSet(notes, number)
            if (said := text(lib.getDiagnosticSpelling(note))).endswith("requested here"):
                instances.append(_INSTANCE.match(said))
                origin = lib.getDiagnosticLocation(note)
        return Error(
            message,
            self.position(location),
            is_syntax=text(lib.getDiagnosticCategoryText(diagnostic)).startswith(("Parse", "Lex")),
            instance=instances[0][1] if instances and instances[0] else "",
            spelt=self._position(location, lib.getSpellingLocation),
            requested=self.position(origin),
        )

    @cached_property
    def files(self) -> dict[str, int]:
        return {self._name(file): file for file in self._inclusions}

    @cached_property
    def _inclusions(self) -> list[int]:
        found: list[int] = []
        lib.getInclusions(self._unit, collect_file, found)
        return found

    @cached_property
    def defined(self) -> frozenset[str]:
        """The names of all macros, the compiler's and the prelude's too."""
        return frozenset(
            Node(self, c, c.kind).name for c in self._top if c.kind == Kind.MACRO_DEFINITION
        )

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
            for start, end in self.skipped.get(file, ()):
                code = code[:start] + _blank(code[start:end]) + code[end:]
            self._codes[file] = code
        return self._codes[file]

    @cached_property
    def skipped(self) -> dict[str, list[tuple[int, int]]]:
        """What `#if` leaves out of a file each time that it is included."""
        found: dict[str, list[tuple[int, int]]] = {}
        ranges = lib.getAllSkippedRanges(self._unit)
        for number in range(ranges.contents.count):
            skipped = ranges.contents.ranges[number]
            start = self.position(lib.getRangeStart(skipped))
            end = self.position(lib.getRangeEnd(skipped))
            found.setdefault(start.file, []).append((start.offset, end.offset))
        lib.disposeSourceRangeList(ranges)
        times = Counter(map(self._name, self._inclusions))
        return {file: list(_covered(own, times[file])) for file, own in found.items()}

    def locate(self, file: str, offset: int) -> Position:
        before = self.text(file)[:offset]
        column = self._column(file, before.rfind("\n") + 1, offset)
        return Position(file, before.count("\n") + 1, column, offset)


def _covered(ranges: Sequence[tuple[int, int]], times: int) -> Iterator[tuple[int, int]]:
    """The stretches that lie in that many of the ranges."""
    depth = first = 0
    for offset, step in sorted(
        [*((start, 1) for start, _ in ranges), *((end, -1) for _, end in ranges)]
    ):
        depth += step
        if (depth, step) == (times, 1):
            first = offset
        elif (depth, step) == (times - 1, -1):
            yield first, offset


def directives_only(source: str) -> str:
    """The source with all but its directives turned into spaces."""
    code = _NOT_CODE.sub(
        lambda found: found[0] if found[0][0] in "\"'" else _blank(found[0]), source
    )
    parts, at = [], 0
    for line in DIRECTIVE.finditer(code):
        parts += [_blank(code[at : line.start()]), line[0]]
        at = line.end()
    return "".join(parts)


@lru_cache(maxsize=256)
def blanked(source: str) -> str:
    """The source with its comments and strings turned into spaces."""
    return _NOT_CODE.sub(lambda found: _blank(found[0]), source)


def _blank(source: str) -> str:
    return "\n".join(" " * len(line) for line in source.split("\n"))
