"""IEEE floating point on bit patterns, and the part of the math library that a replay computes."""

from __future__ import annotations

import math
import operator
import struct
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Format:
    """A binary floating point format."""

    bits: int
    fraction: int
    code: str
    """The `struct` code of the format, or of a wider one that starts with the same bits."""

    @property
    def _spare(self) -> int:
        return 8 * struct.calcsize(self.code) - self.bits

    def decode(self, pattern: int) -> float:
        pattern = (pattern % (1 << self.bits)) << self._spare
        data = pattern.to_bytes(struct.calcsize(self.code), "little")
        return float(struct.unpack("<" + self.code, data)[0])

    def encode(self, number: float) -> int:
        """The nearest value, ties to even. Every NaN becomes the one that the GPU makes."""
        if math.isnan(number):
            return (1 << (self.bits - 1)) - 1
        try:
            data = struct.pack("<" + self.code, number)
        except OverflowError:
            data = struct.pack("<" + self.code, math.copysign(math.inf, number))
        return _round_off(int.from_bytes(data, "little"), self._spare)

    def from_integer(self, number: int) -> int:
        # Round here, once: going through a double first would round twice.
        excess = max(0, abs(number).bit_length() - self.fraction - 1)
        return self.encode(math.copysign(_round_off(abs(number), excess) << excess, number))


def _round_off(number: int, bits: int) -> int:
    """`number >> bits`, rounded to nearest, ties to even."""
    if bits == 0:
        return number
    return (number + (1 << (bits - 1)) - 1 + ((number >> bits) & 1)) >> bits


FORMATS = {
    "f16": Format(16, 10, "e"),
    "bf16": Format(16, 7, "f"),
    "f32": Format(32, 23, "f"),
    "f64": Format(64, 52, "d"),
}


def truncate(number: float, low: int, high: int) -> int:
    """A float as an integer. The GPU saturates where C++ leaves the result undefined."""
    if math.isnan(number):
        return 0
    return low if number <= low else high if number >= high else math.trunc(number)


def _divide(a: float, b: float) -> float:
    return a / b if b else a * math.copysign(math.inf, b)


def _whole(rounding: Callable[[float], int]) -> Callable[[float], float]:
    return lambda x: math.copysign(rounding(x), x) if math.isfinite(x) else x


def _round_away(x: float) -> int:
    return math.trunc(x) + (abs(x - math.trunc(x)) >= 0.5) * (1 if x > 0 else -1)


def _pick(choose: Callable[[float, float], float]) -> Callable[[float, float], float]:
    return lambda a, b: b if math.isnan(a) else a if math.isnan(b) else choose(a, b)


def _logarithm(function: Callable[[float], float]) -> Callable[[float], float]:
    return lambda x: function(x) if x > 0 else -math.inf if x == 0 else math.nan


def _growing(function: Callable[[float], float]) -> Callable[[float], float]:
    def compute(x: float) -> float:
        try:
            return function(x)
        except OverflowError:
            return math.inf

    return compute


def _root(x: float) -> float:
    return math.sqrt(x) if x >= 0 else math.nan


def _not_computed(*_: float) -> float:
    raise ArithmeticError("this function of the math library is not computed")


UNARY: dict[str, Callable[[float], float]] = {
    "neg": operator.neg,
    "fabs": abs,
    "sqrt": _root,
    "rsqrt": lambda x: _divide(1.0, _root(x)),
    "rcp": lambda x: _divide(1.0, x),
    "rcbrt": lambda x: _divide(1.0, math.cbrt(x)),
    "floor": _whole(math.floor),
    "ceil": _whole(math.ceil),
    "trunc": _whole(math.trunc),
    "rint": _whole(round),
    "nearbyint": _whole(round),
    "round": _whole(_round_away),
    "saturate": lambda x: 0.0 if math.isnan(x) else min(1.0, max(0.0, x)),
    "exp10": _growing(lambda x: math.pow(10.0, x)),
    "sinpi": lambda x: math.sin(math.pi * x),
    "cospi": lambda x: math.cos(math.pi * x),
    "normcdf": lambda x: math.erfc(-x / math.sqrt(2)) / 2,
    "tgamma": math.gamma,
    **{name: _growing(getattr(math, name)) for name in ("exp", "exp2", "expm1", "cosh")},
    **{name: _logarithm(getattr(math, name)) for name in ("log", "log2", "log10")},
    **{name: getattr(math, name) for name in ("sin", "cos", "tan", "asin", "acos", "atan", "cbrt")},
    **{name: getattr(math, name) for name in ("sinh", "tanh", "asinh", "acosh", "atanh")},
    **{name: getattr(math, name) for name in ("log1p", "erf", "erfc", "lgamma")},
    **dict.fromkeys(("erfinv", "erfcinv", "erfcx", "normcdfinv", "logb"), _not_computed),
    **dict.fromkeys(("cyl_bessel_i0", "cyl_bessel_i1"), _not_computed),
}
BINARY: dict[str, Callable[[float, float], float]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": _divide,
    "fmin": _pick(min),
    "fmax": _pick(max),
    "fdim": lambda a, b: 0.0 if a <= b else a - b,
    "rhypot": lambda a, b: _divide(1.0, math.hypot(a, b)),
    "nextafter": _not_computed,
    **{name: getattr(math, name) for name in ("pow", "fmod", "remainder", "atan2", "hypot")},
    "copysign": math.copysign,
}
TERNARY: dict[str, Callable[[float, float, float], float]] = {
    "fma": lambda a, b, c: a * b + c,
    "norm3d": math.hypot,
    "rnorm3d": lambda a, b, c: _divide(1.0, math.hypot(a, b, c)),
}
TESTS: dict[str, Callable[[float, float], bool]] = {
    name: getattr(operator, name) for name in ("eq", "ne", "lt", "le", "gt", "ge")
}
