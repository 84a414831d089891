"""A caller who leaves ample room: great strides, and great widths.

A witness from such a caller shows a race which hides behind an odd one on the same lines, or one
that comes back however great a width is, as with `x <= width`.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import replace

from mapsmt.algebra.linear import parts
from mapsmt.algebra.terms import INF, Op, Term, mentions
from mapsmt.checking.grading.callers import Callers, Values
from mapsmt.checking.grading.conditions import under
from mapsmt.checking.grading.evidence import GREAT_WIDTH
from mapsmt.checking.grading.reruns import Example
from mapsmt.core.unit import Program
from mapsmt.interpreter.setup import ThreadId, points

_WIDTHS = (GREAT_WIDTH, 128, 32)
"""The first that the launch has threads and iterations for is taken."""
_LEAST_SIZE = 4
_STRIDE_BITS, _ALL_BITS = 10, 24
_NEIGHBOURS, _STEPS = 64, 1500


def roomy(callers: Callers, values: Values, widths: Collection[Term]) -> Values:
    use = callers.use

    def raised(term: Term, floors: Iterable[int]) -> Values:
        return next(filter(None, (callers.raised(values, (), {term: n}) for n in floors)), values)

    for each in use.involved:
        values = raised(each, [_LEAST_SIZE])
    for condition in callers.broken(callers.own, values):
        values = callers.raised(values, [condition]) or values
    for each in widths:
        most = max((at.high + 1 for at, bound in use.limits if bound is each), default=INF)
        values = raised(each, (n for n in _WIDTHS if n <= most))
    strides = [each for each in callers.movable if each in use.strides]
    for place, each in enumerate(strides, 1):
        values = raised(each, [1 << min(_STRIDE_BITS * place, _ALL_BITS * place // len(strides))])
    return values


def among_neighbours(callers: Callers, example: Example, values: Values) -> Example:
    """The first threads of neighbouring blocks, with tables that keep all apart that they can."""
    signature, tables = callers.use.outline.subject.program.signature, callers.tables
    for size in callers.use.outline.blocks.values():
        values = callers.raised(values, (), {size: 2}) or values
    for filling in tables.apart():
        example = example.changed(filling)
    axes, inside = signature.blocks, points(signature.threads, values)
    beside = [tuple(int(a is b) for b in axes) for a in axes if values[a.size] > 1]
    threads = [ThreadId(each, (0,) * len(axes)) for each in inside[:_NEIGHBOURS]]
    threads += (ThreadId(each, block) for block in beside for each in inside[:2])
    return example.changed(parameters=values, threads=threads, steps=_STEPS, strict=True)


def with_fixed_sizes(callers: Callers, values: Values, widths: Collection[Term]) -> Program:
    """Its queries are linear. Flags, data and threads stay open, and so does the launch where it
    has to cover one of the `widths`."""
    use, program = callers.use, callers.use.outline.subject.program
    careful = [each for each in callers.own if not callers.is_contradicted(each)]
    free = [counter for counter, bound in use.limits if parts(bound)[1].keys() & widths]
    axes = use.outline.threads | use.outline.blocks
    sizes = (size for at, size in axes.items() if not any(mentions(c, [at]) for c in free))
    unmet = [each.test for each in callers.broken(careful, values)]
    fixed = (t for t in (*use.involved, *sizes) if not any(mentions(u, [t]) for u in unmet))
    chosen = {term.name: values[term.name] for term in fixed if term.op is Op.VAR}
    return under(replace(program, signature=program.signature.with_values(chosen)), careful)
