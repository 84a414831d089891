import pytest

from mapsmt.core.errors import InputError
from mapsmt.core.options import Options
from mapsmt.core.signature import Variable
from mapsmt.frontend import load

FAIAL = "shared x; const local a, local b, global n where distinct [a][b]; rw x[a + n];"


@pytest.fixture
def signature(tmp_path):
    def loaded(name, text, **options):
        (tmp_path / name).write_text(text)
        return load(tmp_path / name, Options(**options)).programs[0].signature

    return loaded


@pytest.mark.parametrize(("name", "text"), [("k.map", "wr[N]"), ("k.bcu", "A[N] := 0")])
def test_flags_narrow_the_signature_and_are_listed(signature, name, text):
    result = signature(
        name, text, parameters={"N": 3}, block_dim=(4, 2), assume=("N < ntid && tid != 1",)
    )
    assert result.parameters == (Variable("ntid", 8, 8), Variable("N", 3, 3))
    assert result.notes == ("ntid = 8", "N = 3")
    assert [assumption.text for assumption in result.assumptions] == ["N < ntid", "tid != 1"]


def test_a_block_size_bounds_the_names_that_tell_faials_threads_apart(signature):
    texts = [a.text for a in signature("k.proto", FAIAL, block_dim=(4, 2)).assumptions]
    assert texts[1:] == ["a < 4 (--block-dim 4,2)", "b < 2 (--block-dim 4,2)"]


def test_a_float_parameter_takes_the_value_and_not_the_bits(signature):
    result = signature("k.map", "param f: f32; wr[f]", parameters={"f": 1})
    assert result.parameters[0] == Variable("f", 0x3F800000, 0x3F800000)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"parameters": {"M": 1}}, "no kernel has a parameter `M` (the parameters are N, ntid)"),
        ({"parameters": {"tid": 1}}, "no kernel has a parameter `tid`"),
        ({"parameters": {"i": 1}}, "no kernel has a parameter `i`"),
        ({"parameters": {"N": -1}}, "out of range: `N` is at least 0"),
        ({"parameters": {"ntid": 3}, "block_dim": (4,)}, "already fixed at 4"),
        ({"assume": ("N > 0 && M > 0",)}, "--assume 'M > 0': no kernel has `M`"),
        ({"assume": ("N >",)}, "column 4: expected an expression"),
        ({"assume": ("N 1",)}, "expected an operator"),
        ({"grid_dim": (2,)}, "no kernel here has blocks"),
        ({"kernel": "other"}, "no kernel is named `other`"),
    ],
)
def test_a_flag_that_does_not_fit_is_refused(signature, options, message):
    with pytest.raises(InputError) as caught:
        signature("k.map", "for i in 0..N { wr[i] }", **options)
    assert message in str(caught.value)
