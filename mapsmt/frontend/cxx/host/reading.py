"""The value that a read finds in a log. What the log does not tell is a new unknown."""

from __future__ import annotations

from typing import NamedTuple

from mapsmt.algebra.linear import ZERO as NO_REST
from mapsmt.algebra.linear import content, sub
from mapsmt.core.expressions import Expr, IntType, Num
from mapsmt.core.signature import ANONYMOUS
from mapsmt.frontend.cxx.host.logs import (
    Cause,
    Change,
    Copied,
    Either,
    Filled,
    Forgotten,
    Log,
    Scalar,
    Write,
    bearing_on,
)
from mapsmt.frontend.cxx.host.regions import MADE, Kind, Offset, Region, part_at
from mapsmt.frontend.cxx.host.state import State
from mapsmt.frontend.cxx.host.unknowns import Unknowns
from mapsmt.frontend.cxx.syntax.arithmetic import choice, exact, narrow, plus, wrap


class Cell(NamedTuple):
    region: Region
    at: Offset
    bits: IntType
    is_pointer: bool = False
    label: str = ""

    @property
    def size(self) -> int:
        return (self.bits.bits + 7) // 8


class Source(NamedTuple):
    """Where a symbol was found."""

    cell: Cell
    log: Log

    @property
    def is_from_outside(self) -> bool:
        """Whether no code in sight has written it, or handed it to code that may."""
        is_input = all(
            not each.is_definite or each.kind is Kind.GLOBAL or each.site is PARAMETER
            for each in self.cell.region.places
        )
        changes = (e for e in bearing_on(self.log, self.cell.at, self.cell.size))
        return is_input and all(
            isinstance(each, Forgotten) and each.cause is not Cause.HANDED
            for each in changes
            if isinstance(each, Change)
        )


PARAMETER = "a parameter of a function whose callers are out of sight"


def read(unknowns: Unknowns, state: State, log: Log, cell: Cell) -> Expr:
    at, size = cell.at, cell.size
    while isinstance(log, Change) and not log.touches(at, size):
        log = log.below
    if isinstance(log, Write) and log.is_exact and isinstance(piece := log.piece, Scalar):
        is_there = log.at.constant == at.constant and log.at.rest is at.rest
        if is_there and log.size == size:
            return narrow(piece.value, piece.bits, cell.bits) if size < 8 else _wide(piece, cell)
    key = cell.region, at.constant, at.rest, size, cell.bits.signed, cell.is_pointer
    if key not in log.known:
        value = _derived(unknowns, state, log, cell)
        log.known[key] = (
            _unknown(unknowns, state, log, cell)
            if value is None
            else unknowns.bounded(value, cell.bits)
        )
    return log.known[key]


def _wide(piece: Scalar, cell: Cell) -> Expr:
    is_address = piece.is_pointer or cell.is_pointer or cell.bits.bits % 8
    return piece.value if is_address else narrow(piece.value, piece.bits, cell.bits)


def _derived(unknowns: Unknowns, state: State, log: Log, cell: Cell) -> Expr | None:
    if isinstance(log, Either):
        if _is_forgotten(log, cell):
            return None
        then, otherwise = (read(unknowns, state, side, cell) for side in log.earlier)
        return then if then == otherwise else choice(log.test, then, otherwise)
    if not isinstance(log, Write) or not log.is_exact:
        text, start = cell.region.text, cell.at.constant
        if text and cell.at.rest is NO_REST and 0 <= start <= len(text) - cell.size:
            return Num(cell.bits.wrap(int.from_bytes(text[start : start + cell.size], "little")))
        return None
    if not log.covers(cell.at, cell.size):
        return _indexed(unknowns, state, log, cell)
    start = cell.at.constant - log.at.constant
    match log.piece:
        case Scalar(value, _, False):
            return wrap(exact(">>", value, Num(8 * start)), cell.bits)
        case Filled(Num(byte)):
            return Num(cell.bits.wrap(int.from_bytes(bytes([byte % 256]) * cell.size, "little")))
        case Copied(source, region, at):
            moved = exact("+", at.expression, exact("-", cell.at.expression, log.at.expression))
            return read(
                unknowns, state, source,
                cell._replace(region=region, at=unknowns.offset(region, moved)),
            )  # fmt: skip
    return None


def _is_forgotten(log: Log, cell: Cell) -> bool:
    """Whether the cell's value is lost on some path. A choice would then say next to nothing."""
    while isinstance(log, Change) and not log.touches(cell.at, cell.size):
        log = log.below
    if not isinstance(log, Either):
        return isinstance(log, Forgotten)
    key = "is forgotten", cell.at.constant, cell.at.rest, cell.size
    if key not in log.known:
        log.known[key] = Num(any(_is_forgotten(side, cell) for side in log.earlier))
    return log.known[key] == Num(1)


def _indexed(unknowns: Unknowns, state: State, log: Write, cell: Cell) -> Expr | None:
    """An element of an array, which the write is either to or not."""
    piece, size = log.piece, cell.size
    stride = content(sub(log.at.rest, cell.at.rest))
    is_aligned = stride % size == 0 and (log.at.constant - cell.at.constant) % size == 0
    if not isinstance(piece, Scalar) or log.size != size or not stride or not is_aligned:
        return None
    value = narrow(piece.value, piece.bits, cell.bits) if size < 8 else _wide(piece, cell)
    rest = log.below
    while isinstance(rest, Change) and not rest.touches(cell.at, size):
        rest = rest.below
    is_own = cell.region.kind in MADE
    if not rest.earlier and is_own and cell.region.site is not PARAMETER:
        return value  # The other elements have no value, and may not be read.
    if isinstance(rest, Forgotten):
        return None
    test = exact("==", cell.at.expression, log.at.expression)
    return choice(test, value, read(unknowns, state, rest, cell))


def _unknown(unknowns: Unknowns, state: State, log: Log, cell: Cell) -> Expr:
    region, part = cell.region, part_at(cell.region.type, cell.at.constant)
    label = cell.label or (region.label + part.path if region.label else ANONYMOUS)
    if not cell.is_pointer:
        is_bool = part.type is not None and part.type.category == "bool" and cell.size == 1
        bits = part.type.values if is_bool and part.type else cell.bits
        origins = _origins(log, cell) if cell.size == 8 else frozenset()
        made = unknowns.number(label, bits, origins)
        unknowns.symbols[made.name].source = Source(cell, log)
        return made
    first = unknowns.behind(region, cell.at)
    if not log.earlier and region.kind is not Kind.UNKNOWN:
        return first.address
    found = {first, *_origins(log, cell)}
    for other in region.origins:
        found.add(other if other.within else unknowns.behind(other, cell.at))
        if contents := state.logs.get(other):
            found |= contents.held if other.is_definite else _origins(contents, cell)
    return unknowns.somewhere(label, first.type, found).address


def _origins(log: Log, cell: Cell) -> frozenset[Region]:
    """Where the pointers that code in sight may have put in the cell point."""
    found: set[Region] = set()
    for each in bearing_on(log, cell.at, cell.size) if log.held else ():
        if isinstance(each, Write) and isinstance(copy := each.piece, Copied):
            start = cell.at.constant - each.at.constant
            if each.covers(cell.at, cell.size) and cell.at.rest is each.at.rest:
                at = copy.at.moved(start, plus(copy.at.expression, start))
                found |= _origins(copy.log, cell._replace(region=copy.region, at=at))
                found |= {o for o in each.origins if o.within}
                continue
        if isinstance(each, Change):
            found |= each.origins
    return frozenset(found)
