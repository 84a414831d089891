"""A replay cannot catch a mistake that it shares with the proof, so g++ judges the lowering."""

import shutil
from pathlib import Path

import pytest

from tests.frontend.cxx.cuda.compiling import both_results, needs_compiler
from tests.frontend.cxx.cuda.random_kernels import random_file

pytestmark = needs_compiler
SEMANTICS = Path(__file__).parent / "semantics"


@pytest.mark.parametrize("name", ["language.cu", "library.cu", "values.cu"])
def test_the_constructs_of_cpp_compute_what_a_compiler_makes_them(tmp_path, name):
    shutil.copy(SEMANTICS / "kernel.h", tmp_path)
    source = (SEMANTICS / name).read_text()
    results = list(both_results(source, tmp_path))
    assert len(results) == source.count("\nKERNEL(")
    for kernel, compiled, interpreted in results:
        assert interpreted == compiled, kernel


def test_random_kernels_leave_the_same_memory(tmp_path):
    results = list(both_results(random_file(range(20)), tmp_path))
    assert len(results) == 20
    for name, compiled, interpreted in results:
        assert interpreted == compiled, name
