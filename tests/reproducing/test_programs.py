import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

import mapsmt

pytestmark = pytest.mark.usefixtures("in_process")

HERE = Path(__file__).parent
INSPECTIONS = {
    "shared": (
        "auto &image = *(geometry::Image *)a[0];"
        "int modes[4]; memcpy(modes, (void *)&geometry::modes, sizeof modes);"
        'printf("%d %g %d %d %d %g\\n", image.width, image.scale, image.rows[2], modes[0],'
        "modes[1], (*(double **)a[1])[63]);",
        "1 blocks of 64, 256 shared: -3 0.5 9 0 7 0",
    ),
    "global": (
        "int *to = *(int **)a[0], *from = *(int **)a[1], **tables = *(int ***)a[2];"
        'printf("%td %d %d %d\\n", to - from, tables[1][3], from[0], to[31]);',
        "1 blocks of 32, 0 shared: 1 5 0 0",
    ),
}


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    root = tmp_path_factory.mktemp("reproduced") / "a b's $x"
    shutil.copytree(HERE / "project", root)
    (root / ".git").mkdir()
    found = mapsmt.reproduce(root / "src/kernels.cu", root / "out", define="WANTED=7", jobs=1)
    return dict(zip(INSPECTIONS, found, strict=True))


def test_only_a_race_that_racecheck_cannot_see_has_a_caveat(made):
    assert [each.kernel.name for each in made.values()] == ["geometry::shade<double, 64>", "shift"]
    assert made["shared"].caveats == ()
    (caveat,) = made["global"].caveats
    assert "racecheck watches shared memory alone" in caveat
    for each in made.values():
        assert each.commands[1].startswith("compute-sanitizer --tool racecheck ./")
        assert all(command in Path(each.path).read_text() for command in each.commands)


@pytest.mark.skipif(not shutil.which("nvcc"), reason="there is no nvcc")
@pytest.mark.parametrize("memory", INSPECTIONS)
def test_a_program_builds_by_its_command_and_hands_the_witness_to_the_launch(made, memory):
    path, (inspection, expected) = Path(made[memory].path), INSPECTIONS[memory]
    mocked = path.with_name(f"mocked-{path.name}")
    mocked.write_text(
        f'#include "{HERE / "no_device.cuh"}"\n#include "{path.name}"\n'
        f"void inspect(void **a) {{ {inspection} }}\n"
    )
    words = [mocked.name if w == path.name else w for w in shlex.split(made[memory].commands[0])]
    built = subprocess.run(words, cwd=path.parent, capture_output=True, text=True)
    assert built.returncode == 0, built.stderr
    ran = subprocess.run([path.with_suffix("")], capture_output=True, text=True, check=True)
    assert ran.stdout.splitlines() == [expected, "the kernel ran to its end"]


def test_the_command_replaces_its_own_files_and_no_others(project):
    project.write("k.cu", "__global__ void k(int *a) { a[0] = threadIdx.x; }")
    words = "reproduce", "k.cu", "--out", "out", "--jobs", "1"
    project.write("out/k-a-1.cu", "mine")
    assert project.mapsmt(*words) == 2
    assert "did not write is in the way" in project.err
    assert [path.read_text() for path in Path("out").iterdir()] == ["mine"]
    project.write("out/k-a-1.cu", "// Written by mapsmt reproduce.")
    assert project.mapsmt(*words) == 0
    assert "= run: cd out && nvcc " in project.out
    assert project.out.endswith("1 program in out\n")


@pytest.mark.parametrize(
    ("text", "code", "said"),
    [("wr[tid]", 0, "no race is proven"), ("wr[0]", 3, "only a kernel in CUDA"), ("wr[", 2, "")],
)
def test_what_gives_no_program(project, text, code, said):
    project.write("k.map", text)
    assert project.mapsmt("reproduce", "k.map", "--out", "out", "--jobs", "1") == code
    assert said in project.out
    assert not list(Path().glob("out/*"))


def test_a_cluster_is_built_for_an_architecture_that_has_them(project):
    project.write("k.cu", "#include <cooperative_groups.h>\n"
        "__global__ void __cluster_dims__(2) k(int *a) {\n"
        "  a[cooperative_groups::this_cluster().block_rank()] = threadIdx.x; }")  # fmt: skip
    assert project.mapsmt("reproduce", "k.cu", "--out", "out", "--jobs", "1") == 0
    assert "-arch=sm_90" in project.out


@pytest.mark.parametrize(("cell", "threads", "overruns"), [(127, 128, False), (128, 256, True)])
def test_a_block_outgrows_its_tile_only_if_it_must(project, cell, threads, overruns):
    project.write("k.cu", "__global__ void k(int *a) {\n  __shared__ int s[128];\n"
        f"  s[threadIdx.x] = 1;\n  if (threadIdx.x == 0) *a = s[{cell}]; }}")  # fmt: skip
    (made,) = mapsmt.reproduce("k.cu", "out", grid_dim=(1,), jobs=1)
    assert f"dim3({threads}, 1, 1)" in Path(made.path).read_text()
    assert any("reaches outside `s`" in each for each in made.caveats) == overruns
