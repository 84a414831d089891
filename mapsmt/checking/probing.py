"""Run a kernel on a few modest launches, with no model to go by.

A race that most inputs show can still be beyond the solver, where sizes are multiplied and divided.
The runs are strict, so whatever they show is proven.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from dataclasses import replace

from mapsmt.algebra.linear import parts
from mapsmt.algebra.terms import BLOCK, THREAD, Op, Term, walk
from mapsmt.checking import witness as show
from mapsmt.checking.findings import Findings
from mapsmt.checking.replay import Replayer, Trial
from mapsmt.checking.subject import Subject
from mapsmt.checking.witness import Witness, witness
from mapsmt.core.signature import WARP_SIZE
from mapsmt.encoding.problem import Model
from mapsmt.interpreter import Ending, Execution, ThreadId
from mapsmt.phases.levels import GRID

_SIZES = ((2,), (3,), (4,), *((2, 3, 4, 8), (8, 16, 32), (1, 2, 32, 64), (1, 2, 4, 16)) * 8)
"""For each launch, the values that its parameters start from."""
_MENDING = (1, 2, 3, 4, 8, 16, 32, 64, 128, 256, 1024, 0)
_MAX_REPAIRS = 60


def probe(subject: Subject, replayer: Replayer, findings: Findings, share: float) -> None:
    def shows(execution: Execution) -> bool:
        if not any(trace.ending is Ending.BLOCKED for trace in execution.traces):
            _record(subject, execution, findings)
        return findings.faulty

    written = (array.name for array in subject.protocol.signature.arrays)
    watch = frozenset().union(*map(subject.unordered_places, written))
    trials = (Trial(w, False, watch, shows, lambda: findings.faulty) for w in _launches(subject))
    replayer.whole_blocks(trials, share)


def _record(subject: Subject, execution: Execution, findings: Findings) -> None:
    for key, a, b in subject.races(execution):
        if findings.wants(key) and not findings.enough():
            findings.add_race(key, show.proven_race(subject.protocol.signature, execution, a, b))
            findings.witnesses[key] = execution.setup


def _launches(subject: Subject) -> Iterator[Witness]:
    """The first two blocks of launches that meet the assumptions."""
    source, symbols = random.Random(0), subject.symbols
    signature = subject.protocol.signature
    conditions = [c for c in symbols.conditions if not c.flags & (THREAD | BLOCK)]
    floats = {variable.name for variable in signature.parameters if variable.float_bits}
    free = [
        term
        for term in walk(*(symbols[v.name] for v in signature.parameters), *conditions)
        if term.op is Op.VAR and term.name not in floats
    ]
    width = symbols[signature.threads[0].size]
    for sizes in _SIZES:
        values = {term: _clamped(source.choice(sizes), term) for term in free}
        if width in values and len(sizes) > 1:
            values[width] = _clamped(WARP_SIZE, width)
        if model := _repaired(values, conditions, source):
            found = witness(subject, subject.questions.pair(GRID), model)
            first = found.threads[0]
            extents = [found.setup.parameters[axis.size] for axis in signature.blocks]
            beside = [n for n, extent in enumerate(extents) if extent > 1][:1]
            second = ThreadId(first.thread, tuple(int(n in beside) for n in range(len(extents))))
            yield Witness(replace(found.setup, threads=(first, second)), (first, second))


def _clamped(value: int, term: Term) -> int:
    return int(min(max(value, term.low), term.high))


def _repaired(
    values: dict[Term, int], conditions: list[Term], source: random.Random
) -> Model | None:
    """A launch mostly defines some parameters by others. Any other condition is met by chance."""
    for _ in range(_MAX_REPAIRS):
        model = Model(values, {})
        broken = [condition for condition in conditions if not model(condition)]
        if not broken:
            return model
        condition = source.choice(broken)
        coefficients = parts(condition.args[0])[1] if condition.op is Op.EQ else {}
        if defined := [term for term, c in coefficients.items() if term in values and abs(c) == 1]:
            term = source.choice(defined)
            value = values[term] - coefficients[term] * model(condition.args[0])
        elif named := [term for term in walk(condition) if term in values]:
            term, value = source.choice(named), source.choice(_MENDING)
        else:
            return None
        values[term] = _clamped(value, term)
    return None
