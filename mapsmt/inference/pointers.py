"""From an address to the arrays that it may point into."""

from __future__ import annotations

from typing import NamedTuple

from mapsmt.algebra.linear import add, sub
from mapsmt.algebra.linear import parts as summands
from mapsmt.algebra.logic import FALSE, TRUE, and_, ite, not_, or_
from mapsmt.algebra.terms import POINTER, Op, Term


class Target(NamedTuple):
    """If `condition` holds, the address is `offset` bytes into `array`. With no array, it is the
    number `offset`."""

    condition: Term
    array: str | None
    offset: Term


def targets(address: Term) -> list[Target]:
    """One target for each array. Their conditions exclude each other, and cover every case."""
    return _targets(address, {})


def _targets(address: Term, done: dict[Term, list[Target]]) -> list[Target]:
    bases = [(m, c) for m, c in summands(address)[1].items() if m.flags & POINTER]
    if len(bases) != 1 or bases[0][1] != 1:
        return [Target(TRUE, None, address)]
    base = bases[0][0]
    offset = sub(address, base)
    if base.op is Op.VAR:
        return [Target(TRUE, base.name[1:], offset)]
    if base not in done:
        done[base] = _choice(base, done)
    return [target._replace(offset=add(target.offset, offset)) for target in done[base]]


def _choice(choice: Term, done: dict[Term, list[Target]]) -> list[Target]:
    test, then, otherwise = choice.args
    found: dict[str | None, Target] = {}
    for guard, branch in ((test, then), (not_(test), otherwise)):
        for condition, array, offset in _targets(branch, done):
            guarded = and_(guard, condition)
            if array in found:
                earlier = found[array]
                either = or_(earlier.condition, guarded)
                found[array] = Target(either, array, ite(test, earlier.offset, offset))
            elif guarded is not FALSE:
                found[array] = Target(guarded, array, offset)
    return list(found.values())
