"""The conditions that a careful caller's numbers meet, as far as one array goes.

Each is read off the indices and the guards of that array. None is about a flag or a mode. A gap
here costs a precondition, and so leaves a race `latent`.
"""

from __future__ import annotations

from collections.abc import Iterator

from mapsmt.algebra.from_syntax import Translator
from mapsmt.algebra.linear import ONE, content, factors, parts, plus, polynomial, scale
from mapsmt.algebra.rewriting import Substitution
from mapsmt.algebra.terms import Op, Term, mentions, walk
from mapsmt.algebra.to_syntax import Writer
from mapsmt.checking.grading import layout
from mapsmt.checking.grading.conditions import Condition, Kind
from mapsmt.checking.grading.outline import VARYING, Outline, Use, coordinates, split
from mapsmt.core.expressions import Binary, BinaryOperator, Call, Expr, Num, Var, names
from mapsmt.core.signature import HOST, Space
from mapsmt.frontend.text.expression_printer import print_expression

_MAX_MULTIPLE = 1024
_LEAST_TILE = 16
"""A smaller step along the only axis of a block is taken for a mistake."""


class Catalogue:
    def __init__(self, outline: Outline) -> None:
        self._outline, self._signature = outline, outline.subject.program.signature
        symbols = outline.subject.symbols
        self._translator = Translator(symbols.__getitem__, self._signature.array)
        unwrapped = Translator(symbols.__getitem__, self._signature.array, lambda term, _: term)
        self._given = {
            each.left.name: unwrapped.number(each.right)
            for each in (assumption.condition for assumption in self._signature.assumptions)
            if isinstance(each, Binary) and each.operator == "==" and isinstance(each.left, Var)
            if "@" not in "".join(names(each))
        }
        """What the host computes launch sizes and arguments from, if nothing is cut off."""
        self.given = {p.name for p in self._signature.parameters if p.takes}.union(self._given)
        sizes = (a.size for a in self._signature.threads if not symbols[a.size].is_const)
        self.open_sizes = [name for name in sizes if name not in self.given]
        """Those of the block that nothing in sight gives."""
        self.dense: set[Term] = set()
        """The strides for which a condition gives just the room that an array takes."""

    def signs(self, use: Use) -> Iterator[Condition]:
        """A protocol's sizes are naturals that no caller passes, so only its strides count."""
        outline = self._outline
        used = use.involved if outline.subject.machine else outline.parameters(*use.indices)
        ends = (m for _, bound in use.limits for m, c in parts(bound)[1].items() if c > 0)
        counts = [*use.weights, *outline.parameters(*ends)]
        for name, value in outline.passed.items():
            if mentions(value, used) and value.high > value.low + 1:
                yield self._comparing(Kind.SIGN, Var(name), ">=", Num(0), "negative")
                if mentions(value, counts):
                    yield self._comparing(Kind.SIZE, Var(name), ">", Num(0), "0")

    def layout(self, use: Use) -> Iterator[Condition]:
        outline, inexact = self._outline, set[Term]()
        for stride, length, inner, is_exact in layout.steps(use):
            own = outline.parameters(stride)
            # A parameter that bounds anything but what it steps over is a size, and no stride.
            is_stride = any(outline.sizes.get(each, set()) <= coordinates(inner) for each in own)
            if is_stride and not mentions(length, own):
                stride, length = (plus(each, -parts(stride)[0]) for each in (stride, length))
                if length is not ONE:  # That much is among the signs.
                    yield self._comparing(Kind.STRIDE, stride, ">=", length, "below {}")
                (self.dense if is_exact and self._is_named(stride) else inexact).update(own)
            elif not own and self._is_named(length) and stride.low > 1:
                sizes = (size for size in outline.threads.values() if _times(length, size))
                is_block = any(size is not length or not outline.parameters(size) for size in sizes)
                if not is_block:  # That is a matter of tiles.
                    yield self._comparing(Kind.LIMIT, length, "<=", stride, "above {}")
        self.dense -= inexact
        for name, value in self._given.items():
            passed = outline.passed.get(name)
            if passed and mentions(passed, use.involved) and value.high > passed.high:
                fits = Binary("<=", Writer(total=False)(value), Num(int(passed.high)))
                yield self._stating(Kind.LIMIT, Var(name), fits, "gets more than its type holds")

    def multiples(self, use: Use) -> Iterator[Condition]:
        threads = self._outline.threads
        steps = [(bound, content(counter)) for counter, bound in use.limits]
        packed: list[tuple[Term, int]] = []
        for term in walk(*use.indices, *(each.guard for each in use.accesses)):
            if term.op in (Op.DIV, Op.MOD):
                own = parts(term.args[0])[1]
                steps += [] if term.flags & VARYING else [(polynomial(0, own), term.data)]
                packed += [(split(m)[1], term.data) for m in own if m.flags & VARYING]
                packed += [(size, term.data) for at, size in threads.items() if at in own]
            elif term.op in (Op.BITAND, Op.BITXOR):
                sizes = (size for each in term.args for size in parts(each)[1])
                yield from map(self._power_of_two, filter(self._is_size, sizes))
        for size, step in (*(each for each in steps if not use.has_any_value(each[0])), *packed):
            if self._is_size(size) and 1 < step <= _MAX_MULTIPLE:
                yield self._multiple(size, step)

    def block(self, use: Use, array: str) -> Iterator[Condition]:
        """The shape of block that the indices are written for, and else whole warps."""
        outline, has_tile = self._outline, False
        steps = list(layout.tiles(outline, use.writes))
        shared = [n for n in outline.uses if self._signature.array(n).space is Space.SHARED]
        in_shared = coordinates(*(index for name in shared for index in outline.uses[name].indices))
        for axis in self._signature.threads:
            thread, size = (outline.subject.symbols[name] for name in (axis.index, axis.size))
            is_alone = all(s.high == 1 for t, s in outline.threads.items() if t is not thread)
            widths = [_times(s.length, size) * s.stride.data for s in steps if s.stride.is_const]
            widths += () if is_alone else _periods(thread, use)
            widths = [n for n in widths if n >= (_LEAST_TILE if is_alone else 2)]
            if array in shared and axis.size in self.open_sizes[1:] and thread not in in_shared:
                widths = [1]  # Shared memory has room for one row of threads.
            if widths and not size.is_const:
                has_tile = True
                yield self._comparing(Kind.TILE, Var(axis.size), "==", Num(min(widths)), "above {}")
        for name in self.open_sizes if outline.subject.machine else ():
            yield self._power_of_two(Var(name))
            if len(self.open_sizes) == 1 and not has_tile:
                yield self._multiple(Var(name), self._signature.warp)

    def _is_named(self, term: Term) -> bool:
        return self._outline.named(term).op is Op.VAR

    def _is_size(self, term: Term) -> bool:
        is_block = term in self._outline.threads.values() and not term.is_const
        return is_block or set(factors(term)) == set(self._outline.parameters(term))

    def _power_of_two(self, size: Term | Expr) -> Condition:
        says = Call("pow2", (self._written(size),))
        return self._stating(Kind.MULTIPLE, size, says, "is not a power of two")

    def _multiple(self, size: Term | Expr, step: int) -> Condition:
        says = Binary("==", Binary("%", self._written(size), Num(step)), Num(0))
        return self._stating(Kind.MULTIPLE, size, says, f"is not a multiple of {step}")

    def _comparing(
        self, kind: Kind, left: Term | Expr, symbol: BinaryOperator, right: Term | Expr, how: str
    ) -> Condition:
        """`how` says what `left` is otherwise, with `{}` for `right`."""
        left, right = self._written(left), self._written(right)
        bound = right.value if isinstance(right, Num) else f"`{print_expression(right)}`"
        return self._stating(kind, left, Binary(symbol, left, right), f"is {how.format(bound)}")

    def _stating(self, kind: Kind, about: Term | Expr, says: Expr, otherwise: str) -> Condition:
        """A block that is smaller than a tile is not odd. `--assume` knows no value of the host."""
        wanted = says
        if kind is Kind.TILE and isinstance(says, Binary):
            wanted = Binary("<=", says.left, says.right)
        test = self._translator.truth(wanted)
        is_offered = kind is not Kind.LIMIT and not any(n.startswith(HOST) for n in names(says))
        name, text = print_expression(self._written(about)), print_expression(says)
        return Condition(kind, text, says, test, name, f"`{name}` {otherwise}", is_offered)

    def _written(self, value: Term | Expr) -> Expr:
        return Writer(total=False)(self._outline.named(value)) if isinstance(value, Term) else value


def _times(part: Term, size: Term) -> int:
    """The constant by which `size` is a multiple of `part`, or else 0. A step of 512 over
    `32 * warps` comes as one of 16 over `warps`."""
    factor = content(size) // (content(part) or 1)
    return factor if scale(part, factor) is size else 0


def _periods(thread: Term, use: Use) -> Iterator[int]:
    """After how many threads a write repeats itself, as one under `if (x % 32 == 0)` does."""
    for access in use.writes:
        found = walk(access.guard, *access.indices)
        lanes = [term for term in found if term.op is Op.MOD and mentions(term, [thread])]
        for period in {term.data for term in lanes}:
            moved = Substitution({thread: plus(thread, period)})
            if all(moved(term) is term for term in (*lanes, *access.indices)):
                yield period
