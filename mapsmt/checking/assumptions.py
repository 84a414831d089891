"""What a verdict rests on, and the check that it can all hold."""

from __future__ import annotations

from collections.abc import Iterator

from mapsmt.algebra.terms import Op, Term, walk
from mapsmt.checking.findings import Findings
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.search import Search
from mapsmt.checking.subject import Subject
from mapsmt.core import protocol
from mapsmt.core.errors import ContradictionError
from mapsmt.core.signature import Assumption
from mapsmt.encoding.problem import Model, nearest_zero
from mapsmt.phases.nodes import Barrier, Gate
from mapsmt.phases.pairs import side_of

_LEVELS = {
    "block": "threads of different blocks do not race (only the level `block` was checked)",
    "grid": "threads of one block do not race or diverge (only the level `grid` was checked)",
}


def _stated(subject: Subject) -> list[Assumption | protocol.Assume]:
    body = protocol.statements(subject.protocol.body)
    promises = [s for s in body if isinstance(s, protocol.Assume) and s.about is None]
    return [*subject.protocol.signature.assumptions, *promises]


def listed(subject: Subject) -> tuple[str, ...]:
    options = subject.options
    texts = [
        *subject.protocol.signature.notes,
        *(assumption.text for assumption in _stated(subject)),
    ]
    gates = (node.statement for node in subject.questions.nodes if isinstance(node, Gate))
    if any(not isinstance(statement, protocol.Assume | protocol.Return) for statement in gates):
        texts.append(protocol.NO_ZERO_DIVISOR)
    barriers = (node.statement for node in subject.questions.nodes if isinstance(node, Barrier))
    if any(barrier.has_computed_mask for barrier in barriers):
        texts.append(
            "the lanes in a mask that comes from a vote or from memory reach its barrier, "
            "and no others"
        )
    if subject.machine and options.arith == "int":
        texts.append("signed arithmetic does not overflow")
        texts.append("what is computed from open launch sizes and parameters fits its type")
    if options.arith == "bv":
        texts.append(
            "values that have no type are below 2^32 (parameters, threads) or 2^64 (others)"
        )
    if options.allow_same_value:
        texts.append("two writes of the same value do not race")
    if options.warp_sync:
        texts.append(f"warps of {options.warp_sync} threads run in lock step")
    texts.append(_LEVELS.get(options.level, ""))
    return tuple(dict.fromkeys(filter(None, texts)))


def _guesses(condition: Term) -> Iterator[Model]:
    """Most assumptions hold near zero, if the second thread differs from the first."""
    names = [term for term in walk(condition) if term.op is Op.VAR]
    for second, shared in ((0, 0), (1, 2), (1, 64)):
        above = {term: (shared, 0, second)[side_of(term.name)] for term in names}
        yield Model({t: int(min(nearest_zero(t) + above[t], t.high)) for t in names}, {})


def check_consistency(subject: Subject, oracle: Oracle, findings: Findings) -> None:
    """Assumptions that cannot hold would prove anything."""
    goal = subject.questions.consistency()
    if any(guess(goal.condition) for guess in _guesses(goal.condition)):
        return
    outcome = Search(oracle, goal, bool, shrink=False).run()
    stated = _stated(subject)
    span = next((a.span for a in reversed(stated) if a.span.line), subject.program.span)
    if outcome.refuted:
        texts = "; ".join(dict.fromkeys(filter(None, (a.text for a in stated))))
        message = f"the assumptions of `{subject.program.name}` contradict each other"
        hint = "no launch and no parameters meet them all; drop or weaken one"
        raise ContradictionError(message + (f": {texts}" if texts else ""), span, hint)
    if outcome.reason:
        findings.give_up(
            span, f"it is not decided whether the assumptions can hold: {outcome.reason}"
        )
