"""What threads hand one another across a barrier, as in `if (tid == 0) base = ...; sync`.

All threads of a block run the same code. So if none has left, what this thread stored before the
barrier tells what every other did, with that one's coordinates for its own. Two threads that stored
different values at one location would have raced, so each such store is what the next phase reads.
"""

from __future__ import annotations

from collections.abc import Iterator

from mapsmt.algebra.arithmetic import div
from mapsmt.algebra.linear import ZERO, const, split_by, sub
from mapsmt.algebra.logic import all_of, and_, eq, implies, le, lt
from mapsmt.algebra.ranges import implied_ranges
from mapsmt.algebra.rewriting import Substitution
from mapsmt.algebra.terms import DATA, Term, mentions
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


def fact(
    context: Context, view: View, array: Array, indices: tuple[Term, ...], kind: IntType | None
) -> tuple[Term, str] | None:
    """A fact about the contents at the start of the phase, and the function that it is about."""
    writes = view.earlier.get(array.name)
    if not writes or view.murky or not context.effects.absent(*LEAVES):
        return None
    found = public_memory.contents(context, view.epoch, array, indices, kind, DATA)
    symbols, axes = context.symbols, context.kernel.signature.threads
    own = [symbols[axis.index] for axis in axes]
    writers = dict.fromkeys(_writer(write, own, indices) for write in writes)
    facts = []
    for writer in list(writers)[:_MAX_WRITERS]:
        inside = zip(writer, axes, strict=True)
        exists = all_of(and_(le(ZERO, at), lt(at, symbols[axis.size])) for at, axis in inside)
        theirs = _as_made(writes, Substitution(dict(zip(own, writer, strict=True))))
        stored = public_memory.after(theirs, indices, kind, Value(found), lambda: found)
        facts.append(implies(exists, eq(found, stored.term)))
    return all_of(facts), found.name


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
    for guard, indices, size, kind, value in writes:
        stored = value and Value(by(value.term))
        yield Write(by(guard), tuple(map(by, indices)), by(size), kind, stored)
