"""Which functions a compile error may have changed.

After an error clang drops or replaces code, and it does so in silence wherever a declaration with
an error is used. So a function cannot be trusted if it holds an error, or names what is in doubt.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from mapsmt.frontend.cxx.syntax.doubts import Doubts, holds
from mapsmt.frontend.cxx.syntax.kinds import Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import Outline, runs_on_device
from mapsmt.frontend.cxx.syntax.positions import Position
from mapsmt.frontend.cxx.syntax.prelude import is_prelude, without_own_names
from mapsmt.frontend.cxx.syntax.tree import Error

_MISSING = re.compile(r"'(.*)' file not found")
_MACRO_USE = re.compile(r"[ \t]*\w+[ \t]*\(|.*\b([A-Z][A-Z_]{2,}|__global__)\b.*\(")
_UNDECLARED = re.compile(
    r"undeclared identifier|unknown type name|no (member|template|type) named|incomplete"
)
# Rules of CUDA's that clang checks after it has built the code in full.
_HARMLESS = re.compile(
    r"reference to __host__ variable|dynamic initialization is not supported for|"
    r"initialization is not supported for __shared__|file not found|cannot jump from switch|"
    r"are not allowed on non-static local variables|is used but not defined in this translation"
)
# Errors that nvcc would not give, and the construct behind each.
_NOT_THE_USERS = {
    r"kernel launch from __device__": "the launch of another kernel",
    r"call to '(cuda(?:Malloc|Free|Memcpy|Memset|Stream|Event|Device|Get|Peek)\w*)'": (
        r"the call of `\1` from a kernel"
    ),
}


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


class Faults:
    def __init__(
        self, outline: Outline, repaired: Sequence[Error], causes: Mapping[str, str]
    ) -> None:
        """`repaired` holds the errors that host code had before its repair, and `causes` why some
        headers cannot be had."""
        self.outline, self.tree, self.repaired, self.causes = (
            outline,
            outline.tree,
            [*repaired],
            causes,
        )
        matches = [(_MISSING.search(error.message), error) for error in self.tree.errors]
        self.missing = {found[1]: error for found, error in matches if found}
        self.errors = [error for error in self.tree.errors if not _HARMLESS.search(error.message)]
        self.is_clean = not self.errors and not repaired
        self.doubts = Doubts(outline, self.errors, repaired)
        self._known: dict[Node, Fault | None] = {}

    def in_device_code(self) -> list[Error]:
        """The errors that are not plainly in the body of a function that only the host runs."""
        functions = (*self.outline.functions, *self.outline.patterns) if self.errors else ()
        hosts = [f for f in functions if f.body is not None and not runs_on_device(f)]
        on_host = set(self.doubts.places.within(*hosts))
        return [error for error in self.errors if error not in on_host]

    def may_hide_a_kernel(self, error: Error) -> bool:
        """Whether the error is outside all bodies, on a line where a macro may declare a kernel."""
        code = self.tree.code(error.position.file)
        if not _MACRO_USE.match(code, code.rfind("\n", 0, error.position.offset) + 1):
            return False
        return not any(
            node.body and holds(node.body, error.position) for node in self.outline.declarations
        )

    def explain(self, error: Error, where: str = "") -> str:
        for pattern, construct in _NOT_THE_USERS.items():
            if found := re.search(pattern, error.message):
                return found.expand(construct) + where
        reason = f"code with a compile error{without_own_names(where)}: {error.said}"
        if not error.is_syntax and not _UNDECLARED.search(error.message):
            return reason
        if self.missing:
            names = sorted(self.missing, key=lambda name: not _resembles(name, error.message))
            cure = self.causes.get(names[0], "give the folder with -I")
            return f"{reason} (not found: {', '.join(names[:3])}; {cure})"
        return f"{reason} (a macro may be missing: give it with -D)"

    def holds_error(self, function: Node) -> bool:
        """Whether clang may have dropped some of a function."""
        return self.within(function) is not None

    def error_before(self, function: Node, line: int) -> Error | None:
        """The last error of a function up to a line, mended or not."""
        start = function.extent[0]
        errors = (e for e in (*self.repaired, *self.errors) if e.position.file == start.file)
        earlier = [error for error in errors if start.line <= error.position.line <= line]
        return max(earlier, key=lambda error: error.position.line, default=None)

    def nearest(self, place: Position) -> Error | None:
        errors = [*self.repaired, *self.errors]
        near = [error for error in errors if error.position.file == place.file] or errors
        return min(near, key=lambda error: abs(error.position.line - place.line), default=None)

    def within(self, function: Node) -> Fault | None:
        """The first place in `function` that cannot be trusted."""
        if self.is_clean:
            return None
        if function not in self._known:
            self._known[function] = self._find(function)
        return self._known[function]

    def _find(self, function: Node) -> Fault | None:
        own = [function, *filter(None, [function.body])]
        found = [
            Fault(self.explain(error), error.position)
            for error in self.doubts.places.within(*own)
            if not self._is_anothers(error, function)
        ]
        if not is_prelude(function.position.file):
            for word, offset, error in islice(self.doubts.named_in(function, own), 1):
                at = self.tree.locate(function.extent[0].file, offset)
                found.append(Fault(self._through(word, error), at))
        for word, error in self.doubts.given_to(function):
            found.append(Fault(self._through(word, error), function.position))
        return min(found, key=lambda fault: fault.position.line, default=None)

    def _is_anothers(self, error: Error, function: Node) -> bool:
        """Whether the error is certainly that of another instantiation of the same template.

        An instantiation that fails loses its body or keeps a broken node, except in what follows a
        constructor's colon and in a `static_assert`. For those, the names decide.
        """
        if not error.instance or function.template is None or function.body is None:
            return False
        if any(node.is_expression and node.is_broken for node in function.body.walk()):
            return False
        if function.kind != Kind.CONSTRUCTOR and not error.message.startswith("static assert"):
            return True
        others = (f for f in self.outline.bodiless if f.position == function.position)
        alike = (f for f in self.outline.functions if f.position == function.position)
        named = [f for f in (*others, *alike) if _is_called(f, error.instance)]
        return bool(named) and function not in named

    def _through(self, name: str, error: Error) -> str:
        return f"`{name}`, which depends on {self.explain(error, f' at {error.position.span}')}"


def _resembles(header: str, message: str) -> bool:
    parts = re.findall(r"[a-z]{3,}", header.lower())
    return any(part in message.lower() for part in parts)


def _is_called(function: Node, instance: str) -> bool:
    owner = function.parent if function.kind != Kind.FUNCTION else None
    name = f"{owner.type}::{function.printed_name}" if owner else function.printed_name
    return f"::{instance}".endswith(f"::{name}")
