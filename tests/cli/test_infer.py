from pathlib import Path

import pytest

pytestmark = pytest.mark.usefixtures("in_process")
EXAMPLES = Path(__file__).parents[2] / "examples"


def test_a_well_typed_kernel_gives_the_papers_protocol(project):
    assert project.mapsmt("infer", str(EXAMPLES / "racy-loop.bcu")) == 0
    comment, protocol = project.out.splitlines()
    assert "is well-typed" in comment
    assert protocol == "forU x in 0..M { rd[x]; wr[x] }"


def test_an_access_that_is_not_exact_names_the_load_to_blame(project):
    project.write("k.bcu", "A[tid] := 0;\nlet x = B[tid] in\nA[x] := 1")
    assert project.mapsmt("infer", "k.bcu") == 0
    assert "is ill-typed" in project.out
    (marked,) = [line for line in project.out.splitlines() if "not exact" in line]
    assert marked.startswith("wr[")
    assert marked.endswith("the load of `B` at line 2")


@pytest.mark.parametrize(
    "name", sorted(path.name for path in EXAMPLES.glob("*.*") if path.suffix != ".toml")
)
def test_an_example_and_its_protocol_have_the_verdict_that_it_states(project, name):
    path = EXAMPLES / name
    stated = path.read_text().partition("Verdict: ")[2].partition(".")[0]
    kernels, verdicts = zip(*project.verdicts(str(path)), strict=True)
    assert set(verdicts) == {stated}
    assert project.mapsmt("infer", str(path), "--kernel", kernels[0]) == 0
    project.write("inferred.map", project.out)
    assert project.verdicts("inferred.map") == [("inferred", stated)]


def test_several_kernels_are_all_printed_with_a_warning(project):
    project.write("k.cu", "__global__ void a(int *p) { *p = 1; }\n__global__ void b(int *p) {}")
    assert project.mapsmt("infer", "k.cu") == 0
    assert project.out.count("well-typed") == 2
    assert "1: a; 2: b" in project.err
    assert project.mapsmt("infer", "k.cu", "--launch", "2", "--warp-sync", "32") == 0
    assert project.out.startswith("// b is well-typed")
    assert "// Check it with --warp-sync 32" in project.out
