// References, value semantics, packs and conversions, compared with g++ as language.cu is.
#include <utility>
#include <type_traits>
#include <array>
#include "kernel.h"
struct Ref { int &r; const int &c; };
D Ref choose(int &a, int &b, int t) { if (t) return {a, b}; return {b, a}; }
struct V { int x, y; D V &add(int k) { x += k; return *this; }
  D V operator-() const { return {-x, -y}; } D V &operator++() { x++; return *this; }
  D V operator++(int) { V o = *this; ++*this; return o; } D V *operator->() { return this; }
  D int operator()(int a, int b = 7) const { return a * x + b; } };
D V swapped(const V &v) { return {v.y, v.x}; }
D int *pick(int *a, int *b, int t) { return t ? a : b; }
KERNEL(refs) {
  int a = 1, b = 2; Ref r = choose(a, b, t); r.r += 10; o[0] = a * 100 + b + r.c;
  V v{n, t}; v = swapped(v); o[1] = v.x * 10 + v.y; v = {v.y, v.x}; o[2] = v.x * 10 + v.y;
  v.add(1).add(v.x); o[3] = v.x; V w = v++; o[4] = w.x + (-v).x * 3 + v->y + v(2);
  *pick(&a, &b, t) = 77; o[5] = a - b;
  V u = t ? v : w; (t ? u : w).y = 4; o[6] = u.y + w.y;
  int c = 3; int *const p = &c; int **pp = (int **)&p; **pp = 9; o[7] = *p;
  const int &m = t ? a : 5; a++; o[8] = m;
  for (int i = 0; i < 3; i++) { int loc = i; auto f = [&] { return loc += t; }; f(); o[9] += f(); }
  auto g = [&, c]() mutable { return c++ + a++; }; auto h = g; g(); o[10] = h() + g();
}
template <int... I> D int sum(const int *in, std::integer_sequence<int, I...>) { int s = 0;
  ((s = s * 3 + in[I]), ...); return s; }
template <int N, class F> D void unroll(F f) { if constexpr (N > 0) { unroll<N - 1>(f);
  f(std::integral_constant<int, N - 1>{}); } }
struct Outer { struct In { short a[3]; char c; } in[2]; long z; static D int st(int x) { return x + 1; }
  enum { K = 4 }; };
struct Tail { int a; bool b : 1; signed char s : 4; unsigned long long big : 40; };
KERNEL(tmpl) {
  o[0] = sum(in, std::make_integer_sequence<int, 3>{});
  int acc[4] = {}; unroll<4>([&](auto i) { acc[i] = i * t + decltype(i)::value; }); o[1] = acc[3] + acc[1];
  Outer x{{{{1, 2, 3}, 4}, {{5}, 6}}, -1}; o[2] = x.in[t & 1].a[t] + x.st(x.K) + (x.z >> 40);
  Outer y = x; y.in[0] = y.in[1]; o[3] = y.in[0].c;
  Tail q{1, true, -3, 1ull << 39}; q.s += 12; q.big += q.big + t; q.b = n; o[4] = q.s + q.b;
  o[5] = q.big; o[6] = (q.s = 100);
  unsigned char ch = 250; ch += 10; o[7] = ch; short sh = -1; o[8] = (unsigned short)sh >> t;
  o[9] = -7 / (t + 2) + -7 % (t + 2);
  o[10] = (unsigned)-1 / (t + 1); long long ll = -5; o[11] = ll < 3u;
  o[12] = -5 < 3u; bool bb = 2; bb += 1; o[13] = bb; o[14] = ~ch; o[15] = (char)200 >> 1;
  int m[2][3] = {{1, 2, 3}, {4, 5, 6}}; int(*row)[3] = m + 1;
  o[16] = (*row)[t] + (&m[1][2] - &m[0][0]); const int *e = in + 4;
  o[17] = e[-t - 1] + *(e - (size_t)1) + (e > in);
  char *bytes = (char *)(o + 20); bytes[t] = -1; *(short *)(bytes + 6) = 0x1234;
}
struct Cnt { unsigned *p; D Cnt(unsigned *p) : p(p) {} D ~Cnt() { ++*p; } };
struct Base { unsigned *p; D Base(unsigned *p) : p(p) { *p = who(); } D virtual int who() { return 1; }
  D virtual ~Base() { *p = *p * 10 + who(); } };
struct Der : Base { Cnt c; D Der(unsigned *p) : Base(p), c(p) { *p = *p * 10 + who(); }
  D int who() override { return 2; } D ~Der() { *p = *p * 10 + who(); } };
D int early(unsigned *o, int t) { for (int i = 0;; i++) { Cnt c(o); switch (i + t) { case 1: continue;
  case 3: return *o; default: { Cnt d(o); break; } } } }
KERNEL(life) { { Der d(o); } o[2] = early(o + 1, t); { Cnt arr[2] = {o + 3, o + 3}; }
  int k = 0; top: { Cnt c(o + 4); if (++k < 3) goto top; } }
