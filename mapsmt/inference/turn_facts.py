"""What a turn of a loop knows of the turn before, beyond the closed forms of its variables.

Each is a condition and the function that it is about. `fill` gives the stand-ins of the loop's
study their values in the turn `counter`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from mapsmt.algebra.from_syntax import typed
from mapsmt.algebra.linear import ZERO, plus
from mapsmt.algebra.logic import and_, eq, implies, lt
from mapsmt.algebra.rewriting import Substitution, substitute
from mapsmt.algebra.terms import Op, Term, walk
from mapsmt.inference.context import Context, Draw
from mapsmt.inference.recurrences import Form, Recurrence, cases, sharers


def _functions(terms: Iterable[Term]) -> list[str]:
    return [term.name for term in walk(*terms) if term.op is Op.APP and term.name[0] == "?"]


def of_tickets(
    draws: Mapping[Term, Draw], values: Iterable[Term], fill: Substitution, counter: Term
) -> Iterator[tuple[Term, str]]:
    """A ticket that the turn before drew is still the thread's own."""
    before, carried = (
        Substitution({counter: plus(counter, -1)}),
        _functions(values) if draws else [],
    )
    for ticket, draw in draws.items():
        if ticket.name in carried:
            drawn = and_(lt(ZERO, counter), before(fill(draw.path)))
            yield implies(drawn, before(fill(draw.fact))), ticket.name


def of_kept_values(
    context: Context, recurrences: Iterable[Recurrence], fill: Substitution, counter: Term
) -> Iterator[tuple[Term, str]]:
    """A variable that only some turns change, as a function of the turn, with its recurrence.
    `phases/paths.py` can then follow it across the turns that keep it."""
    for recurrence in recurrences:
        head, value = recurrence.head, fill(recurrence.head)
        if recurrence.form is Form.ABSTRACT and head in cases(recurrence.next):
            turns = [turn for turn in context.turns if not turn.is_const]
            arguments = [*sharers([value, fill(recurrence.next)], turns), *turns]
            now = typed(f"?{context.fresh('kept')}", arguments, None)
            following = fill(substitute(recurrence.next, {head: now}))
            step = eq(substitute(now, {counter: plus(counter, 1)}), following)
            for about in _functions([value])[-1:]:
                yield and_(eq(now, value), step), about
