"""What a load from shared or global memory gives. This goes past the paper, which knows nothing.

A load gives the thread's own last write of the phase, or else the contents at the start of the
phase, which are one function of the index for the whole block. That leans on race freedom, and is
sound by induction on time. Take any run, and the first race or divergence in it. Every load before
that point is ordered with all other threads' writes to its location, so it gives the value that is
said here. The protocol therefore describes the run up to that point, and the fault is found.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

from mapsmt.algebra.arithmetic import div
from mapsmt.algebra.from_syntax import typed
from mapsmt.algebra.linear import ONE, ZERO, add, const, content
from mapsmt.algebra.logic import FALSE, TRUE, all_of, and_, eq, ite, lt
from mapsmt.algebra.terms import DATA, OPEN, SETTING, Term
from mapsmt.core.expressions import IntType
from mapsmt.core.protocol import Origin
from mapsmt.core.signature import Array, Scope, Space
from mapsmt.inference import host_pointers, promises
from mapsmt.inference.context import WRITTEN, Context
from mapsmt.inference.result import Source
from mapsmt.inference.state import BLAMELESS, Epoch, Value, View, Write, joint

_MAX_WRITES = 16
"""Beyond this many writes to one array in a phase, the thread loses track of them."""
_MAX_TABLE = 64
_EVERYTHING = const(1 << 64)


def load(
    context: Context,
    view: View,
    array: Array,
    indices: tuple[Term, ...],
    kind: IntType | None,
    pointer: bool,
    origin: Origin,
    anchor: int | None,
) -> Value:
    blame = frozenset([origin])
    if array.contents is not None and kind and (known := entry(array.contents, indices[0], kind)):
        return Value(known)
    writes = view.writes.get(array.name, ())
    untouched = view.epoch.number == 0 and not view.murky and writes == ()
    fixed = all(index.is_const for index in indices) and array.space is Space.GLOBAL
    if pointer and array.space is Space.GLOBAL:
        initial = partial(contents, context, Epoch(), array, indices, flags=DATA)
        if target := host_pointers.pointer(context, array, indices[0], anchor, untouched, initial):
            return Value(target, BLAMELESS if fixed else blame)
    if untouched or context.effects.absent(WRITTEN, array.name):
        flags = SETTING if fixed else DATA
        if not fixed and promises.about(context, array, indices, kind):
            flags = OPEN  # Its entries are sizes and offsets, like parameters.
            context.notes[promises.fitting(array)] = None
        return Value(contents(context, Epoch(), array, indices, kind, flags), blame)
    if view.murky or writes is None:
        return context.unknown(array.name, kind, origin)
    at_start = Value(contents(context, view.epoch, array, indices, kind, DATA), blame)
    return after(
        writes, indices, kind, at_start, lambda: context.unknown(array.name, kind, origin).term
    )


def after(
    writes: Iterable[Write],
    indices: tuple[Term, ...],
    kind: IntType | None,
    before: Value,
    unknown: Callable[[], Term],
) -> Value:
    """The value at `indices` once `writes` are made."""
    (term, blame), size = before, const(kind.bits // 8) if kind else ONE
    for write in writes:
        if write.size is _EVERYTHING:
            term = ite(write.guard, unknown(), term)
            continue
        overlaps = and_(write.guard, _overlap(write, indices, size))
        if overlaps is FALSE:
            continue
        same = and_(write.guard, *map(eq, write.indices, indices))
        whole = write.value if write.type == kind else None
        askew = kind and any(content(own[-1]) % size.data for own in (indices, write.indices))
        if whole is None or askew:
            term = ite(overlaps, unknown(), term)
        if whole is not None:
            term, blame = ite(same, whole.term, term), joint(blame, whole.blame)
    return Value(term, blame)


def _overlap(write: Write, indices: tuple[Term, ...], size: Term) -> Term:
    if not indices or (size is ONE and write.size is ONE):
        return all_of(map(eq, write.indices, indices))
    ours, theirs = indices[-1], write.indices[-1]
    return and_(lt(ours, add(theirs, write.size)), lt(theirs, add(ours, size)))


def contents(
    context: Context,
    epoch: Epoch,
    array: Array,
    indices: tuple[Term, ...],
    kind: IntType | None,
    flags: int,
) -> Term:
    wish = array.name + (f"_phase{epoch.number}" if epoch.number else "")
    name = context.name_for((array.name, kind, epoch.number), wish)
    context.sources[name] = Source(array.name, len(indices), kind, epoch.number == 0)
    owner = context.coordinates(Scope.BLOCK) if array.space is Space.SHARED else []
    arguments = dict.fromkeys(term for term in (*owner, *epoch.arguments) if not term.is_const)
    return typed(f"?{name}", [*arguments, *indices], kind, flags)


def entry(contents: bytes, offset: Term, kind: IntType) -> Term | None:
    """An entry of a constant table, if the offset surely picks one of a few."""
    size = kind.bits // 8
    if offset.low < 0 or offset.high > len(contents) - size or content(offset) % size:
        return None
    places = range(-(-int(offset.low) // size), int(offset.high) // size + 1)
    if not 0 < len(places) <= _MAX_TABLE:
        return None
    entries = [contents[place * size :][:size] for place in places]
    values = [const(int.from_bytes(each, "little", signed=kind.signed)) for each in entries]
    term = values[-1]
    for place, value in reversed(list(zip(places[:-1], values, strict=False))):
        term = ite(eq(div(offset, size), const(place)), value, term)
    return term


def record(view: View, array: str, write: Write | None) -> View:
    """The view after a write; `None` is one that is not followed."""
    earlier = view.writes.get(array, ())
    lost = write is None or earlier is None or len(earlier) >= _MAX_WRITES
    writes = None if lost or write is None or earlier is None else (*earlier, write)
    return view._replace(writes=view.writes | {array: writes})


def forget(view: View, arrays: Iterable[str]) -> View:
    """The view once other threads may have written anywhere in these, and without a race."""
    return view._replace(
        writes=view.writes | dict.fromkeys(arrays, (Write(TRUE, (ZERO,), _EVERYTHING, None, None),))
    )
