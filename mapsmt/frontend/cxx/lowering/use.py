"""One call of a primitive, as its handler sees it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from mapsmt.core.expressions import Expr
from mapsmt.core.signature import Scope
from mapsmt.frontend.cxx.lowering import (
    places,
)
from mapsmt.frontend.cxx.lowering.context import Context
from mapsmt.frontend.cxx.lowering.storage import Memory, Place, Registers
from mapsmt.frontend.cxx.syntax.arithmetic import ZERO
from mapsmt.frontend.cxx.syntax.kinds import Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.types import Type, UnsupportedError


@dataclass(frozen=True, slots=True)
class Use:
    """One call of a function with no body."""

    cx: Context
    name: str
    arguments: Sequence[Node]
    type: Type
    into: Place | None

    def values(self, start: int = 0) -> list[Expr]:
        return [self.cx.pin(self.cx.value(node)) for node in self.arguments[start:]]

    def text(self) -> str:
        """The string that is the first argument."""
        literal = next(node for node in self.arguments[0].walk() if node.kind == Kind.STRING)
        return literal.string.decode()

    def produce(self, make: Callable[[int, Type], Expr]) -> Expr:
        """Make the result, scalar by scalar, from the offset and the type of each."""
        if self.into is None:
            return ZERO if self.type.category == "void" else make(0, self.type)
        leaves = self.type.leaves(places.MAX_REGISTERS)
        if leaves is None or not isinstance(self.into, Registers | Memory):
            raise UnsupportedError(f"a result of type `{self.type}` from `{self.name}`")
        for leaf in leaves:
            target = places.part(self.into, leaf.type, leaf.offset)
            places.store(self.cx, target, make(leaf.offset, leaf.type), self.cx.here)
        return ZERO

    def unknown(self, reason: str, scope: Scope = Scope.THREAD, free: bool = False) -> Expr:
        return self.produce(lambda _, of: self.cx.havoc(of.values, reason, scope, free))


Handler = Callable[[Use], Expr | None]
