"""Looks for a witness where the caller leaves ample room: great strides, and great widths.

That finds a race which hides behind an odd one on the same lines, and one that comes back however
great a width is, as with `x <= width`. The sizes are fixed, so the queries are linear. Flags, data
and threads stay open.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from mapsmt.algebra.linear import parts
from mapsmt.algebra.terms import Op, Term, mentions
from mapsmt.checking.examination import Examination
from mapsmt.checking.grading.callers import Callers
from mapsmt.checking.grading.cases import Cases
from mapsmt.checking.grading.conditions import under
from mapsmt.checking.grading.evidence import GREAT_WIDTH
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.subject import Subject
from mapsmt.core.unit import Program

_ROUNDS = 3
_WIDTHS = (GREAT_WIDTH, 128, 32)
"""The first that the launch allows is taken."""
_LEAST_SIZE = 4
_STRIDE_BITS, _ALL_BITS = 10, 24


def search_with_room(
    subject: Subject, callers: Callers, cases: Cases, oracle: Oracle, array: str
) -> None:
    """Widths are raised one witness at a time, since one may have to hold another."""
    roles, tables, roomy = callers.roles(array), callers.tables(array), list[Term]()
    options = replace(subject.options, max_findings=1)
    for number in range(_ROUNDS):
        keys = [key for key in cases.open(array) if not cases[key].is_refuted]
        odd = {key: cases[key].latest for key in keys if cases[key].latest.needs}
        narrow = [each for each in odd.values() if each.too_small in set(roles.widths) - set(roomy)]
        if not (narrow or (odd and not number)):
            return
        roomy += dict.fromkeys(each.too_small for each in narrow if each.too_small)
        oracle.deadline.check()
        values = _raised(callers, array, [*narrow, *odd.values()][0].example.values, roomy)
        # The solver would make tables odd again, so they get a run.
        if tables.unique or tables.lengths or tables.settings:
            blocks = (size for size in roles.outline.blocks.values() if size.op is Op.VAR)
            for size in blocks:
                values = callers.meeting(values, (), {size: 2}) or values
            for key, judgement in odd.items():
                cases.try_among_neighbours(key, judgement.example._replace(values=values))
            return
        program = _fixed(subject.program, callers, array, values, roomy)
        focus, tolerant = cases.focus(keys), len(odd) < len(keys)
        found = Examination(program, options, oracle, False, None, tolerant, focus).findings
        if not cases.learn(found, roomy):
            return


def _raised(
    callers: Callers, array: str, values: Mapping[str, int], roomy: Collection[Term]
) -> Mapping[str, int]:
    roles, careful = callers.roles(array), callers.conditions(array)
    strides = [each for each in callers.movable(array) if each in roles.strides]

    def raised(term: Term, floors: Iterable[int]) -> Mapping[str, int]:
        tries = (callers.meeting(values, callers.met(careful, values), {term: n}) for n in floors)
        return next(filter(None, tries), values)

    for each in roles.involved:
        values = raised(each, [_LEAST_SIZE])
    for condition in callers.broken(careful, values):
        values = callers.meeting(values, [*callers.met(careful, values), condition]) or values
    for each in roomy:
        now, is_exact = values[each.name], roles.has_any_value(each)
        floors = (now + n - (0 if is_exact else now % n) for n in _WIDTHS)
        values = raised(each, (floor for floor in floors if floor <= roles.covered(each)))
    for place, each in enumerate(strides, 1):
        values = raised(each, [1 << min(_STRIDE_BITS * place, _ALL_BITS * place // len(strides))])
    return values


def _fixed(
    program: Program,
    callers: Callers,
    array: str,
    values: Mapping[str, int],
    roomy: Collection[Term],
) -> Program:
    """The launch stays free to cover a width that was raised."""
    roles = callers.roles(array)
    careful = callers.careful(array)
    counters = [counter for counter, bound in roles.limits if parts(bound)[1].keys() & roomy]
    axes = roles.outline.threads | roles.outline.blocks
    sizes = (size for at, size in axes.items() if not any(mentions(c, [at]) for c in counters))
    fixed = {term.name for term in (*roles.involved, *sizes) if term.op is Op.VAR}
    fixed -= {name for each in callers.broken(careful, values) for name in each.names}
    signature = program.signature.with_values(
        {name: values[name] for name in fixed & values.keys()}
    )
    pinned = replace(program, signature=signature)
    return under(pinned, (each for each in careful if not fixed.issuperset(each.names)))
