import json
from dataclasses import replace

import pytest

import mapsmt
from mapsmt.core.report import FileReport, KernelReport, Verdict
from mapsmt.project.triage import exit_code

pytestmark = pytest.mark.usefixtures("in_process")

OLD = "wr[tid];\nrd[tid + 1];\n"


@pytest.mark.parametrize(
    ("verdict", "codes"),
    [
        ("racy", [1, 1, 1, 1, 0]),
        ("divergent", [0, 1, 1, 1, 0]),
        ("suspect", [0, 0, 1, 1, 0]),
        ("unknown", [0, 0, 0, 3, 0]),
        ("race-free", [0, 0, 0, 0, 0]),
    ],
)
def test_fail_on_names_the_mildest_verdict_that_fails(verdict, codes):
    files = [FileReport(path="k", kernels=(KernelReport(name="k", verdict=Verdict(verdict)),))]
    thresholds = ["racy", "divergent", "suspect", "unknown", "never"]
    assert [exit_code(files, threshold) for threshold in thresholds] == codes
    assert exit_code([*files, FileReport(path="bad", error="bad")], "never") == 2


def test_fail_on_defect_passes_milder_races(project):
    head = "__global__ void k(int *a, int *b, int width, int pitch) {\nint t = threadIdx.x;\n"
    rows = "if (t < width) a[blockIdx.x * pitch + t] = t;\n"
    for body, code in [
        (rows + "*b = 1;", 0),
        (rows + "*b = t;", 1),
        (rows + "*b = t; // mapsmt: ignore any winner will do\n", 0),
        ("if (t < 4) __syncthreads();", 1),
        ('asm volatile("spell;");', 3),
    ]:
        project.write("k.cu", head + body + "}")
        assert project.check("k.cu", "--fail-on", "defect") == code, body


def test_fail_on_comes_from_the_flag_or_else_the_settings(project):
    project.write("k.map", 'unmodelled "a spell"')
    project.write("safe.map", "wr[tid]")
    project.write("mapsmt.toml", 'fail-on = "suspect"')
    assert project.check(".") == 0
    assert project.check(".", "--fail-on", "unknown") == 3


@pytest.mark.parametrize(
    "text",
    [
        "wr[tid]; // mapsmt: ignore stale reads are fine\nrd[tid + 1]",
        "wr[tid];\n  # mapsmt: ignore -- stale reads are fine\nrd[tid + 1]",
        "wr[tid];\nrd[tid + 1] //mapsmt:ignore(stale reads are fine)",
    ],
)
def test_a_suppressed_finding_passes_and_is_still_counted(project, text):
    project.write("k.map", text)
    assert project.check("k.map") == 0
    assert "1 racy; 1 finding: 0 new, 1 suppressed by a comment" in project.out
    report = project.report("k.map")
    (race,) = report["files"][0]["kernels"][0]["races"]
    assert race["suppression"] == {"kind": "comment", "reason": "stale reads are fine"}
    assert report["summary"]["suppressed"] == 1


@pytest.mark.parametrize(
    "text",
    [
        "skip; // mapsmt: ignore this line has code of its own\nwr[0]",
        "// mapsmt: ignore too far\n\nwr[0]",
        'assume true as "// mapsmt: ignore a string"; wr[0]',
        "wr[0] // mapsmt: ignored once",
    ],
)
def test_what_is_no_suppression(project, text):
    project.write("k.map", text)
    assert project.check("k.map") == 1


def test_a_suppression_needs_a_reason(project):
    project.write("k.map", "wr[0] // mapsmt: ignore --")
    assert project.check("k.map") == 1
    assert "k.map:1: a suppression with no reason has no effect" in project.err


def test_a_suppression_in_a_header_counts(project):
    store = "*f = threadIdx.x; /* mapsmt: ignore any winner will do */"
    project.write("flag.cuh", f"__device__ void raise_flag(int *f) {{\n  {store}\n}}\n")
    project.write("k.cu", '#include "flag.cuh"\n__global__ void k(int *f) { raise_flag(f); }')
    assert project.check("k.cu") == 0
    assert "flag.cuh:2: any winner will do\n" in project.out


def test_a_suppression_does_not_cover_what_is_undecided(project):
    project.write("k.map", 'wr[0]; // mapsmt: ignore known\nunmodelled "a spell"')
    assert project.check("k.map") == 3


def test_a_baseline_fails_on_new_findings_only(project, monkeypatch):
    project.write("src/k.map", OLD)
    assert project.check("src", "--write-baseline", "known.json") == 0
    project.write("src/k.map", "// moved\n\n  " + OLD.replace(" + 1];", "+1]; // why"))
    monkeypatch.chdir("src")
    assert project.check("k.map", "--baseline", "../known.json") == 0
    assert "1 suppressed by the baseline" in project.out
    project.write("src/k.map", OLD + "rd[tid + 1]")
    assert project.check("k.map", "--baseline", "../known.json") == 1
    assert "2 findings: 1 new" in project.out


def test_a_copy_of_a_file_is_not_in_the_baseline(project):
    project.write("a/k.map", OLD)
    project.write("mapsmt.toml", 'baseline = "known.json"')
    project.check("a", "--write-baseline", "known.json")
    project.write("b/k.map", OLD)
    assert (project.check("a"), project.check("b")) == (0, 1)


@pytest.mark.parametrize("comment", ["", "// mapsmt: ignore known"])
def test_a_new_race_cannot_hide_behind_old_ones(project, comment):
    old = "".join(f"wr A{number}[0]; {comment}\n" for number in range(3))
    project.write("k.map", old)
    project.check("k.map", "--write-baseline", "known.json")
    project.write("k.map", old + "sync; wr Z[0]")
    baseline = [] if comment else ["--baseline", "known.json"]
    assert project.check("k.map", "--max-findings", "1", *baseline) == 1
    assert "4 findings: 1 new" in project.out


def test_a_search_that_stopped_early_is_never_clean(project):
    project.write("k.map", "wr[0] // mapsmt: ignore known")
    (file,) = mapsmt.check("k.map").files
    stopped = replace(file, kernels=(replace(file.kernels[0], complete=False),))
    assert (exit_code([file], "racy"), exit_code([stopped], "racy")) == (0, 3)


def test_writing_a_baseline_keeps_what_the_run_did_not_rule_out(project):
    for name in ("fixed", "broken", "elsewhere", "deleted"):
        project.write(f"{name}.map", OLD)
    project.check(".", "--write-baseline", "known.json")
    project.write("fixed.map", "skip")
    project.write("broken.map", "wr[")
    (project.root / "deleted.map").unlink()
    assert project.check("fixed.map", "broken.map", "--write-baseline", "known.json") == 2
    entries = json.loads((project.root / "known.json").read_text())["findings"]
    assert [entry["file"] for entry in entries] == ["broken.map", "elsewhere.map"]


@pytest.mark.parametrize("flag", ["--baseline", "--write-baseline"])
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("my notes", "not a baseline"),
        ("[1]", "not a baseline"),
        ('{"format": "mapsmt-baseline", "version": 1, "findings": [{}]}', "not a baseline"),
        ('{"format": "mapsmt-baseline", "version": 2}', "version 2"),
    ],
)
def test_another_file_is_neither_read_nor_overwritten(project, flag, text, message):
    project.write("k.map", OLD)
    project.write("known.json", text)
    assert project.check("k.map", flag, "known.json") == 2
    assert message in project.err
    assert (project.root / "known.json").read_text() == text


def test_a_missing_baseline_says_how_to_make_it(project):
    assert project.check("k.map", "--baseline", "known.json") == 2
    assert "--write-baseline known.json" in project.err
