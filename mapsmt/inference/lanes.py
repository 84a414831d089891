"""What the lanes of a warp learn from one another, followed in an eager pass.

All lanes run the same code, so another lane's value is this one's with that lane's coordinate. That
holds where `meetings.py` finds that the lanes meet at one and the same exchange.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from mapsmt.algebra.arithmetic import bitwise, div, mod
from mapsmt.algebra.from_syntax import call, typed
from mapsmt.algebra.linear import ONE, ZERO, add, const, content, plus, scale, variable
from mapsmt.algebra.logic import TRUE, and_, any_of, eq, implies, ite, le, lt, minimum, ne, truth
from mapsmt.algebra.rewriting import Substitution, substitute
from mapsmt.algebra.terms import DATA, HEAD, Op, Term, mentions, walk
from mapsmt.core.expressions import IntType
from mapsmt.core.signature import WARP_SIZE, Scope
from mapsmt.inference.context import LEAVES, Context
from mapsmt.inference.meetings import Meetings, same_in_warp
from mapsmt.inference.recurrences import anywhere

Fact = tuple[Term, str]
"""A condition, and the function that it is about."""
_FULL = const((1 << WARP_SIZE) - 1)
_BALLOT = variable("#ballot", 0, _FULL.data, DATA)
_COMMUTING = ("add_f", "mul_f", "fmax_f", "fmin_f")


class _Ballot(NamedTuple):
    """`rank` counts the votes of the lanes below this one, and `first` is as `ffs` gives it."""

    vote: Term
    rank: Term
    total: Term
    first: Term
    turns: tuple[Term, ...]


class Lanes:
    def __init__(self, context: Context, meetings: Meetings) -> None:
        self._context, self._meetings = context, meetings
        self._ballots: dict[Term, _Ballot] = {}
        self._partners: dict[Term, tuple[Term, int]] = {}
        """What came from the lane that differs in one bit: the lane's own value, and the bit."""
        self._alike: dict[Term, int] = {}
        """For a value, the bits of the lane's number that it does not depend on."""

    @property
    def _row(self) -> tuple[Term, Term]:
        symbols = self._context.symbols
        axis = symbols.signature.threads[0]
        return symbols[axis.index], symbols[axis.size]

    @property
    def are_in_rows(self) -> bool:
        """Whether a warp has 32 lanes, and they differ in the first coordinate alone."""
        x, _ = self._row
        usual = self._context.symbols.signature.warp == WARP_SIZE
        return usual and not x.is_const and same_in_warp(self._context.symbols, div(x, WARP_SIZE))

    def _in_lane(self, lane: Term) -> tuple[Substitution, Term]:
        """What turns the thread's terms into those of a lane of its warp, and that it exists."""
        x, width = self._row
        other = add(scale(div(x, WARP_SIZE), WARP_SIZE), lane)
        whole = content(width) % WARP_SIZE == 0
        return Substitution({x: other}), TRUE if whole else lt(other, width)

    def active(self, unknown: Term, path: Term) -> tuple[Term, list[Fact]]:
        """`__activemask()` where each lane asks once. Whichever lanes are there together, they are
        known by the first of them, and get one ballot in which all vote."""
        context, (x, _) = self._context, self._row
        leader = typed(f"{unknown.name}_leader", context.varying(Scope.THREAD), IntType(5, False))
        others = [coordinate for coordinate in context.varying(Scope.THREAD) if coordinate is not x]
        bits = typed(unknown.name, [div(x, WARP_SIZE), leader, *others], IntType(WARP_SIZE, False))
        facts = list(self.ballot(bits, TRUE, path))
        (_, rank, _, first, _), (by, _) = self._ballots[bits], self._in_lane(leader)
        leads = eq(first, plus(leader, 1)), eq(by(leader), leader), eq(by(rank), ZERO)
        is_first = implies(eq(rank, ZERO), eq(leader, mod(x, WARP_SIZE)))
        return bits, [*facts, (and_(*leads, is_first), leader.name)]

    def ballot(self, bits: Term, vote: Term, path: Term) -> Iterator[Fact]:
        """A lane that votes draws its rank from the ballot, as it would a ticket from a counter."""
        context, lane = self._context, mod(self._row[0], WARP_SIZE)
        own = [*context.coordinates(Scope.THREAD), *context.turns]
        rank = typed(f"{bits.name}_rank", own, IntType(5, False))
        count, first, counter = (
            typed(f"{bits.name}_{role}", list(bits.args), kind)
            for role, kind in (
                ("count", IntType(6, False)),
                ("first", IntType(6, False)),
                ("id", None),
            )
        )
        most = const(WARP_SIZE)
        self._ballots[bits] = _Ballot(
            vote, rank, minimum(count, most), minimum(first, most), context.turns
        )
        drawn = and_(ne(call("reserves", [counter, rank, ONE]), ZERO), lt(rank, count))
        yield (
            and_(le(rank, lane), le(rank, count), le(count, most), implies(vote, drawn)),
            rank.name,
        )
        by, exists = self._in_lane(mod(plus(minimum(first, most), -1), WARP_SIZE))
        leads = implies(lt(ZERO, first), and_(exists, by(vote), by(path)))
        yield (
            and_(leads, implies(vote, and_(lt(ZERO, first), le(first, plus(lane, 1))))),
            first.name,
        )
        yield implies(ne(bits, ZERO), lt(ZERO, first)), bits.name

    def counted(self, term: Term) -> Term:
        """`term`, with what it counts of a ballot by name."""
        names = {}
        for part in walk(term) if self._ballots and term.flags & DATA else ():
            for bits, ballot in (
                self._ballots.items() if part.op is Op.APP and len(part.args) == 1 else ()
            ):
                if part.args[0] is bits and part.name in ("popc32()", "ffs32()"):
                    names[part] = ballot.total if part.name == "popc32()" else ballot.first
                elif part.name == "popc32()" and mentions(part, [bits]):
                    masked = substitute(part.args[0], {bits: _BALLOT})
                    for own, value in enumerate((ZERO, ite(ballot.vote, ONE, ZERO))):
                        if self._keeps_below(masked, own):
                            names[part] = add(ballot.rank, value)
        return substitute(term, names)

    def _keeps_below(self, masked: Term, more: int) -> bool:
        """Whether each lane keeps just the bits below its own, and `more` of them."""
        x = self._row[0]
        warp = variable("#warp", 0, x.high // WARP_SIZE)
        return all(
            substitute(masked, {x: scale(warp, WARP_SIZE, lane)})
            is bitwise(Op.BITAND, _BALLOT, const((1 << lane + more) - 1))
            for lane in range(int(min(x.high + 1, WARP_SIZE)))
        )

    def shuffled(
        self, unknown: Term, mask: Term, value: Term, source: Term, path: Term
    ) -> tuple[Term, list[Fact]]:
        """What a shuffle of the whole width gives, and the facts on the tickets in that."""
        context, lane = self._context, mod(source, WARP_SIZE)
        if value.flags & HEAD or not self._meetings.are_aligned("shfl"):
            return unknown, []
        by, exists = self._in_lane(lane)
        leads = any_of(
            and_(lt(ZERO, ballot.first), eq(source, plus(ballot.first, -1)), by(path))
            for bits, ballot in self._ballots.items()
            if ballot.turns == context.turns and mask in (bits, _FULL)
        )
        if mask is _FULL and self._meetings.are_full("shfl"):
            there = exists
        else:
            there = and_(leads, truth(context.effects.absent(*LEAVES)))
        facts = [
            (implies(and_(there, by(draw.path)), by(and_(draw.fact, draw.fits))), ticket.name)
            for ticket, draw in context.draws.items()
            if mentions(value, [ticket])
        ]
        return ite(there, by(value), unknown), facts

    def swapped(self, unknown: Term, mask: Term, value: Term, offset: Term) -> None:
        """`unknown` comes from `shfl_xor`."""
        one_bit = offset.is_const and offset.data in (1, 2, 4, 8, 16)
        whole = mask is _FULL and content(self._row[1]) % WARP_SIZE == 0
        if one_bit and whole and self._meetings.are_full("shfl_xor"):
            self._partners[unknown] = value, offset.data

    def folded(self, term: Term, evaluate: Callable[[dict[Term, Term]], Term]) -> Term:
        """A symmetric function of a lane's value and its partner's is the same in both. `evaluate`
        gives `term` again, with other values for the variables that hold these."""
        context = self._context
        for theirs, (ours, bit) in reversed(self._partners.items()):
            if not mentions(term, [theirs]):
                continue
            low, high = min(ours.low, theirs.low), max(ours.high, theirs.high)
            a, b = (variable(name, low, high, DATA) for name in ("#ours", "#theirs"))
            one, other = evaluate({ours: a, theirs: b}), evaluate({ours: b, theirs: a})
            commutes = (
                one.op is Op.APP and one.name.startswith(_COMMUTING) and set(one.args) == {a, b}
            )
            picks = {one, other} in (
                {ite(test(a, b), x, y), ite(test(b, a), y, x)}
                for test in (lt, le)
                for x, y in ((a, b), (b, a))
            )
            if (one is other or commutes or picks) and same_in_warp(context.symbols, one):
                bits, x = self._alike.get(ours, 0) | bit, self._row[0]
                others = [c for c in context.varying(Scope.THREAD) if c is not x]
                group = bitwise(Op.BITAND, mod(x, WARP_SIZE), const(WARP_SIZE - 1 - bits))
                sharers = [div(x, WARP_SIZE), group, *others]
                term = anywhere(f"?{context.fresh('folded')}", sharers, (term.low, term.high))
                self._alike[term] = bits
            break
        return term
