"""Headers that no include folder has. Each kernel stores at the offset that its headers give."""

import os

import pytest

from mapsmt.core import kernel as k
from mapsmt.core.options import Options
from mapsmt.frontend.cxx.build.includers import includers_of
from mapsmt.frontend.cxx.loading import load
from mapsmt.frontend.files.repository import top_of
from mapsmt.frontend.files.vendored import vendored_root
from tests.frontend.cxx.cuda.inspecting import of_type, refusals

KERNEL = "\n__global__ void k(char *a) { a[AT] = 0; }\n"
RIGHT, WRONG = "#define AT 7\n", "#error the wrong header was read\n"


def offset(project, head, files, **options):
    for name, text in {"src/gpu/k.cu": head + KERNEL, **files}.items():
        project.write(name, text)
    unit = load("src/gpu/k.cu", Options(**options))
    assert not refusals(unit.programs[0])
    assert not unit.warnings
    (store,) = of_type(unit.programs[0], k.Store)
    return store.place.address.right.value


CASES = {
    "by its tail": ('#include "a/at.h"', {"include/a/at.h": RIGHT, "src/b/at.h": WRONG}),
    "the nearest": ("#include <at.h>", {"src/common/at.h": RIGHT, "other/at.h": WRONG}),
    "equal copies": ('#include "at.h"', {"one/at.h": RIGHT, "two/at.h": RIGHT}),
    "in another case": ('#include "At.H"', {"include/at.h": RIGHT}),
    "with backslashes": ('#include "..\\..\\inc\\at.h"', {"inc/at.h": RIGHT}),
    "too far up": ('#include "../../../inc/at.h"', {"inc/at.h": RIGHT}),
    "through another": ('#include "a.h"', {"x/a.h": '#include "at.h"', "y/at.h": RIGHT}),
    "beside one found": (
        '#include "a.h"\n#include "at.h"',
        {"x/a.h": "//", "x/at.h": RIGHT, "y/at.h": WRONG},
    ),
    "by a macro": ('#define H "at.h"\n#define G H\n#include G', {"include/at.h": RIGHT}),
    "by a quoting macro": ("#define Q(x) #x\n#include Q(at.h)", {"include/at.h": RIGHT}),
    "under the project's name": ('#include "proj/core/at.h"', {"core/at.h": RIGHT}),
    "not another platform's": ('#include "at.h"', {"src/hip/at.h": WRONG, "inc/at.h": RIGHT}),
    "not a port of the system's": (
        '#include "at.h"\n#include <stdint.h>\n#include "math.h"',
        {"msvc/stdint.h": WRONG, "msvc/math.h": WRONG, "msvc/at.h": RIGHT},
    ),
    "its own cuda.h beside it": ('#include "cuda.h"', {"src/gpu/cuda.h": RIGHT}),
    "its own cuda.h among others": (
        '#include "cuda.h"\n#include "a.h"',
        {"inc/cuda.h": RIGHT, "inc/a.h": "//"},
    ),
    "its own folder cuda": ("#include <cuda/at.h>", {"include/cuda/at.h": RIGHT}),
    "not a vendored library": (
        '#include "../../third/cub/cub.cuh"\n#include "cub/block/block_scan.cuh"\n' + RIGHT,
        {"third/cub/cub.cuh": WRONG, "third/cub/block/block_scan.cuh": WRONG},
    ),
    "a library in an empty submodule": ('#include "third/cub/cub/cub.cuh"\n' + RIGHT, {}),
    "from a template": (
        '#include "config.h"',
        {
            "cmake/config.h.in": '#cmakedefine X\n#define V "@V@"\n#define N @N@\n' + RIGHT,
            "third/zlib/config.h.txt": WRONG,
        },
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_a_header_is_found(project, case):
    assert offset(project, *CASES[case]) == 7


def test_a_stated_folder_wins(project):
    files = {"src/at.h": WRONG, "far/away/at.h": RIGHT}
    assert offset(project, "#include <at.h>", files, include=("far/away",)) == 7


def test_a_link_gives_a_folder_a_name_and_a_cycle_ends(project):
    project.write("lib/at.h", RIGHT)
    project.write("include/.keep", "")
    os.symlink("../lib", "include/named")
    os.symlink("..", "include/loop")
    assert offset(project, "#include <named/at.h>", {}) == 7


def test_a_header_that_is_written_later_is_found(plan):
    assert not plan({"k.cu": '#include "at.h"'})[0].files
    assert plan({"new/at.h": RIGHT})[0].files


@pytest.mark.parametrize(
    ("name", "files", "cause"),
    [
        ("at.h", {"a/at.h": RIGHT, "b/c/at.h": WRONG}, "it could be a/at.h or b/c/at.h, which"),
        ("p/net.pb.h", {"src/net.proto": "//"}, "protoc makes it from net.proto"),
        ("fmt/core.h", {".gitmodules": "[submodule]\n\tpath = ext/fmt\n"}, "submodule ext/fmt,"),
        ("ext/a/b.h", {".gitmodules": "[submodule]\n\tpath = ext\n"}, "is in the submodule ext,"),
    ],
)
def test_a_header_that_cannot_be_had_has_a_cause(plan, name, files, cause):
    (build,) = plan({"k.cu": f'#include "{name}"', **files})
    assert cause in build.causes[name]
    assert not build.files


def test_a_value_that_a_template_lacks_is_named_only_where_it_is_used(plan):
    template = {"config.h.in": "#define TILE @TILE@\n#define OTHER @OTHER@\n"}
    (build,) = plan({"k.cu": '#include "config.h"\nint a[TILE];', **template})
    assert build.valueless == {"TILE"}


def test_includers_come_best_first(project):
    project.write("include/scan.cuh", "//")
    project.write("include/all.h", '#include "scan.cuh"')
    project.write("src/far.cu", "#include <all.h>")
    project.write("src/near.cu", "#include <scan.cuh>")
    project.write("src/host.cpp", "#include <scan.cuh>")
    project.write("src/not.cu", '/*\n#include "scan.cuh"\n*/')
    project.write("other/scan.cuh", "// another")
    project.write("other/own.cu", '#include "scan.cuh"')
    assert includers_of("include/scan.cuh") == ["src/near.cu", "src/far.cu", "src/host.cpp"]


def test_a_copy_of_a_library_is_vendored_but_a_clone_of_it_is_not(project):
    project.write("ext/cub-1.8.0/cub/cub.cuh", "//")
    project.write("src/cub/mine.cuh", "//")
    project.write("NVIDIA-cub/cub/cub.cuh", "//")
    project.write("NVIDIA-cub/.git/HEAD", "//")
    assert vendored_root("ext/cub-1.8.0/test/a.cu") == str(project.root / "ext/cub-1.8.0")
    assert vendored_root("src/cub/mine.cuh") is None
    assert vendored_root("NVIDIA-cub/cub/cub.cuh") is None


def test_with_no_repository_the_top_is_where_the_project_seems_to_begin(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / ".git").mkdir()
    (tmp_path / "built").mkdir()
    (tmp_path / "built/Makefile").touch()
    assert top_of(f"{tmp_path}/k.cu") is None
    assert top_of(f"{tmp_path}/built/a/b/k.cu") == f"{tmp_path}/built"
    assert top_of(f"{tmp_path}/code/plain/src/k.cu") == f"{tmp_path}/code/plain"
    assert top_of(f"{tmp_path}/code/loose/k.cu") == f"{tmp_path}/code/loose"


def test_of_two_namesakes_the_one_beside_the_source_is_meant(project):
    project.write("Makefile", "")
    project.write("common/mesh.h", '#include "backend.h"')
    project.write("cpu/backend.h", "#define STEP 0")
    project.write("gpu/backend.h", "#define STEP 1")
    kernel = "__global__ void k(int *a) { a[threadIdx.x * STEP]++; }"
    project.write("gpu/k.cu", f'#include "mesh.h"\n{kernel}')
    assert project.verdicts("gpu/k.cu") == [("k", "race-free")]
