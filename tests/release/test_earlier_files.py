"""Files that earlier releases read and wrote still open, and mean the same.

Each folder is named after a release's commit, and holds that release's own output, so never write
it anew. It ran the commands of these tests, with `--write-baseline` for `--baseline` and without
`--resume`; the second also ran `--write-preconditions`. `packaged.toml` is its own `solvers.toml`.
"""

import json
import os
import shutil
import time
from pathlib import Path

import jsonschema
import pytest

from mapsmt.comparing.journal import Journal, Limits
from mapsmt.exporting.storage import Storage
from mapsmt.reporting.json_report import plain
from mapsmt.solving.config import load_configuration
from tests.reporting.test_formats import OURS

pytestmark = pytest.mark.usefixtures("in_process")
first_only = pytest.mark.parametrize("earlier", ["81d221c"], indirect=True)


@pytest.fixture(params=["81d221c", "8750585"])
def earlier(project, request, monkeypatch):
    shutil.copytree(Path(__file__).parent / request.param, project.root, dirs_exist_ok=True)
    monkeypatch.setenv("MAPSMT_SOLVERS", "solvers.toml")  # It gives a solver options.
    return project


def read(path):
    return json.loads(Path(path).read_text())


def fields(value, at=""):
    """The path and the type of every field, but for those that a witness names."""
    if isinstance(value, list):
        return {field for item in value for field in fields(item, f"{at}[]")}
    if isinstance(value, dict) and not at.endswith((".parameters", ".inputs", ".locals")):
        return {field for key, item in value.items() for field in fields(item, f"{at}.{key}")}
    return {(at, type(value))}


def findings(report):
    return {
        (k["name"], k["verdict"], k["file"], k["line"], f["fingerprint"], str(f["suppression"]))
        for file in report["files"]
        for k in file["kernels"]
        for f in k["races"] + k["divergences"] or [{"fingerprint": "", "suppression": None}]
    }


def test_under_its_settings_a_report_has_the_same_fields_and_findings(earlier):
    old, new = read("report.json"), earlier.report("src")
    jsonschema.validate(old, OURS)
    assert fields(old) <= fields(new)
    assert findings(old) == findings(new)
    assert [file["path"] for file in old["files"]] == [file["path"] for file in new["files"]]
    assert (old["schema"], old["exit_code"]) == (new["schema"], new["exit_code"])


def test_its_baseline_accepts_the_old_findings_and_no_others(earlier):
    assert earlier.check("src", "--baseline", "baseline.json") == 0
    earlier.write("src/new.map", "wr[0]")
    assert earlier.check("src/new.map", "--baseline", "baseline.json") == 1


def test_its_solvers_are_configured_alike(earlier):
    earlier.mapsmt("solvers", "seeded", "--format", "json")
    (solver,) = json.loads(earlier.out)["solvers"]
    assert (solver["name"], solver["state"]) == ("seeded", "ok")


def test_its_export_is_still_ours_to_replace(earlier, monkeypatch):
    old = read("exported/manifest.json")
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1800000000")
    assert earlier.mapsmt("export", "src/next.map", "--out", "exported", "--jobs", "1") == 0
    new = read("exported/manifest.json")
    assert fields(old) <= fields(new)
    for before, after in zip(old["files"], new["files"], strict=True):
        assert not Path("exported", before.pop("path")).exists()
        del before["sha256"]
        assert before.items() <= after.items()


@pytest.mark.parametrize("earlier", ["8750585"], indirect=True)
def test_every_run_of_its_journal_is_read_as_its_results_have_it(earlier):
    old, solvers = read("compared/results.json"), load_configuration().solvers
    with Storage("compared") as storage, Journal(storage, Limits(10.0, 2048, "wall"), True) as kept:
        for run in old["runs"]:
            found = kept.find(run["benchmark"], run["digest"], solvers[run["solver"]], 1)
            assert run.items() <= plain(found).items()
    words = "src/next.map", "--solver", "seeded,cvc5", "--jobs", "1", "--out", "compared"
    assert earlier.mapsmt("compare", *words, "--resume") == 0
    new = read("compared/results.json")
    assert fields(old) <= fields(new)
    assert [run["result"] for run in new["runs"]] == ["sat", "sat", "unsat", "unsat"]


@first_only
def test_its_comparison_resumes_with_the_same_results(earlier):
    old = read("compared/results.json")
    os.utime("compared/journal.jsonl", (time.time(),) * 2)  # Later than the solvers were installed.
    words = "src/next.map", "--solver", "seeded,cvc5", "--jobs", "1", "--out", "compared"
    assert earlier.mapsmt("compare", *words, "--resume") == 0
    new = read("compared/results.json")
    assert fields(old) <= fields(new)
    for before, after in zip(old["runs"], new["runs"], strict=True):
        # A query that is now encoded otherwise is rightly run again.
        kept = before if before["digest"] == after["digest"] else ("benchmark", "solver", "result")
        assert [before[key] for key in kept] == [after[key] for key in kept]
    assert {run["cpu_seconds"] for run in new["runs"]} == {None}
    assert "4 runs are an earlier mapsmt's" in earlier.err


@first_only
def test_its_runs_are_made_anew_if_the_solver_came_after_them(earlier):
    before = Path("compared/journal.jsonl").read_text().splitlines()[1:]
    os.utime("compared/journal.jsonl", (1, 1))
    for solver in ("seeded", "cvc5"):  # The first moves the journal's date, which must not help.
        words = "src/next.map", "--solver", solver, "--jobs", "1", "--out", "compared"
        assert earlier.mapsmt("compare", *words, "--resume") == 0
        assert all(run["cpu_seconds"] for run in read("compared/results.json")["runs"])
    assert Path("compared/journal.jsonl").read_text().splitlines()[1:5] == before
