"""Which arrays hold flags: locations through which threads may learn of one another.

The protocol says what each atomic finds and leaves there, and `encoding/releases.py` draws the
order from that. Whether an array is one shows only at the end of a pass, so it is an effect.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from mapsmt.algebra.arithmetic import bitwise
from mapsmt.algebra.linear import ZERO, add, const, content, plus, sub
from mapsmt.algebra.logic import eq, ite, le, lt, maximum, minimum, or_
from mapsmt.algebra.machine import wrap
from mapsmt.algebra.terms import Op, Term, walk
from mapsmt.core.expressions import IntType
from mapsmt.core.signals import Ordering
from mapsmt.core.signature import Array, Space
from mapsmt.inference.context import WRITTEN, Context
from mapsmt.inference.tickets import STORED

RELEASES = "releases", None
"""The effect that some thread releases."""
FLAG, STARTS = "flag", "starts"
"""Effects: an array holds flags; and they are taken to start at its initialiser, or at zero."""
_MOST_ENTRIES = 64
_LEFT: dict[str, Callable[..., Term]] = {
    "add": add,
    "sub": sub,
    "min": minimum,
    "max": maximum,
    "and": lambda old, mask: bitwise(Op.BITAND, old, mask),
    "or": lambda old, mask: bitwise(Op.BITOR, old, mask),
    "xor": lambda old, mask: bitwise(Op.BITXOR, old, mask),
    "inc": lambda old, bound: ite(le(bound, old), ZERO, plus(old, 1)),
    "dec": lambda old, bound: ite(or_(eq(old, ZERO), lt(bound, old)), bound, plus(old, -1)),
    "exch": lambda _, new: new,
    "store": lambda _, new: new,
    "cas": lambda old, expected, new: ite(eq(old, expected), new, old),
}


class Use(NamedTuple):
    """An atomic. `found` is `None` if the kernel ignores it."""

    operator: str
    operands: Sequence[Term]
    found: Term | None
    ordering: Ordering

    @property
    def only_reads(self) -> bool:
        if self.operator == "cas":
            return self.operands[0] is self.operands[1]
        return self.operator == "load" or (
            self.operator in ("add", "or") and self.operands[0] is ZERO
        )


class Values(NamedTuple):
    """The fields of `protocol.Access` that have these names."""

    found: Term | None = None
    left: Term | None = None
    start: Term | None = None
    expected: Term | None = None


class Flags:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._uses: dict[str, list[Use]] = {}
        self._types: dict[tuple[str, int], IntType] = {}
        self._found: set[str] = set()
        self.stored: list[Term] = []
        """What plain stores leave, which may be the outcome of a test."""

    def holds(self, array: Array | None) -> bool:
        return array is not None and not self._context.effects.absent(FLAG, array.name)

    def are_in(self, *terms: Term) -> bool:
        """Whether `terms` mention what an atomic found in a flag."""
        return bool(self._found) and any(
            t.op is Op.APP and t.name in self._found for t in walk(*terms)
        )

    def _as_flag(self, array: Array, kind: IntType, value: Term) -> Term:
        """The same bits are the same number, whichever type reads them."""
        return wrap(value, self._types.setdefault((array.name, kind.bits), kind))

    def of_store(self, array: Array | None, kind: IntType | None, value: Term) -> Values:
        self.stored.append(value)
        if array and kind and self.holds(array):
            return Values(left=self._as_flag(array, kind, value))
        return Values()

    def of_atomic(self, array: Array, at: Term, kind: IntType, old: Term, use: Use) -> Values:
        self._uses.setdefault(array.name, []).append(use)
        if not self.holds(array):
            return Values()
        left = start = None
        self._found.add(old.name)
        if use.operator in _LEFT:
            new = old if use.only_reads else _LEFT[use.operator](old, *use.operands)
            left = self._as_flag(array, kind, new)
        if not self._context.effects.absent(STARTS, array.name):
            start = _start(array, at, kind)
            where = "its initialiser" if array.initial else "zero"
            where = "the value that earlier code leaves" if array.filler else where
            name = array.label or array.name
            self._context.notes[f"`{name}`, which orders threads, starts at {where}"] = None
        found = None if use.operator == "store" else self._as_flag(array, kind, old)
        expected = use.operands[0] if use.ordering.hangs_on_outcome else None
        return Values(
            found, left, *(t and self._as_flag(array, kind, t) for t in (start, expected))
        )

    def finish(self, terms: Iterable[Term]) -> None:
        """`terms` are all those of the protocol."""
        effects = self._context.effects
        if not any(use.found for uses in self._uses.values() for use in uses):
            return
        releases = not effects.absent(*RELEASES)
        tests = (test.args[0] for test in walk(*terms, *self.stored) if test.op is Op.EQ)
        compared = {
            t.name for t in walk(*tests, enter=lambda t: t.op is not Op.APP) if t.op is Op.APP
        }
        for name, uses in self._uses.items():
            reads = [use for use in uses if use.found]
            awaited = any(u.only_reads or (u.found and u.found.name in compared) for u in reads)
            if awaited or (reads and releases):
                effects.note(FLAG, name)
                counts = all(use.operator in ("add", "inc") or use.only_reads for use in uses)
                matters = releases or counts or not effects.absent(STORED, name)
                if matters and self._starts_known(self._context.array(name), uses):
                    effects.note(STARTS, name)

    def _starts_known(self, array: Array, uses: list[Use]) -> bool:
        """Not where the kernel shows that it expects the host to have put something else there."""
        if array.space is not Space.GLOBAL or array.initial == b"" or array.contents is not None:
            return False
        if array.name in self._context.entries or self._context.effects.absent(WRITTEN, array.name):
            return False
        changes = [use for use in uses if not use.only_reads]
        given = {ZERO, *(use.operands[-1] for use in changes if use.operator != "add")}
        return bool(array.filler) or any(array.initial or b"") or (bool(changes) and all(
            use.operands[0] in given if use.operator == "cas" else _rises(use) for use in changes
        ))  # fmt: skip


def _start(array: Array, at: Term, kind: IntType) -> Term | None:
    size, initial = kind.bits // 8, array.initial or b""
    if content(at) % size and (any(initial) or len(set(array.filler)) > 1):
        return None

    def entry(offset: int) -> Term:
        return const(int.from_bytes(array.first_bytes(offset, size), "little", signed=kind.signed))

    term = rest = entry(-(-len(initial) // size) * size)
    listed = [(n, entry(n)) for n in range(0, len(initial), size) if at.low <= n <= at.high]
    others = [(offset, value) for offset, value in listed if value is not rest]
    for offset, value in others:
        term = ite(eq(at, const(offset)), value, term)
    return term if len(others) <= _MOST_ENTRIES else None


def _rises(use: Use) -> bool:
    if use.operator == "add":
        return use.operands[0].high >= 0 and use.operands[0].low < 1 << 31
    return use.operator in ("inc", "exch", "store", "or", "max")
