import pytest
from hypothesis import given
from hypothesis import strategies as st

from mapsmt.core import protocol
from mapsmt.frontend import parse
from mapsmt.frontend.text.printer import print_protocol
from mapsmt.inference import infer
from tests.generators.examples import examples
from tests.generators.programs import Text, executions


def inferred(text):
    return infer(parse(text, "bcu", "k"))


def accesses(execution):
    """By thread, each access with the number of barriers before it."""
    return [
        [(e.mode, e.array.name, e.indices, e.passed) for e in execution.events if e.trace is trace]
        for trace in execution.traces
    ]


@examples(30)
@given(st.randoms(use_true_random=True))
def test_a_well_typed_kernel_makes_the_accesses_of_its_protocol(random):  # Theorem 1
    kernel = parse(Text(random, kernel=True).program(), "bcu", "k")
    result = infer(kernel)
    assert not result.ill_typed
    printed = parse(print_protocol(result), "map", "p")
    for ours, theirs in zip(executions(kernel), executions(printed), strict=True):
        assert accesses(ours) == accesses(theirs)


@pytest.mark.parametrize(
    ("kernel", "expected"),
    [
        ("forU x in 0..M { let y = A[x] in A[x] := y + 1 }", "forU x in 0..M { rd[x]; wr[x] }"),
        ("if (tid = 0) { A[0] := tid } else { skip }", "if (tid = 0) { wr[0] }"),
        ("if (tid < N) { A[0] := 1 } else { sync }", "if (tid < N) { wr[0] } else { sync }"),
    ],
)
def test_the_papers_examples(kernel, expected):
    assert inferred(kernel).body == parse(expected, "map", "p").body


def test_equation_2_is_ill_typed_and_blames_its_load():
    result = inferred("A[tid] := tid;\nlet x = A[tid] in\nA[x] := 9")
    assert [[origin.span.line for origin in access.blame] for access in result.body] == [
        [],
        [],
        [2],
    ]
    assert [origin.span.line for origin in result.ill_typed] == [2]


@pytest.mark.parametrize(
    "use",
    [
        "B[x - x] := 1",
        "if (x > 0) { B[0] := 1 }",
        "for i in 0..x { B[0] := 1 }",
        "let y = x + 1 in B[y] := 1",
    ],
)
def test_a_loaded_value_in_an_index_or_a_guard_is_ill_typed(use):
    result = inferred(f"let x = A[0] in\nlet other = A[0] in {use}")
    *_, write = (s for s in protocol.statements(result.body) if isinstance(s, protocol.Access))
    assert [origin.span.line for origin in write.blame] == [1]
    assert result.ill_typed == write.blame


def test_an_access_after_an_ill_typed_one_can_be_exact():
    result = inferred("let x = A[0] in if (x > 0) { B[x] := 1 }; B[tid] := x")
    assert result.ill_typed and not result.body[-1].blame


def test_deep_nests_take_no_exponential_time():
    text = "".join(f"for i{k} in 0..N {{ A[i{k}] := 1; " for k in range(50)) + "skip" + "}" * 50
    assert len(list(protocol.statements(inferred(text).body))) == 100
