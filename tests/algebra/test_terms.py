from hypothesis import given, settings
from hypothesis import strategies as st

from mapsmt.algebra.arithmetic import mul, quot
from mapsmt.algebra.linear import ZERO, add, const, scale, sub, variable
from mapsmt.algebra.logic import TRUE, le, minimum
from mapsmt.algebra.machine import ExactType, as_index, convert
from mapsmt.algebra.ranges import deep_ranges, implied_ranges
from mapsmt.algebra.rewriting import substitute
from mapsmt.algebra.terms import DATA, OPEN, Op
from mapsmt.algebra.to_syntax import Writer
from mapsmt.core.expressions import IntType, Num
from tests.generators.expressions import VALUES, VARIABLES, expression, interpreted, translator

SEEDED = settings(max_examples=600, derandomize=True, deadline=None, database=None)
U32, I32 = IntType(32, False), IntType(32, True)
N = variable("n", 0, U32.high, OPEN)


def at(term, values):
    return substitute(term, {VARIABLES[name]: const(value) for name, value in values.items()})


@SEEDED
@given(st.randoms(use_true_random=True), VALUES)
def test_a_term_has_the_value_of_its_expression(random, values):
    root, to = expression(random), translator()
    term, expected = to.number(root), interpreted(root, values)
    assert (at(to.defined(root), values) is TRUE) == (expected is not None)
    if expected is not None:
        assert at(term, values) is const(expected)
        assert term.low <= expected <= term.high
        assert interpreted(Writer(total=True)(term), values) == expected


@SEEDED
@given(st.randoms(use_true_random=True), VALUES)
def test_implied_ranges_hold_wherever_the_conditions_do(random, values):
    roots = [expression(random, 2) for _ in range(2)]
    if None not in [interpreted(root, values) for root in roots]:
        terms = [translator().number(root) for root in roots]
        known = implied_ranges([le(term, at(term, values)) for term in terms])
        assert all(low <= at(term, values).data <= high for term, (low, high) in known.items())


@SEEDED
@given(st.randoms(use_true_random=True), VALUES)
def test_ranges_of_operands_hold_wherever_the_conditions_do(random, values):
    root = expression(random, 2)
    if interpreted(root, values) is not None:
        inner = translator().number(root)
        divisor = random.choice([const(4), const(-3), variable("d", 1, 9)])
        term = minimum(quot(inner, divisor), const(random.randint(-2, 40)))
        point = {variable("d", 1, 9): const(random.randint(1, 9))}

        def value(of):
            return substitute(at(of, values), point)

        known = deep_ranges([le(term, value(term)), le(value(term), term)])
        assert all(low <= value(part).data <= high for part, (low, high) in known.items())


def test_a_size_that_gives_a_launch_its_blocks_is_above_zero():
    n = variable("n", I32.low, I32.high, OPEN)
    blocks = minimum(quot(add(n, const(255)), const(256)), const(4096))
    assert deep_ranges([le(const(1), blocks)])[n] == (1, I32.high)


def test_equal_polynomials_are_one_object():
    x, y = VARIABLES["x"], VARIABLES["y"]
    assert mul(add(x, y), sub(x, y)) is sub(mul(x, x), mul(y, y))


def test_a_negative_offset_wraps_back():
    x = VARIABLES["x"]
    assert convert(convert(add(x, convert(const(-1), U32)), U32), I32) is sub(x, const(1))


def test_an_index_of_parameters_is_assumed_to_fit_but_wraps_below_zero():
    assert convert(scale(N, 4), U32) is scale(N, 4)
    assert substitute(convert(scale(N, 1, -1), U32), {N: ZERO}) is const(U32.high)
    assert as_index(convert(scale(N, 1, -1), U32)) is scale(N, 1, -1)


def test_data_hashes_narrow_types_and_exact_types_wrap():
    data = variable("data", 0, U32.high, DATA)
    wrapped = [
        convert(scale(data, 3), U32),
        convert(scale(N, 2654435761), U32),
        convert(scale(N, 3), IntType(16, False)),
        convert(scale(N, 3), ExactType(32, False)),
    ]
    assert [term.op for term in wrapped] == [Op.MOD] * 4


def test_a_translator_does_not_take_a_new_expression_for_one_that_is_gone():
    translate = translator()
    assert [translate.number(Num(n)).data for n in range(50)] == list(range(50))
