"""Lowers one kernel: its parameters, then its body, again until a pass learns nothing new."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Literal

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Address, Expr, Num, Var, names, subexpressions
from mapsmt.core.extents import FunctionExtent
from mapsmt.core.interface import Interface
from mapsmt.core.limits import Deadline
from mapsmt.core.signature import WARP_SIZE, Array, Scope, Space, Variable
from mapsmt.frontend.cxx.dialects.primitives import RANKS
from mapsmt.frontend.cxx.lowering import (
    bare_barriers,
    calls,
    endings,
    places,
    pruning,
    statics,
)
from mapsmt.frontend.cxx.lowering.arguments import (
    DISTANCE,
    Aliases,
    Named,
    Slot,
    is_handle,
    parameter_leaves,
)
from mapsmt.frontend.cxx.lowering.context import Context, Lessons
from mapsmt.frontend.cxx.lowering.flags import Traffic, traffic_of
from mapsmt.frontend.cxx.lowering.grammar import Lowering
from mapsmt.frontend.cxx.lowering.interface import interface_of
from mapsmt.frontend.cxx.lowering.launch_bounds import cluster_size
from mapsmt.frontend.cxx.lowering.refusals import describe
from mapsmt.frontend.cxx.lowering.storage import Constant, Memory, Place
from mapsmt.frontend.cxx.syntax.arithmetic import exact
from mapsmt.frontend.cxx.syntax.extents import extent_of
from mapsmt.frontend.cxx.syntax.faults import Faults
from mapsmt.frontend.cxx.syntax.kinds import Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import qualified
from mapsmt.frontend.cxx.syntax.types import Leaf, Type

_WIDTHS: dict[int, Literal[32, 64]] = {4: 32, 8: 64}


@dataclass(slots=True)
class Lowered:
    body: k.Body
    scalars: dict[Slot, Variable] = field(default_factory=dict)
    arrays: tuple[Array, ...] = ()
    notes: tuple[str, ...] = ()
    mentioned: set[str] = field(default_factory=set)
    """The built-in variables and the `RANKS` that the kernel uses."""
    interface: Interface | None = None
    warp: int = WARP_SIZE
    cluster: tuple[int, ...] | None = None
    extents: tuple[FunctionExtent, ...] = ()
    buffers: dict[Slot | str, str] = field(default_factory=dict)
    """The array of each pointer parameter and, by name, of each variable of the device."""
    traffic: dict[str, Traffic] = field(default_factory=dict)
    doubts: tuple[str, ...] = ()
    """As `Signature.doubts`."""


def lower(
    kernel: Node, faults: Faults, axioms: Sequence[Node], aliases: Aliases, deadline: Deadline
) -> Lowered:
    lessons = Lessons(deadline)
    try:
        while True:
            known = lessons.count()
            lowered = _Pass(kernel, faults, lessons, aliases).run(axioms)
            if lessons.count() == known:
                return lowered
    except Exception as error:
        fault = faults.within(kernel)
        if fault is not None and fault.is_users:
            return Lowered((k.Unmodelled(fault.reason, span=fault.position.span),))
        return Lowered((k.Unmodelled(describe(error), span=kernel.position.span),))


class _Pass:
    def __init__(self, kernel: Node, faults: Faults, lessons: Lessons, aliases: Aliases) -> None:
        self.kernel = kernel
        self.aliases = aliases
        self.built_in = {f"{name}.{axis}" for name in statics.BUILT_IN for axis in "xyz"}
        self.built_in.update(RANKS)
        self.cx = Lowering(kernel, faults, lessons, self.built_in)
        self.scalars: dict[Slot, Variable] = {}
        self.pointers: dict[Slot, Address] = {}
        self.doubts: list[str] = []
        self.unnamed: dict[Named, Address] = {}
        self.handed: dict[Node, Memory] = {}
        """The parameters that are read where the host left them, unless they may be written."""
        self.surfaces: list[str] = []
        """The scalars that seem to be handles of surfaces."""
        self.alignments: list[k.Assume] = []
        """They matter only to a kernel that looks at the bits of an address."""

    def run(self, axioms: Sequence[Node]) -> Lowered:
        cx = self.cx
        named = [
            (each, each.name or f"parameter{n + 1}") for n, each in enumerate(self.kernel.arguments)
        ]
        # The parameters take their names before anything else can.
        given = [
            self._declare(number, each.type, name) for number, (each, name) in enumerate(named)
        ]
        for (parameter, name), values in zip(named, given, strict=True):
            cx.frame.variables[parameter] = self._receive(parameter, name, values)
        for axiom in axioms:
            calls.inline(cx, axiom, None, [], axiom)
        cx.frame.top = cx.out
        calls.function_body(cx, self.kernel)
        aligned = self.alignments if cx.addresses_as_numbers else []
        body = (*aligned, *self._distinct_surfaces(), *cx.prologue, *cx.out)
        body = pruning.prune(bare_barriers.settled(cx, body) if cx.faults.tree.is_hip else body)
        cx.lessons.escaped.update(p for p, at in self.handed.items() if _may_write(cx, body, at))
        body = endings.with_returns(body, cx.returns, cx.is_opencl)
        if len(self.pointers) > 1:
            cx.note("distinct pointer parameters do not overlap")
        mentioned = cx.mentioned | (pruning.read_names(body) & self.built_in)
        arrays, notes = tuple(cx.arrays.values()), tuple(cx.notes)
        interface = interface_of(cx, self.kernel, named, given, self.aliases)
        has_lanes = any(map(_needs_the_warp, k.statements(body)))
        warp, cluster = cx.warp if has_lanes else WARP_SIZE, cluster_size(self.kernel)
        extents = tuple(dict.fromkeys(filter(None, map(extent_of, cx.functions))))
        buffers: dict[Slot | str, str] = {name: array for array, name in interface.variables}
        buffers.update((slot, pointer.array) for slot, pointer in self.pointers.items())
        return Lowered(
            body, self.scalars, arrays, notes, mentioned, interface, warp, cluster, extents,
            buffers, traffic_of(cx, body), tuple(self.doubts),
        )  # fmt: skip

    def _distinct_surfaces(self) -> Iterator[k.Assume]:
        pairs = combinations(self.surfaces, 2) if self.cx.lessons.computes_surfaces else ()
        for one, other in pairs:
            text = f"`{one}` and `{other}` are distinct surfaces"
            yield k.Assume(exact("!=", Var(one), Var(other)), text, self.kernel.position.span)

    def _declare(self, number: int, of: Type, name: str) -> list[tuple[Leaf, Expr]] | None:
        leaves = parameter_leaves(of)
        if leaves is None:
            return None
        return [
            (leaf, self._value((number, leaf.offset), leaf.type, name + leaf.path))
            for leaf in leaves
        ]

    def _value(self, slot: Slot, of: Type, name: str) -> Expr:
        cx, name = self.cx, name.replace("[", ".").replace("]", "")
        if of.is_address and of.target.space == "local":
            return cx.array(name, Space.SHARED, of.target)
        if of.is_address:
            first, offset = self.aliases.get(slot, (slot, None))
            if first == slot:
                self.pointers[slot] = cx.array(name, Space.GLOBAL, of.target, nullable=True)
            if offset is None:
                self._align(self.pointers[slot], of.target, name)
                return self.pointers[slot]
            if first is None:
                cx.note(f"`{name}` is null, as at the launch")
                null = cx.array(name, Space.GLOBAL, of.target)
                cx.arrays[null.array] = replace(cx.arrays[null.array], is_null=True)
                return null
            is_sure = not any(DISTANCE in each for each in names(offset))
            if not is_sure:
                other = first.name if isinstance(first, Named) else self.pointers[first].array
                self.doubts.append(f"`{name}` and `{other}` overlap")
            if isinstance(first, Named):
                return exact("+", self._named(first, name, of, is_sure), offset)
            if first != slot:
                other, are = self.pointers[first].array, "are" if is_sure else "may be"
                cx.note(f"`{name}` and `{other}` {are} one allocation at the launch")
            return exact("+", self.pointers[first], offset)
        name = cx.claim(name)
        width = _WIDTHS.get(of.size) if of.category == "float" else None
        self.scalars[slot] = Variable(name, of.values.low, of.values.high, width)
        cx.stable[name] = None
        cx.handles[Var(name)] = name
        first, _ = self.aliases.get(slot, (slot, None))
        if (
            first != slot and not isinstance(first, Named) and first in self.scalars
        ):  # one handle, passed twice
            return Var(self.scalars[first].name)
        parameter = self.kernel.arguments[slot[0]]
        named = parameter.type.category == "record" or "urf" in parameter.printed
        self.surfaces += [name] if (named and is_handle(of)) or of.is_image else []
        return Var(name)

    def _named(self, named: Named, parameter: str, of: Type, is_sure: bool) -> Expr:
        """The launch passes a variable of the device, or the pointer in one."""
        cx, declarations = self.cx, self.cx.faults.outline.declarations
        found = [
            d
            for d in declarations
            if d.kind == Kind.VARIABLE and qualified(d, d.name) == named.name
        ]
        if not found:  # it is a function's own, so that the kernel cannot name it
            return self.unnamed.get(named) or self.unnamed.setdefault(
                named, cx.array(parameter, Space.GLOBAL, of.target)
            )
        relation = "is" if named.held else "points into" if is_sure else "may point into"
        cx.note(f"`{parameter}` {relation} `{named.name}` at the launch")
        variable = statics.variable(cx, found[0])
        return (
            cx.pin(places.load(cx, variable, cx.here))
            if named.held
            else places.address(cx, variable)
        )

    def _align(self, pointer: Address, target: Type, name: str) -> None:
        if target.category != "void" and target.alignment > 1:
            holds = exact("==", exact("&", pointer, Num(target.alignment - 1)), Num(0))
            text = f"`{name}` is a multiple of {target.alignment}, as its type requires"
            self.alignments.append(k.Assume(holds, text, self.cx.here))

    def _receive(self, parameter: Node, name: str, values: list[tuple[Leaf, Expr]] | None) -> Place:
        cx, of = self.cx, parameter.type
        if values is None:
            # Too big or too tangled to name each part: the same unknown bytes in every thread.
            handed = Memory(of, cx.array(name, Space.GLOBAL, of))
            if parameter not in cx.lessons.escaped:
                self.handed[parameter] = handed
                return handed
            own = places.allocate(cx, of, name, parameter)
            places.copy(cx, own, handed, cx.here)
            return own
        if of.category == "reference":
            return Memory(of.target, values[0][1])
        if of.is_scalar and parameter not in cx.changed(self.kernel):
            return Constant(of, cx.pin(values[0][1], name))
        own = places.allocate(cx, of, name, parameter)
        for leaf, value in values:
            places.store(cx, places.part(own, leaf.type, leaf.offset), value, cx.here)
        return own


def _needs_the_warp(statement: k.Statement) -> bool:
    if isinstance(statement, k.Havoc) and statement.exchange:
        return True
    return isinstance(statement, k.Havoc | k.Fence) and statement.scope is Scope.WARP


def _may_write(cx: Context, body: k.Body, place: Memory) -> bool:
    """Whether an address within `place` is used for more than reading there."""
    array = cx.base(place.address)

    def exposed(statement: k.Statement) -> tuple[Expr, ...]:
        match statement:
            case k.Load():
                return ()
            case k.Copy(destination, _, size):
                return destination, size
            case k.Assign(target) if cx.base(Var(target)) is array:
                return ()
        return k.expressions(statement)

    used = subexpressions(*(part for each in k.statements(body) for part in exposed(each)))
    return any(isinstance(part, Address | Var) and cx.base(part) is array for part in used)
