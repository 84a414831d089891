"""Find where one more barrier removes a race, by checking the kernel again with it."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Collection, Iterator
from dataclasses import replace

from mapsmt.checking.examination import Examination
from mapsmt.checking.findings import Findings, Line, RaceKey, race_key
from mapsmt.checking.oracle import Oracle
from mapsmt.core import kernel
from mapsmt.core.errors import LimitError
from mapsmt.core.limits import Deadline
from mapsmt.core.options import Options
from mapsmt.core.report import Note, Race
from mapsmt.core.span import Span
from mapsmt.interpreter import Execution, Setup, run
from mapsmt.solving.answer import Solver

_MAX_CHECKS = 6
_MAX_LOOKED_AT = 20_000
_SHARE = 0.1
"""Of the kernel's time limit: advice must not cost much more than the verdict did."""


def add_fixes(
    program: kernel.Kernel,
    options: Options,
    solver: Solver,
    findings: Findings,
    deadline: Deadline,
    wanted: Collection[RaceKey],
) -> None:
    budget = deadline.part(_SHARE)
    everything = replace(options, max_findings=None)
    checked: dict[Line, Findings] = {}

    def helps(key: RaceKey, line: Line) -> bool:
        if line not in checked and len(checked) < _MAX_CHECKS:
            repaired = replace(program, body=_with_barrier(program.body, line))
            if _still_fails(repaired, findings.witnesses[key], key, budget):
                return False
            oracle = Oracle(solver, options, budget, program.machine)
            checked[line] = Examination(repaired, everything, oracle, main=False).findings
        return line in checked and _removes(key, findings, checked[line])

    with contextlib.suppress(LimitError):  # Advice is optional.
        for key in findings.witnesses:
            race = findings.races[key]
            within = race.accesses[0].block == race.accesses[1].block
            if within and key in wanted:
                lines = itertools.islice(_candidates(program.body, race), _MAX_CHECKS)
                if line := next((line for line in lines if helps(key, line)), None):
                    message = f"a barrier before line {line[1]} removes this race"
                    findings.races[key] = replace(race, fix=Note(message, *line))


def _still_fails(repaired: kernel.Kernel, witness: Setup, key: RaceKey, budget: Deadline) -> bool:
    """The old witness rules most places out, for far less than a check."""

    def fails(execution: Execution) -> bool:
        races = itertools.islice(execution.races(), _MAX_LOOKED_AT)
        again = any(race_key(a.array.name, a.span, b.span) == key for a, b in races)
        return again or bool(execution.divergences)

    return fails(run(repaired, witness, budget, fails))


def _removes(key: RaceKey, before: Findings, after: Findings) -> bool:
    nothing_new = after.races.keys() <= before.races.keys() or not before.complete
    sure = after.complete and not after.unknown and not after.divergences
    return sure and nothing_new and key not in after.races


def _lines(span: Span) -> list[Line]:
    """The line in the kernel, then the line in each function that is called on the way."""
    return [*((call.file, call.line) for call in span.calls), (span.file, span.line)]


def _inner(statement: kernel.Statement) -> kernel.Body:
    if isinstance(statement, kernel.If):
        return statement.then + statement.otherwise
    return statement.body if isinstance(statement, kernel.For | kernel.Loop | kernel.Block) else ()


def _around(body: kernel.Body, lines: list[Line]) -> list[kernel.Statement]:
    """A statement at `lines`, and those that hold it, innermost first."""
    for statement in body:
        if inside := _around(_inner(statement), lines):
            return [*inside, statement]
        if _lines(statement.span) == lines:
            return [statement]
    return []


def _candidates(body: kernel.Body, race: Race) -> Iterator[Line]:
    """Before the later access, then before the earlier one, which helps in a loop; then
    outwards."""
    places = sorted(
        (_lines(Span(a.file, a.line, a.column, a.calls)) for a in race.accesses), reverse=True
    )
    chains = [
        list(dict.fromkeys(line for s in _around(body, lines) for line in reversed(_lines(s.span))))
        for lines in places
    ]
    layers = itertools.zip_longest(*chains)
    return iter(dict.fromkeys(line for layer in layers for line in layer if line))


def _with_barrier(body: kernel.Body, line: Line) -> kernel.Body:
    """Put a barrier before the statement that starts on `line`, in every copy of its function."""
    result: list[kernel.Statement] = []
    inside = False
    for position, statement in enumerate(body):
        lines = _lines(statement.span)
        if line in lines:
            if not inside and _starts_statement(body, position, lines[: lines.index(line) + 1]):
                result.append(kernel.Barrier(span=Span(*line)))
        elif isinstance(statement, kernel.If):
            then, otherwise = (
                _with_barrier(b, line) for b in (statement.then, statement.otherwise)
            )
            statement = replace(statement, then=then, otherwise=otherwise)
        elif isinstance(statement, kernel.For | kernel.Loop | kernel.Block):
            statement = replace(statement, body=_with_barrier(statement.body, line))
        inside = line in lines or (inside and not statement.span.line)
        result.append(statement)
    return tuple(result)


def _starts_statement(body: kernel.Body, position: int, lines: list[Line]) -> bool:
    """Whether the line is not the middle of a statement that spans several."""
    depth = len(lines) - 1

    def numbers(statements: kernel.Body) -> list[int]:
        all_lines = (_lines(statement.span) for statement in statements if statement.span.line)
        return [own[depth][1] for own in all_lines if own[:depth] == lines[:depth] and own[depth:]]

    before, after = numbers(body[:position]), numbers(body[position:])
    return max(before, default=0) < lines[-1][1] <= min(after)
