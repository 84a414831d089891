import json
import re
from urllib.parse import unquote

import pytest

import mapsmt
from tests.reporting.samples import kernel, race, report, repository
from tests.reporting.test_formats import sarif

pytestmark = pytest.mark.usefixtures("in_process")


def commands(text):
    """Each line cut up as GitHub's runner does it: at the first `::`, then at `,` and `=`."""
    for line in re.split("[\r\n]", text):
        if line.startswith("::"):
            head, _, data = line[2:].partition("::")
            name, _, listed = head.partition(" ")
            pairs = (each.split("=", 1) for each in listed.split(","))
            yield name, {key: unquote(value) for key, value in pairs}, unquote(data)
        else:
            assert "##[" not in line


def test_concise_has_one_line_for_each_problem(project):
    lines = mapsmt.render(repository(project), "concise").splitlines()
    assert lines[0] == (
        "b.cu:31:1: error: in `scan` (2 instances): read-write race on `s[7]`, proven by replay: "
        "write by thread 0, read by thread 1 at line 32; a barrier before line 32 [defect]"
    )
    parsed = [re.fullmatch(r"\w\.cu:\d+(?::\d+)?: (\w+): .* \[(.*)\]", x).groups() for x in lines]
    assert parsed[1:] == [
        ("warning", "suspect"), ("warning", "conditional"), ("note", "same-value"),
        *[("note", "unknown")] * 3,
    ]  # fmt: skip


def test_concise_is_silent_on_a_clean_run_and_says_an_error_once(project):
    project.write("k.map", "wr[tid]")
    assert (project.check("k.map", "--format", "concise"), project.out) == (0, "")
    project.write("k.map", "wr[")
    assert project.check("k.map", "--format", "concise") == 2
    assert (project.out + project.err).count("\n") == 1
    assert project.out.startswith("k.map:1:4: error: expected")


def test_github_has_the_levels_and_paths_from_the_top(project, monkeypatch):
    found = list(commands(mapsmt.render(repository(project), "github")))
    assert [name for name, *_ in found] == ["error", "warning", "warning", *["notice"] * 4]
    assert found[0][1] == {"file": "b.cu", "line": "31", "col": "1", "title": "mapsmt: defect"}
    assert "\nparameters: n = 2\n" in found[0][2]
    project.write("src/k.map", "wr[")
    monkeypatch.chdir("src")
    assert project.check("k.map", "--format", "github") == 2
    ((name, properties, _),) = commands(project.out)
    assert (name, properties["file"]) == ("error", "src/k.map")


def test_a_users_text_cannot_become_a_command(project):
    file, name = "a,line=9::b%0A\n::stop-commands::x.cu", "k%0A\r\n::error::##[group]"
    text = mapsmt.render(report(kernel(name, 1, race(2, 3, file=file), file=file)), "github")
    ((_, properties, data),) = commands(text)
    assert (properties["file"], properties["line"]) == (file, "2")
    assert "k%0A??::error::##[group]" in data


def test_grades_are_sarifs_levels_and_are_counted_in_the_summary(project):
    whole = repository(project)
    results = sarif(mapsmt.render(whole, "sarif"))["results"]
    races = [each for each in results if each["ruleId"] == "data-race"]
    assert [(each["level"], each["properties"]["grade"]) for each in races] == [
        ("error", "defect"), ("warning", "conditional"), ("note", "same-value"),
        ("error", "defect"),
    ]  # fmt: skip
    assert races[0]["properties"]["instances"] == ["scan<1>", "scan<2>"]
    assert races[1]["properties"]["unless"] == ["pitch >= width", "n > 0"]
    project.write("k.map", "wr[tid];\nrd[tid + 1]")
    summary = json.loads(mapsmt.render(mapsmt.check("k.map"), "json"))["summary"]
    assert (summary["defect"], summary["conditional"], summary["same-value"]) == (1, 0, 0)
