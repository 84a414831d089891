"""Random statements of a kernel.

They work on the shared `s` and the global `w`. `t` is the thread's number in its block, `g` that
in the grid, `i` the turn of a loop, `u` what the warp last exchanged, and `x` takes what is read.
No index is negative or reaches `CELLS`, and none depends on what another thread may be writing.
"""

CELLS = 4096

_OWN = [
    "$t", "$t", "$t", "$t ^ 1", "$t + 1", "2 * $t", "2 * $t + 1", "$t + i", "$t << i",
    "($t + 1) % $all", "$all - 1 - $t", "$t % 2 ? $t : 512 + $t", "(unsigned char)($t + 250)",
    "(unsigned short)($t - 1) % 1024", "($t - 1) & 511", "$t / 2 + $t % 2 * 256", "i * $all + $t",
    "(unsigned char)($t * 3)", "($t * 0x80000001u) % 512", "(signed char)($t + 126) + 128",
]  # fmt: skip
"""Mostly different in each thread."""
_ANY = [
    "0", "$t / 2", "$t % 4", "min((int)$t, 2)", "(unsigned char)($t * 64)", "$t % 32", "$t * i",
    "(short)($t << 14) >> 14 & 7", "($t * 0x40000000u) >> 28", "(bool)$t", "$t & ~1u", "u", "u",
    "((int)$t - 2) / 2 + 1", "((int)$t - 2) % 3 + 2", "$t / 32 * 32 + u", "$t + u",
    "(unsigned long long)($t - 1) >> 31 ? 1 : $t",
]  # fmt: skip
_TESTS = [
    "t == 0", "g == 1", "t < 2", "t - 1 < 1", "t % 2", "(int)t - 1 < 1", "blockIdx.x && t == i",
    "t >= 32", "t + 1 == blockDim.x", "(char)(t * 64) < 0", "u == t", "u",
]  # fmt: skip
_UNIFORM_TESTS = ["i > 0", "blockIdx.x == 0", "blockDim.x > 4", "t < blockDim.x", "t / 64 == 0"]

_WRITES = [
    *["$a[$at] = t;"] * 6,
    "$a[$at] += x;",
    "{ int *p = $a + 2; p += $at; p[-2]--; }",
    "{ volatile int *p = $a; p[$at] = 1; }",
    "((char *)$a)[$at]++;",
    "((short *)$a)[$at] = 1;",
    "((long long *)$a)[$at] = 1;",
    "((int2 *)$a)[$at] = make_int2(x, 1);",
    "((int (*)[4])$a)[($at) / 4][($at) % 4] = 1;",
    "struct P@ { short low, high; }; ||| ((P@ *)$a)[$at].high = 1;",
    "struct P@ { int low : 4, high : 4; }; ||| ((P@ *)$a)[$at].high = 1;",
    "__device__ void put@(int &cell, int x) { cell = x; } ||| put@($a[$at], x);",
    "template <class U> __device__ void put@(int *p, U at) { p[at] = 1; }"
    "||| put@<$narrow>($a, ($at) % 128);",
    "struct V@ { int *p; __device__ int &operator[]($narrow at) const { return p[at]; } };"
    "||| V@{$a}[($at) % 128] = x;",
    "struct G@ { int *p; __device__ ~G@() { *p = 0; } }; ||| { G@ guard{$a + ($at)}; }",
    "__device__ void put@(int *p, int) { atomicAdd(p, 1); } __device__ void put@(int *p, long) "
    "{ *p += 1; } ||| put@($a + ($at), ($narrow)1 + 0);",
    "__host__ __device__ inline void put@(int *p, int at) {\n#if __CUDA_ARCH__ >= 700\np[at] = 1;\n"
    "#else\np[0] = 1;\n#endif\n} ||| put@($a, $at);",
    "atomicAdd($a + ($at), 1);",
    "atomicAdd_block($a + ($at), 1);",
    "atomicExch($a + ($at), 1);",
]  # fmt: skip
_READS = [
    *["x += $a[$at];"] * 4,
    "x += $test && $a[$at];",
    "x += $test ? $a[$at] : 0;",
    "x += ((unsigned char *)$a)[$at];",
    "x += sizeof($a[$at]++);",
    "{ int2 both = ((int2 *)$a)[($at) / 2]; x += both.x; }",
    "__device__ int get@(const int &cell) { return cell; } ||| x += get@($a[$at]);",
]
_BARRIERS = [
    *["__syncthreads();"] * 8,
    "cg::this_thread_block().sync();",
    "x += __syncthreads_count(t & 1);",
    "__device__ void wait@() { __syncthreads(); } ||| wait@();",
    "struct W@ { __device__ ~W@() { __syncthreads(); } }; ||| { W@ wait; }",
    "template <bool B> __device__ void wait@() { if (B) __syncthreads(); } ||| wait@<$truth>();",
    "if ($uniform) __syncthreads();",
    "\n#if __CUDA_ARCH__ $comparison 700\n__syncthreads();\n#endif\n",
    "__syncwarp();",
    "cg::tiled_partition<$tile>(cg::this_thread_block()).sync();",
    "",
]
_DISAGREEMENTS = [
    "if ($test) __syncthreads(); __syncthreads();",
    "if ($test) __syncwarp(); __syncthreads();",
    "if ($test) __syncwarp(); else __syncwarp();",
    "if (t % 32 < 2) __syncwarp($mask); __syncthreads();",
    "if (__syncthreads_or($test)) __syncthreads(); __syncthreads();",
    "for (unsigned j = t; j < $tile; j += blockDim.x) __syncthreads(); __syncthreads();",
    "__device__ void wait@(bool skip) { if (skip) return; __syncthreads(); }"
    "||| wait@($test); __syncthreads();",
]
"""A run cannot tell skipping a barrier from returning before it, so another barrier follows."""
_EXCHANGES = [
    "u = __shfl_sync(~0u, t, $lane);",
    "u = __shfl_sync(~0u, t, $lane, $tile);",
    "u = __shfl_sync(~0u, t, t + 1);",
    "u = __shfl_sync(~0u, blockIdx.x + i, t % 2);",
    "u = __shfl_xor_sync(~0u, t, $lane);",
    "u = __shfl_up_sync(~0u, t, $lane);",
    "u = __shfl_down_sync(~0u, t, $lane, $tile);",
    "u = cg::tiled_partition<$tile>(cg::this_thread_block()).shfl(t, 0);",
    "u = __any_sync(~0u, $test);",
    "u = __all_sync(~0u, $test);",
    "u = __ballot_sync(~0u, $test) >> t % 32 & 1;",
    "u = __popc(__ballot_sync(~0u, $test) & ((1u << t % 32) - 1));",
    "u = __ffs(__ballot_sync(~0u, $test));",
    "u = t & 1; for (int o = $tile / 2; o; o /= 2) u += __shfl_xor_sync(~0u, u, o);",
    "for (unsigned j = 0; j < 4; j++) if (j >= t % 4) { u = __shfl_sync(~0u, j, $lane); break; }",
    "if (t & 1) u = __shfl_sync(~0u, 1, $lane); else u = __shfl_sync(~0u, 2, $lane);",
]
_USES = [
    "s[$exchanged] = 1;",
    "if (u == t) s[t / $tile] = 1;",
    "if (u) s[t] = 1; else s[t ^ 1] = 2;",
]
_TOGETHER = [
    "for (unsigned i = 0; i < 2; i++) { $body }",
    "for (unsigned i = 2; i; i >>= 1) { $body }",
    "for (unsigned char c = 254; c != 1; c++) { unsigned i = c & 1; $body }",
    "{ unsigned i = 0; do { $body } while (++i < 2); }",
    "if ($uniform) { $body }",
    "[&] { $body }();",
]
_APART = [
    "if ($test) { $body }",
    "if ($test) {} else { $body }",
    "for (unsigned i = 0; i < t % 3; i++) { $body }",
    "for (unsigned i = 2; i; i--) { if ($test) $jump; $body }",
    "switch (t) { case 0: x++; case 1: { $body } break; }",
    "[&] { if ($test) return; $body }();",
]
_CHOICES = {
    "test": _TESTS,
    "uniform": _UNIFORM_TESTS,
    "narrow": ["char", "unsigned char", "short", "long", "bool"],
    "truth": ["true", "true", "false"],
    "comparison": [">=", ">=", "<"],
    "tile": ["2", "4", "32"],
    "mask": ["3", "7"],
    "lane": ["0", "1", "3"],
    "jump": ["break", "continue"],
    "exchanged": ["u", "t + u", "t ^ u", "t / 32 * 32 + u"],
}


class Statements:
    def __init__(self, text, warps, cooperative):
        self._text, self._warps, self._cooperative = text, warps, cooperative

    def _any(self, patterns, **holes):
        return self._text.any(patterns, **_CHOICES, **holes)

    def _access(self, patterns, array, risk):
        own = {"t": "t", "all": "blockDim.x"}
        if array == "w" and self._text.chance(0.9):
            own = {"t": "g", "all": "(gridDim.x * blockDim.x)"}
        at = self._text.any(_ANY if self._text.chance(risk) else _OWN, **own)
        access = self._any(patterns, a=array, at=at)
        return self._any(_APART, body=access) if self._text.chance(0.25) else access

    def _barrier(self, array):
        if array == "w" and self._cooperative:
            return "cg::this_grid().sync();"
        return self._any(_BARRIERS)

    def together(self, depth=1, may_return=True):
        """A statement for all the threads that are left."""
        text = self._text
        if depth and text.chance(0.3):
            return self._any(_TOGETHER, body=self.together(depth - 1, may_return=False))
        if self._warps and text.chance(0.5):
            return f"{self._any(_EXCHANGES)} {self._any(_USES)} __syncthreads();"
        if text.chance(0.1):
            return self._any(_DISAGREEMENTS)
        if may_return and text.chance(0.15):
            return f"{self._any(['if ($test) return;'])} {self.together(depth, False)}"
        array = text.pick("sw" if self._cooperative else "sssw")
        parts = [self._access(_WRITES, array, 0.12), self._barrier(array)]
        if array == "s" or self._cooperative or text.chance(0.3):
            parts += [self._access(_READS, array, 0.4), self._barrier(array)]
        return " ".join(parts)
