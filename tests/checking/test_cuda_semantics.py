"""What inference, the encoder and replay make of C++'s loops, integers and memory."""

import pytest

SHARED = "__shared__ int s[256];"
BLOCK_TICKET = "__shared__ int t; if (T == 0) t = atomicAdd((int *)in, 1); __syncthreads();"
STAGES = (
    SHARED + "int from = 0, to = 2; for (int i = 0; i < n; i++) {"
    " s[64 * to + T] = s[64 * from + 63 - T]; __syncthreads();"
    " if (++from == 3) from = 0; if (++to == LAST) to = 0; }"
)
OPEN = {"block_dim": None, "grid_dim": None}
TWO_BLOCKS = {"grid_dim": (2,)}
SAME_VALUE = {"allow_same_value": True}

CASES = {
    "lanes of a mask": ("if (T < 16) __syncwarp(0xffff);", "race-free"),
    "a lane outside a mask": ("if (T < 16 || T == 20) __syncwarp(0xffff);", "unknown"),
    "halves of a warp": ("__syncwarp(0xffffu << (T & 16));", "race-free"),
    "halves of a warp, swapped": ("__syncwarp(0xffff0000u >> (T & 16));", "unknown"),
    "a mask that shrinks": (
        "for (int k = 16; k; k /= 2) if (T < k) __syncwarp((1u << k) - 1);",
        "race-free",
    ),
    "a mask that shrinks too soon": (
        "for (int k = 16; k; k /= 2) if (T < 16) __syncwarp((1u << k) - 1);",
        "unknown",
    ),
    "unsigned counter": ("for (unsigned i = T; i < u; i += 64) out[i] = 1;", "race-free"),
    "two counters": ("for (int i = 0, j = T; i < n; i++, j += 64) out[j] = i;", "race-free"),
    "counter after the loop": ("int i = T; while (i < 100) i += 32; out[i] = 1;", "racy"),
    "counter after a break": (
        "int i = 0; for (; i < n; i++) if (in[i] == 0) break; out[64 * i + T] = 1;",
        "race-free",
    ),
    "narrow counter wraps": (
        "unsigned char c = T; for (int i = 0; i < n; i++) { out[c] = i; c += 65; }",
        "racy",
    ),
    "first value outside the type": (
        "int x = 300 + T; for (int i = 0; i < n; i++) { if (x == 301 || x == 300) out[0] = 1;"
        " x = (unsigned char)(x + 1); }",
        "racy",
    ),
    "shifted out": ("unsigned m = 1; while (m) m <<= 1; out[m] = T;", "racy"),
    "conditional stride": (
        "int j = T; for (int i = 0; i < n; i++) { out[j] = 1; if (in[i]) j += 64; }",
        "race-free",
    ),
    "position of a maximum": (
        "int best = 0; for (int c = 1; c < n; c++) if (in[T * n + c] > in[T * n + best]) best = c;"
        " if (n > 0) out[T * n + best] = 1;",
        "race-free",
    ),
    "position of a maximum, one too far": (
        "int best = 0; for (int c = 1; c <= n; c++) if (T == 0 && in[T] == 0) best = c;"
        " if (n > 0) out[T * n + best] = 1;",
        "racy",
    ),
    "toggle": (
        SHARED + "int p = 0; for (int i = 0; i < n; i++) {"
        " s[64 * p + T] = s[64 * (1 - p) + 63 - T]; p = 1 - p; __syncthreads(); }",
        "race-free",
    ),
    "swapped pointers": (
        SHARED + "int *a = s, *b = s + 64; for (int i = 0; i < n; i++) {"
        " a[T] = b[63 - T]; int *t = a; a = b; b = t; __syncthreads(); }",
        "race-free",
    ),
    "swapped arrays": (
        "__shared__ int x[64], y[64]; int *a = x, *b = y; for (int i = 0; i < n; i++) {"
        " a[T] = b[63 - T]; int *t = a; a = b; b = t; }",
        "racy",
    ),
    "three stages": (
        SHARED + "int k = 0; for (int i = 0; i < n; i++) {"
        " s[64 * k + T] = s[64 * ((k + 2) % 3) + 63 - T]; k = (k + 1) % 3; __syncthreads(); }",
        "race-free",
    ),
    "three buffers": (
        "__shared__ int x[64], y[64], z[64]; int *a = x, *b = y, *c = z;"
        " for (int i = 0; i < n; i++) { c[T] = a[63 - T] + b[T ^ 1]; __syncthreads();"
        " int *t = a; a = b; b = c; c = t; }",
        "race-free",
    ),
    "stages that are reset": (STAGES.replace("LAST", "3"), "race-free"),
    "stages that catch up": (STAGES.replace("LAST", "4"), "racy"),
    "uniform but abstract": (
        "for (int x = n; x > 1; x = x % 2 ? 3 * x + 1 : x / 2) { out[T] = x; __syncthreads(); }",
        "race-free",
    ),
    "continue rejoins": (
        "for (int i = 0; i < n; i++) { do { if (T > 3) { if (in[T]) continue; } out[T] = 1; }"
        " while (0); __syncthreads(); }",
        "race-free",
    ),
    "local array of indices": (
        "int at[4]; for (int i = 0; i < 4; i++) at[i] = 4 * T + i;"
        " for (int i = 0; i < 4; i++) out[at[i]] = 1;",
        "race-free",
    ),
    "hash wraps": ("out[(T * 0x40000000u) >> 8] = T;", "racy"),
    "data wraps": ("if ((unsigned)in[T] + 1u == 0) out[0] = T;", "racy"),
    "parameter changes sign": ("if ((int)u < 0) out[0] = T;", "racy"),
    "negative offset": ("if (T > 0) out[T + (n > 0 ? -1 : -1)] = 1;", "race-free"),
    "null pointer": ("if (in == nullptr) out[0] = T;", "racy"),
    "power of two": (
        "__requires(n > 0 && (n & (n - 1)) == 0); out[2 * T - (T & (n - 1))] = 1;",
        "race-free",
    ),
    "tickets": (
        "__shared__ int c; if (T == 0) c = 0; __syncthreads(); out[atomicAdd(&c, 1)] = 1;",
        "race-free",
    ),
    "ranges of tickets": (
        "__shared__ int c; int at = atomicAdd(&c, 3); for (int i = 0; i < 3; i++) out[at + i] = 1;",
        "race-free",
    ),
    "tickets too close": (
        "__shared__ int c; int at = atomicAdd(&c, 1); out[at] = out[at + 1];",
        "racy",
    ),
    "tickets handed back": (
        "__shared__ int c; out[atomicAdd(&c, 1)] = T; atomicSub(&c, 1);",
        "racy",
    ),
    "tickets of each block": ("__shared__ int c; out[atomicAdd(&c, 1)] = 1;", "racy", TWO_BLOCKS),
    "counter that starts negative": (
        "__shared__ int c; if (T == 0) c = -9; __syncthreads();"
        " if (atomicAdd(&c, 1) < 0) out[0] = T;",
        "racy",
    ),
    "counter that wraps downwards": (
        "__shared__ unsigned c; out[atomicAdd(&c, 1u)] = T; atomicAdd(&c, -1u);",
        "racy",
    ),
    "ticket for the block": (BLOCK_TICKET + "out[64 * t + T] = 1;", "race-free", TWO_BLOCKS),
    "ticket for the block, not for the thread": (BLOCK_TICKET + "out[t] = T;", "racy", TWO_BLOCKS),
    "tickets for blocks too close": (BLOCK_TICKET + "out[63 * t + T] = 1;", "racy", TWO_BLOCKS),
    "own ticket and the block's are one": (
        "__shared__ int t; int own = 0; if (T == 0) t = own = atomicAdd((int *)in, 1);"
        " __syncthreads(); if (T == 0) out[own] = 1; if (T == 1) out[t] = 2;",
        "racy",
    ),
    "ticket that is not always drawn": (
        "__shared__ int t; if (T == 0) t = n ? atomicAdd((int *)in, 1) : 0;"
        " __syncthreads(); out[64 * t + T] = 1;",
        "racy",
        TWO_BLOCKS,
    ),
    "work queue": (
        f"while (true) {{ {BLOCK_TICKET} if (t >= n) break; out[64 * t + T] = 1;"
        " __syncthreads(); }",
        "race-free",
        TWO_BLOCKS,
    ),
    "queue in memory": (
        "struct Q { int count; int *data; } *q = (Q *)out; q->data[atomicAdd(&q->count, 1)] = T;",
        "race-free",
    ),
    "order relayed by a third lane": (
        "if (T == 0) out[0] = 1; if (T < 2) __syncwarp(3); if (T == 1 || T == 2) __syncwarp(6);"
        " if (T == 2) out[0] = 2;",
        "suspect",
    ),
    "offset handed over": (
        "__shared__ int b; if (T == 0) b = 64 * blockIdx.x; __syncthreads(); out[b + T] = 1;",
        "race-free",
        TWO_BLOCKS,
    ),
    "offset of a thread that left": (
        "__shared__ int b; if (T == 0 && n) return; if (T == 0) b = 64 * blockIdx.x;"
        " __syncthreads(); out[b + T] = 1;",
        "racy",
        TWO_BLOCKS,
    ),
    "neighbour's value": (
        SHARED + "s[T] = 2 * T; __syncthreads(); __syncthreads(); out[s[63 - T]] = 1;",
        "race-free",
    ),
    "value replaced in a later turn": (
        SHARED + "s[T] = T; __syncthreads(); for (int i = 0; i < n; i++) { out[s[63 - T]] = 1;"
        " __syncthreads(); s[T] = 0; __syncthreads(); }",
        "racy",
    ),
    "table of pointers, read": ("out[T] = ((int **)in)[T][n];", "race-free"),
    "table of pointers, written": ("((int **)in)[T][0] = T;", "suspect"),
    "list": ("for (int **p = (int **)in + T; p; p = (int **)*p) out[T]++;", "race-free"),
    "negative float": ("if (((const float *)in)[T] < -1000.f) out[0] = T;", "racy"),
    "flag set by code that is not modelled": (
        '__shared__ int f; if (T == 9) asm volatile("st.bulk [%0], 8, 0;" :: "l"(&f));'
        " __syncthreads(); if (f == 0) out[0] = T;",
        "suspect",
    ),
    "counter that some threads lower": (
        "__shared__ unsigned c; out[atomicAdd(&c, T & 1 ? 1u : -1u)] = T;",
        "racy",
    ),
    "shared memory after a grid barrier": (
        "__shared__ int b; if (T == 0) b = 1 - blockIdx.x; cooperative_groups::this_grid().sync();"
        " if (T == 0) out[blockIdx.x + b] = 1;",
        "racy",
        TWO_BLOCKS,
    ),
    "warp number by broadcast": (
        "out[32 * __shfl_sync(~0u, T / 32, 0) + T % 32] = 1;",
        "race-free",
    ),
    "lane number by broadcast": ("out[__shfl_sync(~0u, T, 0)] = 1;", "racy"),
    "rounding modes differ": (
        "if (__fdiv_ru(n, 3) != __fdiv_rd(n, 3)) out[0] = T;",
        "racy",
        {"parameters": {"n": 1}},
    ),
    "rounding down stays below": ("if (__fdiv_rd(1, 3) >= 1 / 3.0f) out[0] = T;", "race-free"),
    "rounding to half": (
        "if (float(__int2half_ru(2049)) != 2050) out[0] = T;",
        "race-free",
        {"before": "#include <cuda_fp16.h>\n"},
    ),
    "aligned parameter": ("if ((size_t)in % 4) out[0] = T;", "race-free"),
    "parameter that is aligned no further": ("if ((size_t)in % 8) out[0] = T;", "racy"),
    "pointer handed over": (
        "__shared__ int *p; if (T == 0) p = out + 64 * blockIdx.x; __syncthreads(); p[T] = 1;",
        "race-free",
        TWO_BLOCKS,
    ),
    "bits of parameters change sign": ("if ((int)(u | n) < 0) out[0] = T;", "racy"),
    "transpose of sizes with any sign": (
        "int i = G, w = u; if (i < n * w) out[i % w * n + i / w] = 1;",
        "race-free",
    ),
    "bit reversal": ("out[__brev(T) >> 26] = 1;", "race-free"),
    "bit counts": ("if (__clz(T) == 31 || __popc(T) + __ffs(T) > 8) out[0] = 1;", "race-free"),
    "lock": (
        "while (atomicCAS(out, 0, 1)); out[1] += 1; __threadfence(); atomicExch(out, 0);",
        "racy",  # Nothing acquires.
    ),
    "same value": ("out[0] = n;", "race-free", SAME_VALUE),
    "same loaded value": ("out[T / 2] = in[T / 2] * 0.5f;", "race-free", SAME_VALUE),
    "other loaded value": ("out[T / 2] = in[T] * 0.5f;", "racy", SAME_VALUE),
    "same value and a read": ("out[0] = 1; out[1 + T] = out[0];", "racy", SAME_VALUE),
    "lock step": ("if (T < 32) out[T] += out[T + 1];", "race-free", {"warp_sync": 32}),
    "lock step ends at the warp": ("out[T] += out[T + 1];", "racy", {"warp_sync": 32}),
    "one store in lock step": ("if (T < 2) out[0] = T;", "racy", {"warp_sync": 32}),
    "level block": ("out[T] = 1;", "race-free", {"level": "block", **TWO_BLOCKS}),
    "level grid": ("out[blockIdx.x] = T;", "race-free", {"level": "grid", **TWO_BLOCKS}),
    "grid stride": (
        "for (size_t i = G; i < u; i += (size_t)blockDim.x * gridDim.x) out[i] = 1;",
        "race-free",
        OPEN,
    ),
    "index fits": ("out[G] = 1;", "race-free", OPEN),
    "index over all six axes fits": (
        "int block = (blockIdx.z * gridDim.y + blockIdx.y) * gridDim.x + blockIdx.x;"
        " int row = (block * blockDim.z + threadIdx.z) * blockDim.y + threadIdx.y;"
        " out[row * blockDim.x + T] = 1;",
        "race-free",
        OPEN,
    ),
    "launch fits beside an offset from memory": (
        "out[(unsigned)in[0] + 64 * blockIdx.x + T] = 1;",
        "race-free",
        {"grid_dim": None},
    ),
    "offset from memory wraps": (
        "if (in[0] < -9) out[G ? (unsigned)in[0] + G : 0] = 1;",
        "racy",
        {"grid_dim": None},
    ),
    "hash of a product wraps": ("out[G * 0x10000000u] = 1;", "racy", OPEN),
    "index need not fit": ("out[G] = 1;", "racy", {"arith": "bv", **OPEN}),
}


@pytest.mark.parametrize("name", CASES)
def test_verdict(name, cuda):
    body, verdict, *options = CASES[name]
    assert cuda(body, **(options[0] if options else {})).verdict == verdict


def test_a_race_has_no_advice_that_would_excuse_it(cuda):
    assert cuda("if (n) out[T] = blockIdx.x;", grid_dim=None).races[0].hints == ()


def test_a_divergence_names_the_open_values_that_it_hangs_on(cuda):
    (hint,) = cuda("if (T < n) __syncthreads();").divergences[0].hints
    assert hint.endswith("what callers ensure of `n`")
    assert cuda("if (T < 4) __syncthreads();").divergences[0].hints == ()


def test_a_missing_barrier_is_placed(cuda):
    (race,) = cuda(SHARED + "\ns[T] = 1;\nout[T] = s[63 - T];").races
    assert race.fix.line == race.accesses[1].line


def test_no_barrier_is_suggested_that_would_diverge_or_not_help(cuda):
    assert cuda(SHARED + "\nif (T < 41) {\ns[T] = 1;\nout[T] = s[40 - T];\n}").races[0].fix is None
    assert cuda("out[0] = T;").races[0].fix is None


def test_an_index_is_reported_in_elements(cuda):
    (race,) = cuda("__shared__ double t[4][8]; if (T < 2) t[2][5] = T;").races
    assert [access.index for access in race.accesses] == [(2, 5), (2, 5)]
