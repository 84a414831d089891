"""Rules T-N and T-B: an expression's value, and the loads that make it ill-typed."""

from __future__ import annotations

from collections.abc import Callable

from mapsmt.algebra.from_syntax import Translator
from mapsmt.algebra.linear import parts
from mapsmt.algebra.logic import FALSE, TRUE, not_
from mapsmt.algebra.machine import ExactType, SignedResult, convert, overflows_as_stated
from mapsmt.algebra.terms import DATA, HEAD, POINTER, THREAD, Op, Term, mentions, walk
from mapsmt.core import kernel, protocol
from mapsmt.core.expressions import (
    Binary,
    Convert,
    Expr,
    IntType,
    Num,
    Unknown,
    Var,
    subexpressions,
)
from mapsmt.core.options import Options
from mapsmt.core.protocol import NO_ZERO_DIVISOR, Origin
from mapsmt.core.signature import Scope
from mapsmt.core.span import Span
from mapsmt.inference.context import LEAVES, OVERFLOWS, Context
from mapsmt.inference.emission import Builder, Entry
from mapsmt.inference.flags import Flags
from mapsmt.inference.recurrences import anywhere, sharers
from mapsmt.inference.state import BLAMELESS, Blame, State, Value, joint

_MAX_SUMMANDS = 40
_SIZE = IntType(64, False)


class Evaluation:
    """The part of the inference that evaluates expressions and collects the protocol."""

    def __init__(self, context: Context, options: Options, eager: bool) -> None:
        self.context = context
        self.options = options
        self.entries: list[Entry] = []
        self.emitting = True
        """False while a loop is only being studied."""
        self.ill_typed: set[Origin] = set()
        self.eager = eager
        self.can_refine = False
        self.depth = 0
        """How many loops that are not unrolled lie around the statement."""
        self.fitting: list[Term] | None = None
        """The sums that a study has taken to fit their type, if it may do that."""
        self.flags = Flags(context)
        self.observations = 0
        """How many reads of flags the protocol has."""
        statements = list(kernel.statements(context.kernel.body))
        self.observes = any(isinstance(s, kernel.Atomic) and s.target for s in statements)
        self._syncs_grid = any(
            isinstance(s, kernel.Barrier) and s.scope is Scope.GRID for s in statements
        )
        self._reads_inputs: dict[int, bool] = {}

    @property
    def lock_step(self) -> bool:
        return bool(self.options.warp_sync or self.context.kernel.warp_sync)

    def number(self, expression: Expr, state: State, span: Span) -> Value:
        if isinstance(expression, Var):
            return self._lookup(expression.name, state)
        value = self._evaluate(expression, state, span, Translator.number)
        wide = value.term.op is Op.SUM and len(value.term.args) > _MAX_SUMMANDS
        return self.blurred(value) if wide else value

    def blurred(self, value: Value) -> Value:
        """An unknown for a value of data that is too large to be of use, as a hash is. It is shared
        by the threads that share the value."""
        term, context = value.term, self.context
        if term.flags & POINTER or not term.flags & DATA:
            return value
        turns = [turn for turn in context.turns if not turn.is_const]
        name = f"?{context.fresh('mixed')}"
        return Value(
            anywhere(name, [*sharers([term], ()), *turns], (term.low, term.high)), value.blame
        )

    def truth(self, expression: Expr, state: State, span: Span) -> Value:
        return self._evaluate(expression, state, span, Translator.truth)

    def _lookup(self, name: str, state: State) -> Value:
        value = state.variables.get(name)
        if value is not None:
            return value
        if name in self.context.symbols.terms:
            return Value(self.context.symbols[name])
        return self.context.unknown("unset", None, Origin(f"`{name}`, which has no value yet"))

    def _evaluate(
        self, expression: Expr, state: State, span: Span, how: Callable[[Translator, Expr], Term]
    ) -> Value:
        blames: list[Blame] = []

        def lookup(name: str) -> Term:
            term, blame = self._lookup(name, state)
            if blame:
                blames.append(blame)
            return term

        translator = Translator(lookup, self.context.array, self._convert)
        term = how(translator, expression)
        if self._has_input(expression):
            blames.append(frozenset([Origin("the fetch of an input", span)]))
        blame = joint(*blames) if blames else BLAMELESS
        defined = translator.defined(expression)
        # To leave out that a divisor from memory is not zero only admits more runs.
        if defined is not TRUE and not (blame and self.context.kernel.machine):
            if self._is_settled(defined, state):
                gap = protocol.Unmodelled("a division by zero", span)
                self.emit(state, (), lambda _, __: gap, not_(defined))
            self.leave(state, not_(defined), span)
            state.lasting = joint(state.lasting, blame)
            self.context.notes[NO_ZERO_DIVISOR] = None
        return Value(term, blame)

    def _is_settled(self, condition: Term, state: State) -> bool:
        """Whether no choice of parameters or data could make `condition` hold in all threads, so
        that it cannot be assumed."""
        if not (self.emitting and self.context.kernel.machine) or state.control:
            return False
        symbols = self.context.symbols
        chosen = (symbols[variable.name] for variable in symbols.signature.parameters)
        return not mentions(condition, [t for t in walk(*chosen) if t.op is Op.VAR])

    def _has_input(self, expression: Expr) -> bool:
        if isinstance(expression, Num | Var):
            return False
        if id(expression) not in self._reads_inputs:
            found = any(isinstance(part, Unknown) for part in subexpressions(expression))
            self._reads_inputs[id(expression)] = found
        return self._reads_inputs[id(expression)]

    def _convert(self, term: Term, conversion: Convert) -> Term:
        kind = conversion.type
        if self.options.arith == "bv" or not self.context.kernel.machine:
            return convert(term, ExactType(kind.bits, kind.signed))
        if self.fitting is not None and term.flags & HEAD and _is_wide_sum(term, conversion):
            self.fitting.append(term)
            return term
        if not conversion.undefined:
            return convert(term, kind)
        if self.emitting and overflows_as_stated(term, kind):
            self.context.effects.note(*OVERFLOWS)
        if self.context.effects.absent(*OVERFLOWS):
            return term
        return convert(term, SignedResult(kind.bits, kind.signed))

    def deciding(self, value: Value) -> Value:
        """Mark `value` as an index, a condition or a bound, which the type system constrains."""
        if self.emitting:
            self.ill_typed |= value.blame
        return value

    def emit(
        self,
        state: State,
        terms: tuple[Term, ...],
        build: Builder,
        condition: Term = TRUE,
        about: str | None = None,
    ) -> None:
        if self.emitting and condition is not FALSE:
            path = state.path if condition is TRUE else (*state.path, condition)
            self.entries.append(Entry(path, terms, build, about=about))

    def leave(self, state: State, condition: Term, span: Span, traps: bool = True) -> None:
        """End the thread if `condition` holds. Only a grid's barrier tells a trap from a return:
        it waits for ever for a thread that has returned."""
        self.note_leaving(state, condition)
        ending: protocol.Statement = protocol.Return(span)
        if traps and self._syncs_grid and (state.path or self.depth or condition is not TRUE):
            ending = protocol.Assume(Num(0), span=span)
        self.emit(state, (), lambda _, __: ending, condition)

    def note_leaving(self, state: State, condition: Term) -> None:
        if self.depth or any(test.flags & THREAD for test in (*state.path, condition)):
            self.context.effects.note(*LEAVES)

    def fact(self, state: State, condition: Term, about: str, span: Span) -> None:
        self.emit(
            state,
            (condition,),
            lambda parts, _: protocol.Assume(parts[0], about[1:], span=span),
            about=about,
        )


def _is_wide_sum(term: Term, conversion: Convert) -> bool:
    operand, (constant, coefficients) = conversion.operand, parts(term)
    adds = isinstance(operand, Binary) and operand.operator == "+"
    plain = all(part.op is Op.VAR and factor > 0 for part, factor in coefficients.items())
    return conversion.type == _SIZE and adds and plain and 0 <= constant < 1 << 32
