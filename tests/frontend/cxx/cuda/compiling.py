"""Runs the kernels of a file twice: as C++ built by g++, and lowered on the interpreter."""

import shutil
import subprocess

import pytest

from mapsmt.core import kernel as k
from mapsmt.core.options import Options
from mapsmt.frontend.cxx.loading import load
from mapsmt.interpreter import Setup, run

needs_compiler = pytest.mark.skipif(not shutil.which("g++"), reason="g++ is not installed")

THREADS = 3
SLOTS = 32
"""Each kernel is `(unsigned *out, const int *in, int n)`, and a thread has this much of `out`."""
INPUTS = [7, -3, 0, 2147483647, -2147483648, 255, 65536, -129, 1, 99, 31, -1, 12345678, 64, 2, 5]
N = 5

_HOST = f"""
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <limits>
#include <new>
#include <tuple>
#include <type_traits>
#include <utility>
#define __global__
#define __device__
#define __host__
static struct {{ unsigned x; }} threadIdx;
static void launch(void (*kernel)(unsigned *, const int *, int)) {{
  const int in[] = {{{", ".join(f"(int){n}L" for n in INPUTS)}}};
  unsigned out[{THREADS * SLOTS}] = {{}};
  for (threadIdx.x = 0; threadIdx.x < {THREADS}; threadIdx.x++) kernel(out, in, {N});
  for (unsigned word : out) printf("%u ", word);
  puts("");
}}
"""


def _interpreted(kernel):
    assert [s.reason for s in k.statements(kernel.body) if _is_refusal(s)] == [], kernel.name
    inputs = {"in": {(n,): value % 2**32 for n, value in enumerate(INPUTS)}}
    execution = run(kernel, Setup(parameters={"n": N}, inputs=inputs, wrap_signed=True))
    assert not execution.unmodelled, kernel.name
    return [execution.final("out", (4 * n,), 4) for n in range(THREADS * SLOTS)]


def _is_refusal(statement):
    return isinstance(statement, k.Unmodelled) and "target is not known" not in statement.reason


def both_results(source, folder):
    """For each kernel, its name, what g++ leaves in `out`, and what the interpreter does."""
    device, host, program = folder / "kernels.cu", folder / "host.cpp", folder / "host"
    device.write_text(source)
    unit = load(str(device), Options(block_dim=(THREADS,), grid_dim=(1,)))
    assert not unit.warnings
    calls = "".join(f"launch({kernel.name});" for kernel in unit.programs)
    host.write_text(f'{_HOST}#include "kernels.cu"\nint main() {{ {calls} }}\n')
    flags = ["-std=c++20", "-w", "-fwrapv", "-fsigned-char", "-ffp-contract=off"]
    subprocess.run(["g++", *flags, host, "-o", program], check=True)
    lines = subprocess.run(
        [program], check=True, capture_output=True, text=True
    ).stdout.splitlines()
    for kernel, line in zip(unit.programs, lines, strict=True):
        yield kernel.name, [int(word) for word in line.split()], _interpreted(kernel)
