// The parts of the standard library that have bodies, compared with g++'s as language.cu is.
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <complex>
#include <functional>
#include <limits>
#include <numeric>
#include <optional>
#include <span>
#include <tuple>
#include <type_traits>
#include <utility>
#include "kernel.h"
template <class T> D unsigned limits() {
  typedef std::numeric_limits<T> L;
  return L::digits + 100 * L::digits10 + 10000 * L::max_digits10 + L::max_exponent * 7 + L::min_exponent10 * 3
    + L::is_signed + 2 * L::is_modulo + (L::max() > 200) * 4 + (L::lowest() < -200) * 8 + (L::min() > 0) * 16;
}
KERNEL(numbers) {
  o[0] = limits<bool>(); o[1] = limits<char>(); o[2] = limits<unsigned short>(); o[3] = limits<int>();
  o[4] = limits<unsigned long>(); o[5] = limits<float>(); o[6] = limits<const double>();
  o[7] = std::numeric_limits<int>::min() + t; o[8] = std::numeric_limits<long>::max() >> 40;
  o[9] = std::gcd(in[1] * 4, 18 + t); o[10] = std::lcm(n, t + 14); o[11] = std::clamp(in[t], -1, 5);
  o[12] = std::max({t, n, 3}) + std::min(t, 1, std::greater<>()); o[13] = std::minmax(n, t).second;
  unsigned x = in[t + 5]; unsigned char c = x;
  o[14] = std::popcount(x) + 100 * std::countl_zero(c) + 10000 * std::countr_zero(x);
  o[15] = std::bit_ceil(n + t + 2u) + 100 * std::bit_floor(x) + std::has_single_bit(x) + std::bit_width(x);
  o[16] = std::rotl(x, t * 17) ^ std::rotr(c, t); o[17] = std::countl_one(x) + 100 * std::countr_one(c);
  o[18] = std::bit_cast<unsigned>(1.5f * t); o[19] = std::to_integer<int>(std::byte(n) << t | std::byte(1));
  std::complex<float> z(n, t); z = z * std::conj(z + 1.0f) / 2.0f; z -= z.imag();
  o[20] = int(z.real() * 8) + 1000 * int(std::norm(z)); o[21] = std::isnormal(t * 1.0f) + (std::fpclassify(t * 1.0) == FP_ZERO) * 2;
}
struct Point { int x, y; };
D std::pair<int, long> halves(int x) { return {x / 2, x % 2}; }
D std::optional<Point> located(int x) { if (x == 1) return std::nullopt; return Point{x, 4}; }
KERNEL(records) {
  auto [high, low] = halves(n + t); o[0] = high * 10 + low;
  int a = 1, b = 2; std::tie(a, b) = halves(9 + t); o[1] = a * 10 + b;
  std::tie(a, std::ignore) = std::make_tuple(b + 7, a); o[2] = a;
  auto three = std::make_tuple(t, 2.5f, std::ref(b)); std::get<2>(three) = 8; o[3] = b + std::get<float>(three);
  o[4] = std::apply([](int x, float y, int z) { return x * y + z; }, three);
  auto all = std::tuple_cat(three, std::make_pair(n, 'a')); o[5] = std::get<3>(all) + std::tuple_size_v<decltype(all)>;
  o[6] = (std::make_tuple(1, t) < std::make_tuple(1, 1)) + 2 * (halves(t) >= halves(1)) + 4 * (std::tuple(t, 1) != std::tuple(2, 1));
  const auto [x, y] = Point{t, n}; std::array cells{x, y, 3}; auto &[p, q, r] = cells; q++;
  o[7] = cells[1] + cells.back() + *cells.rbegin() + (cells < std::array{1, 9, 0});
  auto found = located(t); o[8] = found ? found->x + found.value().y : 99;
  std::optional<int> size; if (t) size = t; o[9] = size.value_or(7) + 10 * (size == 2) + 100 * (size < 1);
  std::pair<int &, int> view(a, 1); view.first = 40; o[10] = a + std::exchange(b, 3);
  o[11] = std::invoke(std::minus<int>(), n, t) + std::negate<>()(b);
  std::tuple<long, int> wide = std::make_pair(t, n); auto copy = wide; o[12] = std::get<0>(copy) + std::get<1>(std::move(wide));
  int c = 5, d = 6; std::tie(c, d) = std::make_tuple(d, c + t); o[13] = c * 10 + d;
}
KERNEL(loops) {
  int a[6], b[6] = {}; std::iota(a, a + 6, t); std::copy_n(in + t, 3, b); std::fill_n(b + 4, 2, n);
  o[0] = std::accumulate(std::begin(a), std::end(a), 0); o[1] = std::inner_product(a, a + 6, b, 1u);
  o[2] = std::lower_bound(a, a + 6, 3) - a; o[3] = std::upper_bound(a, a + 6, 3) - a;
  o[4] = std::max_element(b, b + 6) - b; o[5] = *std::min_element(b, b + 6); o[6] = std::distance(a, std::find(a, a + 6, 6));
  std::transform(a, a + 6, b, b, std::plus<>()); std::swap(a, b); o[7] = a[5] + b[0] + std::size(a);
  o[8] = std::all_of(b, b + 6, [](int x) { return x > 0; }) + 2 * std::any_of(b, b + 6, [](int x) { return x == 7; });
  std::span<unsigned> own(o + 10, 6); std::span whole(b);
  for (unsigned &cell : own.subspan(t, 2)) cell = whole.last(2).front() + own.size_bytes();
}
static_assert(std::is_same_v<std::common_type_t<char, long, float>, float>);
static_assert(std::is_same_v<std::invoke_result_t<decltype(halves), int>, std::pair<int, long>>);
static_assert(std::is_invocable_r_v<long, std::plus<>, int, int> && !std::is_invocable_v<int, int>);
static_assert(std::conjunction_v<std::is_copy_assignable<Point>, std::negation<std::is_empty<Point>>>);
static_assert(std::disjunction_v<std::false_type, std::is_trivially_move_constructible<Point>>);
static_assert(std::extent_v<int[3][4], 1> == 4 && std::bit_ceil(5u) == 8);
