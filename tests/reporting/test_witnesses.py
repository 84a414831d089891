"""A witness reads as a run of the user's own code."""

import json
from pathlib import Path

import jsonschema
import pytest

import mapsmt
from mapsmt.core.floats import FORMATS
from mapsmt.core.source_types import SourceType
from mapsmt.reporting.text import render_report
from tests.reporting.internal_names import internal_names
from tests.reporting.test_formats import OURS

pytestmark = pytest.mark.usefixtures("in_process")


@pytest.fixture(scope="module")
def checked():
    return mapsmt.check(Path(__file__).with_name("witnesses.cu"), settings=False, jobs=1)


def race_of(checked, name):
    return next(kernel for kernel in checked.files[0].kernels if kernel.name == name).races[0]


@pytest.mark.parametrize(
    ("kernel", "values"),
    [
        ("floats", {"f[1] = 0.1", "d[2] = -2.5", "v[1].z = 3.0"}),
        ("members", {"p[2].id = -3", "p[2].at[1] = 1.5", "large.limit = 4.0", "scale.by[1] = 7"}),
        ("behind", {"b[0].tables[1][2] = 5"}),
        ("fetched", {"tex2D(image, 0.5, 2.0).y = 0.25"}),
    ],
)
def test_values_have_the_names_and_the_types_of_the_source(checked, kernel, values):
    shown = race_of(checked, kernel).readable
    assert values <= {*shown.parameters, *shown.inputs}


def test_small_floats_are_floats(checked):
    shown = dict(each.split(" = ") for each in race_of(checked, "halves").readable.inputs)
    assert float(shown["h[3]"]) > 1 and float(shown["b[1]"]) > 1
    assert not any(value.isdecimal() for value in shown.values())


def test_no_name_is_mapsmts_own(checked):
    text = render_report(checked, verbose=True)
    assert not internal_names(checked)
    for part in (
        "race on `b[0].rows[3]`", "= 6 (uninitialised)", "`one` on line 29 (thread",
        "on the host: row = ", "n == host.row * 2 + host.row' + host.value",
        "a type that an earlier error hides",
    ):  # fmt: skip
        assert part in text
    assert "spare =" not in text


def test_json_keeps_the_values_that_the_interpreter_takes(checked):
    jsonschema.validate(json.loads(mapsmt.render(checked, "json")), OURS)
    assert race_of(checked, "floats").inputs["f"]["1"] == FORMATS["f32"].encode(0.1)
    behind = race_of(checked, "behind")
    assert (behind.array, behind.accesses[0].index) == ("*b+8", (12,))


@pytest.mark.parametrize("kind", ["f16", "bf16"])
def test_a_float_that_is_shown_reads_back_as_the_same_bits(kind):
    for bits in range(0, 1 << 16, 37):
        text = SourceType(kind, 2).shown(bits)
        assert text == "nan" or FORMATS[kind].encode(float(text)) == bits


@pytest.mark.parametrize(
    ("body", "grid", "said"),
    [
        (
            "if (blockIdx.x == 0) cooperative_groups::this_grid().sync();", 2,
            "thread 0 of block 0 waits here, and thread 0 of block 1 does not",
        ),
        ('asm volatile("bar.sync 1, 64;");', 1, "the arrivals do not add up"),
    ],
)  # fmt: skip
def test_a_thread_is_never_set_against_itself(project, body, grid, said):
    project.write("k.cu", f"#include <cooperative_groups.h>\n__global__ void k() {{ {body} }}")
    report = mapsmt.check("k.cu", jobs=1, block_dim=1 if grid > 1 else 32, grid_dim=grid)
    assert said in mapsmt.render(report)
