import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

import mapsmt
from mapsmt.core.limits import Deadline
from mapsmt.interpreter import Setup, run

NEXT = """kernel void k(global int *a, local int *tile, int by) {
  tile[get_local_id(0)] = a[get_global_id(0)];
  a[get_global_id(0)] = tile[get_local_id(0) + 1] + by;
}"""
FOLDED = "kernel void k(global int *a) { a[get_global_id(0) % 64] = get_global_id(0); }"
needs_oclgrind = pytest.mark.skipif(not shutil.which("oclgrind-kernel"), reason="needs Oclgrind")


@pytest.mark.parametrize(
    ("flags", "verdict"),
    [
        ("--local-size 16 --num-groups 4", "race-free"),
        ("--local_size=[16,1] --num_groups=[5,1]", "racy"),
        ("--local-size 16 --global-size 64", "race-free"),
        ("--local_size=16 --global_size=80", "racy"),
        ("--global-size 64", "race-free"),
        ("--global-size 64,2", "racy"),
        ("--assume get_local_size(0)*get_num_groups(0)<=64", "race-free"),
    ],
)
def test_sizes_in_each_spelling(project, flags, verdict):
    project.write("k.cl", FOLDED)
    assert project.verdicts("k.cl", *flags.split()) == [("k", verdict)]


@pytest.mark.parametrize(
    ("head", "verdict"),
    [
        ("//--local_size=16 --global_size=64\n", "race-free"),
        ("//--local_size=[16,*] --num_groups=4\n", "racy"),
        ("//--num_groups=4\n__attribute__((reqd_work_group_size(16, 1, 1))) ", "race-free"),
        ("//--num_groups=4\n__attribute__((reqd_work_group_size(8, 2, 1))) ", "racy"),
    ],
)
def test_sizes_in_the_file(project, head, verdict):
    project.write("k.cl", head + FOLDED)
    assert project.verdicts(".") == [("k", verdict)]


def test_a_global_size_must_hold_whole_groups(project):
    project.write("k.cl", FOLDED)
    assert project.check("k.cl", "--local-size", "16", "--global-size", "40") == 2
    assert "40 is no multiple of the local size 16" in project.err


def test_reports_speak_of_work_items_and_unless_is_accepted(project):
    project.write("k.cl", FOLDED)
    project.check("k.cl", "--local-size", "32")
    assert "race between work-groups" in project.out
    assert re.search(r"by work-item \d+ of work-group", project.out)
    assert "get_num_groups(0) = " in project.out
    assert "thread" not in project.out
    tile = "local int t[8][8]; t[get_local_id(1)][get_local_id(0)] = get_local_id(0);"
    project.write("k.cl", f"kernel void k(void) {{ {tile} }}")
    (kernel,) = project.kernels("k.cl")
    assert kernel["unless"] == ["get_local_size(0) == 8"]
    assert project.verdicts("k.cl", "--assume", *kernel["unless"]) == [("k", "race-free")]


def test_a_barrier_keeps_its_flags_in_the_protocol(project):
    body = "a[get_local_id(0)] = 1; barrier(CLK_LOCAL_MEM_FENCE); *t = a[1];"
    project.write("k.cl", f"kernel void k(global int *a) {{ int own, *t = &own; {body} }}")
    text = mapsmt.to_map(mapsmt.infer(*mapsmt.load("k.cl", block_dim=(8,), grid_dim=(1,))))
    assert "sync except global" in text
    assert mapsmt.verify(mapsmt.parse(text)).verdict == "racy"
    assert mapsmt.verify(mapsmt.parse(text.replace("global;", "shared;"))).verdict == "race-free"


def test_a_verdict_lists_the_version_that_its_file_tests(project):
    body = "atomic_inc(a + 1);\n#if __OPENCL_VERSION__ >= 200\n*a = get_global_id(0);\n#endif\n"
    project.write("old.cl", f"kernel void k(global int *a) {{ {body} }}")
    (kernel,) = project.kernels("old.cl")
    assert kernel["verdict"] == "race-free"
    assert "`__OPENCL_VERSION__` is 120" in kernel["assumptions"]
    project.write("new.cl", f"kernel void k(global int *a) {{ get_local_linear_id(); {body} }}")
    (kernel,) = project.kernels("new.cl")
    assert kernel["verdict"] == "racy"
    assert "`__OPENCL_VERSION__` is 300" in kernel["assumptions"]


@pytest.mark.parametrize("case", ["ordering.cl", "../../../../schedules/cases/waits.cu"])
def test_what_orders_memory_survives_printing(case):
    for kernel in mapsmt.load(Path(__file__).parents[1] / "cuda/cases" / case):
        protocol = mapsmt.infer(kernel)
        assert mapsmt.parse(mapsmt.to_map(protocol)).body == protocol.body


def simulated(project, *words):
    done = subprocess.run(words, cwd=project.root / "out", capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


@needs_oclgrind
@pytest.mark.parametrize("source", [NEXT, FOLDED], ids=["local", "global"])
def test_oclgrind_confirms_a_race_from_its_file(project, source):
    project.write("my kernels/k.cl", source.replace("{", "{ __requires(1);"))
    (made,) = mapsmt.reproduce("my kernels/k.cl", "out", jobs=1)
    assert made.path.endswith(".sim")
    assert "data race" in simulated(project, *shlex.split(*made.commands))


VALUES = """
    (int4)(n, 2, (int2)(3, -n)).wzyx.odd.y; ((int3)(1, n, 3) * 2).hi.x; (v > 2).z; (!v).w;
    (v && n).x; (v < 3 ? v : -v).y; (v << 33).x; n << (n + 27); (v >> (int4)(1, 2, 3, 4)).w;
    (w++, w.x); (w.yz += n, w.z); w[n & 3]; ((uchar2)(200, n) + (uchar2)100).x;
    ((char2)(100) * (char)n).y; as_int((uchar4)(1, 2, n, 255)); as_uchar4(-n).z; as_short2(-n).y;
    as_int(n * 0.5f); as_int4((int3)n).y; convert_uchar_sat(n * 100); convert_int_rtp(n / 2.0f);
    convert_int_rtn(n / 2.0f); convert_int4_rte((float4)2.5f).x; convert_char4_sat(v * 99).z;
    select(v, -v, v - 3).x; select(1, 2, n); any(v - 3); all(v - 3); shuffle(v, (uint2)(n, 6)).x;
    shuffle2(v, -v, (uint4)n).y; abs(-n); abs_diff(2, n); rotate((uchar)0x81, (uchar)n);
    rotate(-n, 4); clz(n); clz((ushort)n); popcount(-n); hadd(n, 8); rhadd(-n, 8);
    clamp(v, 2, 4).x; min(v, v / 2).z; mad24(n, n, 1); mul_hi(n << 28, 64); sub_sat(2u, (uint)n);
    bitselect(n, 64, 67); !(n * 0.0f); (n && 0.5f) + (0.0f || n); (p = q).b.y;
    floor((float2)(n / 2.0f)).y; mad(2.0f, n, 1.0f); vload2(1, table).y;
    (vstore2(v.xy, 1, own), own[3]); (n ? v : w).y; sizeof(int3) + vec_step(int3)
"""


@needs_oclgrind
def test_vectors_and_built_in_functions_compute_what_oclgrind_does(project):
    values = VALUES.split(";")
    stores = "".join(f"out[{at}] = {value};\n" for at, value in enumerate(values))
    project.write(
        "out/k.cl",
        "constant int table[] = {4, 5, 6, 7}; typedef struct { int a; int2 b; } Pair;\n"
        "kernel void k(global int *out, int n) {\n int own[4]; Pair p, q = {n, (int2)(1, 2)};\n"
        f"int4 v = (int4)(1, 2, n, 0), w = v + 7;\n{stores}}}",
    )
    size = 4 * len(values)
    project.write(
        "out/k.sim", f"k.cl\nk\n1 1 1\n1 1 1\n<size={size} int fill=0 dump>\n<size=4 int>\n5\n"
    )
    lines = simulated(project, "oclgrind-kernel", "k.sim").splitlines()
    theirs = [int(line.partition("=")[2]) % 2**32 for line in lines if "out[" in line]
    (kernel,) = mapsmt.load("out/k.cl", block_dim=(1,), grid_dim=(1,))
    execution = run(kernel, Setup(parameters={"n": 5}, strict=True, wrap_signed=True), Deadline())
    ours = [execution.final("out", (at,), 4) for at in range(0, size, 4)]
    assert not execution.unmodelled
    assert [row for row in zip(values, ours, theirs, strict=True) if row[1] != row[2]] == []
