"""Compilation databases. The kernel races just when `FAST` is defined."""

import json

import pytest

KERNEL = """__global__ void k(int *a) {
  a[threadIdx.x] = 1;
#ifndef FAST
  __syncthreads();
#endif
  int next = a[threadIdx.x + 1];
}
"""


def database(project, *flags, file="k.cu"):
    project.write("k.cu", KERNEL)
    project.write("config/tuning.h", "#define FAST\n")
    entries = [{"directory": ".", "file": file, "command": f"nvcc {each}"} for each in flags]
    project.write("compile_commands.json", json.dumps(entries))


@pytest.mark.parametrize(
    "flags",
    [
        "-Xcompiler -Wall,-DFAST",
        "-Xcompiler=-DFAST",
        "--compiler-options '-O2 -DFAST'",
        "-Wp,-DFAST",
        "-Xcompiler -Wp,-DFAST",
        "-DSLOW,FAST",
        "-Iconfig -include tuning.h",
        "--pre-include config/tuning.h",
    ],
)
def test_each_way_to_define_a_macro_is_read(project, flags):
    database(project, flags)
    assert project.verdicts("k.cu") == [("k", "racy")]


def test_a_file_that_is_built_twice_is_checked_both_ways(project):
    database(project, "-O2", "-DFAST", "-DFAST -g")
    kernels = project.kernels("k.cu")
    assert [kernel["verdict"] for kernel in kernels] == ["race-free", "racy"]
    assert "the file is built with -DFAST" in kernels[1]["assumptions"]


def test_a_database_that_is_named_and_lacks_the_file_gets_a_warning(project):
    database(project, "-DFAST", file="other.cu")
    (file,) = project.report("k.cu", "--compile-commands", "compile_commands.json")["files"]
    assert "has no entry for this file" in file["warnings"][0]["message"]
