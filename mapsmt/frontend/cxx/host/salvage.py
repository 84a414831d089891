"""Lowers a host function whole, whatever is in it. Each piece that is refused, or that clang has
dropped, becomes `Unread`, with all that it names."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass, field

from mapsmt.core import kernel as k
from mapsmt.core.errors import LimitError
from mapsmt.core.expressions import Expr, Var
from mapsmt.frontend.cxx.host.lost_code import QUERY, Losses, Word
from mapsmt.frontend.cxx.host.lowering import HostLowering, referred
from mapsmt.frontend.cxx.host.statements import Operand, Try, Unread
from mapsmt.frontend.cxx.host.unknowns import FLAG
from mapsmt.frontend.cxx.lowering import jumps, objects, places, statements, statics
from mapsmt.frontend.cxx.lowering.context import Exit, Lessons
from mapsmt.frontend.cxx.lowering.refusals import describe
from mapsmt.frontend.cxx.lowering.storage import Constant, Memory, Place
from mapsmt.frontend.cxx.syntax.arithmetic import ONE, plus
from mapsmt.frontend.cxx.syntax.faults import Faults
from mapsmt.frontend.cxx.syntax.kinds import FUNCTIONS, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import LOST
from mapsmt.frontend.cxx.syntax.tree import WORD
from mapsmt.frontend.cxx.syntax.types import UnsupportedError

_LOOPS = (Kind.FOR, Kind.WHILE, Kind.DO, Kind.RANGE_FOR)
_HOLDING = (*_LOOPS, Kind.IF, Kind.SWITCH, Kind.COMPOUND, Kind.TRY, Kind.LABEL, Kind.ATTRIBUTED)
_GUARD = 1 << 32
"""Where a static variable keeps whether it has been initialised."""
_MAY_RETURN = re.compile("return|requires", re.IGNORECASE)


@dataclass(slots=True)
class _Reach:
    named: list[Operand] = field(default_factory=list)
    results: list[Operand] = field(default_factory=list)
    functions: list[Expr] = field(default_factory=list)


class Salvage(HostLowering):
    def __init__(
        self, function: Node, faults: Faults, lessons: Lessons, most: int, losses: Losses
    ) -> None:
        super().__init__(function, faults, lessons, most)
        self.failures: list[str] = []
        """Those of mapsmt itself."""
        self._losses, self._reached = losses, 0
        self._heads: dict[Node, tuple[Word, ...]] = {}
        """What the head of a loop has lost, by the loop's body."""
        self._latest: tuple[Word, ...] = ()

    def statement(self, node: Node | None) -> bool:
        if node is None:
            return True
        self.here = self.span(node)
        if self._losses.faults:
            self._up_to(node)
        with statements.guarded(self, node):
            if node.kind == Kind.COMPOUND and node.extent[0].offset in self._losses.blocks:
                with self._any_number_of_times():
                    self._lowered(node)
                return True
            return self._lowered(node)
        return True

    def _lowered(self, node: Node) -> bool:
        if node.kind == Kind.DECLARATIONS:
            for declaration in node.children:
                with statements.guarded(self, declaration):
                    self._declare(declaration)
            return True
        if node.kind == Kind.TRY:
            return self._try(node)
        if node.kind == Kind.SWITCH and self._losses.faults and self._has_lost_a_case(node):
            raise UnsupportedError("a `switch` with an error in a `case`")
        goes_on = statements.statement(self, node)
        if node.kind == Kind.COMPOUND and self._losses.faults:
            self._lose(node.extent[1].offset)
        return goes_on

    def _declare(self, declaration: Node) -> None:
        given = declaration.initializer if declaration.kind == Kind.VARIABLE else None
        if given is None or statics.is_local(declaration):
            statements.declare(self, declaration)
        elif not statics.is_fixed(declaration) or any(map(self._is_local, given.walk())):
            own = self.static(declaration)
            guard = k.Bytes(plus(places.address(self, own), _GUARD), FLAG)
            self.emit(k.Load(is_made := self.temporary(), guard))
            with self.nested() as inner, objects.full_expression(self):
                objects.initialize(self, own, given)
            self.out += (k.If(Var(is_made), (), tuple(inner)), k.Store(guard, ONE))

    def _is_local(self, node: Node) -> bool:
        return node.kind == Kind.THIS or (
            node.kind == Kind.NAME and node.referenced in self.frame.variables
        )

    def _try(self, node: Node) -> bool:
        with self.nested() as body:
            self.statement(node.children[0])
        with self.nested() as handler:
            for catch in node.children[1:]:
                for caught in (each for each in catch.children if each.kind == Kind.VARIABLE):
                    own = self.frame.variables[caught] = self.local(referred(caught.type))
                    self.emit(Unread(results=(self.operand(own),), span=self.here))
                with self._perhaps(catch is not node.children[-1] or len(node.children) > 2):
                    self.statement(catch.body)
        self.emit(Try(body=tuple(body), handler=tuple(handler), span=self.here))
        return True

    @contextmanager
    def _perhaps(self, really: bool = True) -> Iterator[None]:
        with self.nested() as inner, objects.full_expression(self):
            yield
        self.out += [k.If(self.havoc(FLAG, ""), tuple(inner))] if really else inner

    @contextmanager
    def _any_number_of_times(self) -> Iterator[None]:
        frame = self.frame
        out, again = (Exit(self.fresh(name), len(frame.alive)) for name in ("break", "continue"))
        frame.breaks.append(out)
        frame.continues.append(again)
        try:
            with self.nested() as inner:
                self.emit(k.If(self.havoc(FLAG, ""), (k.Break(out.label),)))
                yield
        finally:
            del frame.breaks[-1], frame.continues[-1]
        self.emit(k.Block(out.label, (k.Loop((k.Block(again.label, tuple(inner)),)),)))

    # What is refused

    def attempt(self, made: Memory, code: Node, lower: Callable[[], object]) -> None:
        with self._tried() as failed:
            lower()
        if failed:
            self._unread(code, [self.operand(made)])

    @contextmanager
    def _tried(self) -> Iterator[list[Exception]]:
        """Takes back what was emitted, if that fails."""
        failed, start, depth = list[Exception](), len(self.out), len(self.frame.alive)
        try:
            yield failed
        except UnsupportedError as error:
            del self.out[start:], self.frame.alive[depth:]
            failed.append(error)

    def recover(self, code: Node, error: Exception, start: int) -> None:
        del self.out[start:]
        if not isinstance(error, UnsupportedError):
            self.failures.append(describe(error))
        if code.kind == Kind.GOTO:
            raise LimitError("a jump into a nested statement")
        if code.kind in _HOLDING:
            self._in_any_order(code)
        elif statics.is_local(code):
            self._unread(code, [self._declared_anyhow(code)])
            if code.type.category == "reference":
                held = self.frame.variables[code]
                self.frame.variables[code] = places.referent(self, held, self.here)
        else:
            result = self.frame.result if code.kind == Kind.RETURN else None
            self._unread(code, [self.operand(result)] if result else [])
            self._may_jump(WORD.findall(code.source)[:1] * (code.kind != Kind.RETURN))

    def _declared_anyhow(self, declaration: Node) -> Operand:
        own = self.frame.variables[declaration] = self.local(declaration.type, declaration.name)
        return self.operand(own)

    def _in_any_order(self, code: Node) -> None:
        """Each part may run or not, and in a loop any number of times."""
        if jumps.holds_label(code):
            raise LimitError("a label in a statement that is not followed")
        parts = list(code.inside)
        if code.kind == Kind.SWITCH and parts[-1].kind == Kind.COMPOUND:
            parts[-1:] = parts[-1].children
        repeats = code.kind in _LOOPS
        out = Exit(self.fresh("break"), len(self.frame.alive))
        self.frame.breaks += [out] * (code.kind == Kind.SWITCH)
        with self.nested() as inner, self._any_number_of_times() if repeats else nullcontext():
            for part in parts:
                while part.kind in (Kind.CASE, Kind.DEFAULT, Kind.CATCH):
                    part = part.children[-1]
                with self._perhaps():
                    self.statement(part)
        del self.frame.breaks[len(self.frame.breaks) - (code.kind == Kind.SWITCH) :]
        self.emit(k.Block(out.label, tuple(inner)))

    def _unread(self, code: Node, results: list[Operand]) -> None:
        reach = _Reach(results=results)
        self._salvage(code, reach, is_refused=True)
        if code.is_expression and QUERY.match(code.spelt):
            reach.functions.clear()
        self._emit(reach, code.source)

    def _emit(self, reach: _Reach, text: str = "") -> None:
        self.emit(Unread(
            named=tuple(reach.named), results=tuple(reach.results),
            functions=tuple(reach.functions), text="".join(text.split()), span=self.here,
        ))  # fmt: skip

    def _salvage(self, node: Node, reach: _Reach, is_refused: bool = False) -> None:
        """Lower those parts of refused code that can be, and note what the rest may reach."""
        named = node.referenced if node.kind in (Kind.NAME, Kind.MEMBER) else None
        named = node if node.kind == Kind.OVERLOADS else named
        if named is not None and named.kind in (*FUNCTIONS, Kind.OVERLOADS):
            reach.functions.append(self.pointer_to(named))
        elif named is not None and named in self.frame.variables:
            reach.named.append(self.operand(self.frame.variables[named]))
            return None
        elif node.kind == Kind.LAUNCH:
            with self._tried() as failed, self._perhaps(not is_refused):
                self.launch(node)
            if not failed:
                return None
        elif _is_sound(node) and not is_refused and self._lowered_part(node, reach):
            return None
        if node.kind == Kind.LAMBDA or node.kind in _HOLDING:
            return self._only_names(node, reach)
        for number, part in enumerate(node.inside):
            count = len(reach.named)
            self._salvage(part, reach, is_refused and not node.is_expression)
            if number == 0 and node.operator in ("=", "&"):
                reach.results += reach.named[count:]
        return None

    def _lowered_part(self, node: Node, reach: _Reach) -> bool:
        with self._tried() as failed, self._perhaps():
            if node.type.category == "void":
                self.discard(node)
            else:
                is_address = node.bare.operator == "&" and node.bare.kind == Kind.UNARY
                place = self.place(node.bare.operand if is_address else node)
                own = self.operand(place, is_address or node.is_location)
                (reach.results if is_address else reach.named).append(own)
        return not failed

    def _only_names(self, code: Node, reach: _Reach) -> None:
        for node in code.walk():
            if node.kind == Kind.LAMBDA:
                with suppress(UnsupportedError):
                    reach.functions += map(self.pointer_to, node.operators)
            elif node.kind == Kind.THIS and self.frame.this is not None:
                reach.named.append(self.operand(self.frame.this))
            elif node.kind in (Kind.NAME, Kind.MEMBER) and (named := node.referenced):
                if named in self.frame.variables:
                    reach.named.append(self.operand(self.frame.variables[named]))
                elif named.kind in (*FUNCTIONS, Kind.OVERLOADS):
                    reach.functions.append(self.pointer_to(named))

    # What clang has dropped

    def _up_to(self, node: Node) -> None:
        """Account for the text before a statement, and for its own up to any statement in it."""
        start, end = node.extent
        if node in self._heads:
            self._lost(self._heads[node])
        if start.file != self._losses.file:
            return
        self._lose(start.offset)
        inner = [part for part in node.inside if not part.is_expression or part is node.inside[-1]]
        inner = [part for part in inner if part.kind != Kind.DECLARATIONS]
        if node.kind not in _HOLDING:
            self._lose(end.offset)
        elif node.kind != Kind.COMPOUND and inner:
            words = self._lose(inner[0].extent[0].offset)
            if words is not None and node.kind in _LOOPS:
                self._heads[inner[0]] = words

    def _lose(self, end: int) -> tuple[Word, ...] | None:
        words = self._losses.between(self._reached, end) if end > self._reached else None
        self._reached = max(self._reached, end)
        if words is not None:
            self._lost(words)
        return words

    def _lost(self, words: tuple[Word, ...]) -> None:
        self._latest = words
        self._emit(self._reach_of(words))
        self._may_jump([word.text for word in words])

    def _may_jump(self, texts: Sequence[str]) -> None:
        frame = self.frame
        exits = [
            *frame.breaks[-1:] * ("break" in texts),
            *frame.continues[-1:] * ("continue" in texts),
        ]
        for out in exits:
            with self._perhaps():
                jumps.leave(self, out)
        if frame.end is not None and any(map(_MAY_RETURN.search, texts)):
            with self._perhaps():
                self._emit(_Reach(results=[self.operand(frame.result)] if frame.result else []))
                jumps.leave(self, frame.end)

    def _reach_of(self, words: Sequence[Word]) -> _Reach:
        reach, texts = _Reach(), {word.text for word in words}
        targets = {word.text for word in words if word.is_target}
        found = [(v.name, place) for v, place in self.frame.variables.items() if v.name in texts]
        for name, place in (*found, *self._members(self.frame.this, texts)):
            (reach.results if name in targets else reach.named).append(self.operand(place))
        return reach

    def _members(self, this: Place | None, texts: set[str]) -> Iterator[tuple[str, Place]]:
        if this is None:
            return
        try:
            of = this.type
            if "this" in texts or any(method.name in texts for method in of.methods):
                yield "this", this
            for each in (each for each in of.fields if each.node.name in texts):
                yield each.node.name, places.part(this, each.type, each.offset)
            for base, offset in of.bases:
                yield from self._members(places.part(this, base, offset), texts - {"this"})
        except UnsupportedError:
            yield "this", this

    def invoke(
        self, function: Node, this: Place | None, arguments: Sequence[Node], site: Node,
        into: Place | None = None,
    ) -> Place:  # fmt: skip
        """A repair has left an object of the type `LOST` in the place of what it took out."""
        if this is None or function.name != LOST or arguments:
            return super().invoke(function, this, arguments, site, into)
        words, text = self._latest, ""
        if site.spelt.upper().startswith(f"{LOST.upper()}("):
            file, _, _, start = site.position
            end = _closing(code := self.faults.tree.code(file), start)
            words, text = self._losses.between(start, end) or (), code[start:end]
        reach = self._reach_of(words)
        reach.results.append(self.operand(this))
        self._emit(reach, text)
        return Constant(function.result_type, self.havoc(FLAG, ""))

    def _has_lost_a_case(self, switch: Node) -> bool:
        """Clang drops a label that has an error, and keeps the statement after it."""
        cases = [node for node in switch.walk() if node.kind == Kind.CASE]
        named = (n.referenced for case in cases for n in case.children[0].walk())
        is_doubted = not all(self.trusts(each) for each in named if each is not None)
        return is_doubted or WORD.findall(switch.source).count("case") > len(cases)


def _is_sound(node: Node) -> bool:
    """An error leaves a list in braces as it was written, with no mark."""
    return node.is_expression and not node.is_broken and node.kind != Kind.LIST


def _closing(code: str, start: int) -> int:
    depth = 0
    for bracket in re.compile(r"[()]").finditer(code, start):
        depth += 1 if bracket[0] == "(" else -1
        if depth == 0:
            return bracket.end()
    return len(code)
