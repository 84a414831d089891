"""Raise a witness's parameters until they meet some conditions, with no solver.

Values only rise, so the witness's threads and turns stay within the launch and the loops.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from mapsmt.algebra.terms import Op, Term, walk
from mapsmt.checking.realising import OPERATIONS

_MAX_STEPS = 24
_FURTHEST = 1 << 30


def value_of(term: Term, values: Mapping[str, int]) -> int:
    """A call, or a division by zero, gives 0."""
    found: dict[Term, int] = {}
    for part in walk(term):
        try:
            is_name = part.op is Op.VAR
            arguments = [found[each] for each in part.args]
            found[part] = (
                values[part.name] if is_name else OPERATIONS[part.op](arguments, part.data)
            )
        except (ArithmeticError, KeyError):
            found[part] = 0
    return int(found[term])


def mended(values: Mapping[str, int], conditions: Sequence[Term]) -> dict[str, int] | None:
    values = dict(values)
    for _ in range(_MAX_STEPS):
        broken = next((test for test in conditions if not value_of(test, values)), None)
        if broken is None:
            return values
        names = (term for term in walk(broken) if term.op is Op.VAR)
        tries = [values | {n.name: v} for n in names for v in _guesses(broken, n, values)]
        # An equation may have to be passed, for its other side to catch up.
        passed = (t for t in tries if broken.op is Op.EQ and _flips(broken, values, t))
        better = next((t for t in tries if value_of(broken, t)), None) or next(passed, None)
        if better is None:
            return None
        values = better
    return None


def _guesses(test: Term, name: Term, values: Mapping[str, int]) -> Iterator[int]:
    now = value_of(name, values)
    guesses = [_crossing(test, name, values)] if test.op in (Op.LE, Op.EQ) else []
    guesses += [now + -now % term.data for term in walk(test) if term.op is Op.MOD]
    guesses += [0, 1 << max(now, 0).bit_length()]
    return (guess for guess in guesses if now < guess <= min(name.high, _FURTHEST))


def _flips(test: Term, before: Mapping[str, int], after: Mapping[str, int]) -> bool:
    return value_of(test.args[0], before) * value_of(test.args[0], after) <= 0


def _crossing(test: Term, name: Term, values: Mapping[str, int]) -> int:
    """The least value from which the two sides have met, or the present one if they never do."""
    now = value_of(name, values)

    def met(distance: int) -> bool:
        return _flips(test, values, {**values, name.name: now + distance})

    near, far = 0, 1
    while not met(far):
        near, far = far, 16 * far
        if far > _FURTHEST:
            return now
    while far - near > 1:
        middle = (near + far) // 2
        near, far = (near, middle) if met(middle) else (middle, far)
    return now + far
