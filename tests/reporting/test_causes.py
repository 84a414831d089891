"""One finding for each cause, in every format for people, and each race with its own grade."""

import json
from dataclasses import replace

import jsonschema
import pytest

import mapsmt
from mapsmt.core.report import Fix, Grade, Insertion
from mapsmt.core.span import CallSite
from tests.reporting.samples import SOURCE, kernel, race, report
from tests.reporting.test_formats import OURS, sarif
from tests.reporting.test_lines import commands

NEEDS = ("`pitch` is 0", "`offsets` falls")


def called(found, *calls):
    """`found` with each access in a function that is called from a line of a.cu."""
    chains = [(CallSite(name, "a.cu", line, 1),) for name, line in (calls * 2)[:2]]
    pairs = zip(found.accesses, chains, strict=True)
    return replace(found, accesses=tuple(replace(a, calls=chain) for a, chain in pairs))


def levels(whole):
    """Those of its findings, on which all the formats must agree."""
    found = [result["level"] for result in sarif(mapsmt.render(whole, "sarif"))["results"]]
    assert [line.split(": ")[1] for line in mapsmt.render(whole, "concise").splitlines()] == found
    named = [name for name, *_ in commands(mapsmt.render(whole, "github"))]
    assert named == [level.replace("note", "notice") for level in found]
    assert mapsmt.render(whole, "html").count('class="card"') == len(found)
    assert mapsmt.render(whole).count("error[") == found.count("error")
    return found


def test_a_latent_race_is_a_warning_of_one_line(project):
    project.write("a.cu", SOURCE)
    whole = report(kernel("k", 1, race(2, 2, "latent", needs=NEEDS), grade=Grade.LATENT))
    line = "in `k`: read-write race on `s`; needs: `pitch` is 0 and `offsets` falls"
    text = mapsmt.render(whole)
    assert text.startswith(f"warning[latent]: a.cu:2:1: {line}\n  = help: a latent race")
    assert "found 1 latent race\n" in text
    assert mapsmt.render(whole, "concise") == f"a.cu:2:1: warning: {line} [latent]"
    assert [data for *_, data in commands(mapsmt.render(whole, "github"))] == [line]
    (result,) = sarif(mapsmt.render(whole, "sarif"))["results"]
    assert result["message"]["text"] == f"Latent, {line}."
    assert (result["properties"]["grade"], result["properties"]["needs"]) == ("latent", [*NEEDS])
    assert levels(whole) == ["warning"]
    assert "needs: <code>pitch</code> is 0" in mapsmt.render(whole, "html")
    verbose = mapsmt.render(whole, verbose=True)
    assert "^ write by thread 0" in verbose
    assert "= needs: `pitch` is 0 and `offsets` falls" in verbose
    document = json.loads(mapsmt.render(whole, "json"))
    jsonschema.validate(document, OURS)
    assert (document["summary"]["latent"], document["summary"]["defect"]) == (1, 0)


def test_races_with_one_need_share_a_line(project):
    races = [race(n, n, "latent", array=f"a{n}", needs=NEEDS[:1]) for n in (2, 3)]
    whole = report(kernel("k", 1, *races, race(4, 4, "latent", needs=NEEDS), race(5, 5, "latent")))
    first, _, last = mapsmt.render(whole, "concise").splitlines()
    assert "on `a2`, `a3`; needs: `pitch` is 0 [" in first
    assert "no run by a careful caller has shown it" in last


def test_no_race_takes_the_grade_of_another(project):
    races = (
        race(2, 2, "conditional", "n > 0", array="u"), race(2, 2, "latent", array="v", needs=NEEDS),
        race(2, 2), race(2, 3, "same-value"),
    )  # fmt: skip
    whole = report(kernel("k", 1, *races, grade=Grade.DEFECT), kernel("fine", 9))
    assert levels(whole) == ["error", "warning", "warning", "note"]
    assert "`k`, on `u`, unless n > 0\n" in mapsmt.render(whole)


def test_a_fault_in_a_helper_comes_once_and_names_its_callers(project):
    def caller(name, file, *grade):
        found = race(5, 6, *grade, file="h.cuh", array=f"{name}_sums")
        return kernel(name, 1, called(found, ("reduce", 2)), file=file)

    whole = report(
        caller("mild", "d.cu", "conditional", "n > 0"), caller("one", "a.cu"),
        caller("two", "a.cu"), caller("three", "b.cu"),
    )  # fmt: skip
    assert levels(whole) == ["error"]
    for format in ("text", "concise", "sarif"):
        text = mapsmt.render(whole, format)
        assert "`two` (on `two_sums`), `three` at b.cu:1 (on `three_sums`)" in text
        assert "`mild` at d.cu:1 (unless n > 0)" in text
    assert "= conditional in: `mild`" in mapsmt.render(whole)
    assert mapsmt.render(whole, verbose=True).count("read-write race") == 4
    assert json.loads(mapsmt.render(whole, "json"))["summary"]["findings"] == 4


def test_pairs_of_lines_in_a_helper_are_joined_in_whatever_order_they_come(project):
    one, other = (called(race(5, n, file="h.cuh"), ("f", 2)) for n in (6, 7))
    whole = report(kernel("a", 1, one), kernel("b", 11, other), kernel("c", 21, one, other))
    assert levels(whole) == ["error"]
    assert "1 more race: `s` at lines 5 and 7" in mapsmt.render(whole)


@pytest.mark.parametrize("calls", [("get", "put"), ("both", "both")])
def test_kernels_that_each_misuse_a_helper_stay_apart(project, calls):
    def caller(line):
        fix = Fix("here", "a.cu", line + 2) if calls[0] == calls[1] else None
        found = race(5, 6, file="h.cuh", array=f"s{line}", fix=fix)
        return kernel(f"k{line}", line, called(found, (calls[0], line + 1), (calls[1], line + 2)))

    assert levels(report(caller(10), caller(20))) == ["error", "error"]


def test_what_one_barrier_cures_is_one_result_with_all_its_lines(project):
    fix = Fix("here", "a.cu", 4)
    whole = report(kernel("k", 1, race(2, 4, fix=fix), race(3, 5, array="u", fix=fix)))
    assert levels(whole) == ["error"]
    (result,) = sarif(mapsmt.render(whole, "sarif"))["results"]
    related = {
        each["physicalLocation"]["region"]["startLine"] for each in result["relatedLocations"]
    }
    assert related == {2, 3, 4, 5}


def test_defects_with_a_fix_come_first_and_then_those_in_shared_memory(project):
    whole = report(
        kernel("far", 1, race(2, 3)),
        kernel("near", 5, race(6, 7, space="shared")),
        kernel("cured", 10, race(11, 12, fix=Fix("here", "a.cu", 12))),
    )
    lines = mapsmt.render(whole, "concise").splitlines()
    assert [line.split("`")[1] for line in lines] == ["cured", "near", "far"]


def test_a_fix_stands_only_for_races_that_its_barriers_remove(project):
    def cured(line, *places):
        barriers = tuple(Insertion(file="a.cu", line=at, column=1) for at in places)
        return race(line, line + 1, fix=Fix("here", "a.cu", places[0], barriers=barriers))

    whole = report(kernel("k", 1, cured(2, 3), cured(4, 3, 5), cured(6, 3, 7)))
    assert levels(whole) == ["error", "error"]
    assert "those barriers remove 1 more race: `s` at lines 2 and 3" in mapsmt.render(whole)
