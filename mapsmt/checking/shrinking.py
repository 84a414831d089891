"""Make a model small, but like a real run: whole warps, parameters just above zero, early turns and
plain inputs."""

from __future__ import annotations

from collections.abc import Sequence

from mapsmt.algebra.linear import ONE, const
from mapsmt.algebra.logic import eq, le
from mapsmt.algebra.ranges import within
from mapsmt.algebra.rewriting import CALL
from mapsmt.algebra.terms import POINTER, Op, Term, walk
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.subject import Subject
from mapsmt.core.signature import WARP_SIZE
from mapsmt.encoding.problem import Encoding, Model, Problem, nearest_zero
from mapsmt.phases.pairs import side_of

_RADII = (1, 4, 32, 1024, 1 << 16, 1 << 24)
_DATA_RADII = (0, 4, 1024)
_WARPS = (1, 2, 4, 8, 16, 32)
_MAX_SINGLY = 8
_MAX_STALLS = 3
_PATIENCE = 1.0
"""Seconds for one attempt. A model that stays large is still a model."""


def wishes(subject: Subject) -> list[list[Term]]:
    """That a CUDA kernel has whole warps, and parameters above zero."""
    signature, symbols = subject.protocol.signature, subject.symbols
    if not subject.machine:
        return []
    width = symbols[signature.threads[0].size]
    sizes = [symbols[v.name] for v in signature.parameters if not v.float_bits]
    rows = [[eq(width, const(warps * WARP_SIZE)) for warps in _WARPS]]
    rows += [[le(ONE, size)] for size in dict.fromkeys(sizes) if size.op is Op.VAR]
    return [[wish for wish in row if wish.op is not Op.BOOL] for row in rows]


class Shrinker:
    def __init__(
        self,
        oracle: Oracle,
        problem: Problem,
        encoding: Encoding,
        extra: Sequence[Term],
        values: dict[Term, int],
    ) -> None:
        self._oracle, self._problem, self._encoding = oracle, problem, encoding
        self._extra, self._values = list(extra), values
        self._stalls = 0

    def shrink(self, roomy: bool = False) -> dict[Term, int]:
        """With `roomy`, loops are past their first turn and parameters are not degenerate, where
        that can be: an abstracted value may need some turns to become what the model wants."""
        own = [
            t for t in self._values if t.op is Op.VAR and not t.name.lstrip("12@").startswith("#")
        ]
        addresses = [term for term in own if term.flags & POINTER]
        self._require([eq(a, const(n << 48)) for n, a in enumerate(addresses, 1)], not addresses)
        named = [term for term in own if not term.flags & POINTER]
        # Negative sizes make odd witnesses, and huge ones once they are converted.
        signed = [term for term in named if term.low < 0 <= term.high]
        if not self._at_least(signed, 0):
            for term in signed[:_MAX_SINGLY] if len(signed) > 1 else ():
                self._at_least([term], 0)
        applications = self._problem.purifier.applications
        data = [
            v for a, v in applications.items() if v in self._values and not a.name.endswith(CALL)
        ]
        self._together(data, _DATA_RADII[-1:])  # Else an index wraps, to spare the launch a block.
        granted = self._grant()
        named = [term for term in named if term not in granted]
        turns = [term for term in named if "#" in term.name]
        if roomy:
            shared = [term for term in named if term not in turns and not side_of(term.name)]
            for terms, least in ((turns, 1), (shared, 4)):
                self._at_least([term for term in terms if term.high > least], least)
        self._together(named, _RADII)
        self._together(turns, _RADII[:1])  # The first turns of a loop are the least abstracted.
        large = sorted(named, key=self._distance, reverse=True)[:_MAX_SINGLY]
        for term in large:
            if self._distance(term) > _RADII[1]:
                self._together([term], _RADII[:3:2])
        self._at_least([term for term in data if term.low < 0 <= term.high], 0)
        self._together(data, _DATA_RADII)
        return self._values

    def _grant(self) -> set[Term]:
        """Meet the oracle's wishes, all at once or else one by one. Returns what that fixes."""
        rows = [row for row in self._oracle.wishes if row and self._knows(row[0])]
        firsts = [row[0] for row in rows]
        if not self._require(firsts, all(map(self._meets, firsts))):
            for row in rows[:_MAX_SINGLY]:
                any(self._require([wish], self._meets(wish)) for wish in row)
        fixed = (wish for row in rows for wish in row if wish.op is Op.EQ and wish in self._extra)
        return set(walk(*fixed))

    def _knows(self, wish: Term) -> bool:
        """Whether the problem has its variables, and it needs no definitions of its own."""
        return all(t in self._values or t.op in (Op.SUM, Op.LE, Op.EQ) for t in walk(wish))

    def _meets(self, wish: Term) -> bool:
        return bool(Model(self._values, {})(wish))

    def _at_least(self, terms: Sequence[Term], least: int) -> bool:
        met = all(self._values[term] >= least for term in terms)
        return self._require([le(const(least), term) for term in terms], met)

    def _distance(self, term: Term) -> int:
        return abs(self._values[term] - nearest_zero(term))

    def _together(self, terms: Sequence[Term], radii: Sequence[int]) -> None:
        for radius in radii:
            middles = [(term, nearest_zero(term)) for term in terms]
            bounds = [
                c for t, middle in middles for c in within(t, middle - radius, middle + radius)
            ]
            if self._require(bounds, all(self._distance(term) <= radius for term in terms)):
                return

    def _require(self, conditions: list[Term], met: bool) -> bool:
        """Keep `conditions` from now on, if some model meets them."""
        if not met:
            if self._stalls >= _MAX_STALLS:
                return False
            extra = self._extra + conditions
            reply = self._oracle.ask(self._problem, self._encoding, extra, _PATIENCE)
            if reply.values is None:
                self._stalls += not reply.refuted and not self._problem.purifier.capped
                return False
            self._values = reply.values
        self._extra += conditions
        return True
