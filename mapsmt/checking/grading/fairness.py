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
_PATIENCE = 0.5


def is_fair(
    subject: Subject, oracle: Oracle, chosen: Collection[Condition], races: Iterable[RaceKey]
) -> bool:
    """What is not decided counts against them."""
    required, ask = _required(subject, chosen), functools.partial(_ask, subject, oracle)
    launch = [wish for wish in _roomy(subject) if wish is not FALSE]
    return required is TRUE or all(
        ask(required, reached, *launch, *later).accepted
        or all(
            ask(required, reached, wish).accepted or ask(reached, wish).refuted
            for wish in (TRUE, *launch, *later)
        )
        for reached, *later in dict.fromkeys(_ways(subject, oracle, races))
    )


def removes_an_access(
    subject: Subject, oracle: Oracle, condition: Condition, race: RaceKey
) -> bool:
    required, ask = _required(subject, [condition]), functools.partial(_ask, subject, oracle)
    with oracle.deadline.lent(_PATIENCE), contextlib.suppress(LimitError):
        places = dict.fromkeys(reached for reached, *_ in _ways(subject, oracle, [race]))
        return any(
            ask(required, each, brief=True).refuted and ask(each).accepted for each in places
        )
    return False


def _required(subject: Subject, chosen: Collection[Condition]) -> Term:
    translator = Translator(subject.symbols.__getitem__, subject.symbols.signature.array)
    conditions = [each.says for each in chosen if not isinstance(each.says, Promise)]
    return and_(*map(translator.truth, conditions), translator.defined(*conditions))


def _ask(subject: Subject, oracle: Oracle, *conditions: Term, brief: bool = False) -> Outcome:
    goal = Goal(linked_to(and_(*subject.symbols.conditions, *conditions), conditions))
    return Search(oracle, goal, lambda _: True, shrink=False, brief=brief).run()


def _roomy(subject: Subject) -> Iterator[Term]:
    """That there are several warps, and several threads and blocks along each axis."""
    symbols, signature = subject.symbols, subject.protocol.signature
    threads = functools.reduce(mul, (symbols[axis.size] for axis in signature.threads))
    yield lt(const(subject.program.signature.warp), threads)
    yield from (lt(ONE, symbols[axis.size]) for axis in (*signature.threads, *signature.blocks))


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
