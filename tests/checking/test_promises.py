import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mapsmt.core.errors import InputError
from mapsmt.core.signature import Array
from mapsmt.interpreter.evaluation import Undefined
from mapsmt.interpreter.promises import Table

SCATTER = "out[in[T]] = T;"
SEGMENTS = "for (int i = in[T]; i < in[T + 1]; i++) out[i] += 1;"


@pytest.mark.parametrize(
    ("body", "assume", "verdict"),
    [
        (SCATTER, "distinct(in)", "race-free"),
        (SCATTER, "sorted(in)", "racy"),
        (SCATTER, "distinct(out)", "racy"),
        ("out[in[T] * 4u + T % 4] = T;", "distinct(in) && n > 0", "race-free"),
        ("out[in[T] / 2] = T;", "distinct(in)", "racy"),
        ("out[in[T / 2]] = T;", "distinct(in)", "racy"),
        ("out[((const char *)in)[T]] = T;", "distinct(in)", "racy"),
        ("out[T] = 0; __syncthreads(); out[64 + out[T]] = T;", "distinct(out)", "racy"),
        (SEGMENTS, "sorted(in)", "race-free"),
        (SEGMENTS, "distinct(in)", "racy"),
        ("out[in[T] + T] = T;", "sorted(in)", "race-free"),
        ("out[in[T] - T] = T;", "sorted(in) && distinct(in)", "racy"),
    ],
)
def test_a_promise_removes_just_the_races_that_break_it(cuda, body, assume, verdict):
    report = cuda(body, assume=(assume,))
    assert report.verdict == verdict
    assert set(assume.split(" && ")) <= set(report.assumptions)


def test_a_replay_does_not_break_a_promise(cuda):
    body = "int s = 0; for (int i = 0; i < n; i++) s += in[i] == in[i + 1]; out[T * !s] = T;"
    assert cuda(body).verdict == "racy"
    assert cuda(body, assume=("distinct(in)",), time_limit=2).verdict != "racy"


@pytest.mark.parametrize(
    ("assume", "message"),
    [
        ("distinct(n)", "no kernel has a table `n`"),
        ("!sorted(in)", "a table's order is no value"),
        ("distinct(in) || n > 0", "a table's order is no value"),
        ("sorted(in + 1)", "column 11"),
    ],
)
def test_a_promise_that_means_nothing_is_refused(cuda, assume, message):
    with pytest.raises(InputError, match=message):
        cuda(SCATTER, assume=(assume,))


@settings(derandomize=True, max_examples=100)
@given(
    st.sets(st.sampled_from(["distinct", "sorted"]), min_size=1),
    st.dictionaries(st.tuples(st.integers(0, 9)), st.integers(-20, 127), max_size=3),
    st.permutations(range(10)),
)
def test_the_entries_that_are_made_up_keep_the_promise(orders, listed, asked):
    table = Table(Array("t"), orders, listed, typed=True)
    if not table.is_kept:
        return
    entries = {}
    for index in asked:
        try:
            entries[index] = table.entry(index)
        except Undefined:
            continue
    values = [entries[index] for index in sorted(entries)]
    assert all(entries[index] == value for (index,), value in listed.items())
    assert "sorted" not in orders or values == sorted(values)
    assert "distinct" not in orders or len(set(values)) == len(values)
