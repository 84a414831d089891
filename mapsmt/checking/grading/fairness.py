"""Whether preconditions leave a kernel its work: they may not remove a race by removing an access,
or all but one warp, block or iteration."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Collection, Iterable, Iterator

from mapsmt.algebra.arithmetic import mul
from mapsmt.algebra.from_syntax import Translator
from mapsmt.algebra.linear import ONE, ZERO, const
from mapsmt.algebra.logic import FALSE, TRUE, and_, any_of, lt
from mapsmt.algebra.terms import Term
from mapsmt.checking.findings import RaceKey
from mapsmt.checking.grading.conditions import Condition
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.search import Outcome, Search
from mapsmt.checking.subject import Subject
from mapsmt.core.errors import LimitError
from mapsmt.core.signature import Promise
from mapsmt.encoding.conflicts import Goal
from mapsmt.encoding.relevance import linked_to
from mapsmt.phases.paths import Occurrence, Paths

_MAX_OCCURRENCES = 8
_SHARE = 0.04
"""Of the time limit."""


def is_fair(
    subject: Subject, oracle: Oracle, chosen: Collection[Condition], races: Iterable[RaceKey]
) -> bool | None:
    """`None` if that is not decided."""
    symbols, signature = subject.symbols, subject.program.signature
    stated = [each.says for each in chosen if not isinstance(each.says, Promise)]
    translator = Translator(symbols.__getitem__, signature.array)
    required = and_(*map(translator.truth, stated), translator.defined(*stated))
    threads = functools.reduce(mul, (symbols[axis.size] for axis in signature.threads))
    several = [lt(ONE, symbols[axis.size]) for axis in (*signature.threads, *signature.blocks)]
    launch = [wish for wish in (lt(const(signature.warp), threads), *several) if wish is not FALSE]

    def ask(*conditions: Term) -> Outcome:
        goal = Goal(linked_to(and_(*symbols.conditions, *conditions), conditions))
        return Search(oracle, goal, lambda _: True, shrink=False).run()

    with oracle.deadline.lent(_SHARE * subject.options.time_limit), contextlib.suppress(LimitError):
        for reached, *later in dict.fromkeys(_ways(subject, oracle, races if stated else ())):
            at_once = ask(required, reached, *launch, *later).accepted
            for wish in () if at_once else (TRUE, *launch, *later):
                under = ask(required, reached, wish)
                if not (under.accepted or (without := ask(reached, wish)).refuted):
                    return False if under.refuted and without.accepted else None
        return True
    return None


def _ways(subject: Subject, oracle: Oracle, races: Iterable[RaceKey]) -> Iterator[tuple[Term, ...]]:
    """For each access of the races and each of its call sites: that it is reached, and that it is
    reached in a later iteration of each loop around it."""
    paths = Paths(subject.questions.flow, lambda _: False, oracle.deadline)
    wanted = {id(access) for key in races for access in subject.accesses(key)}
    places: dict[object, list[Occurrence]] = {}
    for occurrence in paths.after(None):
        if id(access := occurrence.touch.statement) in wanted:
            places.setdefault((access.span, access.span.calls, access.mode), []).append(occurrence)
    for found in places.values():
        some = found[:: 1 + len(found) // _MAX_OCCURRENCES]
        later: dict[object, list[Term]] = {}
        for each in some:
            for loop in paths.loops_around(each.touch):
                own = later.setdefault(loop.statement.span, [])
                own.append(and_(each.guard, lt(ZERO, loop.turn)))
        yield any_of(each.guard for each in some), *map(any_of, later.values())
