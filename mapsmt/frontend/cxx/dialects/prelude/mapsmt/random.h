// cuRAND's device functions. A state is a position in tables that nobody writes, so a draw may give
// any value, and equal states give equal values.
#pragma once
#include "toolkit/curand.h"
#ifndef __HIPCC__
#define CURAND_KERNEL_H_
#endif
__MAPSMT_BEGIN
#define __MAPSMT_GENERATOR(State, words) \
  typedef struct State { \
    unsigned long long __position, __rest[words - 1]; \
  }
// The names are spelt out, so that HIP's twins of them can be found in the text.
__MAPSMT_GENERATOR(curandStateXORWOW, 6) curandStateXORWOW_t;
__MAPSMT_GENERATOR(curandStatePhilox4_32_10, 8) curandStatePhilox4_32_10_t;
__MAPSMT_GENERATOR(curandStateMRG32k3a, 6) curandStateMRG32k3a_t;
__MAPSMT_GENERATOR(curandStateSobol32, 18) curandStateSobol32_t;
__MAPSMT_GENERATOR(curandStateScrambledSobol32, 18) curandStateScrambledSobol32_t;
__MAPSMT_GENERATOR(curandStateSobol64, 67) curandStateSobol64_t;
__MAPSMT_GENERATOR(curandStateScrambledSobol64, 67) curandStateScrambledSobol64_t;
__MAPSMT_GENERATOR(curandStateMtgp32, 515) curandStateMtgp32_t;
typedef curandStateXORWOW curandState, curandState_t;

// An unknown function of `at`, one for each generator `S` and each `Use`.
template <class T, class S, int Use> T __mapsmt_random(unsigned long long at) {
  static __device__ T curand[1];
  return curand[at];
}
// A word moves the state on by one. How far any other draw moves it depends on the generator.
template <class T, int Use, class S> T __mapsmt_draw(S *state) {
  if constexpr (__is_same(S, curandStateMtgp32)) {
    __mapsmt_note("the threads of a block share a Mersenne Twister state as cuRAND intends");
    return __mapsmt_input<T>("a random number");
  }
  unsigned long long at = state->__position;
  state->__position = Use == 0 ? at + 1 : __mapsmt_random<unsigned long long, S, -Use>(at);
  return __mapsmt_random<T, S, Use>(at);
}
enum { __mapsmt_seeds = 1000, __mapsmt_sequences, __mapsmt_skips };
template <class S> void curand_init(unsigned long long seed, unsigned long long sequence,
                                    unsigned long long offset, S *state) {
  auto first = __mapsmt_random<unsigned long long, S, __mapsmt_seeds>(seed);
  *state = S{__mapsmt_random<unsigned long long, S, __mapsmt_sequences>(first + sequence) + offset};
}
template <class V, class S> void curand_init(V *vectors, unsigned long long, S *state) {
  memcpy(state->__rest, vectors, 8 * sizeof(V) * sizeof(V));
  state->__position = __mapsmt_input<unsigned long long>("the state of a Sobol generator");
}
template <class V, class S>
void curand_init(V *vectors, __mapsmt_plain<V>, unsigned long long offset, S *state) {
  curand_init(vectors, offset, state);
}
template <class S> void skipahead(unsigned long long by, S *state) { state->__position += by; }
template <class S> void skipahead_sequence(unsigned long long by, S *state) {
  auto first = __mapsmt_random<unsigned long long, S, __mapsmt_skips>(state->__position);
  state->__position = __mapsmt_random<unsigned long long, S, __mapsmt_sequences>(first + by);
}
template <class S> void skipahead_subsequence(unsigned long long by, S *state) {
  skipahead_sequence(by, state);
}

template <class S> auto curand(S *state) {
  if constexpr (sizeof(S) == sizeof(curandStateSobol64))
    return __mapsmt_draw<unsigned long long, 0>(state);
  else
    return __mapsmt_draw<unsigned, 0>(state);
}
#define __MAPSMT_DRAW(T, name) \
  template <class S> T name(S *state) { return __mapsmt_draw<T, __LINE__>(state); }
__MAPSMT_DRAW(float, curand_normal);
__MAPSMT_DRAW(double, curand_normal_double);
__MAPSMT_DRAW(float2, curand_normal2);
__MAPSMT_DRAW(double2, curand_normal2_double);
__MAPSMT_DRAW(float4, curand_normal4);
__MAPSMT_DRAW(double4, curand_normal4_double);
__MAPSMT_DRAW(unsigned, __mapsmt_fraction);
template <class S> uint4 curand4(S *s) { return {curand(s), curand(s), curand(s), curand(s)}; }
__MAPSMT_WEAK float _curand_uniform(unsigned word) { return (word + 1.0) / 4294967296.0; }
template <class S> float curand_uniform(S *state) { return _curand_uniform(curand(state)); }
template <class S> float4 curand_uniform4(S *s) {
  return {curand_uniform(s), curand_uniform(s), curand_uniform(s), curand_uniform(s)};
}
template <class S> double curand_uniform_double(S *state) {
  return (__mapsmt_fraction(state) + 1.0) / 4294967296.0;
}
template <class S> double2 curand_uniform2_double(S *s) {
  return {curand_uniform_double(s), curand_uniform_double(s)};
}
template <class S> float curand_log_normal(S *state, float mean, float spread) {
  return expf(mean + spread * curand_normal(state));
}
template <class S> double curand_log_normal_double(S *state, double mean, double spread) {
  return exp(mean + spread * curand_normal_double(state));
}
template <class S> double4 curand_uniform4_double(S *s) {
  return {curand_uniform_double(s), curand_uniform_double(s), curand_uniform_double(s),
          curand_uniform_double(s)};
}
#define __MAPSMT_LOG_NORMAL(name, T, normal) \
  template <class S> auto name(S *state, T mean, T spread) { \
    auto v = normal(state); \
    v.x = exp(mean + spread * v.x), v.y = exp(mean + spread * v.y); \
    if constexpr (sizeof(v) > 2 * sizeof(T)) \
      v.z = exp(mean + spread * v.z), v.w = exp(mean + spread * v.w); \
    return v; \
  }
__MAPSMT_LOG_NORMAL(curand_log_normal2, float, curand_normal2);
__MAPSMT_LOG_NORMAL(curand_log_normal4, float, curand_normal4);
__MAPSMT_LOG_NORMAL(curand_log_normal2_double, double, curand_normal2_double);
__MAPSMT_LOG_NORMAL(curand_log_normal4_double, double, curand_normal4_double);
// What it gives, and how many words it takes, also depend on the mean.
template <class S> unsigned curand_poisson(S *state, double) {
  state->__position += __mapsmt_input<unsigned>("a random number");
  return __mapsmt_input<unsigned>("a random number");
}
template <class S> uint4 curand_poisson4(S *s, double mean) {
  return {curand_poisson(s, mean), curand_poisson(s, mean), curand_poisson(s, mean),
          curand_poisson(s, mean)};
}
// A distribution is a handle: its tables are the library's own, and no kernel writes them.
template <class S> unsigned curand_discrete(S *state, curandDiscreteDistribution_t) {
  return curand_poisson(state, 0);
}
template <class S> uint4 curand_discrete4(S *state, curandDiscreteDistribution_t) {
  return curand_poisson4(state, 0);
}
__MAPSMT_END
