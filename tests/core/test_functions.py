import math
import random

import pytest

from mapsmt.core.floats import FORMATS
from mapsmt.core.functions import FUNCTIONS

F32 = FORMATS["f32"]


@pytest.mark.parametrize(
    ("function", "arguments", "result"),
    [
        ("add_f32", (2.0**24, 1.0), 2.0**24),
        ("mul_f32", (3e38, 2.0), math.inf),
        ("div_f32", (-1.0, 0.0), -math.inf),
        ("log_f32", (0.0,), -math.inf),
        ("exp_f32", (1e9,), math.inf),
        ("fmin_f32", (math.nan, 2.0), 2.0),
        ("round_f32", (-2.5,), -3.0),
        ("rint_f32", (2.5,), 2.0),
        ("ceil_f32", (-0.5,), -0.0),
        ("sqrt_f32", (-1.0,), math.nan),
    ],
)
def test_floats_follow_ieee(function, arguments, result):
    assert FUNCTIONS[function].compute(*map(F32.encode, arguments)) == F32.encode(result)


@pytest.mark.parametrize(
    ("function", "argument", "result"),
    [
        ("f32_to_i32", F32.encode(-1.9), -1),
        ("f32_to_u32", F32.encode(-1.9), 0),
        ("f32_to_i32", F32.encode(math.inf), 2**31 - 1),
        ("f32_to_f16", F32.encode(1e6), 0x7C00),
        ("f32_to_bf16", 0x3F808000, 0x3F80),
        ("f32_to_bf16", 0x3F818000, 0x3F82),
        ("int_to_f32", 2**60 + 2**36 + 1, F32.encode(2.0**60 + 2.0**37)),
    ],
)
def test_conversions_round_once_and_saturate(function, argument, result):
    assert FUNCTIONS[function].compute(argument) == result


def test_every_result_lies_in_its_stated_range_or_is_refused():
    chance = random.Random(0)
    for name, function in FUNCTIONS.items():
        for _ in range(30 if function.low is not None and function.high is not None else 0):
            arguments = [
                chance.getrandbits(chance.choice([1, 31, 32])) for _ in range(function.arity)
            ]
            try:
                result = function.compute(*arguments)
            except ArithmeticError:
                continue
            assert function.low <= result <= function.high, name
