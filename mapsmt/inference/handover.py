"""What threads hand one another across a barrier, as in `if (tid == 0) base = ...; sync`.

All threads of a block run the same code. So if none has left, what this thread stored before the
barrier tells what every other did, with that one's coordinates for its own. Two threads that stored
different values at one location would have raced, so each such store is what the next phase reads.
"""

from __future__ import annotations

from collections.abc import Iterator

from mapsmt.algebra.arithmetic import div
from mapsmt.algebra.linear import ZERO, const, split_by, sub
from mapsmt.algebra.logic import TRUE, all_of, and_, eq, implies, le, lt
from mapsmt.algebra.ranges import implied_ranges
from mapsmt.algebra.rewriting import Substitution
from mapsmt.algebra.terms import DATA, HEAD, Term, mentions
from mapsmt.core.expressions import IntType
from mapsmt.core.signature import Array
from mapsmt.inference import public_memory
from mapsmt.inference.context import LEAVES, Context
from mapsmt.inference.state import Value, View, Write

_MAX_WRITERS = 4


def carried_over(view: View) -> dict[str, tuple[Write, ...]]:
    """The last writes to each array, as a barrier leaves them."""
    earlier = {array: writes for array, writes in view.earlier.items() if array not in view.writes}
    return {} if view.murky else earlier | {array: ws for array, ws in view.writes.items() if ws}


class Handover:
    """What was stored at one place before the phase began."""

    def __init__(
        self,
        context: Context,
        view: View,
        array: Array,
        indices: tuple[Term, ...],
        kind: IntType | None,
    ) -> None:
        self._context, self._view, self._array = context, view, array
        self._indices, self._kind = indices, kind
        self._writes = view.earlier.get(array.name, ())
        self._found = public_memory.contents(context, view.epoch, array, indices, kind, DATA)

    def fact(self) -> tuple[Term, str]:
        """A fact about the contents at the start of the phase, and the function that it is
        about."""
        cases = (
            implies(exists, eq(self._found, self._stored(by))) for exists, by in self._writers()
        )
        return all_of(cases), self._found.name

    def value(self) -> Term | None:
        """What a load gives, if one thread surely stored it. A pointer needs more than a fact."""
        if self._view.writes.get(self._array.name, ()) != ():
            return None
        sure = (self._stored(by) for exists, by in self._writers() if exists is TRUE)
        return next((stored for stored in sure if not mentions(stored, [self._found])), None)

    def ticket(self) -> tuple[Term, Term] | None:
        """What a load gives, if it is surely what one thread drew from an atomic counter, and the
        fact that no other draw has it."""
        value = self.value() if self._context.tickets else None
        for _, by in self._writers() if value is not None else ():
            for ticket, fact in self._context.tickets.items():
                if by(ticket) is value:
                    return by(ticket), by(fact)
        return None

    def _stored(self, by: Substitution) -> Term:
        """The contents after the writes of one thread."""
        found, theirs = self._found, _as_made(self._writes, by)
        return public_memory.after(
            theirs, self._indices, self._kind, Value(found), lambda: found
        ).term

    def _writers(self) -> Iterator[tuple[Term, Substitution]]:
        """For each likely writer, that it exists, and what turns our terms into its own."""
        context, indices, writes = self._context, self._indices, self._writes
        # A stand-in may depend on the thread in ways that substitution does not reach.
        terms = [term for w in writes for term in (w.guard, w.size, *w.indices)]
        terms += [write.value.term for write in writes if write.value]
        if (
            self._view.murky
            or any(t.flags & HEAD for t in terms)
            or not context.effects.absent(*LEAVES)
        ):
            return
        symbols, axes = context.symbols, context.kernel.signature.threads
        own = [symbols[axis.index] for axis in axes]
        writers = dict.fromkeys(_writer(write, own, indices) for write in writes)
        for writer in list(writers)[:_MAX_WRITERS]:
            inside = zip(writer, axes, strict=True)
            exists = all_of(and_(le(ZERO, at), lt(at, symbols[axis.size])) for at, axis in inside)
            yield exists, Substitution(dict(zip(own, writer, strict=True)))


def _writer(write: Write, own: list[Term], indices: tuple[Term, ...]) -> tuple[Term, ...]:
    """A guess at the thread that made `write` at `indices`. A wrong one gives a true fact too."""
    known = implied_ranges([write.guard]) or {}
    writer = [
        const(int(known[c][0])) if c in known and known[c][0] == known[c][1] else c for c in own
    ]
    if indices and writer[0] is own[0] and not own[0].is_const:
        stride, rest = split_by(write.indices[-1], own[0])
        if stride.is_const and stride.data > 0 and not mentions(rest, own[:1]):
            writer[0] = div(sub(indices[-1], rest), stride.data)
    return tuple(writer)


def _as_made(writes: tuple[Write, ...], by: Substitution) -> Iterator[Write]:
    for guard, indices, size, kind, value, _ in writes:
        stored = value and Value(by(value.term))
        yield Write(by(guard), tuple(map(by, indices)), by(size), kind, stored)
