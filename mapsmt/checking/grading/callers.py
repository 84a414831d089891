"""What is odd for one array under the kernel's launch, and values that are not."""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property

from mapsmt.algebra.linear import const
from mapsmt.algebra.logic import le
from mapsmt.algebra.terms import BLOCK, THREAD, Op, Term, mentions
from mapsmt.checking.broken_preconditions import Launch
from mapsmt.checking.grading.catalogue import Catalogue
from mapsmt.checking.grading.conditions import Condition, Kind
from mapsmt.checking.grading.mending import mended, value_of
from mapsmt.checking.grading.outline import Outline, Use
from mapsmt.checking.grading.tables import Tables
from mapsmt.core.errors import LimitError
from mapsmt.core.expressions import names
from mapsmt.core.limits import Deadline
from mapsmt.core.signature import Assumption, Promise
from mapsmt.solving.answer import Solver

Values = Mapping[str, int]
_SHARE_FOR_THE_LAUNCH = 0.02


class Callers:
    def __init__(self, outline: Outline, array: str, solver: Solver, deadline: Deadline) -> None:
        self._subject, self._solver, self._deadline = outline.subject, solver, deadline
        self.use = use = outline.uses.get(array) or Use(outline, [])
        self.tables, self._catalogue = Tables(use), (catalogue := Catalogue(outline))
        found = (
            *catalogue.signs(use),
            *catalogue.layout(use),
            *catalogue.multiples(use),
            *catalogue.block(use, array),
            *self.tables.conditions(),
        )
        self.own = sorted({c for c in found if c.kind is Kind.TABLE or c.test.op is not Op.BOOL})
        """The conditions on this array. The launch may contradict some."""
        others = outline.uses.values() if outline.subject.machine else ()
        self.all = sorted({*self.own, *(c for each in others for c in catalogue.signs(each))})
        """Also the signs of the other arrays' sizes."""
        self._contradicted: dict[tuple[Condition, ...], bool | None] = {}

    def broken(self, conditions: Iterable[Condition], values: Values) -> list[Condition]:
        """What code in sight does is not odd, so it is not among them."""
        return [c for c in conditions if not (value_of(c.test, values) or self.is_contradicted(c))]

    def is_contradicted(self, *conditions: Condition) -> bool | None:
        """Whether the launch breaks them by a value that the code gives; `None` if that is open."""
        claims = [Assumption(c.says, c.text) for c in conditions if not isinstance(c.says, Promise)]
        if self._catalogue.given.isdisjoint(names(*(each.condition for each in claims))):
            return False
        if conditions not in self._contradicted:
            subject, budget = self._subject, self._deadline.beside(_SHARE_FOR_THE_LAUNCH)
            launch = Launch(subject.program.signature, subject.options, self._solver, budget)
            self._contradicted[conditions] = None
            with contextlib.suppress(LimitError):
                self._contradicted[conditions] = bool(launch.breaks(claims))
        return self._contradicted[conditions]

    def enough_for(self, broken: Collection[Condition]) -> set[Condition]:
        """What a proof should assume to be rid of callers who break these. Strides and signs are
        needed many at a time, and each that is missing makes the queries harder."""
        if not any(each.kind in (Kind.SIGN, Kind.SIZE, Kind.STRIDE) for each in broken):
            return set(broken)
        strides = [c for c in self.own if c.kind is Kind.STRIDE and not self.is_contradicted(c)]
        signs = (c for c in self.own if c.kind is Kind.SIGN or c in broken or self._of_a_stride(c))
        held = {each.about for each in strides}
        return {*strides, *(c for c in signs if c.kind > Kind.SIZE or c.about not in held)}

    def _of_a_stride(self, condition: Condition) -> bool:
        return condition.kind is Kind.SIZE and mentions(condition.test, self.use.strides)

    @cached_property
    def movable(self) -> list[Term]:
        """The strides and widths that a caller may have chosen too small, though no condition says
        how great they must be. A text language's parameters are meant to take any value."""
        found = (*self.use.strides, *self.use.widths) if self._subject.machine else ()
        return [each for each in found if each not in self._catalogue.dense]

    def raised(
        self,
        values: Values,
        more: Iterable[Condition] = (),
        floors: Mapping[Term, int] | None = None,
    ) -> dict[str, int] | None:
        """Greater values that meet `more` too, lose no condition, and still fit the launch."""
        symbols = self._subject.symbols
        tests = [le(const(floor), term) for term, floor in (floors or {}).items()]
        tests += (c.test for c in (*(c for c in self.all if value_of(c.test, values)), *more))
        tests += (test for test in symbols.conditions if not test.flags & (THREAD | BLOCK))
        found = mended(values, tests)
        return found and {name: value_of(symbols[name], found) for name in found}

    def name(self, root: Term) -> str:
        """Of the kernel's argument that is computed from a value of the host code."""
        passed = self.use.outline.passed
        users = (name for name, value in passed.items() if mentions(value, [root]))
        return min(users, key=lambda name: passed[name] is not root, default=root.name)
