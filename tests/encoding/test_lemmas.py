"""What is said of products and divisions must be true of every real assignment."""

import functools

from hypothesis import given
from hypothesis import strategies as st

from mapsmt.algebra.arithmetic import mul, quot, rem
from mapsmt.algebra.linear import ZERO, add, const, plus, sub, variable
from mapsmt.algebra.logic import TRUE, and_, eq, le, lt, not_
from mapsmt.algebra.rewriting import substitute
from mapsmt.core.options import Options
from mapsmt.encoding.conflicts import Goal
from mapsmt.encoding.extents import with_named_extents
from mapsmt.encoding.problem import Encoding, Problem
from mapsmt.encoding.quantifiers import Instances
from mapsmt.encoding.signs import with_known_signs
from mapsmt.phases.pairs import mirror
from mapsmt.solving import open_solver
from tests.generators.examples import examples

A, B, C, OURS, THEIRS = (variable(name, -999, 999) for name in ("a", "b", "c", "1@i", "2@i"))
SIZES = [A, B, C, plus(sub(A, C), 1), plus(B, 2), quot(A, B), const(3)]


def left_over(dividend, divisor):
    return sub(dividend, mul(quot(dividend, divisor), divisor))


def index(random, sizes):
    """Digits of a thread's number, each times a stride."""

    def product(most):
        return functools.reduce(mul, random.sample(sizes, random.randint(1, most)))

    total, left = ZERO, OURS
    for _ in range(3):
        divisor = product(2)
        total = add(total, mul(random.choice([quot, rem, left_over])(left, divisor), product(2)))
        left = random.choice([OURS, quot(left, divisor), rem(left, divisor)])
    return total


def test_the_lemmas_allow_the_true_values():
    @examples(8)
    @given(st.randoms(use_true_random=True))
    def check(random):
        point = {size: const(random.choice([-7, -3, -1, 1, 2, 5, 6])) for size in (A, B, C)}
        point |= {thread: const(random.randint(-20, 60)) for thread in (OURS, THEIRS)}
        usable = [size for size in SIZES if substitute(size, point) is not ZERO]
        sizes = random.sample(usable, 3)
        own = index(random, sizes)
        difference = sub(own, mirror()(own))
        truth = [eq(term, substitute(term, point)) for term in (*point, difference)]
        limit = functools.reduce(mul, sizes)
        within = lt(OURS, limit)
        truth.append(within if substitute(within, point) is TRUE else not_(within))
        for size in sizes:  # as a stride holds what it steps over
            held = mul(size, random.choice(sizes))
            truth.append(le(held, substitute(held, point)))
        goal = with_named_extents(Goal(and_(*truth), (difference,)))
        for problem in (
            Problem(goal, Instances(), bits=False, strides=True),
            Problem(with_known_signs(goal), Instances(), bits=False, digits=True),
        ):
            assert solver.solve(problem.formula(Encoding.LINEAR), 60).status == "sat"

    with open_solver(Options()) as solver:
        check()
