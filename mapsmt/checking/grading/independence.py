"""Whether the proof about one race holds while the kernel has others.

Inference describes loads from memory that gets written only up to the first race that changes a
value. What depends on no such load is described throughout.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Iterator, Sequence

from mapsmt.checking.findings import RaceKey
from mapsmt.checking.subject import Subject
from mapsmt.core import protocol as p
from mapsmt.core.expressions import Expr, Num, Unknown, subexpressions


def is_independent(subject: Subject, key: RaceKey) -> bool:
    accesses, inference = subject.accesses(key), subject.inference
    if not subject.has_data or (subject.tolerant and _store_one_constant(accesses)):
        return True

    def of_inputs(roots: Iterable[Expr]) -> bool:
        unknowns = (part for part in subexpressions(*roots) if isinstance(part, Unknown))
        sources = [inference.sources.get(unknown.name) for unknown in unknowns]
        written = inference.written
        return all(
            s and s.initial and written is not None and s.array not in written for s in sources
        )

    if not of_inputs(access.value for access in accesses if access.value is not None):
        return False
    if not (subject.barrier_blame or any(access.blame for access in accesses)):
        return True
    statements = p.statements(subject.protocol.body)
    own = [index for access in accesses for index in (*access.indices, access.size)]
    return of_inputs([*own, *(e for s in statements for e in _deciding(s))])


def _store_one_constant(accesses: Sequence[p.Access]) -> bool:
    """Stores of one size are aligned, so they agree wherever they meet."""
    stored = {(each.mode, each.size, each.value) for each in accesses}
    mode, size, value = stored.pop() if len(stored) == 1 else (None, None, None)
    is_aligned = isinstance(size, Num) and size.value in (1, 2, 4, 8)
    return mode is p.Mode.WRITE and is_aligned and isinstance(value, Num)


def _deciding(statement: p.Statement) -> Iterator[Expr]:
    for field in () if isinstance(statement, p.Access) else dataclasses.fields(statement):
        if isinstance(value := getattr(statement, field.name), Expr):
            yield value
