"""Whether preconditions leave a kernel its work: they may not remove a race by removing an access,
or all but one thread, warp, block or turn."""

from __future__ import annotations

import functools
from collections.abc import Collection, Iterable, Iterator

from mapsmt.algebra.arithmetic import mul
from mapsmt.algebra.from_syntax import Translator
from mapsmt.algebra.linear import ONE, ZERO, const
from mapsmt.algebra.logic import FALSE, TRUE, all_of, and_, any_of, lt
from mapsmt.algebra.terms import DATA, THREAD, Op, Term, walk
from mapsmt.checking.findings import RaceKey
from mapsmt.checking.grading.preconditions import Precondition, under
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.search import Outcome, Search
from mapsmt.checking.subject import Subject
from mapsmt.core.errors import LimitError
from mapsmt.core.signature import WARP_SIZE, Promise
from mapsmt.encoding.conflicts import Goal
from mapsmt.encoding.relevance import linked_to
from mapsmt.phases.paths import Occurrence, Paths

_MAX_OCCURRENCES = 8


def is_fair(
    subject: Subject, oracle: Oracle, chosen: Collection[Precondition], races: Iterable[RaceKey]
) -> bool:
    """Raises `LimitError` if that is not decided."""
    if promises := [each for each in chosen if isinstance(each.says, Promise)]:
        subject = Subject(under(subject.program, promises), subject.options, oracle.deadline)
    symbols = subject.symbols
    translator = Translator(symbols.__getitem__, symbols.signature.array)
    conditions = [each.says for each in chosen if not isinstance(each.says, Promise)]
    required = and_(*map(translator.truth, conditions), translator.defined(*conditions))

    def ask(*conditions: Term) -> Outcome:
        goal = Goal(linked_to(and_(*symbols.conditions, *conditions), conditions))
        return Search(oracle, goal, lambda _: True, shrink=False).run()

    def allows(*conditions: Term) -> bool:
        outcome = ask(*conditions)
        if outcome.reason:
            raise LimitError(outcome.reason)
        return outcome.accepted

    launch = list(_roomy(subject))
    for reached, later in dict.fromkeys(_ways(subject, races)):
        wishes = [wish for wish in (*launch, later) if wish is not FALSE]
        if ask(required, reached, *wishes).accepted:
            continue
        if not allows(required, reached):
            return False
        if any(not allows(required, reached, w) and allows(reached, w) for w in wishes):
            return False
    return True


def _roomy(subject: Subject) -> Iterator[Term]:
    """That there are several threads, warps and blocks."""
    symbols, signature = subject.symbols, subject.protocol.signature
    threads = functools.reduce(mul, (symbols[axis.size] for axis in signature.threads))
    yield lt(const(WARP_SIZE), threads)
    yield from (lt(ONE, symbols[axis.size]) for axis in (*signature.threads, *signature.blocks))


def _ways(subject: Subject, races: Iterable[RaceKey]) -> Iterator[tuple[Term, Term]]:
    """For each place of the races: that it is reached, and that it is in a later turn too."""
    paths = Paths(subject.questions.flow, lambda _: False, subject.deadline)
    wanted = {(access.array, access.span) for key in races for access in subject.accesses(key)}
    places: dict[object, list[Occurrence]] = {}
    for occurrence in paths.after(None):
        access = occurrence.touch.statement
        if (access.array, access.span) in wanted:
            place = access.array, access.span.file, access.span.line, access.mode
            places.setdefault(place, []).append(occurrence)
    missing = {(array, span.file, span.line) for array, span in wanted}
    if missing - {place[:3] for place in places if isinstance(place, tuple)}:
        yield FALSE, TRUE
    threads = {subject.symbols[axis.size] for axis in subject.protocol.signature.threads}

    def in_later_turn(occurrence: Occurrence) -> Term:
        """Of the loops whose length is the problem's: one over a tile may well need one turn."""
        loops = paths.loops_around(occurrence.touch)
        open_ended = (loop for loop in loops if _is_of_problem(loop.condition, threads))
        return and_(occurrence.guard, all_of(lt(ZERO, loop.turn) for loop in open_ended))

    for found in places.values():
        some = found[:: 1 + len(found) // _MAX_OCCURRENCES]
        yield any_of(o.guard for o in some), any_of(map(in_later_turn, some))


def _is_of_problem(condition: Term, threads: Collection[Term]) -> bool:
    names = (term for term in walk(condition) if term.op is Op.VAR and not term.flags & THREAD)
    return bool(condition.flags & DATA) or any(name not in threads for name in names)
