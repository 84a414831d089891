"""Random CUDA kernels that compute one value through loops, jumps and private memory.

Thread 0 writes at that value, and thread 1 at the parameter `probe`. So with `probe` set to what a
run computes, the kernel races, whatever inference has made of the value.
"""

TYPES = ("int", "int", "unsigned", "unsigned char", "short", "long long")
NAMES = ("a", "b", "c")


class Kernel:
    def __init__(self, random):
        self.random, self.loops = random, 0

    def pick(self, *options):
        return self.random.choice(options)

    def atom(self, counters):
        cell = f"t[{self.pick('0', '1', 'a & 1', 'n & 1')}]"
        return self.pick(*NAMES, *counters, "n", "m", "1", "2", "3", cell, "*p", "in[a & 3]")

    def value(self, counters):
        operator = self.pick("+", "-", "*", "&", "^", "|")
        left, right = self.atom(counters), self.atom(counters)
        return self.pick(
            left, f"({left} {operator} {right})", f"({left} % 3)", f"min((int){left}, 2)"
        )

    def test(self, counters):
        return f"{self.atom(counters)} {self.pick('<', '>', '==', '!=')} {self.atom(counters)}"

    def update(self, counters):
        x, y = self.random.sample(NAMES, 2)
        return self.pick(
            f"{x} += {self.pick('1', '2', '100', 'n', y)};",
            f"{x} -= {self.pick('1', '3', 'm')};",
            f"{x} {self.pick('*= 2', '*= 3', '/= 2', '>>= 1', '<<= 1', '^= 1')};",
            f"{x} = {self.pick(f'1 - {x}', f'({x} + 1) % 3', f'(unsigned char)({x} + 200)')};",
            f"{x} = {self.value(counters)};",
            f"if (++{x} >= {self.pick('2', '3', '7')}) {x} = {self.pick('0', '1')};",
            f"if ({self.test(counters)}) {x} = {self.pick('m', '2', *counters)};",
            "{ auto s = a; a = b; b = c; c = s; }",
            f"{{ auto s = {x}; {x} = {y}; {y} = s; }}",
            f"t[{self.pick('0', '1', f'{x} & 1')}] {self.pick('=', '+=')} {self.value(counters)};",
            self.pick("{ int *s = p; p = q; q = s; }", "*p += 1;", f"*q = {x};"),
            f"{{ own[threadIdx.x] = {x}; {self.pick('', '__syncthreads();')} }}"
            if not counters
            else "",
            f"own[threadIdx.x] += {x};",
            f"{x} = own[threadIdx.x];",
        )

    def block(self, counters, depth):
        count = self.random.randint(1, 3)
        return "{ " + " ".join(self.statement(counters, depth) for _ in range(count)) + " }"

    def statement(self, counters, depth):
        kinds = ["update"] * 3 + ["jump"] * bool(counters) + ["if", "loop", "loop"] * (depth > 0)
        kind = self.pick(*kinds)
        if kind == "update":
            return self.update(counters)
        if kind == "jump":
            return f"if ({self.test(counters)}) {self.pick('break', 'continue')};"
        if kind == "if":
            then, otherwise = (self.block(counters, depth - 1) for _ in range(2))
            return f"if ({self.test(counters)}) {then}{self.pick('', f' else {otherwise}')}"
        self.loops += 1
        i = f"i{self.loops}"
        bound = self.pick("n", "m", "3", "40", "n + m", *counters)
        head = self.pick(
            f"int {i} = 0; {i} < {bound}; {i}++",
            f"int {i} = 0; {i} != {bound}; {i}++",
            f"int {i} = {bound}; {i} >= 0; {i} -= 2",
            f"unsigned {i} = 1; {i} <= {bound}; {i} *= 2",
            f"int {i} = {bound}; {i} > 0; {i} >>= 1",
            f"int {i} = 0; {i} < {bound}; {i} += m + 1",
        )
        return f"for ({head}) {self.block([*counters, i], depth - 1)}"

    def source(self, name):
        variables = " ".join(
            f"{self.pick(*TYPES)} {x} = {self.pick('0', '1', '5', 'n')};" for x in NAMES
        )
        return f"""
__global__ void {name}(char *out, const int *in, int *own, int n, int m, int probe) {{
  __requires(n >= 0 && n < 6 && m >= 0 && m < 4);
  {variables} int t[2] = {{0, 1}}, u = 2, v = 3, *p = &u, *q = &v;
  {self.block([], 2)} {self.block([], 2)}
  if (threadIdx.x == 0) out[(short)({self.pick(*NAMES, *NAMES, "t[0]", "*p", "u")})] = 1;
  if (threadIdx.x == 1) out[probe] = 2;
}}
"""
