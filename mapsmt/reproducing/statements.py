"""The body of a program's `main`: the buffers of a scene, the arguments, and the launch."""

from __future__ import annotations

import re
import struct
from collections.abc import Iterator, Sequence
from itertools import groupby
from math import isfinite

from mapsmt.core.interface import Scalar
from mapsmt.core.signature import Space
from mapsmt.reporting.snippets import printable
from mapsmt.reproducing.scene import Pointer, Region, Scene

_GRAIN = 256
_SPARE = 1 << 16
"""Bytes beyond what was seen in use, where not all threads were run."""
_USUAL_SHARED = 48 << 10
_ROW = 8


class Body:
    """`lines` are the statements, and `missing` the memory that they cannot set up."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._variables = dict(scene.interface.variables)
        self._names: dict[str, str] = {}
        self.allocated = 0
        own = {a.array for a in scene.interface.arguments} | self._variables.keys()
        passed = (value for argument in scene.arguments for value in argument.values())
        roots = [value.array for value in passed if isinstance(value, Pointer)]
        wanted = self._reachable([*roots, *(name for name in scene.regions if name in own)])
        inline = {argument.array for argument in scene.interface.arguments}
        memory = [scene.regions[name] for name in wanted if name not in inline]
        self.missing = [
            region.array
            for name, region in scene.regions.items()
            if name not in wanted and region.values
        ]
        self.lines = [self._declaration(region) for region in memory]
        for region in memory:
            self.lines += self._contents(region, f"{self._names[region.array.name]}.store_at", "")
        self.lines += ["", *self._launch()] if self.lines else self._launch()

    def _reachable(self, roots: Sequence[str]) -> list[str]:
        found = list(dict.fromkeys(roots))
        for name in found:
            found += [n for n in self._scene.regions[name].pointers.values() if n not in found]
        return found

    def _declaration(self, region: Region) -> str:
        array = region.array
        name = re.sub(r"[^A-Za-z0-9]+", "_", array.name.replace("*", "target.")).strip("_") + "_"
        while name in self._names.values() or name == "launch_":
            name += "x_"
        self._names[array.name] = name
        if array.name in self._variables:
            kept = ", false" * (array.contents is not None)
            return f"auto {name} = mapsmt::variable_of(::{self._variables[array.name]}{kept});"
        low, high = self._bounds(region)
        self.allocated += high - low
        skew = self._scene.race.addresses.get(array.name)
        return f"auto {name} = mapsmt::buffer_of({low}, {high}{f', {skew}' if skew else ''});"

    def _bounds(self, region: Region) -> tuple[int, int]:
        """From the origin, unless the bytes in use lie far from it."""
        spare = 0 if self._scene.sized else _SPARE + region.high - region.low
        low = region.low - spare * (region.low != 0) if abs(region.low) > 2 * spare else region.low
        low = 0 if 0 <= low <= _SPARE + spare else low
        return low // _GRAIN * _GRAIN, (max(region.high, low) + spare) // _GRAIN * _GRAIN + _GRAIN

    def _contents(self, region: Region, call: str, lead: str) -> Iterator[str]:
        array, unit = region.array, region.array.unit
        values = sorted(region.values.items()) if array.contents is None else []
        kind = "float" if array.floats and unit in (4, 8) else "signed"
        for _, run in groupby(enumerate(values), key=lambda each: each[1][0] - each[0]):
            cells = [cell for _, cell in run]
            for row in (cells[start : start + _ROW] for start in range(0, len(cells), _ROW)):
                of, listed = _literals([value for _, value in row], unit, kind)
                yield f"{call}<{of}>({lead}{row[0][0] * unit}, {{{listed}}});"
        for offset, target in sorted(region.pointers.items()):
            yield f"{call}<void *>({lead}{offset}, {{{self._pointer(Pointer(target, 0))}}});"

    def _pointer(self, value: int | Pointer) -> str:
        if isinstance(value, Pointer):
            return f"{self._names[value.array]}.at_byte({value.offset})"
        return f"(void *){value}" if value else "nullptr"

    def _launch(self) -> Iterator[str]:
        scene, arguments = self._scene, self._scene.interface.arguments
        kernel = "::" + _nameable(scene.kernel.name)
        if scene.interface.overloaded:
            types = ", ".join(_nameable(argument.type) for argument in arguments)
            kernel = f"static_cast<void (*)({types})>({kernel})"
        sizes = ", ".join(str(argument.size) for argument in arguments)
        yield f"auto launch_ = mapsmt::launch_of<{sizes}>({kernel});"
        for number, argument in enumerate(arguments):
            for scalar, value in scene.arguments[number].items():
                if value or len(argument.scalars) == 1:
                    yield self._passing(number, scalar, value or 0)
            if argument.array in scene.regions:
                region = scene.regions[argument.array or ""]
                yield from self._contents(region, "launch_.pass", f"{number}, ")
        grid, block = (", ".join(map(str, sizes)) for sizes in (scene.grid, scene.block))
        rest = f"{self.shared}{', true' * scene.cooperative}"
        yield f"return launch_.run_on(dim3({grid}), dim3({block}), {rest});"

    def _passing(self, number: int, scalar: Scalar, value: int | Pointer) -> str:
        if scalar.kind == "pointer" or isinstance(value, Pointer):
            of, text = "void *", self._pointer(value)
        else:
            of, text = _literals([value], scalar.size, scalar.kind)
        call = f"launch_.pass<{of}>({number}, {scalar.offset}, {{{text}}});"
        return f"{call}  // {printable(scalar.name)}"

    @property
    def shared(self) -> int:
        """The bytes of dynamic shared memory."""
        region = self._scene.regions.get(self._scene.interface.dynamic or "")
        used = max(region.high, 0) if region and region.array.space is Space.SHARED else 0
        if not self._scene.sized and self._scene.interface.dynamic:
            used = max(used, min(2 * used, _USUAL_SHARED))
        return -(-used // 16) * 16


def _nameable(spelling: str) -> str:
    return spelling.replace("(anonymous namespace)::", "")


def _literals(values: Sequence[int], size: int, kind: str) -> tuple[str, str]:
    """A type of `size` bytes, and the values in it. Floats that have no literal go as bits."""
    patterns = [(value % (1 << 8 * size)).to_bytes(size, "little") for value in values]
    if size > 8:
        return "std::uint8_t", ", ".join(str(byte) for pattern in patterns for byte in pattern)
    if kind == "float":
        numbers = [struct.unpack("<f" if size == 4 else "<d", each)[0] for each in patterns]
        if all(map(isfinite, numbers)):
            texts = (repr(number) + "f" * (size == 4) for number in numbers)
            return "float" if size == 4 else "double", ", ".join(texts)
    signed = kind == "signed"
    integers = [int.from_bytes(each, "little", signed=signed) for each in patterns]
    texts = (
        "INT64_MIN" if n == -(1 << 63) else f"{n:#x}" if kind == "float" or n >> 63 > 0 else str(n)
        for n in integers
    )
    return f"std::{'' if signed else 'u'}int{8 * size}_t", ", ".join(texts)
