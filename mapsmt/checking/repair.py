"""Find the barriers that remove a race, and show that they do by checking the program with them.

Runs give racing pairs, and the places that would separate each. A few places that separate all the
pairs are chosen and tried: first on the same runs, then by the solver. Either may give new pairs,
or rule a place out, and the choice is made again.
"""

from __future__ import annotations

import contextlib
import itertools
import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

from mapsmt.checking.findings import Findings, Line, RaceKey
from mapsmt.checking.placement import Place
from mapsmt.checking.second_check import SecondCheck
from mapsmt.checking.separation import Conflict, Form, Observer, Sighting
from mapsmt.core.errors import LimitError
from mapsmt.core.kernel import Kernel
from mapsmt.core.language import words
from mapsmt.core.limits import Deadline
from mapsmt.core.options import Options
from mapsmt.core.report import Fix, Insertion, Race
from mapsmt.core.signature import Scope
from mapsmt.core.unit import Program
from mapsmt.interpreter import Setup, ThreadId
from mapsmt.interpreter.setup import parameter_values, points
from mapsmt.solving.answer import Solver

_SHARE, _SHARE_IF_ASKED = 0.1, 0.6
"""Of the kernel's time limit: advice must not cost much more than the verdict did."""
_SHARE_FOR_CHECKS = 0.3
"""Barriers that pass their runs are likely to mend a bug, which is worth more time."""
_SHARE_FOR_A_BATCH = 0.2
_SHARE_FOR_WARPS, _SHARE_FOR_THE_FEWEST = 0.15, 0.5
"""Of that time. The rest is kept for wider barriers or more, which are easier to prove enough."""
_MAX_FAILED_CHECKS = 4
"""For one race."""
_MAX_BARRIERS = 8
_MAX_THREADS = 1024
_BLOCK_STEPS = 40_000
_MAX_RUNS = 2
"""Before one check."""

Barriers: TypeAlias = dict[Place, Form]


def add_fixes(
    program: Program,
    options: Options,
    solver: Solver,
    findings: Findings,
    deadline: Deadline,
    wanted: Collection[RaceKey],
) -> None:
    """Sets `Race.fix` for those of the `wanted` races that barriers remove."""
    races = ((key, findings.races[key]) for key in findings.witnesses if key in wanted)
    keys = [k for k, race in races if not race.fix and len({a.block for a in race.accesses}) == 1]
    if keys:
        with contextlib.suppress(LimitError):  # Advice is optional.
            _Search(program, options, solver, findings, deadline, keys).run()


class _Search:
    def __init__(
        self, program: Program, options: Options, solver: Solver, findings: Findings,
        deadline: Deadline, keys: Sequence[RaceKey],
    ) -> None:  # fmt: skip
        self._program, self._solver, self._findings = program, solver, findings
        self._budget = budget = deadline.beside(_SHARE_IF_ASKED if options.fixing else _SHARE)
        self._for_checks = _SHARE_FOR_CHECKS * deadline.seconds
        self._options = options
        self._language = program.language if isinstance(program, Kernel) else ""
        warps = self._language in ("cuda", "hip") and not options.warp_sync
        self._observer = Observer(program, frozenset(keys), warps, budget)
        self._open: dict[RaceKey, set[Conflict]] = {}
        self._waiting = list(keys)
        """The races that no run has shown yet."""
        self._setups = {key: findings.witnesses[key] for key in keys}
        self._failures: Counter[RaceKey] = Counter()
        self._proven: Barriers = {}
        self._guessed: set[RaceKey] = set()
        """The races that are given a barrier which no run has asked for."""
        self._long: set[RaceKey] = set()
        """The races whose runs are likely to cost more than a check."""

    def run(self) -> None:
        while self._waiting:
            self._budget.check()
            self._survey()
            while plans := self._plans():
                self._budget.check()
                barriers = next(iter(plans.values()))
                keys = [key for key, own in plans.items() if own == barriers]
                if self._survives_runs(barriers, keys):
                    self._check(barriers, keys)

    def _survey(self) -> None:
        """Run the witnesses of some more races, and for those that a place separates, their blocks.
        Where runs are long the others wait, as the barriers for these may remove them too."""
        batch = self._budget.part(_SHARE_FOR_A_BATCH)
        while self._waiting and batch.remaining() > 0:
            key = self._waiting[0]
            for setup in _pair_first(self._setups[key], self._findings.races[key]):
                if key in (sighting := self._observe(setup, {})).conflicts:
                    if sighting.steps > _BLOCK_STEPS:
                        self._long.update(sighting.conflicts)
                    else:
                        self._widen(key, setup, sighting.steps)
                    break
            self._waiting = [each for each in self._waiting if each != key]

    def _widen(self, key: RaceKey, setup: Setup, steps: int) -> None:
        if len(setup.threads or ()) == 2 and self._can_be_separated(key):
            for block in _blocks(self._program, setup, self._observer.width, steps):
                if key in (seen := self._observe(block, {}).conflicts):
                    self._setups |= dict.fromkeys(seen, block)
                    return

    def _observe(self, setup: Setup, barriers: Barriers) -> Sighting:
        sighting = self._observer.observe(setup, barriers)
        for key, conflicts in sighting.conflicts.items():
            if key in self._waiting:
                self._waiting.remove(key)
                self._open[key], self._setups[key] = set(), setup
            if key in self._open:
                self._open[key] |= conflicts
        return sighting

    def _usable(self, conflict: Conflict) -> frozenset[Place]:
        reaches = ((place, self._observer.reach[place]) for place in conflict.places)
        return frozenset(
            p for p, reach in reaches if reach.block or (reach.warp and conflict.in_warp)
        )

    def _can_be_separated(self, key: RaceKey) -> bool:
        return bool(self._open[key]) and all(map(self._usable, self._open[key]))

    def _plans(self) -> dict[RaceKey, Barriers]:
        """The barriers to try for each race that is still open. Races share them where they can."""
        hopeful = (key for key in self._open if self._failures[key] < _MAX_FAILED_CHECKS)
        self._open = {key: self._open[key] for key in hopeful if self._can_be_separated(key)}
        needs = {key: set(map(self._usable, own)) for key, own in self._open.items()}
        chosen = self._cover(set().union(*needs.values()))
        shares = {key: _needed(chosen, own) for key, own in needs.items()}
        for key in [key for key, share in shares.items() if len(share) > _MAX_BARRIERS]:
            del self._open[key], shares[key]
        return {
            key: {place: self._form(place, shares) for place in share}
            for key, share in shares.items()
        }

    def _cover(self, needs: Collection[frozenset[Place]]) -> list[Place]:
        """A place from each of the `needs`, best first: one that is already part of a fix; one in
        the kernel itself, which no other kernel runs; one outside loops; one that serves many."""
        left = [need for need in needs if not any(other < need for other in needs)]
        chosen: list[Place] = []

        def cost(place: Place) -> tuple[object, ...]:
            calls, loops, statements = self._observer.depths[place]
            served, (line, column) = sum(place in need for need in left), place.statement.start
            return (
                place not in self._proven, calls > 0, loops, -served, statements, place.after,
                -line, -column, place.file,
            )  # fmt: skip

        while left:
            chosen.append(min(frozenset().union(*left), key=cost))
            left = [need for need in left if chosen[-1] not in need]
        return _needed(chosen, needs)

    def _form(self, place: Place, shares: Mapping[RaceKey, Sequence[Place]]) -> Form:
        """A warp's barrier, unless the place has to separate threads of different warps."""
        keys, reach = [key for key in shares if place in shares[key]], self._observer.reach[place]
        conflicts = (conflict for key in keys for conflict in self._open[key])
        is_enough = all(each.in_warp for each in conflicts if place in each.places)
        is_enough &= place not in self._proven or self._proven[place].scope is Scope.WARP
        if reach.warp and (is_enough or not reach.block):
            return Form(Scope.WARP, reach.lanes if reach.absent else None)
        if self._language != "opencl":
            return Form()
        return Form(memory=frozenset(self._program.signature.array(key[0]).space for key in keys))

    def _survives_runs(self, barriers: Barriers, keys: Sequence[RaceKey]) -> bool:
        setups = {id(self._setups[key]): self._setups[key] for key in keys if key not in self._long}
        for setup in itertools.islice(setups.values(), _MAX_RUNS):
            known = {key: set(self._open[key]) for key in keys}
            sighting = self._observe(setup, barriers)
            if self._rule_out(barriers, [(span.file, span.line) for span in sighting.divergent]):
                return False
            if left := [key for key in keys if key in sighting.conflicts]:
                self._failures.update(key for key in left if self._open[key] == known[key])
                return False
        return True

    def _check(self, barriers: Barriers, keys: Sequence[RaceKey]) -> None:
        repaired, added = self._observer.repaired(barriers), {_line(p) for p in barriers}
        if self._for_checks > self._budget.remaining():
            self._budget.restart(self._for_checks)
        self._for_checks = 0.0
        arrays = {array for array, _ in keys}
        others = [key for key in self._waiting if key[0] in arrays and len(key[1]) > 1]
        narrow = self._narrow(barriers)
        is_first = not self._guessed.intersection(keys)
        share = _SHARE_FOR_WARPS if narrow else _SHARE_FOR_THE_FEWEST if is_first else 1
        second = SecondCheck(self._options, self._solver, self._budget.part(share))
        after = second.run(repaired, added, {*keys, *others})
        self._failures.update(keys)
        if self._rule_out(barriers, after.divergences):
            return
        is_sure = after.complete and after.divergences.keys() <= self._findings.divergences.keys()
        gone = [key for key in (*keys, *others) if is_sure and key not in after.races]
        for key in gone:
            self._findings.races[key] = replace(self._findings.races[key], fix=self._fix(barriers))
            self._proven |= barriers
            self._open.pop(key, None)
        self._waiting = [key for key in self._waiting if key not in gone]
        for key in (each for each in keys if each not in gone):
            if key in after.witnesses:
                self._setups[key] = after.witnesses[key]
                self._observe(after.witnesses[key], barriers)
            elif narrow:
                for place in narrow:
                    self._observer.reach[place].warp = False
            else:
                self._ask_for_more(barriers, key)

    def _rule_out(self, barriers: Barriers, lines: Collection[Line]) -> bool:
        """Whether any of the barriers diverges, by the `lines` of those that do."""
        faulty = [place for place in barriers if _line(place) in lines]
        for place in faulty:
            reach, scope = self._observer.reach[place], barriers[place].scope
            reach.block &= scope is Scope.WARP and barriers[place].mask is not None
            reach.warp &= scope is Scope.BLOCK
        return bool(faulty)

    def _ask_for_more(self, barriers: Barriers, key: RaceKey) -> None:
        """The race is neither shown nor refuted, so no run says where one more barrier may help."""
        near = self._observer.placement.beside(key[1])
        loops = max(self._observer.depths[place].loops for place in barriers)
        others = (p for p in near if not p.after and p not in barriers and near[p].loops >= loops)
        self._guessed.add(key)
        in_warp = any(form.scope is Scope.WARP for form in barriers.values())
        self._open[key].add(Conflict(frozenset(others), in_warp))

    def _narrow(self, barriers: Barriers) -> list[Place]:
        """The places with a warp's barrier, where the block's could stand too."""
        warps = (place for place, form in barriers.items() if form.scope is Scope.WARP)
        return [place for place in warps if self._observer.reach[place].block]

    def _fix(self, barriers: Barriers) -> Fix:
        places = sorted(
            barriers, key=lambda place: (place.file, place.span.line, place.span.column)
        )
        first, scopes = places[0].span, {form.scope for form in barriers.values()}
        sides = [
            f"{'after' if place.after else 'before'} line {place.span.line}"
            + f" of {place.file}" * (place.file != first.file)
            for place in places
        ]
        message = f"a barrier {sides[0]} removes this race"
        if len(places) > 1:
            message = f"barriers {', '.join(sides[:-1])} and {sides[-1]} remove this race"
        if scopes == {Scope.WARP}:
            is_choice = all(self._observer.reach[place].block for place in places)
            warp = words(self._language).warp
            message += (
                f" (a {warp}'s is enough)" if is_choice else f" (a {warp}'s, not the block's)"
            )
        insertions = tuple(self._insertion(place, barriers[place]) for place in places)
        return Fix(message, first.file, first.line, barriers=insertions)

    def _insertion(self, place: Place, form: Form) -> Insertion:
        extent = place.statement
        function = self._observer.placement.function(place.file, extent.start)
        assert function is not None
        return Insertion(
            file=place.file,
            line=extent.start[0],
            column=extent.start[1],
            side="after" if place.after else "before",
            scope="warp" if form.scope is Scope.WARP else "block",
            mask=form.mask,
            memory=tuple(sorted(space.value for space in form.memory)),
            function=function.name,
            in_helper=self._observer.depths[place].calls > 0,
            end=extent.end,
            unbraced=extent.unbraced,
            on_host=function.on_host,
        )


def _line(place: Place) -> Line:
    return place.file, place.span.line


def _needed(places: Sequence[Place], needs: Collection[frozenset[Place]]) -> list[Place]:
    """`places` without those that the others make up for. The last are the first to go."""
    kept = list(places)
    for place in reversed(places):
        others = [each for each in kept if each != place]
        if not any(need.isdisjoint(others) for need in needs):
            kept = others
    return kept


def _pair_first(witness: Setup, race: Race) -> Iterator[Setup]:
    """A witness may be a long run of many threads, where a short one of the two shows as much."""
    pair = [ThreadId(access.thread, access.block) for access in race.accesses]
    if len({*pair}) == 2 and {*pair} < {*(witness.threads or ())}:
        yield replace(witness, threads=pair, steps=_BLOCK_STEPS // 4, strict=False)
    yield witness


def _blocks(program: Program, witness: Setup, width: int, steps: int) -> Iterator[Setup]:
    """As much of the witness's block as makes a short run, at so many `steps` a thread: with two
    warps, where it has fewer and may have them, and then as it is."""
    signature = program.signature
    values, row = parameter_values(signature, witness), signature.threads[0].size
    rows = math.prod(values[axis.size] for axis in signature.threads[1:])
    most = next(each.high for each in signature.parameters if each.name == row) or 2 * width
    for size in dict.fromkeys([max(values[row], min(most, 2 * width // rows)), values[row]]):
        if not witness.threads or signature.locals or size * rows > _MAX_THREADS:
            continue
        block = witness.threads[0].block
        threads = [
            ThreadId(each, block) for each in points(signature.threads, values | {row: size})
        ]
        last = threads[-1]
        choices = threads, [*threads[:width], last], [last]
        own = next((each for each in choices if len(each) * steps <= _BLOCK_STEPS), [last])
        yield replace(
            witness, parameters={**witness.parameters, row: size}, strict=False,
            threads=list(dict.fromkeys([*own, *witness.threads])),
            steps=min(witness.steps, 2 * _BLOCK_STEPS // len(own)),
        )  # fmt: skip
