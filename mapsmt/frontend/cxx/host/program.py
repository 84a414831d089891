"""The host functions of the files that are read together, each lowered when it is first run."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress

from mapsmt.core import kernel as k
from mapsmt.core.errors import LimitError
from mapsmt.core.limits import Deadline
from mapsmt.frontend.cxx.host.dead_ends import is_dead_end
from mapsmt.frontend.cxx.host.handles import Handles
from mapsmt.frontend.cxx.host.lost_code import LostCode
from mapsmt.frontend.cxx.host.regions import Kind as RegionKind
from mapsmt.frontend.cxx.host.regions import Region
from mapsmt.frontend.cxx.host.salvage import Salvage
from mapsmt.frontend.cxx.host.statements import Procedure
from mapsmt.frontend.cxx.lowering import statics
from mapsmt.frontend.cxx.lowering.context import MAX_STATEMENTS, Lessons
from mapsmt.frontend.cxx.syntax import lambdas
from mapsmt.frontend.cxx.syntax.faults import Faults
from mapsmt.frontend.cxx.syntax.kinds import Kind
from mapsmt.frontend.cxx.syntax.mentions import ALL_LAUNCHERS, OF_OPENCL, Mentions
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import kernel_name, runs_on_device
from mapsmt.frontend.cxx.syntax.prelude import is_prelude
from mapsmt.frontend.cxx.syntax.types import UnsupportedError
from mapsmt.frontend.cxx.syntax.uses import Uses

_FOR_A_HELPER = 8_000
"""The statements to which a function may be lowered, unless it leads to a launch."""
_NO_RETURN = re.compile(r"\b_Noreturn\b|\[\[noreturn\]\]")
_NO_RETURN_TYPE = re.compile(r"[^(]*\((?![*&]).* __attribute__\(\(noreturn\)\)( noexcept)?")
"""GNU's attribute is part of the type, and may also be that of a parameter or of the result."""


class Source:
    """One parse of one file."""

    def __init__(self, faults: Faults, is_alone: bool = True) -> None:
        self._is_alone = is_alone
        self.faults, self.outline = faults, faults.outline
        self.mentions, self.lost = Mentions(faults.outline), LostCode(faults)
        self.is_program = any(function.name == "main" for function in self.outline.functions)
        self.initialised = [
            each
            for each in self.outline.declarations
            if (each.kind == Kind.VARIABLE and each.initializer is not None)
            or (each.kind == Kind.FIELD and each.has_default)
        ]
        self._writers: dict[Node, list[Node] | None] = {}

    def is_exported(self, declaration: Node) -> bool:
        """Whether another file may use it. A program's own file shares what its headers declare,
        and what is inline can be used only where its text is."""
        own = (declaration.definition or declaration).position.file
        is_unshared = self._is_alone or declaration.kind != Kind.VARIABLE
        is_private = (self.is_program and is_unshared) or (
            declaration.has("Cursor_isFunctionInlined") and own == self.faults.tree.path
        )
        return declaration.is_external and not (
            is_private and declaration.canonical.position.file == own
        )

    def writers(self, variable: Node) -> list[Node] | None:
        """The code that may write a variable that is not local, if all of it is in sight."""
        if variable not in self._writers:
            uses, functions = Uses(), self.mentions.naming([variable.name])
            code = (*functions, *self.initialised)
            found = [c for c in code if any(v.canonical is variable for v in uses.of(c).written)]
            is_lost = bool(self.lost.uses(functions, [variable.name]))
            self._writers[variable] = None if is_lost else found
        return self._writers[variable]

    def keeps_its_value(self, variable: Node) -> bool:
        own = variable.definition or variable
        if own.initializer is None or own.type.is_volatile:
            return False
        if statics.is_fixed(own) or own.type.category == "reference":
            return True
        is_users = not is_prelude(own.position.file)
        return is_users and not self.is_exported(own) and self.writers(own.canonical) == []

    def is_written_by_kernels(self, variable: Node) -> bool:
        writers = [] if variable.marked(Kind.CONSTANT_ATTRIBUTE) else self.writers(variable)
        return writers is None or any(map(runs_on_device, writers))


class Program:
    def __init__(self, sources: Sequence[Source]) -> None:
        self.sources: dict[object, Source] = {source.faults.tree: source for source in sources}
        self.own = sources[0].faults.tree
        """The parse whose kernels are asked about."""
        self.lessons = Lessons(Deadline())
        self.leading: set[Node] = set()
        """The functions that may make a launch that is asked about, or call one that does."""
        self.has_callables = False
        """Whether any of those is the call operator of a class or a lambda."""
        self.handed: dict[Node, None] = {}
        """The variables of the device that calls which were not followed have been handed."""
        self.costly: set[Node] = set()
        """The others that have taken too long to follow."""
        self.failures: dict[Node, str] = {}
        """Of mapsmt itself, by the function that it was reading."""
        self.lowered = 0
        """How many statements have been, so far."""
        self._procedures: dict[Node, Procedure | None] = {}
        self._dead_ends: dict[int, bool] = {}
        self._ending: dict[Node, bool] = {}
        self._linked: dict[tuple[str, int], dict[str, Node]] = {}
        for source in sources if len(sources) > 1 else ():
            for function in filter(source.is_exported, source.outline.functions):
                overloads = self._linked.setdefault(link_name(function), {})
                overloads.setdefault(str(function.type), function)
        is_opencl = sources[0].faults.tree.is_opencl
        hosts = ((each.outline, each.mentions) for each in sources[1:])
        self.handles = Handles(sources[0].outline.kernels if is_opencl else (), hosts)

    def kernel_in(self, handle: Region) -> Node | None:
        """Which kernel of OpenCL's the region stands for, if any."""
        made = handle.declaration if handle.kind is RegionKind.ALLOCATED else None
        return made or self.handles.holders.get(handle.member)

    def source(self, node: Node) -> Source:
        return self.sources[node.tree]

    def definition(self, function: Node) -> Node | None:
        if function.name == "__invoke":
            with suppress(UnsupportedError):
                return lambdas.call_operator(function)
        own = function.definition
        if own is not None and own.body is not None:
            return own
        overloads = self._linked.get(link_name(function), {}) if self._linked else {}
        is_only = len(overloads) == 1 and not all(s.faults.is_clean for s in self.sources.values())
        return overloads.get(str(function.type)) or (
            next(iter(overloads.values())) if is_only else None
        )

    def procedure(self, code: Node) -> Procedure | None:
        """Of a function, or of a variable's initialiser. `None` if it cannot be followed."""
        if code not in self._procedures:
            source = self.source(code)
            most = MAX_STATEMENTS if code in self.leading else _FOR_A_HELPER
            lowering = Salvage(code, source.faults, self.lessons, most, source.lost.of(code))
            try:
                self._procedures[code] = lowering.procedure()
            except (LimitError, UnsupportedError):
                self._procedures[code] = None
            self.lowered += most - lowering.left
            self.failures.update((code, failure) for failure in lowering.failures)
        return self._procedures[code]

    def is_dead_end(self, body: k.Body) -> bool:
        if id(body) not in self._dead_ends:  # The procedures keep the bodies alive.
            self._dead_ends[id(body)] = is_dead_end(body, self._may_launch, self.never_returns)
        return self._dead_ends[id(body)]

    def _may_launch(self, function: Node) -> bool:
        is_leading = (self.definition(function) or function) in self.leading
        return is_leading or function.name in (*ALL_LAUNCHERS, *OF_OPENCL)

    def never_returns(self, function: Node) -> bool:
        if function not in self._ending:
            marked = _NO_RETURN.search(function.printed.partition("{")[0])
            self._ending[function] = bool(marked or _NO_RETURN_TYPE.fullmatch(str(function.type)))
        return self._ending[function]


def link_name(function: Node) -> tuple[str, int]:
    """Equal for the declarations of one function in several files, whatever errors they have."""
    return kernel_name(function), len(function.arguments)
