"""Reads and writes of the host's memory, and what code that is not followed may do to it."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence

from mapsmt.core.expressions import Address, Cond, Expr, IntType, Num, Var
from mapsmt.core.signature import ANONYMOUS
from mapsmt.frontend.cxx.host.logs import (
    Cause,
    Copied,
    Filled,
    Forgotten,
    Log,
    Piece,
    Scalar,
    Write,
    both,
    either,
    forgotten,
    stale,
)
from mapsmt.frontend.cxx.host.reading import Cell, read
from mapsmt.frontend.cxx.host.regions import (
    EVERYTHING,
    START,
    Kind,
    Offset,
    Region,
    may_share_bytes,
    part_at,
)
from mapsmt.frontend.cxx.host.state import State
from mapsmt.frontend.cxx.host.statements import Operand
from mapsmt.frontend.cxx.host.unknowns import Target, Unknowns
from mapsmt.frontend.cxx.syntax.arithmetic import choice, plus
from mapsmt.frontend.cxx.syntax.prelude import is_prelude
from mapsmt.frontend.cxx.syntax.types import ADDRESS, Type, UnsupportedError

_NOTHING: frozenset[Region] = frozenset()


def is_pointer(of: Type) -> bool:
    return of.category in ("pointer", "reference")


def size_of(of: Type) -> int:
    try:
        return of.size
    except UnsupportedError:
        return EVERYTHING


class Memory:
    def __init__(self) -> None:
        self.unknowns = Unknowns()
        self.state = State(Log(), self.unknowns.region("", Kind.DEVICE))
        self.exposed: list[Region] = []
        """In the order in which code out of sight got hold of them, or of more than it had."""

    def targets(self, pointer: Expr) -> list[Target]:
        found = self.unknowns.targets(pointer)
        if len(found) == 1:
            return found
        decides = self.state.decides
        return [
            each._replace(tests=tuple(test for test in each.tests if decides(test) is None))
            for each in found
            if not any(decides(test) is False for test in each.tests)
        ]

    def log(self, region: Region) -> Log:
        """Once it has been asked for, a change of the region must be recorded."""
        logs = self.state.logs
        return logs.get(region) or logs.setdefault(region, self.state.log(region))

    def new(self, label: str, kind: Kind, of: Type | None, site: object = None) -> Region:
        region = self.unknowns.region(label, kind, of, site)
        self.state.logs[region] = self.state.first
        return region

    # Reads

    def load(self, pointer: Expr, bits: IntType, is_pointer: bool = False, label: str = "") -> Expr:
        value: Expr | None = None
        for tests, region, offset in reversed(self.targets(pointer)):
            if region is not None:
                cell = Cell(region, self.unknowns.offset(region, offset), bits, is_pointer, label)
                own = read(self.unknowns, self.state, self.log(region), cell)
                for test in reversed(tests) if value is not None and value != own else ():
                    own = choice(test, own, value or own)
                value = own
        while isinstance(value, Cond) and (holds := self.state.decides(value.test)) is not None:
            value = value.then if holds else value.otherwise
        return self.any_value(bits, is_pointer) if value is None else value

    def any_value(self, bits: IntType, is_pointer: bool) -> Expr:
        if is_pointer:
            return self.unknowns.region(ANONYMOUS, Kind.INPUT).address
        return self.unknowns.number(ANONYMOUS, bits)

    def value(self, operand: Operand) -> Expr:
        """Of a scalar."""
        return self.load(operand.address, operand.type.bits, is_pointer(operand.type))

    def pointer(self, address: Expr, offset: int = 0) -> Expr:
        return self.load(plus(address, offset), ADDRESS, is_pointer=True)

    def text(self, pointer: Expr) -> bytes | None:
        """The string literal that the pointer is."""
        match self.targets(pointer):
            case [Target(_, Region(text=bytes(text)), Num(offset))]:
                return text[offset:].partition(b"\0")[0]
        return None

    # Writes

    def store(self, pointer: Expr, value: Expr, bits: IntType, is_pointer: bool = False) -> None:
        value = self.unknowns.bounded(value, bits)
        piece, origins = Scalar(value, bits, is_pointer), self.unknowns.mentioned(value)
        self._write(pointer, Num((bits.bits + 7) // 8), piece, origins)

    def give(self, operand: Operand | None, value: Expr) -> None:
        if operand is not None:
            self.store(operand.address, value, operand.type.bits, is_pointer(operand.type))

    def fill(self, pointer: Expr, byte: Expr, size: Expr) -> None:
        self._write(pointer, size, Filled(byte), _NOTHING)

    def copy(self, destination: Expr, source: Expr, size: Expr, by_host: bool = True) -> None:
        match self.targets(source):
            case [Target(_, Region() as region, offset)]:
                log, at = self.log(region), self.unknowns.offset(region, offset)
                origins, log.known[None] = log.held, size  # It will be read later.
                if not region.is_definite or log.earlier or region.kind is not Kind.ALLOCATED:
                    origins |= {self._reached_from(region, at, _bytes(size))}
                self._write(destination, size, Copied(log, region, at), origins, by_host)
            case found:
                held = (self.log(each.region).held for each in found if each.region)
                self.forget(destination, _bytes(size), _NOTHING.union(*held))

    def _write(
        self, pointer: Expr, size: Expr, piece: Piece, origins: frozenset[Region],
        by_host: bool = True,
    ) -> None:  # fmt: skip
        found = self.targets(pointer)
        for tests, region, offset in found:
            if region is None:
                continue
            old, at = self.log(region), self.unknowns.offset(region, offset)
            new: Log = Write(
                both(old.held, origins), below=old, at=at, size=_bytes(size),
                origins=origins, piece=piece, is_exact=isinstance(size, Num),
            )  # fmt: skip
            for test in reversed(tests) if len(found) > 1 else ():
                new = either(test, new, old)
            self._replace(region, new, origins)
            self._spread([region], origins, by_host and not isinstance(piece, Filled))
            if isinstance(piece, Scalar) and isinstance(piece.value, Var) and region.label:
                self._christen(piece.value, region, at)
            elif isinstance(piece, Scalar) and isinstance(piece.value, Address) and region.label:
                _learn_type(self.unknowns.regions[piece.value.array], region.type)

    def _christen(self, symbol: Var, region: Region, at: Offset) -> None:
        """What is merely unknown takes the name of the first variable that holds it."""
        if self.unknowns.symbols[symbol.name].variable.label == ANONYMOUS:
            self.unknowns.describe(symbol, region.label + part_at(region.type, at.constant).path)

    def forget(
        self, pointer: Expr, size: int = EVERYTHING, origins: frozenset[Region] = _NOTHING
    ) -> None:
        """Of `EVERYTHING`, the bytes before the pointer go too."""
        for _, region, offset in self.targets(pointer):
            if region is not None:
                at = START if size == EVERYTHING else self.unknowns.offset(region, offset)
                self.overwrite(region, origins, at, size)

    def overwrite(
        self, region: Region, origins: frozenset[Region] = _NOTHING, at: Offset = START,
        size: int = EVERYTHING, by_host: bool = True,
    ) -> None:  # fmt: skip
        self.overwrite_all({region: origins}, at, size, by_host)

    def overwrite_all(
        self, regions: Mapping[Region, frozenset[Region]], at: Offset = START,
        size: int = EVERYTHING, by_host: bool = True,
    ) -> None:  # fmt: skip
        """Each comes with where the pointers that it gets may point."""
        written = [r for r in regions if r.kind is not Kind.CONSTANT and not r.within]
        for region in written:
            origins = regions[region] - region.places
            log = forgotten(self.log(region), Cause.HANDED, origins, at, size)
            self._replace(region, log, origins)
        self._spread(written, _NOTHING.union(*set(regions.values())), by_host)

    def _replace(self, region: Region, log: Log, origins: frozenset[Region]) -> None:
        self.state.logs[region] = log
        self.unknowns.searched += len(origins)
        for each in origins:
            each.is_pointed_to = True
        if origins and any(each.is_visible for each in region.places):
            self.expose(origins)

    def _spread(self, written: list[Region], origins: frozenset[Region], by_host: bool) -> None:
        """To the regions that may share bytes with those written. Only the host is taken to reach
        one input through a pointer to another."""
        written = [r for r in written if not r.is_definite or r.is_exposed or r.is_an_origin]
        if not written:
            return
        logs, own = self.state.logs, set(written)
        around = _NOTHING.union(*(each.origins for each in written))
        for other in sorted(around.difference(logs), key=lambda each: each.born):
            if other.kind is not Kind.CONSTANT and not other.within:
                self.log(other)
        places = around | own
        for other, old in logs.items():
            if other in around or not own.isdisjoint(other.origins):
                is_new = not (
                    isinstance(old, Forgotten) and other in own and origins <= old.origins
                )
                if is_new and other.kind is not Kind.CONSTANT:
                    logs[other] = forgotten(old, Cause.HANDED, origins)
                    self.unknowns.searched += len(origins)
            elif (other.is_exposed and by_host) or not places.isdisjoint(other.origins):
                is_near = any(
                    each is not other and may_share_bytes(each, other) for each in written
                )
                logs[other] = stale(old) if is_near else old

    # What is not followed

    def reach(self, regions: Iterable[Region]) -> list[Region]:
        """These, and all that the pointers which code in sight has put in them lead to."""
        pending = sorted(set(regions), key=lambda each: -each.born)
        found, inner, seen = set(pending), set[Region](), set[frozenset[Region]]()
        for region in pending:
            log = self.state.logs.get(region)
            buffer = self.unknowns.mentioned(region.buffer) if region.buffer else _NOTHING
            origins = _NOTHING if region in inner else region.origins
            inner |= origins  # Their own origins are among these.
            for more in (origins, log.held if log else _NOTHING, buffer):
                if more not in seen:
                    seen.add(more)
                    self.unknowns.searched += len(more)
                    pending += sorted(more - found, key=lambda each: -each.born)
                    found |= more
        return sorted(pending, key=lambda each: each.born)

    def expose(self, regions: Iterable[Region]) -> None:
        for region in self.reach(regions):
            if not region.is_exposed:
                self.exposed.append(region)
            region.is_visible = region.is_exposed = region.is_passed_on = True

    def split(self, operands: Iterable[Operand]) -> tuple[list[Operand], list[Operand]]:
        """The objects that a call may write through its operands, and those it may only read."""
        written, seen = list[Operand](), list[Operand]()
        for operand in operands:
            if operand.is_reference and not _is_constant(operand):
                written.append(operand)
            elif operand.type.category == "pointer":
                pointee = Operand(operand.type.target, self.value(operand), True)
                (seen if _is_constant(pointee) else written).append(pointee)
            else:
                seen.append(operand)
        return written, seen

    def held_by(self, operand: Operand) -> frozenset[Region]:
        """Where the pointers that code in sight has put in an object point."""
        regions = self.unknowns.mentioned(operand.address)
        held = _NOTHING.union(*(log.held for log in map(self.state.logs.get, regions) if log))
        if not held or not (may_hold_pointers(operand.type) or _is_raw(operand.type)):
            return _NOTHING
        try:
            leaves = operand.type.leaves(32) if not _is_raw(operand.type) else None
        except UnsupportedError:
            return held
        if leaves is None or any(_is_array(each, operand.type) for each in regions):
            return held
        wide = (leaf for leaf in leaves if leaf.type.size == 8 and leaf.type.category != "float")
        values = [
            self.load(plus(operand.address, leaf.offset), ADDRESS, is_pointer(leaf.type))
            for leaf in wide
        ]
        return self.unknowns.mentioned(*values)

    def derivable(self, operands: Iterable[Operand]) -> frozenset[Region]:
        """Where a pointer that is worked out from the objects may point."""
        found: set[Region] = set()
        for operand in operands:
            for _, region, offset in self.targets(operand.address):
                if region is not None and may_be_a_buffer(region):
                    at, size = self.unknowns.offset(region, offset), size_of(operand.type)
                    if operand.is_reference and not _is_a_member(region, at, size):
                        found |= region.places
                    if operand.type.category in ("record", "array", "pointer", "void"):
                        found |= {self._reached_from(each, at, size) for each in region.places}
            held = list(filter(may_be_a_buffer, self.reach(self.held_by(operand))))
            found.update(held, (self._reached_from(each, START, EVERYTHING) for each in held))
        return frozenset(found)

    def _reached_from(self, region: Region, at: Offset, size: int) -> Region:
        return region if region.within else self.unknowns.behind(region, at, max(1, size))

    def hand_over(
        self, operands: Sequence[Operand], results: Sequence[Operand] = (),
        token: Region | None = None, rebinds: bool = True,
    ) -> None:  # fmt: skip
        """Run code that is out of sight. It may keep what it is handed, and change all that it
        holds. Pointers that it leaves may lie in `token`, or in any buffer that it is handed."""
        written, seen = self.split(operands)
        origins = self.derivable((*written, *seen)).union(filter(None, [token]))
        handed = self.reach(self.unknowns.mentioned(*(each.address for each in written)))
        for operand in seen:
            for region in self.unknowns.mentioned(operand.address):
                region.is_visible |= operand.is_reference
                handed += [region] * region.is_function
            handed += self.reach(self.held_by(operand))
        self.expose(handed)
        logs, buffers = self.state.logs, frozenset(each for each in origins if not each.within)
        for region in dict.fromkeys(handed):
            if region.kind is not Kind.CONSTANT and not region.within:
                is_a_table = rebinds and region.type and may_hold_pointers(region.type)
                given = buffers - region.places if is_a_table else _NOTHING
                logs[region] = forgotten(self.log(region), Cause.HANDED, given)
        self.forget_exposed()
        for result in results:
            self.produce(result, origins)

    def forget_exposed(self) -> None:
        logs = self.state.logs
        for region, log in logs.items():
            if region.is_exposed and region.kind is not Kind.CONSTANT:
                logs[region] = stale(log)

    def produce(self, result: Operand, origins: frozenset[Region]) -> None:
        """Give an object a value that is not known."""
        of = result.type
        if is_pointer(of):
            made = self.unknowns.somewhere(ANONYMOUS, of.target, origins)
            made.is_exposed = made.is_visible = True
            self.give(result, made.address)
        elif of.is_scalar and of.size <= 8:
            wide = origins if of.size == 8 else _NOTHING
            self.give(result, self.unknowns.number(ANONYMOUS, of.values, wide))
        else:
            self.forget(result.address, size_of(of), origins)

    def run_kernel(self, written: dict[Region, Hashable], kernel: Hashable) -> None:
        """A kernel may write all that it or an earlier one was handed, and the device's variables.
        `written` says by which argument it is handed a region."""
        self.log(self.state.variables)
        for region in self.reach(written):
            region.is_on_device |= region.kind is not Kind.CONSTANT and not region.within
            if region.is_on_device:
                self.log(region)
        logs = self.state.logs
        for region, log in logs.items():
            if region.is_on_device or region is self.state.variables:
                way = written.get(region, region.kind is Kind.DEVICE or None)
                is_marked = way is not None
                logs[region] = (
                    forgotten(log, Cause.KERNEL, writer=(kernel, way)) if is_marked else stale(log)
                )
        for region, log in logs.items():
            if any(each.is_on_device for each in region.origins) and not region.is_on_device:
                logs[region] = stale(log)


def _is_a_member(region: Region, at: Offset, size: int) -> bool:
    """Whether it is a plain part of an object of the host's, and so no buffer."""
    if region.type is None or region.kind is Kind.DEVICE or size >= size_of(region.type):
        return False
    return region.type.category == "record" and part_at(region.type, at.constant).array is None


def _learn_type(pointee: Region, of: Type | None) -> None:
    """What a `void *` from outside points to is of the class that it is first cast to."""
    if of and of.is_address and of.target.category == "record":
        for each in (each for each in pointee.places if not (each.is_definite or each.within)):
            if each.type is not None and each.type.category == "void":
                each.type = of.target


def _bytes(size: Expr) -> int:
    return min(size.value, EVERYTHING - 1) if isinstance(size, Num) else EVERYTHING - 1


def _is_constant(operand: Operand) -> bool:
    of = operand.type.element
    is_const = operand.is_viewed or operand.type.is_const or of.is_const
    try:
        return is_const and not any(field.node.has("CXXField_isMutable") for field in of.fields)
    except UnsupportedError:
        return is_const


def _is_array(region: Region, element: Type) -> bool:
    """Whether a pointer into the region may lead on to further elements."""
    if region.type is None or region.type.category == "array":
        return region.type is None or region.type.element.plain is element.plain
    return region.kind is not Kind.LOCAL and region.type.plain is element.plain


def _is_raw(of: Type) -> bool:
    return of.category == "void" or (of.category == "integer" and of.size == 1)


def may_hold_pointers(of: Type) -> bool:
    try:
        is_wide = of.element.category == "integer" and of.element.size == 8
        return of.category in ("pointer", "reference") or is_wide or of.holds_addresses
    except UnsupportedError:
        return True


def may_be_a_buffer(region: Region) -> bool:
    """A string, a function or a handle of the runtime is none, and leads to none."""
    of = region.type
    if region.text is not None or region.is_function:
        return False
    try:
        is_the_librarys = (
            of and of.category == "record" and is_prelude(of.declaration.position.file)
        )
    except UnsupportedError:
        return True
    return not (of and is_the_librarys and size_of(of) == EVERYTHING)
