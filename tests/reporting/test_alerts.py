"""Where a report points, and what a scanning service is told."""

import pytest
import yaml

import mapsmt
from tests.reporting.test_formats import sarif
from tests.test_docs import blocks

pytestmark = pytest.mark.usefixtures("in_process")


def test_the_documented_job_raises_no_alert_for_an_accepted_finding(project):
    _, workflow = map(yaml.safe_load, blocks("docs/pipelines.md", "yaml"))
    steps = [step.get("run", "") for step in workflow["jobs"]["mapsmt"]["steps"]]
    (job,) = [step.partition(">")[0].split()[1:] for step in steps if step.startswith("mapsmt ")]
    project.write("src/known.map", "wr[0]")
    project.write("src/commented.map", "wr[0] // mapsmt: ignore any winner will do")
    project.check("src", "--write-baseline", "known.json")
    project.write("mapsmt.toml", 'baseline = "known.json"')
    project.write("src/new.map", "wr[1]")
    assert project.mapsmt(*job) == 1
    (result,) = sarif(project.out)["results"]
    assert result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"] == "src/new.map"
    project.check("src", "--format", "sarif")
    assert len(sarif(project.out)["results"]) == 3


def test_what_many_files_share_is_said_once(project):
    for number in range(30):
        project.write(f"k{number}.map", "skip // mapsmt: ignore")
    project.check(".")
    (line,) = project.err.splitlines()
    assert line.endswith("write `mapsmt: ignore REASON` (and in 29 more places)")
    assert all(file["warnings"] for file in project.report(".")["files"])


@pytest.mark.parametrize(
    ("where", "encoding", "comment", "cells"),
    [
        ("k.cu", "utf-8", "é漢😀", 5),
        ("k.cu", "utf-16", "é漢😀", 5),
        ("k.h", "utf-8", "é漢😀", 5),
        ("k.h", "utf-8-sig", "é漢😀", 5),
        ("k.h", "latin-1", "éäü", 3),
    ],
)
def test_columns_count_characters(project, where, encoding, comment, cells):
    line = f"__global__ void k(int *a) {{ /* {comment} */ a[0] = threadIdx.x; }}"
    project.write("k.cu", '#include "k.h"')
    (project.root / where).write_text(line, encoding=encoding)
    report = mapsmt.check("k.cu", jobs=1)
    run = sarif(mapsmt.render(report, "sarif"))
    region = run["results"][0]["locations"][0]["physicalLocation"]["region"]
    assert run["columnKind"] == "unicodeCodePoints"
    assert line[region["startColumn"] - 1 :].startswith("a[0] =")
    assert f"  | {' ' * (line.index('a[0]') - len(comment) + cells)}^ write" in mapsmt.render(
        report
    )
