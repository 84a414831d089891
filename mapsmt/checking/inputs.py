"""Other inputs for a witness.

What the model leaves open is zero. The solver knows nothing of floats, or of what other threads do
with the data, so zeros may fail a comparison, divide, or make two writes store the same value.
"""

from __future__ import annotations

import functools
import struct
import zlib
from collections.abc import Iterator
from dataclasses import replace

from mapsmt.core.signature import Signature
from mapsmt.interpreter.setup import Index, Setup

_SCALES = (1.0, 1e9, -1e9, 1e-9)
_FORMATS = {4: ("<f", "<I"), 8: ("<d", "<Q")}


def _scattered(name: str, index: Index) -> int:
    return zlib.crc32(f"{name}{index}".encode(errors="replace"))


def _small(name: str, index: Index) -> int:
    return 1 + _scattered(name, index) % 7


def _bits(value: float, size: int) -> int:
    real, whole = _FORMATS.get(size, _FORMATS[4])
    return int(struct.unpack(whole, struct.pack(real, value))[0])


def _floats(units: dict[str, int], scale: float, name: str, index: Index) -> int:
    return _bits(scale * (0.5 + _scattered(name, index) % 1024 / 64), units.get(name, 4))


def variations(setup: Setup, signature: Signature) -> Iterator[Setup]:
    """`setup` itself, and then others that keep less and less of the model's data."""
    yield setup
    yield replace(setup, fill=_small)
    parameters = dict(setup.parameters)
    for variable in signature.parameters:
        if variable.float_bits and not parameters[variable.name] and variable.high:
            parameters[variable.name] = _bits(1.5, variable.float_bits // 8)
    nonzero = {name: {i: v for i, v in table.items() if v} for name, table in setup.inputs.items()}
    yield replace(setup, parameters=parameters, inputs=nonzero, fill=_small)
    units = {array.name: array.unit for array in signature.arrays}
    for scale in _SCALES if units else ():
        fill = functools.partial(_floats, units, scale)
        yield replace(setup, parameters=parameters, inputs={}, fill=fill)
