"""Which protocols count as one, so that a proof of the first stands for the second."""

import random
from dataclasses import replace

import pytest

import mapsmt
from mapsmt.checking import verify
from mapsmt.checking.proofs import claim
from mapsmt.checking.rescaling import rescaled
from mapsmt.checking.subject import Subject
from mapsmt.core import protocol as p
from mapsmt.core.expressions import Binary, Num, Var
from mapsmt.core.limits import Deadline
from mapsmt.core.options import Options
from tests.generators.programs import Text, brute_force

pytestmark = pytest.mark.usefixtures("in_process")


def claim_of(text, **options):
    return claim(Subject(mapsmt.parse(text), Options(**options), Deadline()))


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("for i in 0..N { wr A[i + tid] }", "\n\nfor j in 0..M { wr B[j + tid] }", True),
        ("wr[4 * tid + 8] size 4", "wr[8 * tid + 16] size 8", True),
        ("let x = 4 * tid in wr[x] size 4", "let y = tid in wr[y]", True),
        ("param f: f32; wr[tid]", "param f: f64; wr[tid]", True),
        ("wr[4 * tid] size 4", "wr[4 * tid] size 8", False),
        ("wr[4 * tid] size 4; rd[4 * tid + 2]", "wr[8 * tid] size 8; rd[8 * tid + 2]", False),
        ("let x = 2 * tid in if (x < 2) {wr[0]}", "let x = tid in if (x < 2) {wr[0]}", False),
        ("wr A[tid]; rd B[0]", "wr A[tid]; rd A[0]", False),
        ("wr[tid + N - N]", "wr[tid + N - M]", False),
        ("param N in 1..=3; wr[tid * N]", "param N in 0..=3; wr[tid * N]", False),
        ("wr[tid]; sync; rd[0]", "wr[tid]; sync warp; rd[0]", False),
        ("wr[tid + 1]", "wr[tid * 1 % 1]", False),
    ],
)
def test_names_places_and_element_sizes_do_not_count_and_all_else_does(one, other, same):
    assert (claim_of(one) == claim_of(other)) == same


def test_a_proof_holds_only_under_its_options():
    assert claim_of("wr[0]") != claim_of("wr[0]", level="grid")


def widened(body, chance):
    """Each access is of some bytes near a multiple of its index, which a `let` holds."""
    for s in body:
        if isinstance(s, p.Access):
            yield p.Let("at", Binary("*", Num(chance.choice([4, 4, 8])), s.indices[0]))
            index = Binary("+", Var("at"), Num(chance.choice([0, 0, 2, 4])))
            yield replace(s, indices=(index,), size=Num(chance.choice([2, 4, 4])))
        else:
            inner = {f: getattr(s, f) for f in ("then", "otherwise", "body") if hasattr(s, f)}
            yield replace(s, **{f: tuple(widened(b, chance)) for f, b in inner.items()})


def test_rescaling_keeps_the_verdict_of_brute_force():
    verdicts = set()
    for seed in range(60):
        chance = random.Random(seed)
        plain = mapsmt.parse(Text(chance).program())
        wide = replace(plain, body=tuple(widened(plain.body, chance)))
        verdicts.add(verdict := brute_force(wide))
        assert brute_force(replace(rescaled(wide), signature=wide.signature)) == verdict
    assert {"racy", "race-free"} <= verdicts


def test_a_proof_serves_another_instance_under_its_own_name_and_assumptions(solver, tmp_path):
    (tmp_path / "k.cu").write_text(
        "template <class T> __global__ void k(T *a, int n, T v) { a[threadIdx.x * n] = v; }\n"
        "void f(float *a, double *b, int n) {\n"
        "  if (n > 0) { k<<<1, 8>>>(a, n, 1.f); k<<<1, 8>>>(b, n, 2.); }\n"
        "}"
    )
    first, second = mapsmt.load(tmp_path / "k.cu")
    proofs = {}
    assert verify(first, Options(), solver, proofs).verdict == "race-free"
    (proved,) = proofs
    proofs[proved] = 1234
    report = verify(second, Options(), solver, proofs)
    assert replace(report, queries=0) == replace(verify(second, Options(), solver), queries=0)
    assert (report.name, report.queries) == ("k<double>", 1234)
