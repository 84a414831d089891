"""CUB's stand-ins against the real library, as nvcc compiles it."""

import re
import shutil
import subprocess

import pytest

import mapsmt
from mapsmt.core import protocol as p
from mapsmt.core.options import Options
from mapsmt.core.signature import Scope
from mapsmt.frontend.cxx.loading import load

pytestmark = pytest.mark.skipif(not shutil.which("nvcc"), reason="nvcc is not installed")

SUM, SCAN = "x[0] = it.Sum(x[0])", "it.InclusiveSum(x[0], x[0])"
TOTAL, CALLBACK = "it.ExclusiveSum(x, x, y[0])", "Carry c{*out}; it.InclusiveSum(x, x, c)"
SHIFTED = "it.ExclusiveScan(x[0], x[0], 0, Larger())"
LOAD, STORE, PART = "it.Load(out, x)", "it.Store(out, x)", "it.Store(out, x, y[0])"
USES = [
    *((f"WarpReduce<int, {width}>", SUM) for width in (32, 16, 24)),
    *(
        (f"BlockReduce<int, {threads}, BLOCK_REDUCE_{how}>", SUM)
        for threads in (24, 32, 96, 128)
        for how in ("WARP_REDUCTIONS", "RAKING", "RAKING_COMMUTATIVE_ONLY")
    ),
    *((f"WarpScan<int, {width}>", use) for width in (32, 24) for use in (SCAN, SHIFTED)),
    *(
        (f"BlockScan<int, {threads}, BLOCK_SCAN_{how}>", use)
        for threads in (32, 128)
        for how in ("RAKING", "WARP_SCANS")
        for use in (TOTAL, CALLBACK)
    ),
    *((f"BlockScan<int, {threads}>", SCAN) for threads in (32, 96)),
    ("BlockScan<int, 24, BLOCK_SCAN_WARP_SCANS>", SCAN),
    *(
        (f"Block{kind}<int, 64, 8, BLOCK_{kind.upper()}_{how}>", use)
        for kind, use in (("Load", LOAD), ("Store", STORE), ("Store", PART))
        for how in ("STRIPED", "TRANSPOSE", "WARP_TRANSPOSE", "WARP_TRANSPOSE_TIMESLICED")
    ),
    ("WarpLoad<int, 8, WARP_LOAD_TRANSPOSE, 16>", LOAD),
    ("WarpStore<int, 8, WARP_STORE_TRANSPOSE>", PART),
    ("BlockExchange<int, 64, 8>", "it.ScatterToStriped(x, y)"),
    # One pass, since the text of a loop need not start where its first turn does.
    ("BlockRadixSort<int, 64, 8>", "it.Sort(x, 0, 4)"),
    ("BlockRadixSort<int, 32, 8, int, 5>", "it.SortBlockedToStriped(x, y, 0, 5)"),
    ("BlockMergeSort<int, 64, 8>", "it.Sort(x, Larger())"),
    ("BlockDiscontinuity<int, 64>", "it.FlagHeads(y, x, Larger())"),
    ("BlockAdjacentDifference<int, 64>", "it.SubtractRight(x, y, Larger())"),
    ("BlockShuffle<int, 64>", "it.Rotate(x[0], y[0])"),
]
HEAD = """#include <cub/block/block_shuffle.cuh>
#include <cub/cub.cuh>
using namespace cub;
struct Larger { __device__ int operator()(int a, int b) const { return a > b ? a : b; } };
struct Carry { int sum; __device__ int operator()(int more) { return sum += more; } };
"""
KERNEL = """extern "C" __global__ void k{number}(int *out, int *ins) {{
  __shared__ {collective}::TempStorage storage;
  {collective} it(storage);
  int x[8], y[8], *own = ins + threadIdx.x * 16;
  for (int n = 0; n < 8; ++n) x[n] = own[n], y[n] = own[8 + n];
  {use};
  for (int n = 0; n < 8; ++n) own[n] = x[n], own[8 + n] = y[n];
}}
"""
SOURCE = HEAD + "".join(
    KERNEL.format(number=number, collective=collective, use=use)
    for number, (collective, use) in enumerate(USES)
)
EVENTS = {
    "W": r"\bst\.(volatile\.)?shared",
    "R": r"\bld\.(volatile\.)?shared",
    "|": r"\bbar(rier)?\.sync",
    ",": r"\bbar\.warp\.sync",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("cub")


@pytest.fixture(scope="module")
def compiled(folder):
    """The PTX of each kernel, and the size of its storage."""
    sizes = ", ".join(f"sizeof({collective}::TempStorage)" for collective, _ in USES)
    (folder / "real.cu").write_text(f"{SOURCE}__device__ unsigned long sizes[] = {{{sizes}}};\n")
    command = ["nvcc", "-arch=sm_80", "-std=c++17", "-ptx", "-o", "-", folder / "real.cu"]
    ptx = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    data = bytes(map(int, re.search(r"sizes\[\d+\] = \{(.*?)\}", ptx)[1].split(",")))
    found = [int.from_bytes(data[at : at + 8], "little") for at in range(0, len(data), 8)]
    return dict(re.findall(r"\.entry (k\d+)\((.*?)\n\}\n\s*(?://|\.vis|$)", ptx, re.S)), found


def _real_events(ptx):
    pattern = "|".join(f"(?P<e{n}>{each})" for n, each in enumerate(EVENTS.values()))
    return "".join(list(EVENTS)[int(found.lastgroup[1:])] for found in re.finditer(pattern, ptx))


def _events(kernel):
    events = ""
    for statement in p.statements(mapsmt.infer(kernel).body):
        assert not isinstance(statement, p.Unmodelled), statement
        if isinstance(statement, p.Sync):
            events += "|" if statement.scope == Scope.BLOCK else ","
        elif isinstance(statement, p.Access) and statement.array == "storage":
            events += "R" if statement.mode == p.Mode.READ else "W"
    return events


def _edges(events):
    """What code around a collective can see: whether it holds each kind of barrier, and what it
    does to its storage before the first barrier and after the last."""
    pieces = re.split(r"\|" if "|" in events else ",", events)
    return "|" in events, "," in events, set(pieces[0]) - {","}, set(pieces[-1]) - {","}


def test_collectives_have_the_barriers_and_the_accesses_of_the_real_ones(folder, compiled):
    (folder / "ours.cu").write_text(SOURCE)
    ours = {k.name: _events(k) for k in load(str(folder / "ours.cu"), Options()).programs}
    real = {name: _real_events(ptx) for name, ptx in compiled[0].items()}
    differing = [
        (*use, ours[f"k{n}"], real[f"k{n}"])
        for n, use in enumerate(USES)
        if _edges(ours[f"k{n}"]) != _edges(real[f"k{n}"])
    ]
    assert not differing, "\n".join(map(str, differing))


def test_storage_has_the_size_of_the_real_one(folder, compiled):
    fields = [f"sizeof({collective}::TempStorage)" for collective, _ in USES]
    stores = "".join(f"out[{size}] = 1;\n" for size in fields)
    (folder / "sizes.cu").write_text(f"{HEAD}__global__ void k(char *out) {{\n{stores}}}\n")
    (kernel,) = load(str(folder / "sizes.cu"), Options()).programs
    accesses = [s for s in p.statements(mapsmt.infer(kernel).body) if isinstance(s, p.Access)]
    ours = [access.indices[0].value for access in accesses]
    assert list(zip(fields, ours, strict=True)) == list(zip(fields, compiled[1], strict=True))
