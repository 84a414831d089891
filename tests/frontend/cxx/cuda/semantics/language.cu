// C++ whose results the tests compare with g++'s.
#include <algorithm>
#include <array>
#include <limits>
#include <new>
#include <tuple>
#include <type_traits>
#include <utility>
#include "kernel.h"

struct Defaults { int a = 3, b = a + 1; char c[3] = {1}; unsigned w : 4; int rest[2]; };
struct Delegating { int x, y = 9; D Delegating(int x, int k = 4) : x(x * k) {} D Delegating() : Delegating(2) { y++; } };
struct Holder { Delegating first, many[20]; int z; D Holder(int z) : z(z) {} };
KERNEL(initializers) {
  Defaults d{t}, e = {}, f;
  Holder h(n);
  int grid[2][3] = {1, 2, 3, 4}, big[100] = {n, t};
  char text[8] = "a\tb\377";
  o[0] = d.b; o[1] = e.b + e.w + e.rest[1]; o[2] = f.c[0] + f.c[2]; o[3] = h.first.x + h.many[19].y;
  o[4] = grid[1][0] + grid[1][2] + big[t] + big[99]; o[5] = text[t + 1] + text[7]; o[6] = int() + int{n};
  o[7] = Delegating(t).x; o[8] = "xyz"[t];
}

struct Trace {
  unsigned *log; int id;
  D Trace(unsigned *log, int id) : log(log), id(id) { *log = *log * 7 + id; }
  D Trace(const Trace &other) : log(other.log), id(other.id + 10) { *log = *log * 7 + id; }
  D Trace &operator=(const Trace &other) { *log = *log * 11 + other.id; return *this; }
  D ~Trace() { *log = *log * 3 + id; }
  D explicit operator bool() const { return id & 1; }
};
struct TwoTraces { Trace a; int between; Trace b[2]; };
D int by_value(Trace x) { return x.id; }
D int leaves_early(unsigned *log, int t) { Trace a(log, 1); if (t) { Trace b(log, 2); return *log; } return 5; }
KERNEL(lifetimes) {
  o[1] = Trace(o, 1).id + 1;
  { const Trace &kept = Trace(o + 2, 2); o[2] += 100; }
  { Trace a(o + 3, 3); o[4] = by_value(a); }
  o[6] = leaves_early(o + 5, t);
  { TwoTraces x{{o + 7, 1}, 5, {{o + 7, 2}, {o + 7, 3}}}; TwoTraces y = x; y = x; o[8] = y.between; }
  for (int i = 0; i < 3; i++) { Trace a(o + 9, i); if (i == t) continue; if (i > t) break; o[9]++; }
  if (Trace a{o + 10, t}) o[10] += 9;
  while (Trace(o + 11, o[12]++ < 2)) o[11] += 2;
}

struct Left { int l; D int twice() const { return 2 * l; } };
struct Right { short r; D void set(int x) { r = x; } };
struct Both : Left, Right { char own; D int sum() { set(own); return twice() + r; } };
struct Padded { int a; char b; D Padded(int a) : a(a), b(1) {} };
struct InPadding : Padded { char c; D InPadding() : Padded(0), c(42) {} };
template <class Self> struct Curious { D int get() { return static_cast<Self *>(this)->value; } };
struct Concrete : Left, Curious<Concrete> { int value; };
struct Anonymous { union { int whole; struct { short low, high; }; }; D Anonymous(int x) : whole(x) {} };
KERNEL(inheritance) {
  Both b; b.l = n; b.own = t;
  o[0] = b.sum();
  Right *r = &b; r->r += 4;
  o[1] = static_cast<Both *>(r)->l + b.r;
  InPadding p; static_cast<Padded &>(p) = Padded(t); o[2] = p.c + p.a;
  Concrete c; c.value = in[t]; o[3] = c.get();
  Anonymous a(0x12345678); o[4] = a.high;
  union { float f; unsigned u; }; f = n; o[5] = u;
}

struct Shape { int k; D Shape(int k) : k(k) {} D virtual int area() const { return k; } D int twice() { return 2 * area(); } };
struct Square : Shape { D Square(int k) : Shape(k) {} D int area() const override { return k * k + Shape::area(); } };
struct Cube : Square { D Cube(int k) : Square(k + 1) {} };
D int add(int a, int b) { return a + b; }
D int subtract(int a, int b) { return a - b; }
D int apply(int (&f)(int, int), int x) { return f(x, 1); }
KERNEL(dispatch) {
  Shape plain(n); Square square(n); Cube cube(n);
  Shape *all[] = {&plain, &square, &cube};
  o[0] = all[t]->twice();
  int (*op)(int, int) = t ? add : &subtract;
  o[1] = op(n, 2) + (*op)(1, t); o[2] = apply(subtract, n);
}

template <int N> struct Factorial { static constexpr int value = N * Factorial<N - 1>::value; };
template <> struct Factorial<0> { static constexpr int value = 1; };
template <int N> D int unrolled(int x) { if constexpr (N == 0) return x; else return unrolled<N - 1>(x * 2 + N); }
template <class... T> D int total(T... x) { return (0 + ... + x) + sizeof...(x); }
constexpr D int log_two(int x) { return x <= 1 ? 0 : 1 + log_two(x / 2); }
enum class Colour : unsigned char { red = 200, green };
enum Sign { minus = -1, plus = 1 };
struct Config { int rows, columns; };
D constexpr Config config{3, 4};
D const short primes[][2] = {{2, 3}, {5, 7}, {11}};
D const float scale = 2.5f;
KERNEL(constants) {
  o[0] = Factorial<5>::value + unrolled<3>(t) + total(n, 'a', 2L) + total();
  constexpr int levels = log_two(256);
  o[1] = levels + log_two(64); o[2] = (int)Colour::green + minus * n;
  o[3] = config.rows * config.columns + primes[t][1] + scale * n;
  o[4] = std::numeric_limits<short>::min() + std::numeric_limits<unsigned>::max() / 3;
  o[5] = std::is_same_v<std::make_unsigned_t<int>, unsigned> + alignof(double) + sizeof(Both);
  static const int offsets[] = {4, 5, 6};
  o[6] = offsets[t]; o[7] = t ? Factorial<3>::value : Factorial<4>::value; o[8] = t ?: n;
  o[9] = ({ int square = t * t; square + 1; });
}

struct Span { const int *first; int count; D const int *begin() const { return first; } D const int *end() const { return first + count; } };
struct Scaler { int k; D int run(int x) { return [this, x] { return [*this] { return k; }() * x + k++; }(); } };
template <class F> D void repeat(int count, F &&f) { for (int i = 0; i < count; i++) std::forward<F>(f)(i); }
D auto adder(int k) { return [k](int x) { return x + k; }; }
KERNEL(closures_and_ranges) {
  for (int x : Span{in + t, 3}) o[0] += x;
  for (int x : {1, n, t}) o[1] = o[1] * 10 + x;
  int sum = 0, pair[2] = {n, t};
  repeat(n, [&](auto i) { sum += i * t; });
  o[2] = sum;
  auto one = adder(1), two = adder(t);
  o[3] = one(two(n));
  auto copy = [pair]() mutable { return ++pair[0] + pair[1]; };
  pair[0] = 100; o[4] = copy(); o[5] = copy();
  Scaler s{n}; o[6] = s.run(0); o[7] = s.k;
  int a = 1, b = 2;
  auto pick = [](int &x) { return [&x] { x *= 7; }; };
  auto first = pick(a), second = pick(b);
  (t ? first : second)(); first(); o[8] = a * 100 + b;
}

D std::pair<int, short> split(int x) { return {x / 3, x % 3}; }
KERNEL(library) {
  auto [q, r] = split(n + t);
  Config c{1, 2}; auto &[rows, columns] = c; rows += q; o[0] = c.rows * 10 + r + columns;
  auto [x, y, z] = std::make_tuple(t, 'b', 4L); o[1] = x + y + z;
  std::array<int, 3> a{n, t}; std::swap(a[0], a[2]);
  for (int item : a) o[2] = o[2] * 10 + item;
  o[3] = std::min(n, in[t]) + std::max<long>(t, 1) + std::clamp(in[t], -2, 4);
  int moved = std::move(q); o[4] = std::exchange(moved, 8); o[5] = moved;
}

struct Heir : Delegating { using Delegating::Delegating; int more = 6; };
KERNEL(rarer_forms) {
  Heir h(t, n); o[0] = h.x + h.y + h.more;
  int (*twice)(int) = [](int x) { x *= 2; return x; }; o[1] = twice(t);
  Trace *made = new (o + 4) Trace(o + 2, t); o[3] = made->id; made->~Trace(); o[4] = o[5] = o[7] = 0;
  int x, y; std::tie(x, y) = split(n); o[8] = x * 10 + y + std::max({1, n, t});
}

KERNEL(order_of_evaluation) {
  int i = t, a[6] = {};
  a[i++] = i; o[0] = a[t];
  a[i] += i++; o[1] = a[t + 2];
  o[2] = i << (i = 1);
  int *p = a; *p++ = 5; *++p = 6; o[3] = p[-2] + 2[a];
  int &r = a[i]; i = 4; r = 9; o[4] = a[1];
  Config c{i++, i++}; o[5] = c.rows * 10 + c.columns;
  (i += 2) *= 3; o[6] = i;
  switch (int k = t; k) { int late; case 0: late = 4; o[7] = late; break; case 1 ... 2: late = 6; o[7] = late; }
}

KERNEL(floats) {
  float f = in[t] * 0.1f; double d = f / 3.0;
  o[0] = *(unsigned *)&f; o[1] = (long long)(d * 1e9); o[2] = (f < d) + 2 * !f + 4 * (bool)d;
  f++; f -= 0.25; o[3] = (int)(-f * 100); int i = n; i *= 1.5f; o[4] = i;
  o[5] = (int)(std::floor(f) + std::ceil(d) * 3 + std::round(2.5f) + std::fmin(f, 1.0f) + std::sqrt(16));
  float big = 16777217 + t; o[6] = big; o[7] = (float)0xfffffff0u / 2;
}

template <int N> D int picked(unsigned *log, int t) {
  int sum = 0;
  switch (N) {
    int late;
    static const int step = 7;
    case 0: sum += 1;
    case 1 ... 2: { Trace kept(log, N); late = t; sum += late; if (t == 1) break; }
    default: late = step; sum += late;
    case 3: sum += 100; break;
    case -1: return -t;
    case 5: if (t) return 5; else break;
  }
  switch (N) { case 9: return 0; }
  return sum;
}
template <class... Ts> D void unused(Ts &&...) {}
D void bump(int &x) { x++; }
KERNEL(constant_switches_and_unused_variables) {
  o[0] = picked<0>(o + 1, t); o[2] = picked<2>(o + 3, t); o[4] = picked<3>(o + 5, t);
  o[6] = picked<4>(o + 7, t); o[8] = picked<-1>(o + 9, t); o[10] = picked<5>(o + 11, t);
  for (int i = 0; i < 3; i++) { switch (1) { case 1: if (i == t) continue; o[12]++; } o[13] += i; }
  int a = t, b = t, c = t, *p = &c;
  unused(a, p, b++, o[14]++); (void)a; (void)(b++); bump(*p);
  o[15] = a; o[16] = b; o[17] = c;
}
