"""Small whole programs, each a function of its seed: a kernel, and the code that launches it."""

import re
from dataclasses import dataclass

from tests.programs import buffers, routes
from tests.programs.dials import DIALS, plain
from tests.programs.kernels import CELLS, Statements
from tests.programs.text import Text

_HEAD = """#include <cooperative_groups.h>
#include <stdio.h>
#include <stdint.h>
#include <string.h>
#include <functional>
#include <map>
#include <memory>
#include <utility>
#include <vector>
namespace cg = cooperative_groups;
"""
_SHARED = [
    *[f"__shared__ __attribute__((aligned(8))) int s[{CELLS}];"] * 3,
    "extern __shared__ int s[];",
    "extern __shared__ long long words[]; int *s = (int *)words;",
]
_COORDINATES = "unsigned t = threadIdx.x, g = blockIdx.x * blockDim.x + t, i = 0, u = 0; int x = 0;"
_ARRAY = (
    "$E *out@ = a, *in@ = $in; int *w@ = w; $K k@ = $k; void *all@[] = {&out@, &in@, &w@, &k@};"
)
_CALL = f"((void *)$kernel, $grid, $block, all@, {4 * CELLS}, 0);"
_CHEVRONS = f"<<<$grid, $block, {4 * CELLS}>>>"
_LAUNCHES = [
    *[f"$kernel{_CHEVRONS}(a, $in, w, $k);"] * 6,
    f"dim3 grid@ = $grid, block@(($block)); "
    f"$kernel<<<grid@, block@, {4 * CELLS}, 0>>>(a, $in, w, $k);",
    "dim3 grid@, block@, given@ = $block; grid@ = $grid; block@.x = given@.x; block@.y = given@.y; "
    f"block@.z *= given@.z; $kernel<<<grid@, block@, {4 * CELLS}>>>(a, $in, w, $k);",
    f"auto to@ = $kernel; to@{_CHEVRONS}(a, $in, w, $k);",
    "template <class F, class... A> void start@(F f, dim3 grid, dim3 block, A... all) "
    f"{{ f<<<grid, block, {4 * CELLS}>>>(all...); }}"
    "||| start@($kernel, $grid, $block, a, $in, w, $k);",
    f"{_ARRAY} cudaLaunchKernel{_CALL}",
    "$E *out@ = a, *in@ = b; int *w@ = w; $K k@ = 1; void *all@[] = {&out@, &in@, &w@, &k@}; "
    f"in@ = $in; k@ = $k; cudaLaunchKernel{_CALL}",
]  # fmt: skip
_COOPERATIVE = [f"{_ARRAY} cudaLaunchCooperativeKernel{_CALL}"]


@dataclass(frozen=True)
class Program:
    seed: int
    source: str
    is_open: bool
    """Whether a fault may hang on what no report names: the contents of a table, or whether a
    launch is reached."""

    @property
    def entry(self):
        return f"program_{self.seed}"

    @property
    def arguments(self):
        """All the values of `n` that the program tells apart."""
        return range(4) if re.search(r"\bn [&>=!]|\(n\)", self.source) else range(1)


class _Writer:
    def __init__(self, seed):
        self.text = text = Text(seed)
        text.holes["E"] = text.pick(["int", "int", "float", "char", "double"])
        in_kernel = text.chance(0.35)
        warps = in_kernel and text.chance(0.35)
        self.cooperative = in_kernel and text.chance(0.12)
        self.threads = 32 if warps else 4
        self.dial = (plain if in_kernel else text.pick(DIALS))(text, self.threads)
        if in_kernel:
            self.threads = text.pick([32, 64] if warps else [4, 8, 8, 64])
        self.of_buffers = 3 * ("in" in self.dial.launch)
        self.steps = 0 if in_kernel else text.pick([1, 1, 2, 2, 3])
        self.filling = text.pick([1, 2, 2, 3]) if in_kernel else text.chance(0.15)
        self.statements = Statements(text, warps, self.cooperative)
        text.holes |= {"K": self.dial.parameter, "T": f"T_{seed}"}
        text.declarations.append(f"typedef {self.dial.type} T_{seed};")
        self.values = list(self.dial.values)
        """The one that the dial is likely to have now, and the other."""
        if text.chance(0.5):
            self.values.reverse()

    def kernel(self):
        """Declares it, and gives its name with a hole for the number of a template."""
        text, name = self.text, f"kernel_{self.text.seed}"
        parts = [self.statements.together() for _ in range(self.filling)]
        body = "\n  ".join([text.pick(_SHARED), _COORDINATES, self.dial.statement, *parts])
        head, element, given = "", text.holes["E"], ""
        if self.dial.launch.get("instance") or text.chance(0.25):
            head, element, given = "template <class E, int N> ", "E", f"<{element}, $N>"
        parameters = f"{element} *out, {element} *in, int *w, {self.dial.parameter} k"
        if text.chance(0.15):
            helper = f"body_{text.seed}"
            text.declarations.append(
                f"{head}__device__ void {helper}({parameters}) {{\n  {body}\n}}"
            )
            body = f"{helper}{'<E, N>' if head else ''}(out, in, w, k);"
        linkage = text.pick(["", "", "static "])
        text.declarations.append(
            f"{head}{linkage}__global__ void {name}({parameters}) {{\n  {body}\n}}"
        )
        return name + given

    def home(self, value, homes=routes.HOMES):
        return self.text.any(homes, x=value, other=self.values[1])

    def host(self, kernel, place, steps):
        """The statements from here to the launch."""
        text = self.text
        if steps == 0:
            return self.launch(kernel, place)
        holes = {"v": place, "x": self.values[1]}
        kind = text.pick(
            ["write"] * 5
            + ["feint", "feint", "maybe", "copy", "copy", "wrap", "wrap"]
            + ["copy"] * self.of_buffers
        )
        if kind == "wrap":
            return self.wrap(kernel, place, steps)
        if kind == "copy":
            small = self.dial.type in ("int", "unsigned", "size_t", "short", "long long")
            copies = routes.COPIES + routes.NUMBER_COPIES * small + buffers.COPIES * self.of_buffers
            before, value = text.any(copies, **holes)
            after, place = self.home(value)
            step = f"{before} {after}"
        else:
            patterns = {"write": routes.WRITES, "feint": routes.FEINTS, "maybe": routes.MAYBE}
            step = text.any(patterns[kind], **holes)
            if kind == "write":
                self.values.reverse()
        return f"  {step}\n{self.host(kernel, place, steps - 1)}"

    def wrap(self, kernel, place, steps):
        text, other = self.text, self.values[1]
        passing = text.pick(["$T given", "$T given", "$T &given"])
        parameters = text.fill(passing + ", $E *a, $E *b, int *w, int n")
        body = self.host(kernel, "given", steps - 1)
        holes = {"parameters": parameters, "body": body, "arguments": f"{place}, a, b, w, n"}
        function, call = text.any(routes.WRAPPERS, **holes)
        text.declarations.append(function)
        if text.chance(0.15):
            return f"  for (int turn = 0; turn < 2; turn++) {{ {call} {place} = {other}; }}"
        return f"  {call}"

    def launch(self, kernel, place):
        text = self.text
        parts = {"grid": ["2"], "block": [str(self.threads)], "in": ["b"], "k": ["1"]}
        parts = {n: text.any(self.dial.launch.get(n, usual), v=place) for n, usual in parts.items()}
        forms = _COOPERATIVE if self.cooperative else _LAUNCHES

        def of(number):
            return text.any(forms, kernel=text.fill(kernel, N=number), **parts)

        launch = of(1)
        if self.dial.launch.get("instance"):
            launch = f"if ({place}) {{ {launch} }} else {{ {of(0)} }}"
        launch = text.any(self.dial.launch.get("guard", ["$launch"]), v=place, launch=launch)
        surroundings = routes.SURROUNDINGS if self.dial.statement else ["$launch"]
        if self.of_buffers and text.chance(0.5):
            surroundings = buffers.REPEATS
        return "  " + text.any(surroundings, launch=launch, v=place, x=self.values[1])

    def program(self):
        text, kernel = self.text, self.kernel()
        homes = routes.HOMES + routes.CONSTANT_HOMES * self.dial.constant
        first, place = self.home(self.values[0], homes if self.steps else routes.HOMES[:1])
        rest = self.host(kernel, place, self.steps)
        made = text.any([
            "$E *a, *b; int *w; cudaMalloc(&a, 65536); cudaMalloc(&b, 65536); "
            "cudaMalloc(&w, 65536);",
            "$E *a, *b; int *w; cudaMalloc((void **)&a, 65536); cudaMallocManaged(&b, 65536); "
            "cudaMalloc((void **)&w, 65536);",
            "template <class U> U *make@() { U *p; cudaMalloc(&p, 65536); return p; }"
            "||| $E *a = make@<$E>(), *b = make@<$E>(); int *w = make@<int>();",
        ])  # fmt: skip
        text.declarations.append(
            f"void program_{text.seed}(int n) {{\n  {made}\n  {first}\n{rest}\n}}"
        )
        return Program(
            text.seed, text.source(), bool({"guard", "instance"} & self.dial.launch.keys())
        )


def program(seed):
    return _Writer(seed).program()


def file_of(programs, with_main):
    """With a `main`, no other file can call the functions or write the variables."""
    calls = " ".join(f"{each.entry}(argc - 1);" for each in programs)
    main = f"int main(int argc, char **) {{ {calls} }}\n" if with_main else ""
    return _HEAD + "\n".join(each.source for each in programs) + main
