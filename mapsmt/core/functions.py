"""The pure functions that an expression may call.

A function on floats ends in their format, as `add_f32` and `lt_f64` do, and a conversion is named
like `f32_to_i32`, `int_to_f64` or `f16_to_f32`. A rounding mode may follow, as in `add_f32_rd`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import partial

from mapsmt.core import directed_rounding, floats
from mapsmt.core.expressions import IntType
from mapsmt.core.integer_functions import INTEGER_FUNCTIONS, Function


def _bit_functions(bits: int) -> Iterator[tuple[str, Function]]:
    top = (1 << bits) - 1
    yield f"popc{bits}", Function(1, lambda n: (n & top).bit_count(), 0, bits)
    yield f"clz{bits}", Function(1, lambda n: bits - (n & top).bit_length(), 0, bits)
    yield f"ffs{bits}", Function(1, lambda n: (n & -n & top).bit_length(), 0, bits)
    yield f"brev{bits}", Function(1, lambda n: int(f"{n & top:0{bits}b}"[::-1], 2), 0, top)


def _permute_bytes(low: int, high: int, selector: int) -> int:
    both = high << 32 | low
    return sum((both >> 8 * (selector >> 4 * n & 7) & 255) << 8 * n for n in range(4))


def _on_floats(
    compute: Callable[..., float], source: floats.Format, finish: Callable[[float], int]
) -> Callable[..., int]:
    def on_patterns(*patterns: int) -> int:
        try:
            return finish(compute(*map(source.decode, patterns)))
        except ValueError as error:
            raise ArithmeticError("an argument lies outside the function's domain") from error

    return on_patterns


def _truncation(source: floats.Format, target: IntType) -> Function:
    low, high = target.low, target.high
    compute = _on_floats(float, source, lambda number: floats.truncate(number, low, high))
    return Function(1, compute, low, high, source)


def _float_functions(name: str) -> Iterator[tuple[str, Function]]:
    own = floats.FORMATS[name]
    top = (1 << own.bits) - 1
    tables: list[Mapping[str, Callable[..., float]]] = [floats.UNARY, floats.BINARY, floats.TERNARY]
    for arity, table in enumerate(tables, 1):
        for operation, compute in table.items():
            yield (
                f"{operation}_{name}",
                Function(arity, _on_floats(compute, own, own.encode), 0, top, own),
            )
    for operation, test in floats.TESTS.items():
        yield f"{operation}_{name}", Function(2, _on_floats(test, own, int), 0, 1, own)
    yield f"int_to_{name}", Function(1, own.from_integer, 0, top)
    for target in (IntType(bits, signed) for bits in (32, 64, 128) for signed in (True, False)):
        yield f"{name}_to_{target}", _truncation(own, target)
    for other_name, other in floats.FORMATS.items():
        if other is not own:
            widen, narrow = (
                _on_floats(float, other, own.encode),
                _on_floats(float, own, other.encode),
            )
            yield f"{other_name}_to_{name}", Function(1, widen, 0, top, other)
            yield f"{name}_to_{other_name}", Function(1, narrow, 0, (1 << other.bits) - 1, own)


def _directed_functions(name: str, mode: str) -> Iterator[tuple[str, Function]]:
    own, apply = floats.FORMATS[name], directed_rounding.apply
    top = (1 << own.bits) - 1
    for operation, row in directed_rounding.OPERATIONS.items():
        compute = partial(apply, row, own, own, mode)
        yield f"{operation}_{name}_{mode}", Function(row.arity, compute, 0, top, own)
    convert = Function(1, lambda n: directed_rounding.rounded(Fraction(n), own, mode), 0, top)
    yield f"int_to_{name}_{mode}", convert
    for other_name, other in floats.FORMATS.items():
        if other.bits < own.bits:
            narrow = partial(apply, directed_rounding.NARROWING, own, other, mode)
            most = (1 << other.bits) - 1
            yield f"{name}_to_{other_name}_{mode}", Function(1, narrow, 0, most, own)


FUNCTIONS: dict[str, Function] = {
    **INTEGER_FUNCTIONS,
    "byte_perm": Function(3, _permute_bytes, 0, (1 << 32) - 1),
    **dict(_bit_functions(32)),
    **dict(_bit_functions(64)),
    **dict(_float_functions("f16")),
    **dict(_float_functions("f32")),
    **dict(_float_functions("f64")),
    **dict(row for mode in directed_rounding.MODES for row in _directed_functions("f32", mode)),
    **dict(row for mode in directed_rounding.MODES for row in _directed_functions("f64", mode)),
}
