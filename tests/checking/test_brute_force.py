"""The checker against the interpreter, run on every value of the parameters."""

import dataclasses

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mapsmt.checking import verify
from mapsmt.core.options import Options
from mapsmt.frontend import load, parse
from mapsmt.interpreter import Ending, Setup, run
from tests.generators import loops
from tests.generators.examples import examples
from tests.generators.programs import Text, brute_force

RANDOMS = st.randoms(use_true_random=True)
FILLS = (None, lambda _, __: 1, lambda _, index: sum(index) % 3)
ONE_FINDING = Options(max_findings=1)


@examples(60)
@given(RANDOMS)
def test_verdict_of_a_protocol_is_that_of_brute_force(solver, random):
    protocol = parse(Text(random).program(), "map", "p")
    assert verify(protocol, ONE_FINDING, solver).verdict == brute_force(protocol)


@examples(40)
@given(RANDOMS)
def test_bit_vectors_give_the_same_verdict(solver, random):
    protocol = parse(Text(random).program(), "map", "p")
    options = dataclasses.replace(ONE_FINDING, arith="bv")
    assert verify(protocol, options, solver).verdict == brute_force(protocol)


@examples(60)
@given(RANDOMS)
def test_verdict_of_a_well_typed_kernel_is_that_of_brute_force(solver, random):
    kernel = parse(Text(random, kernel=True).program(), "bcu", "k")
    assert verify(kernel, ONE_FINDING, solver).verdict == brute_force(kernel)


@examples(40)
@given(RANDOMS)
def test_a_faulty_ill_typed_kernel_is_never_race_free(solver, random):
    kernel = parse(Text(random, kernel=True, data=True).program(), "bcu", "k")
    verdict = verify(kernel, ONE_FINDING, solver).verdict
    assert verdict != "race-free" or brute_force(kernel, FILLS) == "race-free"


@examples(50)
@given(RANDOMS)
def test_warp_barriers_hide_no_race_and_invent_none(solver, random):
    protocol = parse(Text(random, tiles=True).program(), "map", "p")
    verdict = verify(protocol, ONE_FINDING, solver).verdict
    truth = brute_force(protocol)
    assert verdict in (truth, "suspect") or (verdict, truth) == ("divergent", "racy")


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("loops") / "k.cu"


@examples(15)
@given(RANDOMS, st.integers(0, 5), st.integers(0, 3))
def test_inference_allows_every_value_that_loops_compute(solver, path, random, n, m):
    path.write_text(loops.Kernel(random).source("k"))
    options = Options(block_dim=(2,), grid_dim=(1,), max_findings=1, time_limit=3)
    (kernel,) = load(str(path), options).programs
    execution = run(kernel, Setup(parameters={"n": n, "m": m}, fill=lambda _, at: at[0] * 7 % 5))
    if all(trace.ending is Ending.FINISHED for trace in execution.traces):
        computed = next(event.indices[0] for event in execution.events if event.array.name == "out")
        options = dataclasses.replace(options, parameters={"probe": computed, "m": m})
        (kernel,) = load(str(path), options).programs
        assert verify(kernel, options, solver).verdict != "race-free"
