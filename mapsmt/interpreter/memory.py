"""Memory, as the paper's `lastwrite` sees it.

A thread sees its own writes and those of earlier phases. Its writes wait in a buffer until a
barrier commits them, so the order in which threads take turns has no effect. Atomics bypass it.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple, TypeAlias

from mapsmt.core.signature import Array, Signature, Space
from mapsmt.interpreter import promises
from mapsmt.interpreter.evaluation import Undefined
from mapsmt.interpreter.setup import Index, Setup

_REGION = 48
"""Each array lies in the middle of 2**_REGION addresses of its own."""
_WINDOW = 24
"""The low 32 bits of a shared array's address tell it from the others: each has 2**_WINDOW."""
_ALIGNMENT = 256


class Initial(NamedTuple):
    """A byte that nobody has written. Copies carry it along, so a pointer keeps its target."""

    array: Array
    offset: int


Content: TypeAlias = int | Initial | None
Location: TypeAlias = int | Index
"""The offset of a byte, or the indices of a cell."""
Cells: TypeAlias = dict[Location, Content]


class View:
    """One thread's part of memory: its private arrays and its pending writes."""

    def __init__(self, block: Index) -> None:
        self.block = block
        self.own: dict[str, Cells] = {}
        self.doubts_written = False
        """Whether threads that are not being run may have changed the arrays that get written."""
        self.doubts_all = False


class Memory:
    def __init__(self, signature: Signature, setup: Setup, typed: bool = True) -> None:
        self._setup = setup
        self.tables = promises.tables(signature, setup, typed)
        self._arrays = {array.name: array for array in signature.arrays}
        self._regions: list[Array] = []
        self._addresses: dict[str, int] = {}
        self._windows: list[Array] = []
        self._committed: dict[tuple[str, Hashable], Cells] = {}
        self.inputs: dict[str, dict[Index, int]] = {}
        """The inputs other than zero that the run has used."""

    def array(self, name: str) -> Array:
        if name not in self._arrays:
            self._arrays[name] = Array(name)
        return self._arrays[name]

    def address(self, name: str) -> int:
        if name not in self._addresses:
            array = self.array(name)
            self._regions.append(array)
            given = self._setup.addresses.get(name, _ALIGNMENT) if array.nullable else _ALIGNMENT
            given *= not array.is_null
            base = (len(self._regions) << _REGION) + given % _ALIGNMENT
            if array.space is Space.SHARED and len(self._windows) + 1 < 1 << (31 - _WINDOW):
                self._windows.append(array)
                base += len(self._windows) << _WINDOW
            self._addresses[name] = base if given else 0
        return self._addresses[name]

    def locate(self, address: int) -> tuple[Array, int]:
        """The array and the offset that `address` stands for."""
        region = (address + (1 << (_REGION - 1))) >> _REGION
        if not 0 < region <= len(self._regions):
            window = (address + (1 << (_WINDOW - 1))) >> _WINDOW
            if not 0 < window <= len(self._windows):
                raise Undefined
            return self._windows[window - 1], address - (window << _WINDOW)
        array = self._regions[region - 1]
        return array, address - self._addresses[array.name]

    def box(self, array: Array) -> int:
        if array.name not in self._setup.boxes:
            raise Undefined
        return self._setup.boxes[array.name]

    def input(self, name: str, index: Index, fills: bool = True) -> int:
        value = self._setup.inputs.get(name, {}).get(index)
        if name in self._setup.flags:
            array = self.array(name)
            value = int.from_bytes(array.first_bytes(index[0] * array.unit, array.unit), "little")
        if value is None and name in self.tables and len(index) == 1:
            value = self.tables[name].entry(index[0])
        elif value is None:
            value = self._setup.fill(name, index) if self._setup.fill and fills else 0
        if value:
            self.inputs.setdefault(name, {})[index] = value
        return value

    def read(self, view: View, array: Array, locations: Sequence[Location]) -> list[Content]:
        own = view.own.get(array.name, {})
        committed = self._committed.get(_owner(array, view), {})
        written = self._setup.written is None or array.name in self._setup.written
        doubted = array.space is not Space.PRIVATE and array.contents is None
        doubted &= view.doubts_all or (view.doubts_written and written)
        # In lock step, others write between any two statements: the buffer cannot be trusted.
        distrust_own = doubted and (view.doubts_all or self._setup.warp_sync is not None)
        contents: list[Content] = []
        for location in locations:
            if location in own and not distrust_own:
                contents.append(own[location])
            elif doubted:
                contents.append(None)
            elif location in committed:
                contents.append(committed[location])
            elif isinstance(location, int):
                contents.append(Initial(array, location))
            else:
                contents.append(self.input(array.name, location))
        return contents

    def plain_number(self, view: View, array: Array, offsets: range) -> int | None:
        """`number` of `read`, for the usual cases that are quick: bytes that are all pending, all
        committed, or one whole input. Gives `None` for the others."""
        if view.doubts_all or (view.doubts_written and array.space is not Space.PRIVATE):
            return None
        for cells in (view.own.get(array.name), self._committed.get(_owner(array, view))):
            if cells and not cells.keys().isdisjoint(offsets):
                try:
                    return int.from_bytes(bytes(map(cells.__getitem__, offsets)), "little")  # type: ignore[arg-type]
                except (KeyError, TypeError):
                    return None
        index, misaligned = divmod(offsets.start, array.unit)
        if misaligned or len(offsets) != array.unit or array.contents is not None:
            return None
        return self.input(array.name, (index,)) % (1 << 8 * len(offsets))

    def write(
        self, view: View, array: Array, locations: Sequence[Location], contents: Sequence[Content]
    ) -> None:
        view.own.setdefault(array.name, {}).update(zip(locations, contents, strict=True))

    def publish(self, view: View, array: Array, locations: Sequence[Location]) -> None:
        """Commit these pending writes at once, as an atomic does."""
        if array.space is not Space.PRIVATE:
            committed = self._committed.setdefault(_owner(array, view), {})
            for location in locations:
                committed[location] = view.own[array.name].pop(location)

    def commit(self, view: View) -> None:
        for name in list(view.own):
            array = self._arrays[name]
            if array.space is not Space.PRIVATE:
                self._committed.setdefault(_owner(array, view), {}).update(view.own.pop(name))

    def number(self, contents: Sequence[Content], pointer: bool = False) -> int | None:
        """The unsigned little-endian value of some bytes, or the value of one cell."""
        first = contents[0]
        if pointer and isinstance(first, Initial):
            if first.array.space is not Space.GLOBAL:
                return None
            target = first.array.pointee(first.offset)
            self._arrays.setdefault(target.name, target)
            return self.address(target.name)
        value = 0
        for position, content in enumerate(contents):
            if content is None:
                return None
            byte = content if isinstance(content, int) else self._initial(*content)
            value += byte << 8 * position
        return value

    def _initial(self, array: Array, offset: int) -> int:
        if array.contents is not None and 0 <= offset < len(array.contents):
            return array.contents[offset]
        index, position = divmod(offset, array.unit)
        return self.input(array.name, (index,)) >> 8 * position & 0xFF


def _owner(array: Array, view: View) -> tuple[str, Hashable]:
    return array.name, view.block if array.space is Space.SHARED else None
