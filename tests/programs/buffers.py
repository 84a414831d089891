"""The ways that host code hands buffers on, and launches a kernel again with others.

`$v` is the place that holds the kernel's input, `$x` another pointer, and `a` the output.
"""

COPIES = [
    ("size_t c@ = (size_t)$v;", "(($T)c@)"),
    ("uintptr_t c@ = reinterpret_cast<uintptr_t>($v) + 64;", "(($T)(c@ - 64))"),
    ("long c@ = (char *)$v - (char *)w;", "(($T)((char *)w + c@))"),
    ("uintptr_t c@ = (uintptr_t)$v ^ (uintptr_t)w;", "(($T)(c@ ^ (uintptr_t)w))"),
    ("unsigned c@[2]; memcpy(c@, &$v, 8); $T d@; memcpy(&d@, c@, 8);", "d@"),
    ("union U@ { $T p; unsigned long long bits; }; ||| U@ u@, r@; u@.p = $v; r@.bits = u@.bits;",
     "r@.p"),
    ("void *all@[3] = {w, (void *)$x, (void *)$v};", "(($T)all@[2])"),
    ("$T all@[2][2]; for (int i = 0; i < 4; i++) all@[i / 2][i % 2] = i == 2 ? $v : ($T)$x;",
     "all@[1][0]"),
    ("$T all@[40]; for (int i = 0; i < 40; i++) all@[i] = $v;", "all@[n & 3]"),
    ("$T *all@ = new $T[2]; all@[0] = $x; all@[1] = $v; $T *at@ = all@; at@++;", "(*at@)"),
    ("std::vector<$T> all@; all@.push_back($x); all@.push_back($v);", "all@.back()"),
    ("std::vector<$T> all@(3, $v);", "all@[1]"),
    ("std::map<int, $T> all@; all@[7] = $v;", "all@[7]"),
    ("auto held@ = std::make_unique<$T>($v); auto same@ = std::move(held@);", "(*same@)"),
    ("std::function<$T()> get@ = [u = $v] { return u; };", "get@()"),
    ("class H@ { $T p; public: void keep($T q) { p = q; } $T data() const { return p; } };"
     "||| H@ h@; h@.keep($v);", "h@.data()"),
    ("struct H@ { $T p; H@ plus(int by) const { return {p + by}; } }; |||",
     "H@{$v}.plus(5).plus(-5).p"),
    ("struct N@ { $T p; N@ *next; }; ||| N@ last@{$v, nullptr}, first@{($T)$x, &last@};"
     "N@ *at@ = &first@; while (at@->next) at@ = at@->next;", "at@->p"),
    ("static $T down@($T p, $T q, int d) { return d ? down@(q, p, d - 1) : p; } |||",
     "down@($v, $x, 2)"),
    ("static $T down@($T p, $T q, int d) { return d ? down@(q, p, d - 1) : p; } |||",
     "down@($x, $v, 7)"),
    ("$T c@ = $v, d@ = $x; for (int i = 0; i < 50; i++) std::swap(c@, d@);", "c@"),
    ("$T c@ = $v + 90; for (int i = 0; i < 45; i++) c@ -= 2;", "c@"),
]  # fmt: skip
"""Each gives an expression with the value that `$v` had."""

_ROUNDS = ["2", "3", "6", "41", "(n & 3)"]
_NEXT = [
    "std::swap(a, $v);",
    "{ $T u = a; a = $v; $v = u; }",
    "{ a = $v; $v = a; }",
    "$v = a;",
    "if (i == 1) $v = $x;",
    "if (i == 5) $v = $x;",
    "if (i & 1) std::swap(a, $v);",
    "{ $T &p = a, &q = $v; $T u = p; p = q; q = u; }",
    "{ $T &p = a, &q = $v, &u = p; p = q; q = u; }",
    "{ $T u = a; a = $v; $v = spare@; spare@ = u; }",
    "{ a = $v; $v = spare@; spare@ = a; }",
    "{ a = both@[(i + 1) & 1]; $v = both@[i & 1]; }",
    "{ a = both@[(i + 1) % 2]; $v = both@[i / 2 % 2]; }",
    "static void turn@($T *p, $T *q) { $T u = *p; *p = *q; *q = u; } ||| turn@(&a, &$v);",
    "static void turn@($T p, $T &q) { $T u = p; p = q; q = u; } ||| turn@(a, $v);",
    "{ $v = a; cudaMalloc(&a, 65536); }",
]
_START = "$T spare@; cudaMalloc(&spare@, 65536); $T both@[] = {a, $v};"


def _loop(rounds, step):
    outside, mark, inside = step.rpartition("|||")
    return f"{outside}{mark} {_START} for (int i = 0; i < {rounds}; i++) {{ $launch {inside} }}"


REPEATS = [
    *(_loop(rounds, step) for rounds in _ROUNDS for step in _NEXT),
    *(
        f"{{ auto again = [&](auto &self, int d) -> void {{ $launch {step} "
        f"if (d) self(self, d - 1); }}; again(again, {depth}); }}"
        for depth in (1, 4)
        for step in _NEXT[:4]
    ),
]
"""What stands around a launch."""
