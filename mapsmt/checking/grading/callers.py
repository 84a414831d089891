"""What is odd for one kernel under its launch, and how a caller's values are made careful."""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cached_property

from mapsmt.algebra.from_syntax import Translator
from mapsmt.algebra.linear import const
from mapsmt.algebra.logic import le
from mapsmt.algebra.symbols import Symbols
from mapsmt.algebra.terms import BLOCK, THREAD, Op, Term, mentions
from mapsmt.checking.broken_preconditions import Launch
from mapsmt.checking.grading import catalogue
from mapsmt.checking.grading.conditions import Condition, Kind, in_order
from mapsmt.checking.grading.mending import mended, value_of
from mapsmt.checking.grading.outline import Outline, in_own_terms
from mapsmt.checking.grading.roles import Roles, bounded_by
from mapsmt.checking.grading.tables import Tables
from mapsmt.checking.subject import Subject
from mapsmt.core.errors import LimitError
from mapsmt.core.expressions import Binary, Var, names
from mapsmt.core.limits import Deadline
from mapsmt.core.signature import HOST, Assumption, Promise
from mapsmt.interpreter.setup import Setup, parameter_values
from mapsmt.solving.answer import Solver

_SHARE_FOR_THE_LAUNCH = 0.02


class Callers:
    def __init__(self, subject: Subject, solver: Solver, deadline: Deadline) -> None:
        self._subject, self._solver, self._deadline = subject, solver, deadline
        self._signature = signature = subject.program.signature
        self._symbols = Symbols(signature)
        """Unlike the subject's, these keep a name that the launch defines."""
        self._translator = Translator(self._symbols.__getitem__, signature.array)
        stated = [each.condition for each in signature.assumptions]
        tests = (self._translator.truth(c) for c in stated if "@" not in "".join(names(c)))
        self._launch = [test for test in tests if not test.flags & (THREAD | BLOCK)]
        equations = (c for c in stated if isinstance(c, Binary) and c.operator == "==")
        self._given = {c.left.name for c in equations if isinstance(c.left, Var)}
        self._given.update(v.name for v in signature.parameters if v.takes or v.low == v.high)
        self._roles: dict[str, Roles] = {}
        self._tables: dict[str, Tables] = {}
        self._conditions: dict[str, list[Condition]] = {}
        self._tests: dict[Condition, Term] = {}
        self._contradicted: dict[tuple[Condition, ...], bool | None] = {}

    @cached_property
    def _outline(self) -> Outline:
        return Outline(self._subject, self._deadline)

    @cached_property
    def _sizes(self) -> dict[Term, set[Term]]:
        return bounded_by(self._outline)

    def roles(self, array: str) -> Roles:
        if array not in self._roles:
            self._roles[array] = Roles(self._outline, self._sizes, array)
        return self._roles[array]

    def tables(self, array: str) -> Tables:
        if array not in self._tables:
            self._tables[array] = Tables(self.roles(array))
        return self._tables[array]

    @cached_property
    def open_sizes(self) -> list[Term]:
        """Those of the block that nothing in sight gives."""
        sizes = (self._symbols[axis.size] for axis in self._signature.threads)
        return [size for size in sizes if size.op is Op.VAR and size.name not in self._given]

    @cached_property
    def _as_launched(self) -> catalogue.Catalogue:
        return catalogue.Catalogue(self._outline, self._signature)

    @cached_property
    def _in_own_terms(self) -> catalogue.Catalogue:
        """This infers the kernel again, so it is only for layouts that need names."""
        return catalogue.Catalogue(in_own_terms(self._subject, self._deadline), self._signature)

    def conditions(self, array: str) -> list[Condition]:
        """All that bear on an array. The launch may contradict some."""
        if array not in self._conditions:
            roles = self.roles(array)
            found = [*self._signs(roles), *catalogue.orders(roles, self.tables(array))]
            used = {each.name for each in roles.involved}
            found += catalogue.conversions(self._signature, self._symbols, used)
            listed = [] if roles.parameters else self._as_launched.about(array)
            if roles.parameters or any(each.kind is Kind.LIMIT for each in listed):
                listed = self._in_own_terms.about(array)  # A constant may be an argument.
            found += [each for each in listed if not self._is_excuse(each, roles)]
            if self._subject.machine:
                found += catalogue.flat_blocks(self._outline, self.open_sizes, array)
                found += catalogue.whole_warps(self.open_sizes, self._signature.warp, found)
            self._conditions[array] = in_order(dict.fromkeys(filter(self._is_open, found)))
        return self._conditions[array]

    def _is_excuse(self, condition: Condition, roles: Roles) -> bool:
        """A stride for which the launch passes the wrong extent."""
        if condition.kind is not Kind.STRIDE or condition.left is None:
            return False
        passed = self._outline.parameters(
            *(self._subject.symbols[n] for n in names(condition.left))
        )
        return bool(passed) and all(map(roles.is_wrong_extent, passed))

    def _signs(self, roles: Roles) -> Iterator[Condition]:
        """A protocol's sizes are naturals that no caller passes, so only its strides count."""
        used = roles.involved if self._subject.machine else roles.parameters
        for term in self._outline.parameters(*self._symbols.terms.values()):
            passed = self._subject.symbols[term.name]
            if not term.name.startswith(HOST) and mentions(passed, used):
                yield catalogue.not_negative(term)
                yield from [catalogue.not_zero(term)] * mentions(passed, roles.counts)

    @cached_property
    def signs(self) -> list[Condition]:
        """Of the sizes and strides of all arrays."""
        arrays = self._outline.accesses if self._subject.machine else ()
        found = dict.fromkeys(each for array in arrays for each in self._signs(self.roles(array)))
        return list(filter(self._is_open, found))

    @cached_property
    def looks(self) -> list[Condition]:
        """That no other number is 0 either. A witness meets these only to read as a real run."""
        terms = self._outline.parameters(*self._symbols.terms.values())
        found = (catalogue.not_zero(term) for term in terms if self._subject.machine)
        return [each for each in found if self._is_open(each) and each not in self.signs]

    def _test(self, condition: Condition) -> Term:
        """A block that is smaller than the kernel's tile is not odd."""
        if condition not in self._tests:
            says = condition.says
            assert not isinstance(says, Promise)
            if condition.kind is Kind.TILE and isinstance(says, Binary):
                says = Binary("<=", says.left, says.right)
            translator = Translator(self._symbols.__getitem__, self._signature.array)
            self._tests[condition] = translator.truth(says)
        return self._tests[condition]

    def _is_open(self, condition: Condition) -> bool:
        return isinstance(condition.says, Promise) or self._test(condition).op is not Op.BOOL

    def broken(self, conditions: Iterable[Condition], values: Mapping[str, int]) -> list[Condition]:
        """What code in sight does is not odd, so it is not among them."""
        numeric = (each for each in conditions if not isinstance(each.says, Promise))
        found = (each for each in numeric if not value_of(self._test(each), values))
        return [each for each in found if each in self.looks or not self.is_contradicted(each)]

    def values(self, shown: Mapping[str, int | float]) -> dict[str, int]:
        """Of all the parameters, from those that a report shows."""
        whole = {name: value for name, value in shown.items() if isinstance(value, int)}
        return parameter_values(self._signature, Setup(parameters=whole))

    def met(self, conditions: Iterable[Condition], values: Mapping[str, int]) -> list[Condition]:
        numeric = (each for each in conditions if not isinstance(each.says, Promise))
        return [each for each in numeric if value_of(self._test(each), values)]

    def careful(self, array: str) -> list[Condition]:
        """An array's conditions, but for those that the launch is known to contradict."""
        own = self.conditions(array)
        for each in (each for each in own if each.kind in (Kind.STRIDE, Kind.TILE)):
            self.is_contradicted(each)
        return [each for each in own if not self._contradicted.get((each,))]

    def enough_for(self, array: str, broken: Collection[Condition]) -> set[Condition]:
        """What a proof should assume to be rid of callers who break these. Strides and signs are
        needed many at a time, and each that is missing makes the queries harder."""
        own = self.careful(array)
        held = {each.left for each in own if each.kind is Kind.STRIDE}
        negative = {each.left for each in broken if each.kind is Kind.SIGN}
        found = {c for c in broken if c.kind is not Kind.SIZE or c.left not in negative}
        if any(each.kind in (Kind.SIGN, Kind.SIZE, Kind.STRIDE) for each in found):
            found.update(each for each in own if each.kind is Kind.SIGN)
        if any(each.left in held for each in broken):
            found.update(each for each in own if each.kind is Kind.STRIDE)
            strides = {Var(each.name) for each in self.roles(array).strides}
            found.update(each for each in own if each.kind is Kind.SIZE and each.left in strides)
        return {each for each in found if each.kind > Kind.SIZE or each.left not in held}

    def is_contradicted(self, *conditions: Condition) -> bool | None:
        """Whether the launch breaks them by a value that the code gives; `None` if that is open."""
        claims = [Assumption(c.says, c.text) for c in conditions if not isinstance(c.says, Promise)]
        if all(self._given.isdisjoint(each.names) for each in conditions):
            return False
        if conditions not in self._contradicted:
            budget = self._deadline.beside(_SHARE_FOR_THE_LAUNCH)
            launch = Launch(self._signature, self._subject.options, self._solver, budget)
            self._contradicted[conditions] = None
            with contextlib.suppress(LimitError):
                self._contradicted[conditions] = bool(launch.breaks(claims))
        return self._contradicted[conditions]

    def movable(self, array: str) -> list[Term]:
        """The strides and widths that a caller may have chosen too small, though the catalogue does
        not say how great they must be. A text language's parameters are meant to take any value."""
        if not self._subject.machine:
            return []
        roles, conditions = self.roles(array), self.conditions(array)
        settled = {each.name for each in self._signature.parameters if each.takes}
        settled |= self._in_own_terms.exact[array] if roles.parameters else set()
        for each in conditions:
            if each.left is not None and self._contradicted.get((each,)):
                passed = (self._subject.symbols[name] for name in names(each.left))
                settled.update(
                    names(each.left), (p.name for p in self._outline.parameters(*passed))
                )
        return [each for each in (*roles.strides, *roles.widths) if each.name not in settled]

    def meeting(
        self,
        values: Mapping[str, int],
        conditions: Iterable[Condition],
        at_least: Mapping[Term, int] | None = None,
    ) -> dict[str, int] | None:
        """Greater values that meet the conditions, and still fit the launch."""
        tests = [self._test(each) for each in conditions if not isinstance(each.says, Promise)]
        floors = [le(const(n), self._symbols[term.name]) for term, n in (at_least or {}).items()]
        return mended(values, [*floors, *tests, *self._launch])

    def name(self, root: Term) -> str:
        """Of the kernel's parameter that is computed from a value of the host code."""
        own = (each.name for each in self._signature.parameters if not each.name.startswith(HOST))
        sizes = {axis.size for axis in (*self._signature.threads, *self._signature.blocks)}
        users = [name for name in own if mentions(self._subject.symbols[name], [root])]
        rank = {n: (n in sizes, self._subject.symbols[n] is not root) for n in users}
        return min(users, key=rank.__getitem__, default=root.name)
