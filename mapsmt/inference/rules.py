"""The rules for statements, and the pass over a whole kernel."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

from mapsmt.algebra.arithmetic import div, mod, shift_right
from mapsmt.algebra.from_syntax import Translator, typed, without_overflow, wrapping
from mapsmt.algebra.linear import ONE, ZERO
from mapsmt.algebra.logic import (
    FALSE,
    TRUE,
    all_of,
    and_,
    conjuncts,
    eq,
    implies,
    ite,
    lt,
    ne,
    not_,
)
from mapsmt.algebra.rewriting import substitute
from mapsmt.algebra.terms import DATA, SETTING, Op, Term, walk
from mapsmt.algebra.to_syntax import Writer
from mapsmt.core import kernel, protocol
from mapsmt.core.expressions import Expr, IntType, Num, Var, names
from mapsmt.core.limits import Deadline, allow_deep_recursion
from mapsmt.core.options import Options
from mapsmt.core.protocol import Origin
from mapsmt.core.signature import WARP_SIZE, Scope, Space
from mapsmt.core.span import Span
from mapsmt.core.work import Cost, spend
from mapsmt.inference import convergence, handover
from mapsmt.inference.context import OVERFLOWS, WRITTEN, Context, Effects
from mapsmt.inference.emission import nest, terms_of
from mapsmt.inference.flags import STARTS
from mapsmt.inference.invariants import Refuter
from mapsmt.inference.lanes import Lanes
from mapsmt.inference.loops import Loops
from mapsmt.inference.meetings import same_in_warp, sharers_across_warps
from mapsmt.inference.result import Inference
from mapsmt.inference.state import State, Value, View, in_order, joint, merge, rejoined

_FOLLOWED = ("ballot", "shfl", "shfl_xor")
_VOTE_TYPES = {"and": IntType(1, False), "or": IntType(1, False), "count": IntType(31, False)}


def analyse(
    program: kernel.Kernel,
    options: Options,
    deadline: Deadline,
    eager: bool = False,
    refutes: Refuter | None = None,
) -> Inference:
    """With `eager`, every short loop is unrolled and values are followed across barriers, which is
    slower and can be more precise. With `refutes`, loops get invariants."""
    allow_deep_recursion()
    arrays = program.signature.arrays
    effects = Effects({(WRITTEN, array.name) for array in arrays if array.space is Space.SHARED})
    while True:
        effects.relied_on.clear()
        inference = _Rules(Context(program, effects, deadline, refutes), options, eager).whole()
        if effects.relied_on.isdisjoint(effects.present):
            return inference


class _Rules(Loops):
    _may_have_returned = False

    def whole(self) -> Inference:
        context = self.context
        program, symbols = context.kernel, context.symbols
        convert = wrapping if self.options.arith == "bv" else without_overflow
        translator = Translator(symbols.__getitem__, context.array, convert)
        stated = [a.condition for a in program.signature.assumptions]
        symbols.assume(translator.truth(c) for c in stated if "@" not in "".join(names(c)))
        start = State()
        start.view = start.view._replace(murky=self.lock_step)
        self.body(program.body, start)
        self.meetings.finish()
        context.effects.count_written()
        self.flags.finish(terms_of(self.entries))
        public = tuple(a for a in context.arrays.values() if a.space is not Space.PRIVATE)
        notes = (*program.signature.notes, *context.notes)
        inferred = protocol.Protocol(
            nest(self.entries, Writer(total=program.machine)),
            replace(program.signature, arrays=public, notes=notes, warp=WARP_SIZE),
            program.name,
            program.span,
            in_order(self.ill_typed),
        )
        written = frozenset(
            array
            for kind, array in context.effects.present
            if kind == WRITTEN and isinstance(array, str)
        )
        gaps = any(isinstance(s, protocol.Unmodelled) for s in protocol.statements(inferred.body))
        # A run gives each entry of a table an array of its own, whose name is not known here.
        known = not gaps and written.isdisjoint(context.entries)
        return Inference(
            inferred,
            context.sources,
            written if known else None,
            self.can_refine,
            self.terminates,
            frozenset(context.entries),
            OVERFLOWS in context.effects.present,
            frozenset(a.name for a in public if (STARTS, a.name) in context.effects.present),
            self.boxes,
            context.effects.written_at(),
        )

    @cached_property
    def _shared_results(self) -> set[str]:
        """The operators of the exchanges whose results several threads may share."""
        valued = self.options.allow_same_value or self.eager
        havocs = (havoc for havoc in self.context.havocs if valued or havoc.scope is Scope.WARP)
        return {havoc.exchange.operator for havoc in havocs if havoc.exchange}

    def body(self, body: kernel.Body, state: State | None) -> State | None:  # T-SEQ and T-SKIP
        for statement in body:
            if state is None or state.returned:
                break
            self.context.work += 1
            if not self.context.work % 64:
                spend(Cost.INFER, 64)
                self.context.deadline.check()
            state = self._statement(statement, state)
        return state

    def _statement(self, statement: kernel.Statement, state: State) -> State | None:
        span = statement.span
        match statement:
            case kernel.Assign(target, value):
                state.variables[target] = self._assigned(value, state, span)
            case kernel.Load():  # T-READ
                self.load(statement, state)
            case kernel.Store():  # T-WRITE
                self.store(statement, state)
            case kernel.If():
                return self._if(statement, state)
            case kernel.Block():
                return self._block(statement, state)
            case kernel.Break(label):
                self.exits.append((label, state))
                return None
            case kernel.Declare(array):
                state.private[array] = {}
            case kernel.Copy() | kernel.Fill():
                self.transfer(statement, state)
            case kernel.AsyncCopy():
                self.issue(statement, state)
            case kernel.Commit() | kernel.Await():
                self.group(statement, state)
            case kernel.Signal():
                self.split(statement, state)
            case kernel.Havoc():
                state.variables[statement.target] = self._havoc(statement, state)
            case kernel.Atomic():
                self.atomic(statement, state)
            case kernel.For():
                return self.counted(statement, state)
            case kernel.Loop():
                return self.general(statement, state)
            case kernel.Return(traps=traps):
                self.leave(state, TRUE, span, traps)
                state.lasting, state.returned = state.control, True
                self._may_have_returned = True
            case kernel.Assume():
                self._assume(statement, state)
            case kernel.Barrier():
                self._barrier(statement, state)
            case kernel.Unmodelled(reason):
                self.emit(state, (), lambda _, __: protocol.Unmodelled(reason, span))
            case kernel.Fence():
                self.fence(statement, state)
        return state

    @cached_property
    def _lanes(self) -> Lanes:
        return Lanes(self.context, self.meetings)

    def number(self, expression: Expr, state: State, span: Span) -> Value:
        return self._counted(super().number(expression, state, span))

    def truth(self, expression: Expr, state: State, span: Span) -> Value:
        return self._counted(super().truth(expression, state, span))

    def _counted(self, value: Value) -> Value:
        return Value(self._lanes.counted(value.term), value.blame) if self.eager else value

    def _assigned(self, expression: Expr, state: State, span: Span) -> Value:
        value = self.number(expression, state, span)
        if not (self.eager and self.emitting) or isinstance(expression, Var):
            return value

        def evaluate(instead: dict[Term, Term]) -> Term:
            def lookup(name: str) -> Term:
                term = self._lookup(name, state).term
                return instead.get(term, term)

            return Translator(lookup, self.context.array, self._convert).number(expression)

        return Value(self._lanes.folded(value.term, evaluate), value.blame)

    def _if(self, statement: kernel.If, state: State) -> State | None:  # T-IF
        test, blame = self.deciding(self.truth(statement.condition, state, statement.span))
        known = conjuncts(*state.path[-8:])
        if test in known or not_(test) in known:
            test = TRUE if test in known else FALSE
        if test.op is Op.BOOL:
            taken = statement.then if test is TRUE else statement.otherwise
            outside = state.lasting
            state.lasting = inside = joint(outside, blame)
            after = self.body(taken, state)
            if after and after.lasting == inside and not after.returned:
                after.lasting = outside
            return after
        start = len(self.exits)
        then = self.body(statement.then, state.under(test, blame))
        otherwise = self.body(statement.otherwise, state.under(not_(test), blame))
        after = merge(then, otherwise, self.context.epoch)
        return rejoined(after, state.path, state.path_blame, self.exits[start:])

    def _block(self, block: kernel.Block, state: State) -> State | None:
        start, path, path_blame = len(self.exits), state.path, state.path_blame
        after = self.body(block.body, state)
        left, self.exits[start:] = self.exits[start:], []
        self.exits += [(label, other) for label, other in left if label != block.label]
        # The latest exit differs least from what follows it, so this order gives short tests.
        for label, other in reversed(left):
            if label == block.label:
                after = merge(other, after, self.context.epoch)
        return rejoined(after, path, path_blame, self.exits[start:])

    @property
    def _warp(self) -> int:
        return self.context.kernel.signature.warp

    def _havoc(self, havoc: kernel.Havoc, state: State) -> Value:
        context = self.context
        scope, exchange = havoc.scope, havoc.exchange
        if exchange and exchange.mask is not None and exchange.operator in self._shared_results:
            if self.emitting:
                self.meetings.add(exchange.operator, state.path)
            if scope is Scope.WARP and not self.meetings.are_aligned(exchange.operator):
                scope = Scope.THREAD
        if havoc.broadcast is not None and scope is Scope.WARP:
            own = self.number(havoc.broadcast, state, havoc.span)
            if same_in_warp(context.symbols, own.term):
                return own
        if exchange and exchange.operator in ("all", "any") and scope is Scope.WARP:
            own = self.truth(exchange.value, state, havoc.span)
            if own.term.op is Op.BOOL:  # The vote is unanimous.
                return Value(ite(own.term, ONE, ZERO), own.blame)
        sharers = context.coordinates(scope)
        if scope is Scope.WARP and not havoc.free:
            sharers = [
                div(context.symbols.thread_number(), self._warp),
                *context.coordinates(Scope.BLOCK),
            ]
        if (alike := self._alike_in_all_warps(havoc, state)) is not None:
            lane = mod(context.symbols.thread_number(), self._warp)
            sharers = alike if scope is Scope.WARP else [lane, *alike]
        term = typed(f"?{context.havocs[havoc]}", [*sharers, *context.turns], havoc.type)
        blame = frozenset([Origin(havoc.reason, havoc.span)])
        if exchange and exchange.mask is not None and exchange.operator in _FOLLOWED:
            self.can_refine = True
            if self.eager and self.emitting:
                term = self._followed(havoc, scope, term, state)
        elif havoc is self._only_active_mask and not context.turns:
            self.can_refine = True
            if self.eager and self.emitting and self._lanes.are_in_rows:
                term, facts = self._lanes.active(term, all_of(state.path))
                for fact, about in facts:
                    self.fact(state, fact, about, havoc.span)
        return Value(term, blame)

    @cached_property
    def _only_active_mask(self) -> kernel.Havoc | None:
        """With two, a compiler might let the lanes of both run one instruction together."""
        loose = [h for h in self.context.havocs if h.exchange and h.exchange.mask is None]
        is_mask = len(loose) == 1 and loose[0].exchange == kernel.Exchange("ballot", None, Num(1))
        return loose[0] if is_mask else None

    def _followed(self, havoc: kernel.Havoc, scope: Scope, term: Term, state: State) -> Term:
        exchange, span, lanes, path = havoc.exchange, havoc.span, self._lanes, all_of(state.path)
        assert exchange is not None
        mask, value, selector, width = (
            self.number(e, state, span).term for e in kernel.expressions(havoc)
        )
        facts: list[tuple[Term, str]] = []
        if exchange.operator == "ballot" and havoc.scope is Scope.WARP:
            # A lane knows its own bit of the warp's ballot, and so whether a mask holds it.
            vote, lane = ne(value, ZERO), mod(self.context.symbols.thread_number(), self._warp)
            facts.append((eq(mod(shift_right(term, lane), 2), ite(vote, ONE, ZERO)), term.name))
            facts += (
                lanes.ballot(term, vote, path) if scope is Scope.WARP and lanes.are_in_rows else ()
            )
        elif (
            exchange.operator == "shfl"
            and lanes.are_in_rows
            and width.low == self._warp == width.high
        ):
            term, facts = lanes.shuffled(term, mask, value, selector, path)
        elif exchange.operator == "shfl_xor" and lanes.are_in_rows and selector.high < width.low:
            lanes.swapped(term, mask, value, selector)
        for fact, about in facts:
            self.fact(state, fact, about, span)
        return term

    def _alike_in_all_warps(self, havoc: kernel.Havoc, state: State) -> list[Term] | None:
        """Whole warps that put the same values into an exchange get the same values out of it."""
        exchange = havoc.exchange
        if not (
            self.options.allow_same_value
            and exchange
            and exchange.mask == Num((1 << self._warp) - 1)
        ):
            return None
        self.can_refine = True
        given = (self.number(part, state, havoc.span).term for part in kernel.expressions(havoc))
        alike = sharers_across_warps(self.context.symbols, *given)
        return alike if alike is not None and self.meetings.are_full(exchange.operator) else None

    def _assume(self, statement: kernel.Assume, state: State) -> None:
        condition, blame = self.truth(statement.condition, state, statement.span)
        span, text = statement.span, statement.text
        state.lasting = joint(
            state.lasting, blame, *(state.path_blame if condition is not TRUE else ())
        )
        outermost = not state.path and not self.depth
        if outermost and self.context.kernel.machine and self._may_have_returned:
            # It would bind the whole run, and so the threads that have returned, too.
            self.context.notes[text] = None
            self.leave(state, not_(condition), span)
            return
        self.note_leaving(state, condition)
        self.emit(state, (condition,), lambda e, _: protocol.Assume(e[0], None, text, span))
        if outermost and not condition.flags & (DATA | SETTING):
            plain = [c for c in conjuncts(condition) if all(t.op is not Op.APP for t in walk(c))]
            state.rewrite(self.context.symbols.assume(plain))

    def _barrier(self, barrier: kernel.Barrier, state: State) -> None:
        context, span = self.context, barrier.span
        barrier = convergence.as_tile(context.symbols, barrier, state.path)
        masks = [] if barrier.mask is None else [self.number(barrier.mask, state, span)]
        blame = in_order(joint(state.control, *[mask.blame for mask in masks]))
        self.emit(
            state,
            tuple(mask.term for mask in masks),
            lambda e, _: protocol.Sync(
                barrier.scope, barrier.width, e[0] if e else None, span, blame, barrier.unordered,
                barrier.aligned,
            ),
        )  # fmt: skip
        if barrier.scope is Scope.WARP:
            state.view = state.view._replace(murky=True)
        else:
            earlier = handover.carried_over(state.view)
            state.view = View(context.epoch(barrier.scope), {}, self.lock_step, earlier)
        if vote := barrier.vote:
            name = f"?{context.fresh('vote')}"
            term = typed(name, context.varying(Scope.BLOCK), _VOTE_TYPES[vote.operator])
            state.variables[vote.target] = Value(
                term, frozenset([Origin("the block's vote", span)])
            )
            holds, blame_of_vote = self.truth(vote.predicate, state, span)
            if holds.op is Op.BOOL and vote.operator != "count":  # The vote is unanimous.
                state.variables[vote.target] = Value(ite(holds, ONE, ZERO), blame_of_vote)
            if self.flags.are_in(holds) and vote.operator != "and":
                self.fact(state, implies(ne(term, ZERO), self._of_some_thread(holds)), name, span)
            self.flags.stored.append(holds)

    def _of_some_thread(self, condition: Term) -> Term:
        context, symbols = self.context, self.context.symbols
        sharers, axes = context.varying(Scope.BLOCK), symbols.signature.threads
        who = [typed(f"?{context.fresh('voter')}", sharers, IntType(10, False)) for _ in axes]
        exists = (lt(at, symbols[axis.size]) for at, axis in zip(who, axes, strict=True))
        theirs = {symbols[axis.index]: at for at, axis in zip(who, axes, strict=True)}
        return and_(*exists, substitute(condition, theirs))
