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

_SCALES = ((1.0, 1.0), (1e9, 0.75), (-1e9, -1.0), (1e-9, 1e9), (1.0, -1e9))
"""The size of the floats in memory, and the value of each float parameter."""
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
    nonzero = {name: {i: v for i, v in table.items() if v} for name, table in setup.inputs.items()}
    yield replace(setup, parameters=_parameters(setup, signature, 1.5), inputs=nonzero, fill=_small)
    units = {array.name: array.unit for array in signature.arrays}
    for scale, parameter in _SCALES if units else ():
        fill = functools.partial(_floats, units, scale)
        yield replace(
            setup, parameters=_parameters(setup, signature, parameter), inputs={}, fill=fill
        )


def _parameters(setup: Setup, signature: Signature, value: float) -> dict[str, int]:
    floats = (v for v in signature.parameters if v.float_bits and v.low != v.high)
    return {**setup.parameters, **{v.name: _bits(value, (v.float_bits or 0) // 8) for v in floats}}
