"""What one pass over a kernel shares: names, arrays, and the loops that it is in."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

from mapsmt.algebra.from_syntax import typed
from mapsmt.algebra.symbols import Symbols
from mapsmt.algebra.terms import DATA, Term
from mapsmt.core import kernel
from mapsmt.core.expressions import IntType
from mapsmt.core.limits import Deadline
from mapsmt.core.protocol import Origin
from mapsmt.core.signature import Array, Scope
from mapsmt.core.span import Span
from mapsmt.inference.result import Source
from mapsmt.inference.state import Epoch, Value

_MAX_PLACES = 64
WRITTEN = "written"
"""The effect on an array of any write."""
_MORE_WRITTEN = "more arrays are written than"
OVERFLOWS = "overflows", None
"""The effect that stated sizes overflow signed arithmetic, which then wraps as it does on a GPU."""
LEAVES = "leaves", None
"""The effect that some threads of a block may end before the others."""


@dataclass(slots=True)
class Effects:
    """What any thread may do to the arrays, anywhere in the kernel. It only grows, and a pass that
    relied on the absence of something that it then finds is run again."""

    present: set[tuple[str, Hashable]] = field(default_factory=set)
    relied_on: set[tuple[str, Hashable]] = field(default_factory=set)

    def note(self, kind: str, subject: Hashable) -> None:
        self.present.add((kind, subject))

    def absent(self, kind: str, subject: Hashable) -> bool:
        if (kind, subject) in self.present:
            return False
        self.relied_on.add((kind, subject))
        return True

    def written(self) -> list[str]:
        """The arrays that are written, also behind pointers that this pass has yet to load."""
        names = [name for kind, name in self.present if kind == WRITTEN and isinstance(name, str)]
        self.absent(_MORE_WRITTEN, len(names))
        return sorted(names)

    def written_at(self) -> dict[str, frozenset[int]]:
        """The bytes that are written, in the arrays for which they are all known."""
        found: dict[str, set[int | None]] = {}
        for kind, subject in self.present:
            if kind == WRITTEN and isinstance(subject, tuple):
                found.setdefault(subject[0], set()).add(subject[1])
        known = {name: places for name, places in found.items() if None not in places}
        return {name: frozenset(p for p in at if p is not None) for name, at in known.items()}

    def count_written(self) -> None:
        """At the end of a pass: whoever was given fewer has relied on that."""
        count = sum(kind == WRITTEN and isinstance(name, str) for kind, name in self.present)
        self.present.update((_MORE_WRITTEN, fewer) for fewer in range(count))

    def note_at(self, kind: str, array: str, indices: tuple[Term, ...], size: float) -> None:
        """Note an effect on `array`, and on which bytes if they are few and known."""
        self.note(kind, array)
        for place in _places(indices, size) or [None]:
            self.note(kind, (array, place))

    def absent_at(self, kind: str, array: str, indices: tuple[Term, ...], size: float) -> bool:
        places = _places(indices, size)
        subjects = [array] if not places else [(array, place) for place in (None, *places)]
        return all(self.absent(kind, subject) for subject in subjects)


def _places(indices: tuple[Term, ...], size: float) -> list[int | None]:
    known = len(indices) == 1 and indices[0].is_const and size <= _MAX_PLACES
    return list(range(indices[0].data, indices[0].data + int(size))) if known else []


class Draw(NamedTuple):
    """The fact that a ticket is the thread's own, if it came along `path` in these `turns`; and
    that its numbers fit their type."""

    fact: Term
    fits: Term
    path: Term
    turns: tuple[Term, ...]


class Context:
    def __init__(
        self,
        program: kernel.Kernel,
        effects: Effects,
        deadline: Deadline,
        refutes: Callable[[Term], bool] | None = None,
    ) -> None:
        self.refutes = refutes
        self.kernel = program
        self.effects = effects
        self.deadline = deadline
        self.symbols = Symbols(program.signature)
        self.arrays = {array.name: array for array in program.signature.arrays}
        self.havocs = kernel.havoc_names(program.body)
        self.polls = kernel.volatile_polls(program.body)
        self.sources: dict[str, Source] = {}
        self.entries: set[str] = set()
        """The arrays that stand for all the targets of a table of pointers."""
        self.notes: dict[str, None] = {}
        self.tickets: dict[Term, Term] = {}
        """What the thread drew from atomic counters, each with the fact that it is its own."""
        self.drawn_from: dict[tuple[str, int], list[tuple[tuple[Term, ...], float]]] = {}
        """For each array and epoch with a ticket, the places and sizes of the stores after it."""
        self.draws: dict[Term, Draw] = {}
        """The same, with those of loops that were only studied."""
        self.turns: tuple[Term, ...] = ()
        """The turn of each enclosing loop: a constant where the loop is unrolled."""
        self.work = 0
        self._taken = {*self.symbols.terms, *self.havocs.values()}
        self._taken.update(
            s.variable for s in kernel.statements(program.body) if isinstance(s, kernel.For)
        )
        self._numbers = itertools.count(1)
        self._named: dict[Hashable, str] = {}

    def array(self, name: str) -> Array:
        if name not in self.arrays:
            self.arrays[name] = Array(name)
        return self.arrays[name]

    def fresh(self, wish: str) -> str:
        name = wish
        while name in self._taken:
            name = f"{wish}_{next(self._numbers)}"
        self._taken.add(name)
        return name

    def name_for(self, key: Hashable, wish: str) -> str:
        """The same name for the same `key`."""
        if key not in self._named:
            self._named[key] = self.fresh(wish)
        return self._named[key]

    def coordinates(self, scope: Scope) -> list[Term]:
        return [self.symbols[name] for name in self.kernel.signature.coordinates(scope)]

    def varying(self, scope: Scope) -> list[Term]:
        """The arguments of an unknown that is shared within `scope`, and new in every turn."""
        return [term for term in (*self.coordinates(scope), *self.turns) if not term.is_const]

    def epoch(self, scope: Scope = Scope.BLOCK) -> Epoch:
        return Epoch(next(self._numbers), tuple(self.varying(scope)))

    def unknown(self, wish: str, kind: IntType | None, origin: Origin, flags: int = DATA) -> Value:
        """A value of which nothing is known, private to the thread and the turn."""
        term = typed(f"?{self.fresh(wish)}", self.varying(Scope.THREAD), kind, flags)
        return Value(term, frozenset([origin]))

    def result_of(self, site: kernel.Atomic, wish: str, kind: IntType | None, flags: int) -> Term:
        """One function for each site, so that what a loop carries is what its last turn got."""
        name = self.name_for((site, wish, kind), wish)
        coordinates = (term for term in self.coordinates(Scope.THREAD) if not term.is_const)
        return typed(f"?{name}", [*coordinates, *self.turns], kind, flags)

    def origin(self, what: str, array: Array, span: Span) -> Origin:
        return Origin(f"{what} `{array.label or array.name}`", span)
