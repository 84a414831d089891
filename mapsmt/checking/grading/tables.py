"""The inputs that say where an array's cells lie: tables of indices, of offsets and of lengths, and
sizes and strides that are kept in memory."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property

from mapsmt.algebra.linear import parts
from mapsmt.algebra.terms import DATA, Op, Term, mentions, walk
from mapsmt.checking.grading.outline import VARYING, arithmetic, indices, limits, split, writes
from mapsmt.checking.grading.roles import Roles
from mapsmt.core.signature import Array, Space


class Tables:
    def __init__(self, roles: Roles) -> None:
        self._roles, self._outline = roles, roles.outline
        self._subject, self._writes = roles.outline.subject, writes(roles.accesses)
        self._loads = [t for t in arithmetic(*indices(self._writes)) if t.op is Op.APP]

    def _source(self, term: Term) -> Array | None:
        """The input of which `term` is an entry."""
        source = self._subject.inference.sources.get(term.name[1:]) if term.op is Op.APP else None
        is_entry = source and source.initial and source.rank == 1
        return self._subject.program.signature.array(source.array) if source and is_entry else None

    def _sources(self, terms: Iterable[Term]) -> list[Array]:
        found = dict.fromkeys(filter(None, map(self._source, terms)))
        return [each for each in found if each.space is Space.GLOBAL and each.contents is None]

    def loads(self, table: Array) -> list[Term]:
        terms = (term for each in self._roles.accesses for term in (each.guard, *each.indices))
        return [term for term in walk(*terms) if self._source(term) == table]

    def _is_per_thread(self, table: Array) -> bool:
        axes = [*self._outline.threads, *self._outline.blocks]
        places = indices(self._outline.accesses.get(table.name, ()))
        return any(index.flags & DATA or mentions(index, axes) for index in places)

    @cached_property
    def _placing(self) -> list[Array]:
        """Where the place of a write is not followed, any input of integers may decide it."""
        found = self._sources(self._loads)
        if any(each.name.startswith("?") and not self._source(each) for each in self._loads):
            signature, written = self._subject.program.signature, self._subject.inference.written
            arrays = (
                signature.array(n) for n in self._outline.accesses if n not in (written or ())
            )
            found += (a for a in arrays if a.space is Space.GLOBAL and not (a.floats or a.contents))
        return list(dict.fromkeys(found))

    def _runs(self) -> Iterator[tuple[list[Term], list[Term]]]:
        """For each run of cells that data ends: what else is in the index, and that end."""
        for access in self._writes:
            terms = [split(m)[0] for index in access.indices for m in parts(index)[1]]
            for counter, _ in limits(walk(access.guard)):
                own = {split(m)[0]: c for m, c in parts(counter)[1].items()}
                ends = [m for m, c in own.items() if m.flags & DATA and c < 0]
                steps = [m for m in own if not m.flags & DATA]
                if ends and steps and all(m in terms for m in steps):
                    yield [m for m in terms if m.flags & VARYING and m not in steps], ends

    @cached_property
    def offsets(self) -> list[Array]:
        """As in `for (i = start[row]; i < start[row + 1]; i++)`."""
        return self._sources(term for rest, _ in self._runs() for term in rest)

    @cached_property
    def lengths(self) -> list[Array]:
        """As in `for (j = 0; j < count[row]; j++) out[row * 8 + j]`."""
        found = self._sources(walk(*(end for rest, ends in self._runs() if rest for end in ends)))
        return [each for each in found if each not in self.offsets and self._is_per_thread(each)]

    @cached_property
    def unique(self) -> list[Array]:
        """Those whose repeats are odd."""
        placing = [] if self._roles.updates else filter(self._is_per_thread, self._placing)
        return [
            each for each in dict.fromkeys([*self.offsets, *placing]) if each not in self.lengths
        ]

    @cached_property
    def columns(self) -> list[Array]:
        """As in `x[row * width + label[row]] -= 1`: an entry has a digit to itself."""
        found: list[Term] = []
        for index in indices(self._writes if self._roles.updates else ()):
            units = {split(m)[0]: (split(m)[1], c) for m, c in parts(index)[1].items()}
            taken = {unit for m, unit in units.items() if m.flags & VARYING and not m.flags & DATA}
            found += (m for m, unit in units.items() if unit not in taken)
        return [each for each in self._sources(found) if each not in self.offsets]

    @cached_property
    def settings(self) -> dict[Array, set[int]]:
        """Those that hold sizes and strides, with the entries in use if those are known."""
        found = {}
        for table in (t for t in self._placing if not (t.floats or self._is_per_thread(t))):
            places = [load.args[-1] for load in self._loads if self._source(load) == table]
            is_known = all(place.is_const for place in places)
            found[table] = {place.data // table.unit for place in places if is_known}
        return found
