import pytest

from mapsmt.frontend import parse
from mapsmt.phases import split


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("wr a[0]; sync; wr b[0]", ["a", "b"]),
        ("wr a[0]; for i in 0..N { wr b[0]; sync; wr c[0] }; wr d[0]", ["abd", "bcd"]),
        ("wr a[0]; if (N > 0) { sync } else { wr b[0] }; wr c[0]", ["abc", "c"]),
        ("for i in 0..N { wr a[0]; for j in 0..i { sync }; wr b[0] }", ["ab", "ab"]),
        ("if (N > 0) { wr a[0]; return } else { sync }; wr b[0]", ["a", "b"]),
        ("for i in 3..3 { wr a[0]; sync }; wr b[0]", ["b"]),
    ],
)
def test_a_phase_is_what_its_barrier_reaches(text, expected):
    phases = split(parse(text, "map", "p")).phases
    assert [
        "".join(touch.statement.array for touch in phase.touches) for phase in phases
    ] == expected


def test_a_phase_knows_the_barriers_that_close_it():
    entry, first, second = split(parse("for i in 0..N { sync }; sync", "map", "p")).phases
    assert entry.closing == first.closing == (first.opening, second.opening)
    assert second.closing == ()
