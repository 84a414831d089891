import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mapsmt.algebra.linear import const
from mapsmt.algebra.logic import and_, eq, le, ne
from mapsmt.algebra.rewriting import substitute
from mapsmt.core.options import Options
from mapsmt.encoding.conflicts import Goal
from mapsmt.encoding.problem import Encoding, Problem
from mapsmt.encoding.pruning import Pruner, envelope, footprint
from mapsmt.encoding.quantifiers import Instances
from mapsmt.frontend import parse
from mapsmt.phases import lower
from mapsmt.phases.levels import BLOCK
from mapsmt.solving import open_solver
from tests.generators.expressions import VALUES, VARIABLES, expression, interpreted, translator

RANDOMS = st.randoms(use_true_random=True)


@pytest.fixture(scope="module")
def solver():
    with open_solver(Options()) as opened:
        yield opened


@pytest.mark.parametrize("encoding", Encoding)
@settings(max_examples=80, derandomize=True, deadline=None, database=None)
@given(RANDOMS, VALUES)
def test_an_encoding_allows_the_true_value_and_if_exact_no_other(solver, encoding, random, values):
    root = expression(random, 3)
    expected = interpreted(root, values)
    if expected is None:
        return
    term = translator().number(root)
    fixed = and_(*[eq(VARIABLES[name], const(value)) for name, value in values.items()])

    def status(claim):
        problem = Problem(Goal(and_(fixed, claim)), Instances(), bits=encoding is Encoding.BITS)
        exact = problem.purifier.exact and (problem.is_linear or encoding is not Encoding.LINEAR)
        return solver.solve(problem.formula(encoding), 30).status, exact

    assert status(eq(term, const(expected)))[0] == "sat"
    assert status(ne(term, const(expected))) in [("unsat", True), ("unsat", False), ("sat", False)]


def index(random):
    digits = ["x", "y", "x / 2", "x % 2", "N", "1", "1"]
    return " + ".join(
        f"{random.choice([1, 1, 2, 4, 8, 16, -1, -4])} * ({digit})"
        for digit in random.sample(digits, 3)
    )


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(RANDOMS)
def test_pruning_never_settles_a_pair_that_meets(random):
    header = "param nx in 4..=4, ny in 2..=2, N in 0..=2; threads x < nx, y < ny;"
    first = index(random)
    indices = first, random.choice([first, first + " + 1", index(random)])
    flow = lower(
        parse(
            header + "; ".join(f"wr[{i}] size {random.randint(1, 2)}" for i in indices), "map", "p"
        )
    )
    x, y, n = (flow.symbols[name] for name in "xyN")
    guards = [le(x, const(random.randint(0, 5))) for _ in flow.body]
    prints = [footprint(t.indices, t.size, g) for t, g in zip(flow.body, guards, strict=True)]

    def touched(touch, guard, thread, value):
        point = {x: const(thread[0]), y: const(thread[1]), n: const(value)}
        start = substitute(touch.indices[0], point).data
        return (
            set(range(start, start + touch.size.data)) if substitute(guard, point).data else set()
        )

    threads = itertools.permutations(itertools.product(range(4), range(2)), 2)
    meets = any(
        touched(flow.body[0], guards[0], one, value)
        & touched(flow.body[1], guards[1], other, value)
        for (one, other), value in itertools.product(threads, range(3))
    )
    pruner, whole = Pruner(flow.pair(BLOCK)), envelope(prints)
    assert not (meets and (pruner.apart(*prints) or pruner.apart(whole, whole)))


@pytest.mark.parametrize(
    "text", ["wr[tid + 64 * N]", "wr[2 * tid]; wr[2 * tid + 1]", "wr[tid % 8][tid / 8]"]
)
def test_pruning_settles_indices_that_hold_the_thread(text):
    flow = lower(parse("assume tid < 64; " + text, "map", "p"))
    prints = [footprint(touch.indices, touch.size) for touch in flow.body]
    assert all(Pruner(flow.pair(BLOCK)).apart(a, b) for a in prints for b in prints)
