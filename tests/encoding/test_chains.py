import functools

from hypothesis import assume, given
from hypothesis import strategies as st

from mapsmt.algebra.arithmetic import mul, quot, rem
from mapsmt.algebra.linear import add, const, plus, sub, variable
from mapsmt.algebra.logic import TRUE
from mapsmt.algebra.rewriting import substitute
from mapsmt.encoding.chains import chained
from tests.generators.examples import examples

X, A, B, C = (variable(name, -999, 999) for name in "xabc")
SMALL = st.integers(-6, 6)
SIZES = st.sampled_from([A, B, C, plus(A, 2), plus(B, -1), const(3), const(4)])


@examples(75)
@given(st.lists(SIZES, min_size=2, max_size=4), st.integers(-999, 999), SMALL, SMALL, SMALL)
def test_a_chain_has_the_values_of_the_divisions_that_it_replaces(sizes, x, a, b, c):
    point = dict(zip((X, A, B, C), map(const, (x, a, b, c)), strict=True))
    assume(all(substitute(size, point).data for size in sizes))
    divisors = [functools.reduce(mul, sizes[: n + 1]) for n in range(len(sizes))]
    divisions = [divide(X, divisor) for divisor in divisors for divide in (quot, rem)]
    wholes = [rem(X, divisor) for divisor in divisors]
    divisions += [divide(whole, divisors[0]) for whole in wholes for divide in (quot, rem)]
    left = sub(X, mul(quot(X, divisors[1]), divisors[1]))
    divisions.append(add(mul(left, C), mul(quot(X, divisors[1]), divisors[1])))
    rules, *links = chained(TRUE, divisions)
    assert substitute(rules, point) is TRUE
    assert [substitute(t, point) for t in links] == [substitute(t, point) for t in divisions]


def test_a_product_is_divided_out_in_the_order_of_the_other_digits():
    _, _, _, last = chained(TRUE, [rem(X, B), rem(quot(X, B), A), quot(X, mul(mul(A, B), C))])
    assert last is quot(quot(quot(X, B), A), C)


def test_a_division_that_nothing_relates_to_is_left_alone():
    terms = [TRUE, quot(X, mul(A, B)), rem(X, C)]
    assert chained(terms[0], terms[1:]) == terms
