import mapsmt
from mapsmt.core.report import Fix, Note
from tests.reporting.samples import SOURCE, kernel, race, report, repository

EXPECTED = """\
error[defect]: read-write race on `s[7]`, proven by replay
  --> b.cu:31:1
   |
31 | s[31] = t;  // line 31
   | ^ write by thread 0
32 | s[32] = t;  // line 32
   | ^ read by thread 1
   = kernel: scan<1> at b.cu:30
   = parameters: n = 2
   = fix: a barrier before line 32
   = also in: scan<2>

warning[suspect]: alarms that were neither proven nor refuted
 --> a.cu:11:1: `vague`, on `s`: it depends on `p`
  = help: --kernel NAME shows one in full

warning[conditional]: races that are proved gone if callers meet a precondition
 --> a.cu:6:1: `rows` (2 instances), on `s`, unless pitch >= width && n > 0
  = help: --kernel NAME shows one in full; --write-preconditions records them in the settings

note[same-value]: races in which no schedule changes what is read or what is left
 --> a.cu:2:1: `flag`, on `s`
  = help: --kernel NAME shows one in full

unknown: not modelled: a call of ...
 --> a.cu:16: `calls`: `f`
 --> b.cu:41: `recurs`: `g`

unknown: the time limit of 5 s ran out
 --> a.cu:21: `slow`

suppressed: read-write race on `s[7]`, proven by replay, at a.cu:26: any will do

race-free: 9 kernels
  = assuming: no overflow
  = note: --verbose lists 9 more assumptions, kernel by kernel

found 1 defect, 1 suspect, 1 conditional race, 1 same-value race
19 kernels in 2 files: 6 racy, 1 suspect, 3 unknown, 9 race-free; \
5 findings: 4 new, 1 suppressed by a comment"""


def test_a_repository_has_its_defects_first_and_the_rest_in_brief(project):
    assert mapsmt.render(repository(project)) == EXPECTED


def test_verbose_has_every_finding_in_full_and_every_kernel(project):
    whole = repository(project)
    text = mapsmt.render(whole, verbose=True)
    for each in (each for file in whole.files for each in file.kernels):
        assert f"{each.verdict}: {each.name} at {each.file}:{each.line}\n" in text
    assert text.count("^ write by thread 0") == 4
    assert "= unless: pitch >= width && n > 0" in text
    assert (text.count("no overflow"), text.count("assuming: n = ")) == (1, 9)


def test_one_function_has_room_for_a_witness_of_any_grade(project):
    project.write("a.cu", SOURCE)
    text = mapsmt.render(report(kernel("k", 1, race(2, 2, "conditional", "a || b", "n > 0"))))
    assert text.startswith("warning[conditional]: read-write race")
    assert "= unless: (a || b) && n > 0" in text


def test_the_gravest_instance_stands_for_a_race_and_the_others_are_named(project):
    text = mapsmt.render(
        report(
            kernel("k<1>", 1, race(2, 3, "conditional", "n > 0")),
            kernel("k<2>", 1, race(3, 2, None)),
            kernel("k<3>", 1, race(2, 3)),
            kernel("k<3>", 1, race(2, 3), launch=Note("", "a.cu", 9)),
        )
    )
    assert text.count("read-write race") == 1
    assert text.startswith("error[defect]")
    for part in (
        "kernel: k<3> at", "also in: 1 more launch of k<3>", "suspect in: k<2>",
        "conditional in: k<1>", "found 1 defect\n",
    ):  # fmt: skip
        assert part in text


def test_races_of_one_mistake_share_a_diagnostic_and_others_do_not(project):
    first, second = Fix("here", "a.cu", 3), Fix("there", "a.cu", 4)
    races = (
        race(2, 3, fix=first), race(1, 3, array="u", fix=first), race(3, 4, fix=second),
        race(10, 11), race(11, 12), race(11, 13, array="u"),
    )  # fmt: skip
    whole = report(kernel("k", 1, *races), kernel("other", 20, race(10, 11)))
    text = mapsmt.render(whole)
    assert text.count("error[defect]") == 4
    assert "= also: that barrier removes 1 more race: `u` at lines 1 and 3" in text
    assert "= also: 1 more race: `s` at lines 11 and 12\n   = likewise in: `other`" in text
    assert mapsmt.render(whole, verbose=True).count("error[defect]") == 7


def test_nothing_that_is_undecided_goes_unnamed(project):
    kernels = [kernel(f"k{n}", n, why=f"the limit of {n % 3} ran out") for n in range(1, 300)]
    partly = kernel("half", 400, race(2, 3), why="a spell")
    hidden = (Note("`gone` is not checked here", "a.cu", 500),)
    text = mapsmt.render(report(*kernels, partly, left_out=hidden))
    assert text.count("unknown: the limit of ... ran out") == 1
    assert all(f"a.cu:{n + 1}: `k{n}`: {n % 3}\n" in text for n in range(1, 300))
    assert "unknown: a spell\n --> a.cu:401: the rest of `half`" in text
    assert "unknown: `gone` is not checked here\n --> a.cu:500" in text


def test_lines_between_two_accesses_are_shown_or_marked_as_cut(project):
    project.write("a.cu", SOURCE)
    assert "\n3 | s[3] = t;" in mapsmt.render(report(kernel("k", 1, race(2, 4))))
    assert "thread 0\n...\n9 | s[9]" in mapsmt.render(report(kernel("k", 1, race(2, 9))))
