"""What the settings say of a kernel's callers never hides a launch that is in sight."""

import pytest

pytestmark = pytest.mark.usefixtures("inline")
ROWS = """#include <initializer_list>
__global__ void rows(float *out, int width, int pitch) {
  if (threadIdx.x < width) out[blockIdx.x * pitch + threadIdx.x] = blockIdx.x;
}
static const int PITCHES[] = {128, 64};
"""
BREAKING = [
    "GO(100, 64);",
    "GO(w, w - 1);",
    "GO(w, w / 2);",
    "GO(100, w > 4 ? 64 : 128);",
    "for (int i = 64; i <= 256; i += 64) GO(100, i);",
    "for (int i = 0; i < w; i++) GO(100, 64 + 32 * i);",
    "for (int i = 1; i < 200; i++) GO(i, 110);",
    "int i = 256; while (i > 16) { GO(100, i); i /= 2; }",
    "for (int i : {128, 64}) GO(100, i);",
    "GO(100, PITCHES[w]);",
]
MEETING = [
    "GO(w, p);",
    "GO(100, 128);",
    "if (p > 0) GO(100, p);",
    "GO(w, w < 64 ? w : 64);",
    "for (int i = 1; i < w; i++) GO(i, 110);",
    "for (int i : {128, 256}) GO(100, i);",
    "int i = 128; while (i < 999) { GO(100, i); i += 64; }",
]
RECORDED = '[kernels.rows]\nassume = ["pitch >= width", "width > 0"]'
SAID = "breaks the recorded precondition `pitch >= width`, and is checked without it"


def launches(project, settings, *statements):
    """Each has a grid of its own, so that no two are one entry."""
    functions = (
        f"#define GO(...) rows<<<{n + 2}, 128>>>(out, __VA_ARGS__)\n"
        f"void f{n}(float *out, int w, int p) {{ {text} }}\n#undef GO\n"
        for n, text in enumerate(statements)
    )
    project.write("k.cu", ROWS + "".join(functions))
    project.write("mapsmt.toml", settings)


def outcomes(project, *words):
    kernels = project.kernels("k.cu", *words)
    return [(k["grade"] or k["verdict"], k["broken_preconditions"]) for k in kernels]


def test_only_a_launch_that_breaks_a_precondition_loses_it_and_only_that_one(project):
    launches(project, RECORDED, *BREAKING, *MEETING)
    by_line = {}
    for k in project.kernels("k.cu"):
        said = (k["grade"] or k["verdict"], *k["broken_preconditions"])
        by_line.setdefault(k["launch"]["line"], set()).add(said)
    broken, met = {("defect", "pitch >= width")}, set()
    faults = [own - {("race-free",)} for own in by_line.values()]
    assert faults == [broken] * len(BREAKING) + [met] * len(MEETING)


def test_the_only_launch_under_the_top_level_is_named_in_the_report(project):
    launches(project, 'assume = "width > 0 && pitch >= width"', BREAKING[0])
    for format in ("text", "concise", "sarif"):
        assert project.check("k.cu", "--fail-on", "defect", "--format", format) == 1
        assert SAID in project.out
    assert f"this launch of `rows` {SAID}" in project.err
    assert project.mapsmt("reproduce", "k.cu", "--out", "made", "--jobs", "1") == 0


def test_preconditions_that_fail_only_together_both_go(project):
    launches(project, 'assume = ["pitch >= width", "width >= 100", "pitch > 0"]', "GO(w, 64);")
    assert outcomes(project) == [("latent", ["pitch >= width", "width >= 100"])]


def test_a_broken_precondition_that_is_not_needed_is_a_warning(project):
    launches(project, 'assume = "pitch > 200"', "GO(100, 128);")
    assert project.check("k.cu") == 0
    assert "breaks the recorded precondition `pitch > 200`" in project.err


def test_preconditions_that_contradict_each_other_are_an_error(project):
    launches(project, 'assume = ["pitch > width", "pitch < width"]', "GO(w, p);")
    assert project.check("k.cu") == 2
    assert "contradict each other" in project.err


@pytest.mark.parametrize(
    ("settings", "broken"),
    [
        ("block-dim = 32", "blockDim.x == 32"),
        ("[kernels.rows]\nparameters = { pitch = 128 }", "pitch == 128"),
    ],
)
def test_a_launch_that_the_settings_replace_is_checked_as_it_is_written_too(
    project, settings, broken
):
    launches(project, settings, "GO(100, 64);", "GO(100, 256);")
    assert sorted(outcomes(project)) == [("defect", [broken]), *[("race-free", [])] * 2]
    assert project.mapsmt("reproduce", "k.cu", "--out", "made", "--jobs", "1") == 0


def test_a_launch_that_fits_one_table_is_not_held_to_the_others(project):
    tables = (
        '[[kernels.rows]]\nblock-dim = 32\n[[kernels.rows]]\nblock-dim = 128\nassume = "pitch > 99"'
    )
    launches(project, tables.replace("32", "1\nparameters.pitch = 1"), "GO(100, p);")
    assert outcomes(project) == [("race-free", [])] * 2


def test_a_flag_still_replaces_or_rules_out_a_launch_and_the_cache_knows_the_difference(project):
    launches(project, "", "GO(100, 64);", "GO(100, 128);")
    assert outcomes(project, "--assume", "pitch >= width") == [("race-free", [])]
    project.write("mapsmt.toml", 'assume = "pitch >= width"')
    assert outcomes(project) == [("defect", ["pitch >= width"]), ("race-free", [])]
    assert outcomes(project, "--block-dim", "32")[0] == ("race-free", ["pitch >= width"])
