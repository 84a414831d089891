import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mapsmt.core.floats import FORMATS
from mapsmt.core.functions import FUNCTIONS

EXACT = {
    "add": lambda a, b: a + b,
    "sub": lambda a, b: a - b,
    "mul": lambda a, b: a * b,
    "div": lambda a, b: a / b,
}
SEEDED = settings(derandomize=True, deadline=None, database=None)
FINITE = st.floats(allow_nan=False, allow_infinity=False)
LARGEST = FORMATS["f32"].decode(0x7F7FFFFF)


def computed(function, *arguments):
    own = FORMATS[function.split("_")[1]]
    return own.decode(FUNCTIONS[function].compute(*map(own.encode, arguments)))


@SEEDED
@given(st.sampled_from(sorted(EXACT)), FINITE, FINITE.filter(bool))
def test_down_and_up_are_the_neighbours_of_the_exact_result(operation, a, b):
    exact = EXACT[operation](Fraction(a), Fraction(b))
    down, up, inwards = (computed(f"{operation}_f64_{mode}", a, b) for mode in ("rd", "ru", "rz"))
    assert down == up == exact or (down < exact < up and math.nextafter(down, math.inf) == up)
    assert inwards == min(down, up, key=abs)


@SEEDED
@given(FINITE.map(abs))
def test_a_root_is_enclosed(x):
    down, up = (Fraction(computed(f"sqrt_f64_{mode}", x)) for mode in ("rd", "ru"))
    assert down**2 == up**2 == x or (down**2 < x < up**2 and math.nextafter(down, math.inf) == up)


@pytest.mark.parametrize(
    ("function", "arguments", "result"),
    [
        ("add_f32_ru", (2.0**24, 0.5), 2.0**24 + 2),
        ("add_f32_rd", (1.0, -1.0), -0.0),
        ("add_f32_rd", (0.0, 0.0), 0.0),
        ("add_f32_ru", (1.0, -1.0), 0.0),
        ("mul_f32_rz", (3e38, 2.0), LARGEST),
        ("mul_f32_rd", (-3e38, 2.0), -math.inf),
        ("mul_f32_ru", (1e-40, 1e-40), 2.0**-149),
        ("div_f32_rz", (-1.0, 0.0), -math.inf),
        ("fma_f32_rd", (2.0, 3.0, -6.0), -0.0),
        ("fma_f64_ru", (1 + 2.0**-30, 1 + 2.0**-30, -1.0), 2.0**-29 + 2.0**-60),
        ("sqrt_f32_ru", (-1.0,), math.nan),
    ],
)
def test_edges(function, arguments, result):
    assert repr(computed(function, *arguments)) == repr(result)


def test_conversions():
    assert FUNCTIONS["int_to_f32_rd"].compute(-(2**24) - 1) == FORMATS["f32"].encode(-(2.0**24) - 2)
    assert FUNCTIONS["f32_to_f16_rz"].compute(FORMATS["f32"].encode(1e6)) == 0x7BFF
    assert FUNCTIONS["f32_to_bf16_ru"].compute(0x3F800001) == 0x3F81
