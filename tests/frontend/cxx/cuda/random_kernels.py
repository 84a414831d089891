"""Random kernels whose meaning C++ fixes, given that signed overflow wraps."""

import random

from tests.frontend.cxx.cuda.compiling import SLOTS

_TYPES = [
    "bool", "char", "unsigned char", "short", "unsigned short", "int", "int", "unsigned",
    "unsigned", "long long", "unsigned long long",
]  # fmt: skip
_NUMBERS = ["0", "1", "2", "3", "7", "31", "255", "-1", "-128", "65535u", "0x7fffffff",
            "0x80000000u", "4000000000LL", "0xfffffffffffffff0ULL", "'a'", "true"]  # fmt: skip

SHARED = """
struct Pair { short low; unsigned char tag; int high; };
struct Bits { int a : 3; unsigned b : 7; unsigned : 2; int c : 11; char after; };
union Word { unsigned whole; unsigned char bytes[4]; short halves[2]; };
struct Counter {
  unsigned &sum; int step;
  __device__ Counter(unsigned &sum, int step) : sum(sum), step(step) { sum = sum * 3 + step; }
  __device__ ~Counter() { sum = sum * 5 ^ step; }
};
template <class T> __device__ void exchange(T &a, T &b) { T old = a; a = b; b = old; }
template <class T> __device__ T &larger(T &a, T &b) { if (a > b) return a; return b; }
template <class T, class U> __device__ T through(T *p, U x) { *p += x; return *p >> 1; }
__device__ Pair flipped(Pair p) { p.low = ~p.low; if (p.tag & 1) return {1, 2, p.high}; return p; }
"""


class Writer:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.types = {f"v{n}": self.pick(_TYPES) for n in range(5)}
        self.count = 0

    def pick(self, options):
        return self.random.choice(options)

    def fresh(self, stem):
        self.count += 1
        return f"{stem}{self.count}"

    def place(self, depth):
        """Never a `bool`, on which some operators are not defined."""
        index = self.value(depth - 1) if depth > 0 else "1"
        scalars = [name for name, of in self.types.items() if of != "bool"] * 2
        return self.pick([
            *scalars, f"own[({index}) & 7]", f"table[({index}) & 3]", "table[2]", "*cursor",
            f"((short *)own)[({index}) & 15]", "pair.low", "pair.tag", "other.high", "bits.a",
            "bits.b", "bits.c", "bits.after", "word.whole", f"word.bytes[({index}) & 3]",
            "word.halves[1]",
        ])  # fmt: skip

    def value(self, depth=3):
        """An expression with no side effect."""
        if depth <= 0:
            return self.pick(
                [*self.types, *self.types, *_NUMBERS, "n", "threadIdx.x", self.place(0)]
            )
        a, b, c = (self.value(depth - self.random.randint(1, 2)) for _ in range(3))
        return self.pick([
            f"({a} {self.pick('+-*&|^')} {b})", f"({a} {self.pick('+-*')} {b})",
            f"({a} {self.pick(['<', '<=', '==', '!=', '>', '>=', '&&', '||'])} {b})",
            f"({a} {self.pick('/%')} (({b} & 15) + 2))", f"({a} {self.pick('/%')} -7)",
            f"({a} {self.pick(['<<', '>>'])} ({b} & 31))", f"({self.pick('-~!+')} {a})",
            f"({self.pick(_TYPES)})({a})", f"({a} ? {b} : {c})", f"in[({a}) & 15]",
            f"({self.place(depth - 1)})", "(cursor - start)", "sizeof(pair)",
            f"(int)((float)(short)({a}) * 0.37f + (double)(char)({b}))",
        ])  # fmt: skip

    def alike(self):
        first = self.pick(list(self.types))
        return first, self.pick(
            [name for name, of in self.types.items() if of == self.types[first]]
        )

    def simple(self):
        place, value, (a, b) = self.place(2), self.value(), self.alike()
        return self.pick([
            f"{place} = {value};", f"{a} = {value};", f"{place} {self.pick('+-*&|^')}= {value};",
            f"{place} {self.pick(['<<', '>>'])}= {value} & 7;", f"{place} /= ({value} & 7) + 1;",
            f"sum += ({place}){self.pick(['++', '--'])};",
            f"sum += {self.pick(['++', '--'])}({place});",
            f"sum ^= ({place} = {value});", f"sum += {value} && ({place} += 3);",
            f"sum += {value} ? ({place})++ : ({a} = {b});", f"exchange({a}, {b});",
            f"larger({a}, {b}) = {value};", f"({self.value(1)} ? {a} : {b}) = {value};",
            f"sum += through(cursor, {value});", f"cursor = table + ({value} & 3);",
            "other = flipped(pair);", "exchange(pair, other);", "pair = *(Pair *)(own + 2);",
            "memcpy(&word, table + 1, 4);", f"own[(sum++, {self.value(1)}) & 7] = sum;",
            f"[&, k = {value}](auto x) {{ {place} += x + k; }}({self.value(1)});",
            f"sum += [=]() mutable {{ {a} = {value}; return {a} + {b}; }}();",
            f"{{ auto &r = table[{value} & 3]; {a} = !{a}; r += {a}; }}",
        ])  # fmt: skip

    def statement(self, depth, jumps):
        if depth <= 0 or self.random.random() < 0.45:
            if jumps and self.random.random() < 0.25:
                return f"if ({self.value(2)}) {self.pick(jumps)}"
            return self.simple()
        i, label, test = self.fresh("i"), self.fresh("label"), self.value(2)

        def block(*more):
            count = self.random.randint(1, 3)
            return " ".join(self.statement(depth - 1, [*jumps, *more]) for _ in range(count))

        def turn():
            return block("break;", "continue;")

        return self.pick([
            lambda: f"if ({test}) {{ {block()} }} else {{ {block()} }}",
            lambda: f"for (int {i} = 0; {i} < ({test} & 3); {i}++) {{ sum += {i}; {turn()} }}",
            lambda: f"{{ int {i} = 3; while ({i}--) {{ {turn()} }} }}",
            lambda: f"{{ int {i} = 0; do {{ {turn()} }} while (++{i} < 2); }}",
            lambda: f"do {{ {turn()} }} while (0);",
            lambda: f"for (auto &{i} : table) {{ {i} ^= sum; {turn()} }}",
            lambda: (
                f"switch ({test} & 3) {{ case 2: {block('break;')} default: {block('break;')} "
                f"break; case 0: case 5: {block('break;')} }}"
            ),
            lambda: f"{{ {block(f'goto {label};')} {label}: {block()} }}",
            lambda: f"{{ int {i} = 0; {label}: {block()} if (++{i} < 3) goto {label}; }}",
            lambda: (
                f"{{ int {i} = 0; if ({test}) goto {label}b; {label}a: {block()} "
                f"{label}b: {block()} if (++{i} < 3) goto {label}a; }}"
            ),
            lambda: f"{{ Counter {i}(sum, {test}); {block()} }}",
        ])()  # fmt: skip

    def kernel(self, name):
        declared = " ".join(
            f"{of} {v} = in[{n} + threadIdx.x];" for n, (v, of) in enumerate(self.types.items())
        )
        body = "\n  ".join(self.statement(3, ["goto end;"]) for _ in range(5))
        results = [*self.types, *(f"(unsigned long long){v} >> 32" for v in self.types), "sum"]
        results += ["pair.low", "pair.tag", "pair.high", "other.low", "other.high", "word.whole"]
        results += [
            "bits.a",
            "bits.b + 256 * bits.after",
            "bits.c",
            *(f"table[{n}]" for n in range(3)),
        ]
        stores = " ".join(f"own[{8 + n}] = {result};" for n, result in enumerate(results))
        return f"""
__global__ void {name}(unsigned *out, const int *in, int n) {{
  unsigned *own = out + {SLOTS} * threadIdx.x, sum = 1;
  {declared}
  int table[4] = {{n, in[1]}}, *cursor = table + 1, *start = table;
  Pair pair = {{-5, 3, n}}, other = {{}}; Bits bits = {{-2, 100}}; Word word = {{0x80ff0102}};
  {body}
end:
  {stores}
}}"""


def random_file(seeds):
    return SHARED + "".join(Writer(seed).kernel(f"seed_{seed}") for seed in seeds)
