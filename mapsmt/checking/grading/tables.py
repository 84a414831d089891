"""The inputs that say where an array's cells lie, and what a careful caller puts into them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TypeAlias

from mapsmt.algebra.linear import ZERO, content, parts, polynomial
from mapsmt.algebra.logic import TRUE
from mapsmt.algebra.rewriting import Substitution
from mapsmt.algebra.terms import DATA, Op, Term, mentions, walk
from mapsmt.checking.grading.conditions import Condition, Kind
from mapsmt.checking.grading.outline import (
    VARYING,
    Use,
    arithmetic,
    coordinates,
    indices,
    limits,
    split,
)
from mapsmt.core.signature import Array, Order, Promise, Space
from mapsmt.frontend.text.spelling import spell

Filling: TypeAlias = Mapping[Array, Callable[[int, int], int]]
"""For each table: an entry, from its position and from what the witness has there."""
FAR = 1021
"""What places are spread by. It is prime, so that they rarely meet again by chance."""


class Tables:
    def __init__(self, use: Use) -> None:
        self._use, self._subject = use, use.outline.subject
        places = indices(use.writes)
        loads = [term for term in arithmetic(*places) if term.op is Op.APP]
        self.updates = any(index.flags & DATA and index in places for index in indices(use.reads))
        """Whether data picks a cell that is then read and written, as in a histogram."""
        runs, placing = list(self._runs()), self._sources(loads)
        if any(each.name.startswith("?") and not self._source(each) for each in loads):
            # The place is not followed, so any input of integers may decide it.
            inputs = use.outline.uses.keys() - (self._subject.inference.written or set())
            arrays = map(self._subject.program.signature.array, sorted(inputs))
            placing += (a for a in arrays if _is_input(a) and not (a.floats or a in placing))
        self._offsets = self._sources(term for rest, _ in runs for term in rest)
        ends = self._sources(walk(*(end for rest, ends in runs if rest for end in ends)))
        self._lengths = [t for t in ends if t not in self._offsets and self._is_per_thread(t)]
        per_thread = [] if self.updates else filter(self._is_per_thread, placing)
        unique = dict.fromkeys([*self._offsets, *per_thread])
        self._unique = [t for t in unique if t not in self._lengths]
        self._strides = [t for t in placing if not (t.floats or self._is_per_thread(t))]
        columns = self._sources(_columns(places)) if self.updates else []
        self._columns = [t for t in columns if t not in (*self._offsets, *self._strides)]

    def conditions(self) -> Iterator[Condition]:
        for table in self._unique:
            order: Order = "sorted" if table in self._offsets else "distinct"
            text, name = f"{order}({spell(table.label or table.name)})", _named(table)
            odd = f"{name} falls" if table in self._offsets else f"{name} has repeats"
            is_offered = not (table.floats or table.name[0] == "*") and self._is_one_column(table)
            says = Promise(order, table.name)
            yield Condition(Kind.TABLE, text, says, TRUE, name, odd, is_offered)

    def careful(self) -> list[Filling]:
        """A permutation, and then offsets that rise; always with short lengths."""
        short: Filling = dict.fromkeys(self._lengths, lambda *_: 2)
        swapped: Filling = {t: lambda at, _: at ^ 1 for t in self._unique if t not in self._offsets}
        rising: Filling = dict.fromkeys(self._unique, lambda at, _: at)
        long: Filling = dict.fromkeys(self._unique, lambda at, _: 40 * at)
        found = [{**rising, **swapped}, rising, long] if self._unique else [{}] * bool(short)
        return [{**each, **short} for each in found]

    @property
    def too_long(self) -> list[str]:
        return [f"{_named(table)} has an entry beyond a row" for table in self._lengths]

    def roomier(self, has_a_read: bool) -> Iterator[tuple[str, Filling]]:
        """Each with what a race needs if it is then gone. A permutation may lead to a read."""
        for table in self._offsets if has_a_read else self._unique:
            yield f"entries of {_named(table)} lie too close", {table: lambda at, _: FAR * at}
        for table in self._strides:
            greater: Filling = {table: lambda at, old: 2 * old + 67 ** (at % 4)}
            yield f"a size or a stride in {_named(table)} is too small", greater
        for table in self._columns:
            yield f"{_named(table)} has an entry beyond a row", {table: lambda *_: 1}

    def apart(self) -> list[Filling]:
        """Together they keep all cells apart that tables can."""
        return [*self.careful()[:1], *(each for _, each in self.roomier(has_a_read=False))]

    def _source(self, term: Term) -> Array | None:
        """The input of which `term` is an entry."""
        source = self._subject.inference.sources.get(term.name[1:]) if term.op is Op.APP else None
        is_entry = source and source.initial and source.rank == 1
        return self._subject.program.signature.array(source.array) if source and is_entry else None

    def _sources(self, terms: Iterable[Term]) -> list[Array]:
        return list(filter(_is_input, dict.fromkeys(filter(None, map(self._source, terms)))))

    def _is_per_thread(self, table: Array) -> bool:
        outline, use = self._use.outline, self._use.outline.uses.get(table.name)
        axes = [*outline.threads, *outline.blocks]
        return any(at.flags & DATA or mentions(at, axes) for at in (use.indices if use else ()))

    def _runs(self) -> Iterator[tuple[list[Term], list[Term]]]:
        """For each loop over cells that data ends, as in `for (i = start[row]; i < end[row]; i++)`:
        what else is in the index, and that end."""
        for access in self._use.writes:
            terms = [split(m)[0] for index in access.indices for m in parts(index)[1]]
            for counter, _ in limits(walk(access.guard)):
                own = {split(m)[0]: c for m, c in parts(counter)[1].items()}
                ends = [m for m, c in own.items() if m.flags & DATA and c < 0]
                steps = [m for m in own if not m.flags & DATA]
                if ends and steps and all(m in terms for m in steps):
                    yield [m for m in terms if m.flags & VARYING and m not in steps], ends

    def _is_one_column(self, table: Array) -> bool:
        """Real data has repeats across the fields of a record, across the rows of a batch, and in a
        table whose entries the kernel tests."""
        use, guards = self._use, [access.guard for access in self._use.accesses]
        loads = [term for term in walk(*guards, *use.indices) if self._source(term) == table]
        rows = {polynomial(0, parts(load.args[-1])[1]) for load in loads}
        if len(rows) != 1 or content(row := rows.pop()) != table.unit:
            return False
        if use.outline.parameters(*(split(each)[1] for each in parts(row)[1])):
            return False
        rest = map(Substitution(dict.fromkeys(loads, ZERO)), use.indices)
        others = walk(*rest, enter=lambda term: term.op not in (Op.REM, Op.MOD))
        is_plain = len(loads) == 1 and not any(mentions(guard, loads) for guard in guards)
        return table in self._offsets or (is_plain and coordinates(row).isdisjoint(others))


def _columns(places: Iterable[Term]) -> Iterator[Term]:
    """The entries that have a digit to themselves, as in `x[row * width + label[row]] -= 1`."""
    for index in places:
        units = {split(m)[0]: (split(m)[1], c) for m, c in parts(index)[1].items()}
        taken = {unit for m, unit in units.items() if m.flags & VARYING and not m.flags & DATA}
        yield from (m for m, unit in units.items() if unit not in taken)


def _is_input(array: Array) -> bool:
    return array.space is Space.GLOBAL and array.contents is None


def _named(table: Array) -> str:
    return f"`{table.label or table.name}`"
