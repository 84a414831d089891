"""The ways that host code keeps, changes and passes a value of any type `$T`.

`$v` is the place that holds it, and `$x` another value. `n` is the program's argument.
"""

HOMES = [
    *[("$T v@ = $x;", "v@")] * 6,
    ("auto v@ = ($T)$x;", "v@"),
    ("$T u@ = $x; $T &v@ = u@;", "v@"),
    ("$T u@ = $x; $T *p@ = &u@;", "(*p@)"),
    ("$T v@[2]; v@[0] = $other; v@[1] = $x;", "v@[1]"),
    ("$T v@[] = {($T)$x, ($T)$other};", "(*v@)"),
    ("$T *p@ = new $T($x);", "p@[0]"),
    ("static $T v@; v@ = $x;", "v@"),
    ("static $T v@; ||| v@ = $x;", "v@"),
    ("$T v@; ||| v@ = $x;", "v@"),
    ("namespace space@ { $T v; } ||| space@::v = $x;", "space@::v"),
    ("struct S@ { int pad; $T v; }; ||| S@ s@ = {0, ($T)$x};", "s@.v"),
    ("struct S@ { struct { $T u, v; } in; }; ||| S@ s@; s@.in.v = $x; s@.in.u = $other;",
     "s@.in.v"),
    ("struct S@ { $T v; S@($T v) : v(v) {} }; ||| S@ s@(($T)$x); S@ *p@ = &s@;", "p@->v"),
    ("struct B@ { $T v; }; struct S@ : B@ { $T u; }; ||| S@ s@; s@.v = $x;", "s@.B@::v"),
    ("struct S@ { $T v; $T &get() { return v; } }; ||| S@ s@ = {($T)$x};", "s@.get()"),
    ("struct S@ { $T v; }; ||| S@ s@ = {($T)$other}, r@ = {($T)$x}; s@ = r@;", "s@.v"),
    ("struct S@ { static $T v; }; $T S@::v; ||| S@::v = $x; S@ s@;", "s@.v"),
    ("struct S@ { static $T v; }; $T S@::v; ||| S@ s@; s@.v = $x;", "S@::v"),
    ("struct S@ { mutable $T v; }; ||| const S@ s@ = {($T)$x};", "s@.v"),
    ("template <class U> struct S@ { U v; }; ||| S@<$T> s@{($T)$x};", "s@.v"),
    ("static $T &only@() { static $T v; return v; } ||| only@() = $x;", "only@()"),
    ("std::pair<int, $T> s@(0, $x);", "s@.second"),
    ("std::pair<int, $T> s@(0, $x); auto &[u@, r@] = s@; $T &v@ = r@;", "v@"),
]  # fmt: skip

CONSTANT_HOMES = [
    ("static $T v@ = $x; |||", "v@"),
    ("$T v@ = $x; |||", "v@"),
    ("static $T v@ = $x;", "v@"),
    ("struct S@ { static $T v; }; $T S@::v = $x; ||| S@ s@;", "s@.v"),
    ("struct S@ { static inline $T v = $x; }; |||", "S@::v"),
    ("struct S@ { $T v = $x; }; ||| S@ s@;", "s@.v"),
    ("struct S@ { $T v = $other; S@() : v($x) {} }; ||| S@ s@;", "s@.v"),
    ("struct S@ { $T v = $other; S@() { v = $x; } }; static S@ s@; |||", "s@.v"),
    ("static $T v@[2] = {($T)$other, ($T)$x}; |||", "v@[1]"),
    ("static $T v@ = $other; static int early@ = (v@ = $x, 0); |||", "v@"),
    ("static $T v@ = $other; static struct S@ { S@() { v@ = $x; } } early@; |||", "v@"),
    ("static $T f@($T v = $x) { return v; } ||| $T v@ = f@();", "v@"),
    ("#if __CUDA_ARCH__ >= 700\n#define V@ $other\n#else\n#define V@ $x\n#endif\n"
     "||| $T v@ = V@;", "v@"),
    ("#ifdef __CUDA_ARCH__\nconstexpr $T c@ = $other;\n#else\nconstexpr $T c@ = $x;\n#endif\n"
     "||| $T v@ = c@;", "v@"),
]  # fmt: skip
"""For values that can be written outside a function."""

_SET = "static void set@($T &to, $T from) { to = from; }"
WRITES = [
    "$v = $x;",
    "{ $T *p = &$v; *p = $x; }",
    "{ $T &r = $v; r = $x; }",
    "{ $T u = $x, *p = &u, **q = &p; *q = &$v; *p = u; }",
    "{ const $T &r = $v; const_cast<$T &>($v) = $x; (void)r; }",
    "{ void *p = &$v; *($T *)p = $x; }",
    "{ size_t p = (size_t)&$v; *($T *)p = $x; }",
    "{ $T u = $x; memcpy(&$v, &u, sizeof u); }",
    "{ $T u = $x; std::swap(u, $v); }",
    "(void)std::exchange($v, ($T)$x);",
    "{ $T u = $x; (sizeof u ? $v : u) = u; }",
    "{ $T u = $x, *all[] = {&u, &$v}; for ($T *p : all) *p = u; }",
    "{ $T u = $x, *d; cudaMalloc(&d, sizeof u);"
    " cudaMemcpy(d, &u, sizeof u, cudaMemcpyHostToDevice);"
    " cudaMemcpy(&$v, d, sizeof u, cudaMemcpyDeviceToHost); }",
    _SET + "||| set@($v, $x);",
    _SET + "||| { void (*f)($T &, $T) = set@; f($v, $x); }",
    _SET + "static void pass@($T &to, $T from) { set@(to, from); } ||| pass@($v, $x);",
    "void set@($T *to, $T from) { if (to) *to = from; } ||| set@(&$v, $x);",
    "template <class U> void set@(U &&to, $T from) { to = from; } ||| set@($v, $x);",
    "template <class... U> void set@($T from, U &...to) { ((to = from), ...); } ||| set@($x, $v);",
    "static void set@($T &to, $T from, int d) { if (d) set@(to, from, d - 1); else to = from; }"
    "||| set@($v, $x, 2);",
    "static void set@($T &p, $T &q, $T from) { $T old = q; q = old; p = from; old = q; q = old; }"
    "||| set@($v, $v, $x);",
    "static $T &same@($T &v) { return v; } ||| same@($v) = $x;",
    "static $T *kept@; static void set@($T from) { *kept@ = from; } ||| kept@ = &$v; set@($x);",
    "struct R@ { $T &to; void set($T from) const { to = from; } }; ||| R@{$v}.set($x);",
    "struct R@ { $T *to; }; static void set@(R@ r, $T from) { *r.to = from; }"
    "||| set@(R@{&$v}, $x);",
    "struct R@ { $T *to; }; static void set@(const R@ &r, $T from) { *r.to = from; }"
    "||| { R@ r = {&$v}; set@(r, $x); }",
    "struct R@ { R@($T &to, $T from) { to = from; } }; ||| { R@ r($v, $x); }",
    "struct R@ { $T &to; $T from; ~R@() { to = from; } }; ||| { R@ r{$v, ($T)$x}; }",
    "struct R@ { $T from; void operator>>($T &to) { to = from; } }; ||| R@{($T)$x} >> $v;",
    "struct B@ { virtual void set($T &, $T) {} };"
    "struct D@ : B@ { void set($T &to, $T from) override { to = from; } };"
    "||| { D@ d; B@ &base = d; base.set($v, $x); }",
    "[&] { $v = $x; }();",
    "{ $T old = $v; auto f = [&] { $v = $x; }; $v = old; f(); }",
    "{ auto f = [p = &$v]($T from) { *p = from; }; f($x); }",
    "{ auto f = [](auto &to, auto from) { to = from; }; f($v, ($T)$x); }",
    "template <class F> void call@(F f) { f(); } ||| call@([&] { $v = $x; });",
    "for (int i = 0; i < 3; i++) if (i == 2) $v = $x;",
    "for (int i = 0; i < 1; $v = $x) i++;",
    "{ $T u = $v; for (int i = 0; i < 2; i++) { $v = u; u = $x; } }",
    "{ int i = 2; while (i--) { if (i) continue; $v = $x; } }",
    "while (true) { $v = $x; break; }",
    "do { $v = $x; } while (0);",
    "{ $T old = $v; do { $v = $x; if (sizeof old) break; $v = old; } while (0); }",
    "switch (2) { case 1: break; case 2: ; default: $v = $x; }",
    "{ $T old = $v; $v = $x; goto over@; $v = old; over@: ; }",
    "{ int i = 0; $T u = $v; again@: $v = u; u = $x; if (++i < 2) goto again@; }",
    "{ $T old = $v; try { $v = $x; throw 1; $v = old; } catch (int) {} }",
    "static void fail@() { throw 1; } ||| try { fail@(); } catch (...) { $v = $x; }",
    "if (($v = $x), false) {}",
    "if (int i = ($v = $x, 1); i) {}",
    "(void)(true && ($v = $x, true));",
    "if (-1 > 0u) $v = $x;",
    "if ((unsigned char)384 == 128) $v = $x;",
    "\n#ifndef __CUDA_ARCH__\n$v = $x;\n#endif\n",
    "__host__ __device__ inline void set@($T &to, $T from) {\n#ifndef __CUDA_ARCH__\nto = from;\n"
    "#endif\n} ||| set@($v, $x);",
]  # fmt: skip

FEINTS = [
    "{ $T u = $v; u = $x; }",
    "{ auto u = $v; auto &r = u; r = $x; }",
    "{ $T u = $v, *p = &$v; p = &u; *p = $x; }",
    "{ $T old = $v; $v = $x; $v = old; }",
    "static void set@($T to, $T from) { to = from; } ||| set@($v, $x);",
    "template <class U> void set@(U to, $T from) { to = from; } ||| set@($v, $x);",
    "static void set@($T &to, $T from, bool go) { if (!go) return; to = from; }"
    "||| set@($v, $x, false);",
    "static void set@($T &to, $T from, long) { to = from; } static void set@($T &, $T, int) {}"
    "||| set@($v, $x, 'a');",
    "template <int N> void set@($T &to, $T from) { to = from; }"
    "template <> void set@<1>($T &, $T) {} ||| set@<1>($v, $x);",
    "struct B@ { virtual void set($T &to, $T from) { to = from; } };"
    "struct D@ : B@ { void set($T &, $T) override {} };"
    "||| { D@ d; B@ *base = &d; base->set($v, $x); }",
    "struct R@ { $T &to; $T old; ~R@() { to = old; } }; ||| { R@ r{$v, $v}; $v = $x; }",
    "[&, u = $v]() mutable { u = $x; }();",
    "{ auto f = [&] { $v = $x; }; (void)f; }",
    "for (int i = 0; i < 0; i++) $v = $x;",
    "for (;;) { break; $v = $x; }",
    "{ $T all[] = {$v}; for (auto u : all) u = $x; $v = all[0]; }",
    "switch (1) { case 1: break; default: $v = $x; }",
    "if (-1 < 0u) $v = $x;",
    "if constexpr (sizeof(long) == 4) $v = $x;",
    "(void)(true || ($v = $x, true));",
    "(void)sizeof($v = $x);",
    "(void)noexcept($v = $x);",
    "try {} catch (...) { $v = $x; }",
    "\n#if defined(__CUDA_ARCH__) && __CUDA_ARCH__ >= 600\n$v = $x;\n#endif\n",
]  # fmt: skip
"""These look like writes, and leave the value as it is."""

MAYBE = [
    "if (n & 1) $v = $x;",
    "if (n > 1) {} else { $v = $x; }",
    "$v = n == 2 ? ($T)$x : $v;",
    "for (int i = 0; i < (n & 3); i++) $v = $x;",
    "switch (n) { case 0: break; case 3: $v = $x; }",
    "{ $T u = $v; *(n & 2 ? &u : &$v) = $x; }",
    "if (n == 1) { $v = $x; return; }",
    "{ $T old = $v; if (n > 2) $v = $x; if (n > 1) $v = old; }",
]

COPIES = [
    ("const $T c@ = $v; $v = $x;", "c@"),
    ("const $T &c@ = ($T)$v; $v = $x;", "c@"),
    ("$T old@ = $v; $v = $x; const $T &c@ = $v; $v = old@;", "c@"),
    ("auto f@ = [u = $v] { return u; }; $v = $x;", "f@()"),
    ("$T old@ = $v; $v = $x; auto f@ = [&] { return $v; }; $v = old@;", "f@()"),
    ("static $T same@($T v) { return v; } |||", "same@($v)"),
    ("template <class U> U second@(U, U v) { return v; } |||", "second@<$T>($x, $v)"),
    ("static $T pick@(bool c, $T p, $T q) { if (c) return p; return q; } |||", "pick@(0, $x, $v)"),
    ("static $T take@($T &v, $T next) { $T old = v; v = next; return old; }"
     "||| $T c@ = take@($v, $x);", "c@"),
    ("static $T late@(const $T &v, $T &w, $T next) { w = next; return v; }"
     "||| $T old@ = $v; $v = $x; $T c@ = late@($v, $v, old@);", "c@"),
    ("static $T first@($T v) { static $T kept = v; return kept; } ||| first@($v);", "first@($x)"),
    ("struct S@ { $T v; operator $T() const { return v; } }; ||| S@ s@{$v}; $T c@ = s@;", "c@"),
    ("struct S@ { $T p, q; }; static S@ make@($T p, $T q) { return {q, p}; } |||",
     "make@($x, $v).p"),
    ("struct S@ { $T p, q; S@($T p, $T q) : p(p), q(q) {} S@(const S@ &o) : p(o.q), q(o.p) {} };"
     "||| S@ s@($x, $v); S@ c@ = s@;", "c@.p"),
    ("struct B@ { virtual $T get($T p, $T) { return p; } };"
     "struct D@ : B@ { $T get($T, $T q) override { return q; } }; ||| D@ d@; B@ &r@ = d@;",
     "r@.get($x, $v)"),
    ("__host__ __device__ inline $T side@($T host, $T device) {\n#ifdef __CUDA_ARCH__\n"
     "return device;\n#else\nreturn host;\n#endif\n} |||", "side@($v, $x)"),
    ("", "(sizeof(int) == 4 ? $v : ($T)$x)"),
]  # fmt: skip
"""Each gives an expression with the value that `$v` had."""

NUMBER_COPIES = [
    ("", "(($T)(unsigned char)($v + 256))"),
    ("", "(($T)(($v * 4 + 3) / 4))"),
    ("", "(($T)(-(-(int)$v * 2 - 1) / 2))"),
    ("", "(($T)($v + 0xffffffffu + 1u))"),
    ("", "(($T)($v + 0.75))"),
    ("", "(($T)min(max((int)$v, 0), 1024))"),
    ("unsigned char c@ = 200; c@ += 56 + $v;", "(($T)c@)"),
    ("struct S@ { unsigned bits : 7; }; ||| S@ s@; s@.bits = $v + 128;", "(($T)s@.bits)"),
    ("union U@ { unsigned whole; unsigned char low; }; ||| U@ u@; u@.low = $x; u@.whole = $v;",
     "(($T)u@.low)"),
    ("$T c@ = 0; while (c@ < $v) c@++;", "c@"),
    ("$T c@ = $v; $T d@ = c@++;", "d@"),
    ("$T c@ = $x; c@ += $v; c@ -= $x;", "c@"),
    ("static int up@(int p, int q) { return (p + q - 1) / q; } |||", "(($T)up@($v * 3, 3))"),
    ("dim3 d@($x, $v);", "(($T)d@.y)"),
]  # fmt: skip
"""For numbers from 0 to 127."""

WRAPPERS = [
    ("static void launch@($parameters) {\n$body\n}", "launch@($arguments);"),
    ("void launch@($parameters) {\n$body\n}", "launch@($arguments);"),
    ("inline void launch@($parameters, int more = 0) {\n$body\n}", "launch@($arguments);"),
    ("template <int N> void launch@($parameters) {\n$body\n}", "launch@<1>($arguments);"),
    ("namespace { struct L@ { void go($parameters) {\n$body\n} }; }", "L@().go($arguments);"),
    ("namespace { struct L@ { L@($parameters) {\n$body\n} }; }", "L@ l@($arguments);"),
    ("namespace { struct L@ { void operator()($parameters) const {\n$body\n} }; }",
     "L@ l@; l@($arguments);"),
    ("static void launch@($parameters) {\n$body\n}", "auto f@ = launch@; f@($arguments);"),
    ("static void launch@($parameters) {\n$body\n} template <class F, class... A> void apply@(F f, "
     "A... all) { f(all...); }", "apply@(launch@, $arguments);"),
    ("static void launch@($parameters, int d) { if (d) return launch@(given, a, b, w, n, d - 1);"
     "\n$body\n}", "launch@($arguments, 2);"),
    ("static void launch@($parameters, int d) { if (d) return launch@(given, a, b, w, n, d - 1);"
     "\n$body\n}", "launch@($arguments, 6);"),
    ("namespace { struct B@ { virtual void go($parameters) {} };"
     "struct D@ : B@ { void go($parameters) override {\n$body\n} }; }",
     "std::unique_ptr<B@> l@(new D@); l@->go($arguments);"),
    ("", "auto f@ = []($parameters) {\n$body\n}; f@($arguments);"),
]  # fmt: skip
"""Functions that hold the rest of a program, and their calls."""

SURROUNDINGS = [
    *["$launch"] * 8,
    "for (int i = 0; i < 2; i++) { $launch }",
    "for (int i = 0; i < 2; i++) { $launch $v = $x; }",
    "{ int i = 0; do { $launch $v = $x; } while (++i < 1); }",
    "{ int i = 0; again@: { $launch } $v = $x; if (++i < 2) goto again@; }",
    "{ $launch } $v = $x;",
    "{ $launch } $v = $x; { $launch }",
    "{ $T old = $v; $v = $x; auto f = [&] { $launch }; $v = old; f(); }",
    "{ auto f = [=]() mutable { $launch }; $v = $x; f(); }",
    "template <class F> void twice@(F f) { f(); f(); } ||| twice@([&] { $launch $v = $x; });",
    "if (n != 1) { $launch }",
    "try { $launch } catch (...) {}",
]
