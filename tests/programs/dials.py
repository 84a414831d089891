"""Values on which a verdict hangs. A program takes one of them from the host to the kernel.

The host has the buffers `a`, `b` and `w`. The kernel is `(E *out, E *in, int *w, K k)`.
"""

from dataclasses import dataclass, field

_INTEGERS = ["int", "int", "unsigned", "size_t", "short", "long long"]


@dataclass
class Dial:
    type: str
    values: tuple
    """Two of them, of which one makes `statement` race, as a rule."""
    statement: str
    launch: dict = field(default_factory=dict)
    """The parts of the launch that it changes, in terms of its value `$v`."""
    constant: bool = True
    """Whether the values can be written outside a function."""
    parameter: str = "int"


def _threads(text, threads):
    statement = text.any([
        "s[t % $low] = t;", "out[blockIdx.x * $low + t] = 1;", "s[t * (blockDim.x > $low)] = t;",
        "if (t >= $low) __syncthreads(); __syncthreads();",
        "s[(unsigned char)(t * (256 / $low))]++;", "s[t] = 1; x += s[t + $low];",
    ], low=threads)  # fmt: skip
    block = ["$v", "$v", "dim3($v)", "dim3($v, 1, 1)", "make_uint3($v, 1, 1)"]
    return Dial(text.pick(_INTEGERS), (threads, 2 * threads), statement, {"block": block})


def _blocks(text, _):
    statement = text.pick(
        ["out[t] = 1;", "out[g] = out[g + blockDim.x];", "atomicAdd_block(w, 1);"]
    )
    return Dial(text.pick(_INTEGERS), (1, 2), statement, {"grid": ["$v", "dim3($v)"]})


def _axis(text, threads):
    part, size = text.pick([("block", threads), ("grid", 2)])
    shapes = [f"dim3({size}, $v)", f"dim3({size}, 1, $v)", f"dim3{{{size}, (unsigned)$v}}"]
    return Dial(text.pick(_INTEGERS), (1, 2), "out[g] = 1;", {part: shapes})


def _shape(text, threads):
    part, size = text.pick([("block", threads), ("grid", 2)])
    other, statement = text.pick([
        (f"dim3({size}, 2)", "out[g] = 1;"),
        (f"dim3({size}, 1, 2)", "out[g + 256 * (threadIdx.y + blockIdx.y)] = 1;"),
        (f"dim3({2 * size})", f"out[g % {2 * threads}] = 1;"),
    ])  # fmt: skip
    return Dial("dim3", (f"dim3({size})", other), statement, {part: ["$v"]})


def _scalar(text, threads):
    values, statement = text.pick([
        ((1, 0), "out[g * k] = 1;"),
        ((0, 1), "s[t] = 1; x += s[t + k];"),
        ((1, 0), "s[t] = 1; if (k) __syncthreads(); x += s[t ^ 1];"),
        ((1, 2), "if (g < k) out[0] = g;"),
        ((2, 3), "for (int j = 0; j < k; j++) out[2 * g + j] = 1;"),
        ((threads, 1), "if (t < k) __syncthreads(); __syncthreads();"),
    ])  # fmt: skip
    parameter, passed = text.pick([
        ("int", "$v"), ("int", "$v"), ("unsigned", "$v"), ("long", "$v"), ("float", "$v"),
        ("unsigned char", "$v + 256"), ("short", "$v - 65536"), ("unsigned", "$v + (1LL << 32)"),
    ])  # fmt: skip
    if parameter == "float":
        statement = statement.replace(" k", " (int)k")
    return Dial(text.pick(_INTEGERS), values, statement, {"k": [passed]}, parameter=parameter)


def _size(text, threads):
    grids = [
        f"($v + {threads - 1}) / {threads}",
        f"$v / {threads} + 1",
        f"($v - 1) / {threads} + 1",
    ]
    statement = f"if (g < k) out[g % {threads + 1}] = 1;"
    return Dial("int", (threads + 1, threads + 2), statement, {"grid": grids, "k": ["$v"]})


def _guard(text, _):
    guards = [
        "if ($v == 2) { $launch }", "if ($v < 2) {} else { $launch }",
        "switch ($v) { case 1: break; default: { $launch } }",
        "for (int j = 1; j < $v; j++) { $launch }", "do { if ($v != 2) break; $launch } while (0);",
    ]  # fmt: skip
    return Dial(text.pick(_INTEGERS), (1, 2), "out[0] = g;", {"guard": guards})


def _buffer(text, _):
    values = text.pick([("b", "a"), ("b", "a"), ("(a + 1024)", "a"), ("(a - 1)", "(&a[1])")])
    statement = text.pick(["out[g] = in[g + 1];", "out[g] = 1; in[g + 1] = 2;"])
    return Dial(text.fill("$E *"), values, statement, {"in": ["$v"]}, constant=False)


def _global(text, _):
    declared, value, name = text.any([
        ("__managed__ $E data@[2048]; |||", "(data@ + 0)", "data@"),
        ("static __managed__ $E data@[2048]; |||", "(&data@[0])", "data@"),
        ("struct M@ { int pad; $E cells[2048]; }; __managed__ M@ data@; |||", "(data@.cells + 0)",
         "data@.cells"),
        ("__device__ $E data@[2048]; static $E *find@() { void *p; cudaGetSymbolAddress(&p, data@);"
         " return ($E *)p; } |||", "find@()", "data@"),
    ])  # fmt: skip
    statement = f"{declared}in[g] = {name}[g + 1];"
    return Dial(text.fill("$E *"), ("b", value), statement, {"in": ["$v"]}, constant=False)


def _table(text, _):
    """The table is a permutation until somebody writes it."""
    zero = "{ int zero = 0; "
    declared, statement, write = text.any([
        (f"{storage} int table@[4] = {{1, 0, 3, 2}}; {beside} |||",
         "out[g / 4 * 4 + table@[g % 4]] = 1;", write)
        for storage in ("static __constant__", "static __device__", "__device__")
        for beside, write in [
            ("", ""),
            ("", zero + "cudaMemcpyToSymbol(table@, &zero, 4); }"),
            ("", zero + "void *p; cudaGetSymbolAddress(&p, table@); "
                 "cudaMemcpy(p, &zero, 4, cudaMemcpyHostToDevice); }"),
            ("template <class U> void clear@(U &to) { int zero = 0; "
             "cudaMemcpyToSymbol(to, &zero, 4); }", "clear@(table@);"),
        ]
    ])  # fmt: skip
    guard = [f"if ($v == 2) {{ {write} }} $launch"]
    return Dial("int", (1, 2), declared + statement, {"guard": guard})


def _instance(text, _):
    statement = text.pick(["out[g * N] = 1;", "s[t] = 1; if (N) __syncthreads(); x += s[t ^ 1];"])
    return Dial("int", (1, 0), statement, {"instance": True})


def plain(*_):
    """For a program whose verdict hangs on its kernel alone."""
    return Dial("int", (1, 2), "", {"k": ["$v"]})


DIALS = [
    _threads, _threads, _blocks, _axis, _shape, _scalar, _scalar, _size, _guard, _buffer, _buffer,
    _buffer, _buffer, _global, _table, _instance,
]  # fmt: skip
