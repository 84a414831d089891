"""On random kernels whose accesses do not depend on memory, one run decides the verdict."""

import random

import mapsmt
from mapsmt.interpreter import Setup, run

_INDICES = [
    "t", "t", "g", "g", "g", "t ^ 1", "t / 2", "3 - t", "t + 1", "2 * t", "2 * g + 1",
    "(t + i) % 4",
    "(unsigned char)(g * 64)", "(t - 1) & 3", "t << i", "4 * i + t", "8 * i + g", "min(t, 2u)",
    "t % 2 ? t : 8 + t", "(short)(g << 14) >> 14 & 7",
]  # fmt: skip
_TESTS = ["t == 0", "g == 1", "t < 2", "t - 1 < 1", "t % 2", "i > 0", "blockIdx.x && t == i"]
_DECLARATIONS = """
struct Pair { short low, high; };
__device__ void put(int &cell, int x) { cell = x; }
__device__ int *shifted(int *p, unsigned by) { if (by == 0) return p; return p + by; }
"""


def _statement(chance, depth, uniform):
    array = chance.choice(["s", "s", "out"])
    at = chance.choice(_INDICES if array == "s" else [*_INDICES[2:5] * 6, *_INDICES])
    test = chance.choice(_TESTS)
    simple = [
        f"{array}[{at}] = t;", f"x += {array}[{at}];", f"x += {array}[{at}];",
        f"put(*shifted({array}, {at}), x);", f"((Pair *){array})[{at}].high = 1;",
        f"((char *){array})[{at}]++;", f"atomicAdd({array} + ({at}), 1);",
        f"*(int2 *)({array} + 2 * ({at})) = make_int2(x, 1);", f"x += {test} && {array}[{at}]++;",
        *["__syncthreads();"] * (5 * uniform),
    ]  # fmt: skip
    if depth == 0 or chance.random() < 0.6:
        return chance.choice(simple)

    def block(still_uniform):
        return " ".join(_statement(chance, depth - 1, still_uniform) for _ in range(2))

    return chance.choice([
        lambda: f"if ({test}) {{ {block(False)} }}",
        lambda: f"for (unsigned i = 0; i < 2; i++) {{ {block(uniform)} }}",
        lambda: f"for (unsigned i = 2; i; i >>= 1) {{ if ({test}) continue; {block(False)} }}",
        lambda: f"switch (t) {{ case 0: {block(False)} case 1: {block(False)} break; }}",
    ])()  # fmt: skip


def _kernel(seed):
    chance = random.Random(seed)
    body = "\n".join(_statement(chance, 2, True) for _ in range(chance.randint(1, 3)))
    return f"""__global__ void seed_{seed}(int *out) {{
        __shared__ int s[512];
        unsigned t = threadIdx.x, g = blockIdx.x * blockDim.x + t, i = 0; int x = 0;
        {body}
    }}\n"""


def test_the_verdict_is_that_of_running_every_thread(tmp_path, seeds=range(40)):
    path = tmp_path / "random.cu"
    path.write_text("//--gridDim=2 --blockDim=4\n" + _DECLARATIONS + "".join(map(_kernel, seeds)))
    expected = {
        kernel.name: "racy" if any(True for _ in run(kernel, Setup()).races()) else "race-free"
        for kernel in mapsmt.load(path)
    }
    (report,) = mapsmt.check(path, settings=False, jobs=1).files
    assert {kernel.name: kernel.verdict for kernel in report.kernels} == expected
    assert min(map(list(expected.values()).count, ("racy", "race-free"))) >= len(seeds) // 5
