"""Other inputs for a witness: a seeded search for those that no model gives.

What a model leaves open is zero, and the solver does not follow what loops and other threads do
with data. So each array and parameter gets a pattern of values, which are drawn from those that
tend to turn a test: small ones, extremes, and the constants that the kernel compares with.
"""

from __future__ import annotations

import math
import random
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from mapsmt.core import kernel
from mapsmt.core.expressions import Binary, Call, IntType, Num, operands, subexpressions
from mapsmt.core.floats import FORMATS, Format
from mapsmt.core.functions import FUNCTIONS
from mapsmt.core.signature import Array, Variable
from mapsmt.interpreter.setup import Index, Setup

Pattern: TypeAlias = Callable[[int, int], float]
"""The value of an element, from its position and from a number that is scattered by that."""

PLAIN_FLOATS = (1.0, 0.0, -1.0, 0.5, 1.5, 2.0, 0.1, 7.25, 100.0, -100.0, 1e-9, 1e9, -1e9)
EXTREME_FLOATS = (math.inf, math.nan, -math.inf, 3e38)
_INTEGERS = (0, 1, 2, 3, -1, 7, 31, 32, 33, 64, 100)
_SIZES = (2, 3, 4, 5, 8, 16, 32, 33, 64, 100, 128, 256)
_SCALES = (1.0, 1.0, 16.0, -1.0, 1e9, -1e9, 1e-9)
_COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
FORMATS_BY_SIZE = {2: ("f16", "bf16"), 4: ("f32",), 8: ("f64",)}


def _scattered(name: str, index: Index) -> int:
    return zlib.crc32(f"{name}{index}".encode(errors="replace"))


def in_kind(array: Array, number: int, halves: bool = False) -> int:
    """The pattern that stands for `number` in an array of integers or of floats. With `halves`,
    an integer of two bytes is taken to hold a float."""
    is_float = array.unit in FORMATS_BY_SIZE and (array.floats or (halves and array.unit == 2))
    return FORMATS[FORMATS_BY_SIZE[array.unit][0]].encode(number) if is_float else number


class Inputs:
    def __init__(self, program: kernel.Kernel) -> None:
        self._signature = program.signature
        self._random = random.Random(0)
        self.integers, self._floats = _constants(program)

    def plain(self, setup: Setup) -> Iterator[Setup]:
        """`setup`, with small numbers for the zeros that may fail a test or be divided by."""
        yield replace(setup, fill=partial(self._small, halves=False))
        nonzero = {
            name: {index: value for index, value in table.items() if value}
            for name, table in setup.inputs.items()
        }
        floats = {
            v.name: FORMATS[f"f{v.float_bits}"].encode(1.5)
            for v in self._signature.parameters
            if v.float_bits and v.low != v.high
        }
        parameters = {**setup.parameters, **floats}
        fill = partial(self._small, halves=True)
        yield replace(setup, parameters=parameters, inputs=nonzero, fill=fill)

    def _small(self, name: str, index: Index, halves: bool) -> int:
        return in_kind(self._signature.array(name), 1 + _scattered(name, index) % 7, halves)

    def drawn(self, setup: Setup) -> Setup:
        """A setup that keeps some of this one. It may break an assumption, which a run notices."""
        chance = self._random.random
        boldness, seed = chance(), self._random.getrandbits(32)
        parameters = dict(setup.parameters)
        for variable in self._signature.parameters:
            if variable.low != variable.high and chance() < boldness * (
                1.5 if variable.float_bits else 0.5
            ):
                parameters[variable.name] = self._parameter(variable, parameters[variable.name])
        inputs = {name: table for name, table in setup.inputs.items() if chance() > boldness}
        columns: dict[str, list[Callable[[int, int], int]]] = {}

        def fill(name: str, index: Index) -> int:
            if name not in columns:
                columns[name] = self._columns(self._signature.array(name), f"{seed}{name}")
            position, column = divmod(index[-1] if index else 0, len(columns[name]))
            return columns[name][column](position, _scattered(f"{seed}{name}", index))

        return replace(setup, parameters=parameters, inputs=inputs, fill=fill)

    def _parameter(self, variable: Variable, present: int) -> int:
        pick = self._random.choice
        if variable.float_bits:
            return FORMATS[f"f{variable.float_bits}"].encode(pick([*PLAIN_FLOATS, *self._floats]))
        # Sizes only grow, so that the threads and the turns of the model remain.
        most = math.inf if variable.high is None else variable.high
        return pick([size for size in _SIZES if present < size <= most] or [present])

    def _columns(self, array: Array, seed: str) -> list[Callable[[int, int], int]]:
        """A source of values for each scalar of the array's elements, or one for them all."""
        source = random.Random(seed)
        count = min(array.element // array.unit, 16) if source.random() < 0.5 else 1
        unit = 4 if array.name.startswith("?") else array.unit
        # Pointers are cast, structs are mixed, and half precision is kept in integers.
        likely = 0.9 if array.floats else 0.6 if unit == 2 or array.name.startswith("?") else 0.1
        return [
            self._float_column(source, FORMATS[source.choice(FORMATS_BY_SIZE[unit])])
            if unit in FORMATS_BY_SIZE and source.random() < likely
            else self._integer_column(source, IntType(8 * unit, signed=True))
            for _ in range(max(count, 1))
        ]

    def _float_column(self, source: random.Random, kind: Format) -> Callable[[int, int], int]:
        scale = source.choice(_SCALES)
        special = source.choice([PLAIN_FLOATS, EXTREME_FLOATS, self._floats or EXTREME_FLOATS])
        shapes: list[Pattern] = [
            lambda _, noise: scale * (0.5 + noise % 1024 / 64),
            lambda _, noise: scale * (noise % 2048 / 1024 - 1),
            lambda position, _: scale * position,
        ]
        pattern = _pattern(source, shapes, special)
        return lambda position, noise: kind.encode(pattern(position, noise))

    def _integer_column(self, source: random.Random, kind: IntType) -> Callable[[int, int], int]:
        spread, step = source.choice((2, 4, 8, 32, 64)), source.choice((1, 2, 5, 40))
        shapes: list[Pattern] = [
            lambda _, noise: noise % spread,
            lambda position, _: position * step,
            lambda position, _: position // spread,
            lambda position, _: position // 32 % 2,
        ]
        pattern = _pattern(source, shapes, source.choice([_INTEGERS, self.integers or _INTEGERS]))
        return lambda position, noise: kind.wrap(int(pattern(position, noise)))


def _pattern(source: random.Random, shapes: Sequence[Pattern], special: Sequence[float]) -> Pattern:
    """One of `shapes`, with a special value in none, few, half or all of the elements."""
    shape, value = source.choice(shapes), source.choice(special)
    share = source.choice((0, 0, 1, 8, 16, 16))
    return lambda position, noise: value if noise >> 28 < share else shape(position, noise)


def _constants(program: kernel.Kernel) -> tuple[list[int], list[float]]:
    """The integers that the kernel compares with, and its floats, each with its neighbours."""
    integers: set[int] = set()
    floats: set[float] = set()
    roots = (root for s in kernel.statements(program.body) for root in kernel.expressions(s))
    for node in subexpressions(*roots):
        numbers = [part.value for part in operands(node) if isinstance(part, Num)]
        if isinstance(node, Binary) and node.operator in _COMPARISONS:
            integers.update(numbers, (n + by for n in numbers for by in _near(node.operator)))
        elif isinstance(node, Call) and (kind := FUNCTIONS[node.function].takes):
            found = [x for x in map(kind.decode, numbers) if math.isfinite(x)]
            floats.update(x * factor for x in found for factor in (0.99, 1, 1.01))
    return sorted(integers), sorted(floats)


def _near(comparison: str) -> tuple[int, ...]:
    return () if comparison in ("==", "!=") else (-1, 1)
