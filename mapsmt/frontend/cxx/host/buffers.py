"""From a record to launches: one for each way in which its pointers may share buffers.

Two pointers are one buffer where the code shows it, and distinct where they come from different
allocations or inputs. If neither is known, the launch is made twice: with the two apart, and with
any distance between them.
"""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

import networkx as nx

from mapsmt.core.expressions import Address, Cond, Convert, Expr, Num, Var, names, subexpressions
from mapsmt.core.signature import ANONYMOUS, Variable
from mapsmt.frontend.cxx.host.histories import histories_of
from mapsmt.frontend.cxx.host.launch import History, Launch
from mapsmt.frontend.cxx.host.members import Members, may_be_an_axis, member_of
from mapsmt.frontend.cxx.host.operators import Operators
from mapsmt.frontend.cxx.host.reading import Source
from mapsmt.frontend.cxx.host.records import Pick, Record
from mapsmt.frontend.cxx.host.refutation import is_refuted
from mapsmt.frontend.cxx.host.regions import START, Kind, Region, may_be_one
from mapsmt.frontend.cxx.host.terms import clauses, substitute
from mapsmt.frontend.cxx.host.unknowns import OFFSET, Target, Unknowns
from mapsmt.frontend.cxx.lowering.arguments import DISTANCE, Named, Slot
from mapsmt.frontend.cxx.syntax.arithmetic import INT, ZERO, exact
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import qualified

_MOST_CASES, _MANY = 32, 4096
_FITTING = "the sizes and strides of tensors fit the types that they are converted to"
_CHANGED = "an earlier iteration makes the buffers overlap"
_APART = "the parts of one allocation overlap"
_Case = dict[Slot | str, Target]
_Aliases = dict[Slot, tuple[Slot | Named | None, Expr]]


class Launching:
    """`handed` is given if the inputs of the run are those of a call in sight that was not
    followed, and in which buffers overlap or sizes have several axes. They may then also lie in
    these variables of the device."""

    def __init__(
        self, record: Record, unknowns: Unknowns, operators: Operators, members: Members,
        handed: Collection[Node] | None,
    ) -> None:  # fmt: skip
        self._record, self._unknowns, self._members = record, unknowns, members
        self._is_odd, self._handed = handed is not None, handed or ()
        self._conditions = self._split(record.state.conditions)
        equal = (operators.equalities.get(each) for each in self._conditions)
        same = {a.array: b for a, b in filter(None, equal) if isinstance(a, Address)}
        self._pointers = {s: substitute(p.value, same) for s, p in record.pointers.items()}

    def _variables(self, terms: Sequence[Expr]) -> dict[str, Variable]:
        return {name: self._unknowns.symbols[name].variable for name in names(*terms)}

    def _split(self, conditions: Sequence[Expr]) -> list[Expr]:
        plain = [each for each in conditions if not _has_address(each)]
        variables = self._variables(plain)
        return list(dict.fromkeys(part for each in plain for part in clauses(each, variables)))

    def _is_impossible(self, tests: Sequence[Expr], of_the_path: bool = False) -> bool:
        """Only what shares a symbol with the tests, directly or through others, is looked at."""
        tests = self._split(tests)
        known = [*self._conditions, *self._unknowns.facts_of([*self._conditions, *tests], True)]
        about, wanted = set(names(*tests)), list(tests)
        for _ in range(3):
            wanted += (c for c in known if c not in wanted and not about.isdisjoint(names(c)))
            about.update(names(*wanted))
        wanted = known if of_the_path else wanted
        return bool(wanted) and is_refuted(wanted, self._variables(wanted))

    @property
    def is_dead(self) -> bool:
        return self._is_impossible((), of_the_path=True)

    def launches(self) -> Iterator[Launch]:
        for tests, case in self._cases():
            sure = self._aliases(case)
            shares = any(first is not None for first, _ in sure.values())
            base = self._launch(case, sure, tests if shares else (), is_linked=shares)
            if shares and self._is_a_guess(tests):
                base = replace(base, doubts=(_CHANGED,))
            axes, doubted = self._axes()
            if (near := self._related(sure)) != sure:
                yield replace(self._launch(case, near, (), is_linked=False), axes=axes)
                base = replace(base, doubts=(_APART,))
            yield replace(base, axes=axes)
            for merged in self._merged(case, sure) or [sure] * bool(doubted):
                wider = self._launch(case, merged, tests if shares else (), is_linked=shares)
                yield replace(wider, axes=axes | doubted, doubted_axes=doubted)

    def _related(self, aliases: _Aliases) -> _Aliases:
        """Without the pointers whose distance from the others hangs on a number that the kernel is
        not given, and of which it can thus know nothing."""
        record, symbols = self._record, self._unknowns.symbols
        given = set(names(*record.sizes.values(), *record.scalars.values()))

        def is_free(offset: Expr, other: Expr) -> bool:
            own = (symbols[name].variable for name in self._unknowns.apart_by(offset, other))
            return any(
                v.name not in given and (v.high is None or v.high > _MOST_CASES) for v in own
            )

        firsts: dict[object, Expr] = {}
        kept = {
            slot: (anchor, offset)
            for slot, (anchor, offset) in aliases.items()
            if not isinstance(anchor, tuple)
            or isinstance(anchor, Named)
            or not is_free(offset, firsts.setdefault(anchor, offset))
        }
        anchors = Counter(anchor for anchor, _ in kept.values())
        alone = {
            slot for slot, (anchor, _) in kept.items() if anchor == slot and anchors[slot] == 1
        }
        return aliases if kept == aliases else {s: at for s, at in kept.items() if s not in alone}

    def _is_a_guess(self, tests: Sequence[Expr]) -> bool:
        guesses = (Var(n) for n in names(*tests) if self._unknowns.symbols[n].is_a_guess)
        return any(self._is_impossible([*tests, exact("==", each, ZERO)]) for each in guesses)

    def _cases(self) -> Iterator[tuple[tuple[Expr, ...], _Case]]:
        """A pointer that may be several things is split only if another may be one of them too."""
        ways = {slot: self._unknowns.targets(value) for slot, value in self._pointers.items()}
        regions = {slot: [t.region for t in own if t.region] for slot, own in ways.items()}
        split = [
            slot
            for slot, own in regions.items()
            if len(ways[slot]) > 1
            if any(each.kind is Kind.DEVICE for each in own)
            or any(not set(own).isdisjoint(others) for s, others in regions.items() if s != slot)
        ]
        combinations = list(itertools.islice(itertools.product(*(ways[s] for s in split)), _MANY))
        possible: list[tuple[tuple[Expr, ...], tuple[Target, ...]]] = []
        for combination in combinations if len(combinations) < _MANY else ():
            tests = tuple(dict.fromkeys(test for each in combination for test in each.tests))
            if len(possible) <= _MOST_CASES and not (tests and self._is_impossible(tests)):
                possible.append((tests, combination))
        if len(possible) > _MOST_CASES or len(combinations) == _MANY:
            split, possible = [], [((), ())]
        rest = {slot: self._any_of(own) for slot, own in ways.items() if slot not in split}
        for tests, combination in possible:
            chosen = dict(zip(split, combination, strict=True))
            yield tests, {slot: chosen.get(slot) or rest[slot] for slot in ways}

    def _any_of(self, ways: list[Target]) -> Target:
        if len(ways) == 1:
            return ways[0]
        origins = [each.region for each in ways if each.region]
        return Target((), self._unknowns.somewhere(ANONYMOUS, None, origins), ZERO)

    def _aliases(self, case: _Case) -> _Aliases:
        found: _Aliases = {}
        groups: dict[Region, list[Slot | str]] = {}
        for slot, (_, region, offset) in case.items():
            if region is not None:
                groups.setdefault(region, []).append(slot)
            elif offset == ZERO and not isinstance(slot, str):
                found[slot] = None, ZERO
        for region, group in groups.items():
            if len(group) > 1 or region.kind is Kind.DEVICE:
                found |= self._placed(case, region, group, dict.fromkeys(group, ZERO))
        scalars, first = self._record.scalars, dict[Expr, Slot]()
        for slot in self._record.handles:
            if isinstance(scalars[slot], Var) and first.setdefault(scalars[slot], slot) != slot:
                found[slot] = first[scalars[slot]], ZERO
        return found

    def _placed(
        self,
        case: _Case,
        region: Region,
        group: list[Slot | str],
        distances: Mapping[Slot | str, Expr],
    ) -> _Aliases:
        """The pointers of a group, as offsets from a variable of the device, or from the first."""
        slots = [slot for slot in group if not isinstance(slot, str)]
        holder = next((slot for slot in group if isinstance(slot, str)), None)
        anchor: Slot | Named | None = slots[0] if slots else None
        start: Expr = ZERO
        if region.kind is Kind.DEVICE and (variable := region.declaration) is not None:
            anchor = Named(qualified(variable, variable.name), held=False)
        elif holder is not None:
            anchor, start = Named(holder, held=True), case[holder].offset
        elif slots and None not in (
            self._unknowns.difference(case[s].offset, case[slots[0]].offset) for s in slots
        ):
            first = case[slots[0]].offset
            start = min(
                (case[s].offset for s in slots),
                key=lambda at: self._unknowns.difference(at, first) or 0,
            )
        found: _Aliases = {}
        for slot in slots:
            known = self._unknowns.difference(case[slot].offset, start)
            offset = exact("-", case[slot].offset, start) if known is None else Num(known)
            found[slot] = anchor, exact("+", self._plain(offset), distances[slot])
        return found

    def _merged(self, case: _Case, sure: _Aliases) -> list[_Aliases]:
        """With any distance between the pointers that may be in one buffer: once for each variable
        of the device that such a buffer may be."""
        graph: nx.Graph[Region] = nx.Graph()
        regions = list(dict.fromkeys(each.region for each in case.values() if each.region))
        graph.add_edges_from(
            pair for pair in itertools.combinations(regions, 2) if self._meet(*pair)
        )
        graph.add_edges_from((r, o) for r in regions for o in r.origins if o.kind is Kind.DEVICE)
        for named in self._handed:
            variable = self._unknowns.region(named.name, Kind.DEVICE, named.type)
            variable.declaration = named
            graph.add_edges_from((each, variable) for each in regions if not each.is_definite)
        components = list(nx.connected_components(graph))
        most = max((sum(r.kind is Kind.DEVICE for r in each) for each in components), default=0)
        found = (self._joined(case, sure, components, turn) for turn in range(max(1, most)))
        return [each for each in found if each != sure]

    def _joined(
        self, case: _Case, sure: _Aliases, components: Sequence[set[Region]], turn: int
    ) -> _Aliases:
        found, pointers = dict(sure), self._record.pointers
        for component in components:
            group = [slot for slot, each in case.items() if each.region in component]
            variables = sorted(
                (r for r in component if r.kind is Kind.DEVICE), key=lambda r: r.born
            )
            if variables or any(pointers[slot].is_writable for slot in group):
                held = [slot for slot in group if isinstance(slot, str)]
                base = (
                    variables[turn % len(variables)]
                    if variables
                    else case[(held or group)[0]].region
                )
                assert base is not None
                step = Num(max(pointers[slot].element for slot in group))
                apart = {
                    each: ZERO if each is base else exact("*", self._distance(), step)
                    for each in sorted(component, key=lambda each: each.born)
                }
                distances = {slot: apart[case[slot].region or base] for slot in group}
                plain = {
                    s: each._replace(offset=ZERO)
                    if each.region is not base
                    and sum(case[o].region is each.region for o in group) == 1
                    else each
                    for s, each in case.items()
                }
                found |= self._placed(plain, base, group, distances)
        return found

    def _distance(self) -> Var:
        return self._unknowns.number(DISTANCE, INT)

    def _meet(self, one: Region, other: Region) -> bool:
        if self._is_odd and not (one.is_definite or other.is_definite):
            return True
        return self._members.may_be_one(one, other) or may_be_one(
            one, other, lambda a, b: self._is_impossible([exact("==", a, b)])
        )

    def _axes(self) -> tuple[frozenset[str], frozenset[str]]:
        """Those that code in sight gives, and those that code which is not followed may have."""
        given, doubted = set(), set()
        for name, size in self._record.sizes.items():
            source = self._unknowns.symbols[size.name].source if isinstance(size, Var) else None
            is_chosen = any(isinstance(part, Cond) for part in subexpressions(size))
            if is_chosen and self._record.pick is Pick.AMONG_OTHERS and not name.endswith("x"):
                doubted.add(name)
            elif (
                not isinstance(source, Source)
                or name.endswith("x")
                or not may_be_an_axis(source.cell)
                or self._members.sets_an_axis(member_of(source.cell), name[-1])
            ):
                given.add(name)
            elif self._is_odd or not source.is_from_outside:
                doubted.add(name)
        return frozenset(n for n in given if self._record.sizes[n] != Num(1)), frozenset(doubted)

    def _plain(self, term: Expr) -> Expr:
        return self._unknowns.number(ANONYMOUS, OFFSET) if _has_address(term) else term

    def _launch(
        self, case: _Case, aliases: _Aliases, tests: Sequence[Expr], is_linked: bool
    ) -> Launch:
        record = self._record
        sizes = {name: size for name, size in record.sizes.items() if not _has_address(size)}
        scalars = {slot: each for slot, each in record.scalars.items() if not _has_address(each)}
        terms = [*sizes.values(), *scalars.values(), *(at for _, at in aliases.values())]
        conditions = [*self._conditions, *self._split(tests)]
        conditions = self._split(
            [*self._unknowns.facts_of([*terms, *conditions], is_linked), *conditions]
        )
        notes = (_FITTING,) * self._narrows_an_extent(terms)
        return Launch(
            record.span, sizes, scalars, aliases, tuple(conditions),
            self._variables([*terms, *conditions]), histories=dict(self._histories(case)),
            is_cooperative=record.is_cooperative, notes=notes,
        )  # fmt: skip

    def _narrows_an_extent(self, terms: Sequence[Expr]) -> bool:
        narrowed = (e for e in subexpressions(*terms) if isinstance(e, Convert) and e.undefined)
        return any(self._unknowns.symbols[name].is_extent for name in names(*narrowed))

    def _histories(self, case: _Case) -> Iterator[tuple[Slot | str, frozenset[History]]]:
        state = self._record.state
        for slot, (_, region, offset) in case.items():
            if region is not None and not isinstance(slot, str):
                yield slot, histories_of(state.log(region), self._unknowns.offset(region, offset))
        for region in (state.variables, *state.logs):
            if region.kind is Kind.DEVICE:
                named = region.declaration
                yield (
                    qualified(named, named.name) if named else "",
                    histories_of(state.log(region), START),
                )


def _has_address(term: Expr) -> bool:
    return any(isinstance(each, Address) for each in subexpressions(term))
