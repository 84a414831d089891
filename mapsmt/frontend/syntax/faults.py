"""Which functions a compile error may have changed.

After an error clang drops or replaces code, and it does so in silence wherever a declaration with
an error is used. So a function is in doubt if it holds an error, and also if its text names
anything in doubt: a declaration outside all bodies, or a macro that names one.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from mapsmt.frontend.syntax.kinds import FUNCTIONS, RECORDS, TEMPLATE_PARAMETERS, Kind
from mapsmt.frontend.syntax.nodes import Node
from mapsmt.frontend.syntax.outline import Outline, is_kernel, runs_on_device
from mapsmt.frontend.syntax.positions import Position
from mapsmt.frontend.syntax.prelude import is_prelude
from mapsmt.frontend.syntax.tree import Error

WORD = re.compile(r"\b[A-Za-z_]\w*")
_MISSING = re.compile(r"'(.*)' file not found")
_UNKNOWN_TYPE = re.compile(r"unknown type name '(\w+)'")
_MACRO_USE = re.compile(r"[ \t]*\w+[ \t]*\(|.*\b([A-Z][A-Z_]{2,}|__global__)\b.*\(")
_UNDECLARED = re.compile(
    r"undeclared identifier|unknown type name|no (member|template|type) named|incomplete"
)
# Rules of CUDA's that clang checks after it has built the code in full.
_HARMLESS = re.compile(
    r"reference to __host__ variable|dynamic initialization is not supported for|"
    r"initialization is not supported for __shared__|file not found|"
    r"are not allowed on non-static local variables|is used but not defined in this translation"
)
# Errors that nvcc would not give, and the construct behind each.
_NOT_THE_USERS = {
    r"kernel launch from __device__": "the launch of another kernel",
    r"call to '(cuda(?:Malloc|Free|Memcpy|Memset|Stream|Event|Device|Get|Peek)\w*)'": (
        r"the call of `\1` from a kernel"
    ),
}
_SPECIALISED = re.compile(r"template\s*<\s*>[^;{}(<]*?(\w+)\s*<[^;{}(]*$")
_MAX_HEAD = 400
_CLASSES = (*RECORDS, Kind.CLASS_TEMPLATE, Kind.PARTIAL_SPECIALIZATION)


@dataclass(frozen=True, slots=True)
class Fault:
    reason: str
    position: Position

    @property
    def is_users(self) -> bool:
        return not is_prelude(self.position.file)

    def follows(self, node: Node) -> bool:
        """Whether the fault is on a later line than all of `node`."""
        end = node.extent[1]
        return end.file == self.position.file and end.line < self.position.line


def _holds(node: Node, position: Position) -> bool:
    start, end = node.extent
    if node.kind in (Kind.VARIABLE, Kind.TYPEDEF, Kind.TYPE_ALIAS, Kind.FIELD):
        # The extent of a broken declaration may stop short of what broke it.
        return start.file == position.file and start.line <= position.line <= end.line
    return start.file == position.file and start.offset <= position.offset <= end.offset


class Faults:
    def __init__(self, outline: Outline, stubbed: Mapping[str, Error]) -> None:
        """`stubbed` holds the unknown types that were made up, with the error that each hides."""
        self.stubbed = dict(stubbed)
        self.outline, self.tree = outline, outline.tree
        matches = [(_MISSING.search(error.message), error) for error in self.tree.errors]
        self.missing = {found[1]: error for found, error in matches if found}
        self.errors = [error for error in self.tree.errors if not _HARMLESS.search(error.message)]
        self._known: dict[Node, Fault | None] = {}

    def in_device_code(self) -> list[Error]:
        """The errors that are not plainly in the body of a function that only the host runs."""
        functions = (*self.outline.functions, *self.outline.patterns) if self.errors else ()
        hosts = [f for f in functions if f.body is not None and not runs_on_device(f)]
        return [e for e in self.errors if not any(_holds(host, e.position) for host in hosts)]

    def may_hide_a_kernel(self, error: Error) -> bool:
        """Whether the error is outside all bodies, on a line where a macro may declare a kernel."""
        code = self.tree.code(error.position.file)
        if not _MACRO_USE.match(code, code.rfind("\n", 0, error.position.offset) + 1):
            return False
        return not any(
            node.body and _holds(node.body, error.position) for node in self.outline.declarations
        )

    def explain(self, error: Error, where: str = "") -> str:
        for pattern, construct in _NOT_THE_USERS.items():
            if found := re.search(pattern, error.message):
                return found.expand(construct) + where
        reason = f"code with a compile error{where}: {error.message}"
        if not error.is_syntax and not _UNDECLARED.search(error.message):
            return reason
        if self.missing:
            names = sorted(self.missing, key=lambda name: not _resembles(name, error.message))
            return f"{reason} (not found: {', '.join(names[:3])}; give the folder with -I)"
        return f"{reason} (a macro may be missing: give it with -D)"

    def unknown_to_launchers(self) -> dict[str, Error]:
        """The unknown types in the host templates that launch kernels."""
        patterns = self.outline.patterns if self.errors else []
        hosts = [each for each in patterns if not runs_on_device(each) and "<<<" in each.source]
        found = ((_UNKNOWN_TYPE.fullmatch(error.message), error) for error in self.errors)
        return {
            name[1]: error
            for name, error in found
            if name and any(_holds(host, error.position) for host in hosts)
        }

    def holds_error(self, function: Node) -> bool:
        return any(_holds(function, error.position) for error in self.errors)

    def within(self, function: Node) -> Fault | None:
        """The first place in `function` that cannot be trusted."""
        if not self.errors and not self.stubbed:
            return None
        if function not in self._known:
            self._known[function] = self._find(function)
        return self._known[function]

    def _find(self, function: Node) -> Fault | None:
        own = [function, *filter(None, [function.body])]
        found = [
            Fault(self.explain(error), error.position)
            for error in self.errors
            if any(_holds(part, error.position) for part in own)
            and not self._is_anothers(error, function)
        ]
        for part in own if not is_prelude(function.position.file) else ():
            start, end = part.extent
            code = self.tree.code(start.file)
            for word in WORD.finditer(code, start.offset, end.offset):
                if word[0] in self.doubted and not self._is_local(function, word[0]):
                    at = self.tree.locate(start.file, word.start())
                    found.append(Fault(self._through(word[0]), at))
                    break
        # An instantiation does not spell out the types that it was given.
        owner = (
            str(function.parent.type) if function.parent and function.kind != Kind.FUNCTION else ""
        )
        given = function.printed_name if function.template and self.doubted else ""
        for name in WORD.findall(f"{given.partition('<')[2]} {owner}"):
            if name in self.doubted:
                found.append(Fault(self._through(name), function.position))
        return min(found, key=lambda fault: fault.position.line, default=None)

    def _is_anothers(self, error: Error, function: Node) -> bool:
        """Whether the error is certainly that of another instantiation of the same template."""
        if (
            not error.instance
            or function.template is None
            or function.printed_name == error.instance
        ):
            return False
        others = (*self.outline.functions, *self.outline.bodiless)
        return any(
            f.position == function.position and f.printed_name == error.instance for f in others
        )

    def _through(self, name: str) -> str:
        error = self.doubted[name]
        return f"`{name}`, which depends on {self.explain(error, f' at {error.position.span}')}"

    def _is_local(self, function: Node, name: str) -> bool:
        """Whether `name` is a parameter's, so that it hides any other declaration."""
        return any(parameter.name == name for parameter in function.arguments)

    def _words(self, node: Node) -> set[str]:
        """What a declaration names, outside the bodies and the members that it has."""
        start, end = node.extent
        inner = [node.body] if node.body is not None else []
        if node.kind in _CLASSES:
            inner = [c for c in node.children if _is_function(c) or c.kind == Kind.FRIEND]
        code, at, words = self.tree.code(start.file), start.offset, set()
        for part in inner:
            words.update(WORD.findall(code, at, part.extent[0].offset))
            at = max(at, part.extent[1].offset)
        return words | set(WORD.findall(code, at, end.offset))

    def _fails_alone(self, node: Node) -> bool:
        """Whether this is an instantiation that failed after the calls of it had been built."""
        late = node in self.outline.bodiless and node.template is not None
        return late and not re.search(r"\b(auto|constexpr)\b", node.source.partition("(")[0])

    def _own_error(self, node: Node) -> Error | None:
        inner = [node.body] if node.body is not None else []
        if node.kind in _CLASSES:
            inner = [c for c in node.children if _is_function(c) or c.kind == Kind.FRIEND]
        for error in self.errors:
            if _holds(node, error.position) and not any(
                _holds(part, error.position) for part in inner
            ):
                return error
        return None

    def _displaced(self) -> Iterator[tuple[str, Error]]:
        """The names of sound declarations that clang uses in silence in place of a broken one."""
        functions = [node for node in self.outline.declarations if _is_function(node)]
        on_device = {f.name for f in functions if runs_on_device(f) and not is_kernel(f)}
        for function in functions:
            error = self._own_error(function) if function.has("isInvalidDeclaration") else None
            if error is None:
                continue
            # An unknown word before the name may be a macro for `__device__`.
            unmarked = error.position.offset < function.position.offset
            if function.parent is not None and _is_implicit_otherwise(function, function.parent):
                yield function.parent.name, error
            elif unmarked and function.kind != Kind.CONSTRUCTOR and function.name in on_device:
                yield function.name, error
        templates = on_device | {n.name for n in self.outline.declarations if n.kind in _CLASSES}
        for error in self.errors:
            file, _, _, offset = error.position
            before = self.tree.code(file)[max(0, offset - _MAX_HEAD) : offset]
            if (lost := _SPECIALISED.search(before)) and lost[1] in templates:
                yield lost[1], error

    @cached_property
    def doubted(self) -> dict[str, Error]:
        """The names in doubt, each with the error that it goes back to."""
        found = {**dict(self._displaced()), **self.stubbed}
        users: list[tuple[list[str], set[str]]] = []
        for node in self.outline.declarations:
            names = [] if self._fails_alone(node) else _names(node)
            if names and (error := self._own_error(node)):
                found.update({name: found.get(name, error) for name in names})
            elif names:
                users.append((names, self._words(node)))
        for macro in self.tree.macros if found else ():
            if macro.position.file and not is_prelude(macro.position.file):
                users.append(([macro.name], self._words(macro)))
        fresh = set(found)
        while fresh:
            reached = [(names, min(words & fresh)) for names, words in users if words & fresh]
            more = {
                name: found[word] for names, word in reached for name in names if name not in found
            }
            found.update(more)
            fresh = set(more)
        return found


def _is_function(node: Node) -> bool:
    return node.kind in FUNCTIONS or node.kind == Kind.FUNCTION_TEMPLATE


def _is_implicit_otherwise(method: Node, owner: Node) -> bool:
    """Whether this may be a destructor or a copy, which clang supplies if the class has none."""
    if method.kind != Kind.CONSTRUCTOR and method.name != "operator=":
        return method.kind == Kind.DESTRUCTOR
    first = re.split("[,)]", method.source.partition("(")[2], maxsplit=1)[0]
    return owner.name in WORD.findall(first)


def _names(node: Node) -> list[str]:
    """The names by which device code could use a declaration."""
    if node.kind in (Kind.FIELD, Kind.CONSTRUCTOR, Kind.DESTRUCTOR, *TEMPLATE_PARAMETERS):
        return []  # these go by the name of their class
    uncallable = not runs_on_device(node) or node.marked(Kind.GLOBAL_ATTRIBUTE)
    if _is_function(node) and uncallable and "constexpr" not in node.source.partition("(")[0]:
        return []
    members = [c.name for c in node.children if c.kind == Kind.ENUMERATOR]
    return [name for name in (node.name, *members) if name.isidentifier()]


def _resembles(header: str, message: str) -> bool:
    parts = re.findall(r"[a-z]{3,}", header.lower())
    return any(part in message.lower() for part in parts)
