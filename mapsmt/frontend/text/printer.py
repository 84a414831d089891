"""Protocols as .map text. Parsing the text gives an equal protocol, with its free names listed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from mapsmt.core import protocol as p
from mapsmt.core.expressions import Expr, IntType, Num
from mapsmt.core.limits import allow_deep_recursion
from mapsmt.core.signals import Ordering, Queue
from mapsmt.core.signature import WARP_SIZE, Array, Axis, Scope, Signature, Space, Variable
from mapsmt.frontend.text.expression_printer import (
    LONG,
    VERY_LONG,
    ExpressionPrinter,
    print_number,
)
from mapsmt.frontend.text.scoping import close, expressions
from mapsmt.frontend.text.spelling import ORDERINGS, quote, spell

_MODES = {p.Mode.READ: "rd", p.Mode.WRITE: "wr", p.Mode.ATOMIC: "atomic"}
_QUEUES = {Queue.PLAIN: "", Queue.BULK: " bulk", Queue.BARRIER: ""}
_ORDERS = {ordering: f" {name}" for name, ordering in ORDERINGS.items()}
_TYPES = [IntType(bits, signed) for bits in (8, 16, 32, 64) for signed in (False, True)]
_LINE = 60
"""A block of simple statements that is no longer than this stays on one line."""
_ONE = Num(1)


def print_protocol(protocol: p.Protocol) -> str:
    """The text, with no line end after it. A comment marks each access that is not exact."""
    allow_deep_recursion()
    printer = _Printer(close(protocol))
    return "\n".join([*printer.header(), *printer.body(protocol.body)])


def print_heads(protocol: p.Protocol) -> dict[int, str]:
    """Each statement on one line and without its bodies, by its identity."""
    printer = _Printer(protocol, VERY_LONG)
    return {id(statement): printer.head(statement) for statement in p.statements(protocol.body)}


def describe_origins(origins: Sequence[p.Origin]) -> str:
    """The abstracted values, in words that fit in a comment."""
    words = (f"{o.what} at line {o.span.line}" if o.span.line else o.what for o in origins)
    return "".join(c if c.isprintable() else " " for c in "; ".join(dict.fromkeys(words)))


class _Printer:
    def __init__(self, protocol: p.Protocol, long: int = LONG) -> None:
        self._protocol = protocol
        roots = [e for s in p.statements(protocol.body) for e in expressions(s)]
        self._expressions = ExpressionPrinter(roots, long)
        self._barriers = 0

    def header(self) -> Iterator[str]:
        """The declarations, where the parser would not arrive at the signature without them."""
        signature, default = self._protocol.signature, Signature()
        axes = (*signature.threads, *signature.blocks)
        sizes = tuple(dict.fromkeys(Variable(axis.size, 1) for axis in axes))
        implied = close(replace(self._protocol, signature=replace(signature, parameters=sizes)))
        floats = any(variable.float_bits for variable in signature.parameters)
        if floats or implied.signature.parameters != signature.parameters:
            yield from _wrapped("param", [_variable(v) for v in signature.parameters])
        if signature.threads != default.threads:
            yield f"threads {_axes(signature.threads)}".rstrip() + ";"
        if signature.blocks:
            yield f"blocks {_axes(signature.blocks)};"
        yield from _wrapped("local", [_variable(v) for v in signature.locals])
        yield from _wrapped("show", [spell(name) for name in signature.shown])
        yield from map(_array, signature.arrays)
        for assumption in signature.assumptions:
            # Written in full: an abbreviation is defined outside any pair, and so without `1@x`.
            condition = ExpressionPrinter([assumption.condition], None).text(assumption.condition)
            yield f"require {condition}{_alias(assumption.text, condition)};"
        yield from (f"note {quote(note)};" for note in signature.notes)

    def body(self, body: p.Body) -> list[str]:
        lines: list[str] = []
        for position, statement in enumerate(body, 1):
            last = position == len(body)
            head = self.head(statement)
            lines += [f"let {text} in" for text in self._expressions.take_definitions()]
            self._barriers += isinstance(statement, p.Sync)
            if isinstance(statement, p.If | p.For | p.While):
                lines += self._compound(statement)
            elif isinstance(statement, p.Let):
                lines.append(head + " skip" * last)
            else:
                lines.append(head + ";" * (not last) + _blame(statement))
        return lines or ["skip"]

    def head(self, statement: p.Statement, loop: str = "for") -> str:
        """A statement without its bodies."""
        texts = [self._expressions.text(e) for e in expressions(statement)]
        match statement:
            case p.Let(name):
                return f"let {spell(name)} = {texts[0]} in"
            case p.If():
                return f"if ({texts[0]})"
            case p.For(variable, step=step, geometric=geometric):
                stride = f" step {'* ' * geometric}{texts[2]}" * (geometric or step != _ONE)
                return f"{loop} {spell(variable)} in {texts[0]}..{texts[1]}{stride}"
            case p.While(variable, limit=limit, last=last):
                bound = "" if limit is None else f" limit {limit}"
                return f"while {spell(variable)} ({texts[0]}){bound}{self._clause('last', last)}"
        return self._simple(statement)

    def _compound(self, statement: p.If | p.For | p.While) -> list[str]:
        before = self._barriers
        lines = self.body(statement.then if isinstance(statement, p.If) else statement.body)
        blocks = [(self.head(statement, "forS" if self._barriers > before else "forU"), lines)]
        if isinstance(statement, p.If) and statement.otherwise:
            blocks.append(("else", self.body(statement.otherwise)))
        return _braced(blocks)

    def _simple(self, statement: p.Statement) -> str:
        match statement:
            case p.Access(mode, array, indices, size, value, scope, changes, ordered_by=lock):
                name = "" if array == p.DEFAULT_ARRAY else f" {spell(array)}"
                index = "][".join(map(self._expressions.text, indices))
                return (
                    f"{_MODES[mode]}{name}[{index}]"
                    + self._clause("size", None if size == _ONE else size)
                    + self._clause("value", value)
                    + f" scope {scope.value}" * (scope is not Scope.GRID)
                    + " readonly" * (not changes)
                    + (f" after {quote(lock.what)}" if lock else "")
                    + self._flight(statement)
                    + self._flag(statement)
                    + " volatile" * statement.volatile
                )
            case p.Fence(scope, ordering, unordered=unordered):
                among = f" {scope.value}" * (scope is not Scope.GRID)
                order = _ORDERS[ordering] * (ordering is not Ordering.ACQ_REL)
                return f"fence{among}{order}{_excepted(unordered)}"
            case p.Commit(queue):
                return f"commit{_QUEUES[queue]}"
            case p.Await(spared, queue, reads_only):
                what = _QUEUES[queue] + " reads" * reads_only
                return f"await{what} ({self._expressions.text(spared)})"
            case p.Signal(operation, barrier, amount):
                given = (barrier, amount) if operation.has_amount else (barrier,)
                return f"{operation.value}({', '.join(map(self._expressions.text, given))})"
            case p.Sync(scope, width, mask, unordered=unordered, aligned=aligned):
                group = f" {scope.value}" * (scope is not Scope.BLOCK)
                group += f" width {width}" * (width != WARP_SIZE)
                group += self._clause("mask", mask) + " aligned" * aligned
                return f"sync{group}{_excepted(unordered)}"
            case p.Assume(condition, about, words):
                text = self._expressions.text(condition)
                subject = "" if about is None else f" about {spell(about)}"
                return f"assume {text}{subject}{_alias(words, text)}"
            case p.Unmodelled(reason):
                return f"unmodelled {quote(reason)}"
        return "return"

    def _flight(self, access: p.Access) -> str:
        if access.queue is None:
            return ""
        return f" async{_QUEUES[access.queue]}{self._clause('on', access.barrier)}"

    def _flag(self, access: p.Access) -> str:
        names = "found", "left", "start", "expected"
        values = (self._clause(name, getattr(access, name)) for name in names)
        order = _ORDERS[access.ordering & ~Ordering.OWN_SPACE] * bool(access.ordering)
        return "".join(values) + order + " own_space" * (Ordering.OWN_SPACE in access.ordering)

    def _clause(self, keyword: str, value: Expr | None) -> str:
        return "" if value is None else f" {keyword} {self._expressions.text(value)}"


def _excepted(spaces: Sequence[Space]) -> str:
    return "".join(f" except {space.value}" for space in spaces)


def _braced(blocks: list[tuple[str, list[str]]]) -> list[str]:
    if all(len(lines) < _LINE for _, lines in blocks):
        inside = " ".join(line for _, lines in blocks for line in lines)
        if len(inside) <= _LINE and "{" not in inside and "//" not in inside:
            return [" ".join(f"{head} {{ {' '.join(lines)} }}" for head, lines in blocks)]
    result: list[str] = []
    for head, lines in blocks:
        result += [f"{'} ' * bool(result)}{head} {{", *(f"  {line}" for line in lines)]
    return [*result, "}"]


def _blame(statement: p.Statement) -> str:
    if isinstance(statement, p.Access | p.Sync | p.Commit | p.Await | p.Signal) and statement.blame:
        return f"  // not exact: {describe_origins(statement.blame)}"
    return ""


def _alias(words: str, text: str) -> str:
    return f" as {quote(words)}" if words and words != text else ""


def _wrapped(keyword: str, entries: list[str]) -> Iterator[str]:
    line: list[str] = []
    for entry in entries:
        if line and sum(map(len, line)) + len(entry) > _LINE + 20:
            yield f"{keyword} {', '.join(line)};"
            line = []
        line.append(entry)
    if line:
        yield f"{keyword} {', '.join(line)};"


def _axes(axes: Sequence[Axis]) -> str:
    return ", ".join(f"{spell(axis.index)} < {spell(axis.size)}" for axis in axes)


def _variable(variable: Variable) -> str:
    name, bounds = spell(variable.name), (variable.low, variable.high)
    if variable.float_bits:
        name += f": f{variable.float_bits}"
        if bounds == (0, 2**variable.float_bits - 1):
            return name
    elif bounds == (0, None):
        return name
    elif kind := next((t for t in _TYPES if (t.low, t.high) == bounds), None):
        return f"{name}: {kind}"
    if variable.low is not None and variable.low == variable.high:
        return f"{name} = {print_number(variable.low)}"
    low = "" if variable.low is None else print_number(variable.low)
    high = "" if variable.high is None else f"={print_number(variable.high)}"
    return f"{name} in {low}..{high}"


def _array(array: Array) -> str:
    return (
        f"{array.space.value} {spell(array.name)}"
        + f" element {array.element}" * (array.element > 1)
        + (" shape " + "".join(f"[{size}]" for size in array.shape)) * bool(array.shape)
        + f" label {quote(array.label)}" * bool(array.label)
        + " nullable" * array.nullable
        + ("" if array.contents is None else f' contents "{array.contents.hex()}"')
        + ";"
    )
