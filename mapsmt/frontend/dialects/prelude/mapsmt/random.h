// cuRAND. A draw reads and writes the generator's state, and may give any value.
#pragma once
__MAPSMT_BEGIN
typedef unsigned curandDirectionVectors32_t[32];
typedef unsigned long long curandDirectionVectors64_t[64];
#define __MAPSMT_GENERATOR(name, words) \
  typedef struct curandState##name { \
    unsigned long long __state[words]; \
  } curandState##name##_t;
__MAPSMT_GENERATOR(XORWOW, 6);
__MAPSMT_GENERATOR(Philox4_32_10, 8);
__MAPSMT_GENERATOR(MRG32k3a, 6);
__MAPSMT_GENERATOR(Sobol32, 18);
__MAPSMT_GENERATOR(ScrambledSobol32, 18);
__MAPSMT_GENERATOR(Sobol64, 67);
__MAPSMT_GENERATOR(ScrambledSobol64, 67);
__MAPSMT_GENERATOR(Mtgp32, 515);
typedef curandStateXORWOW curandState, curandState_t;

template <class T, class S> T __mapsmt_draw(S *state) {
  if constexpr (__is_same(S, curandStateMtgp32))
    __mapsmt_note("the threads of a block share a Mersenne Twister state as cuRAND intends");
  else
    state->__state[0] += 1;
  return __mapsmt_input<T>("a random number");
}
template <class S>
void curand_init(unsigned long long seed, unsigned long long, unsigned long long, S *state) {
  *state = S{{seed}};
}
template <class V, class S> void curand_init(V *vectors, unsigned long long offset, S *state) {
  memcpy(state->__state + 1, vectors, 8 * sizeof(V) * sizeof(V));
  state->__state[0] = offset;
}
template <class S> void skipahead(unsigned long long, S *state) { __mapsmt_draw<int>(state); }
template <class S> void skipahead_sequence(unsigned long long, S *state) {
  __mapsmt_draw<int>(state);
}
#define __MAPSMT_DRAW(T, name) \
  template <class S> T name(S *state) { return __mapsmt_draw<T>(state); }
__MAPSMT_DRAW(unsigned, curand);
__MAPSMT_DRAW(uint4, curand4);
__MAPSMT_DRAW(float, curand_normal);
__MAPSMT_DRAW(double, curand_normal_double);
__MAPSMT_DRAW(float2, curand_normal2);
__MAPSMT_DRAW(double2, curand_normal2_double);
__MAPSMT_DRAW(float4, curand_normal4);
template <class S> float curand_uniform(S *state) { return (curand(state) + 1.0) / 4294967296.0; }
template <class S> double curand_uniform_double(S *state) {
  return (curand(state) + 1.0) / 4294967296.0;
}
template <class S> float4 curand_uniform4(S *s) {
  return {curand_uniform(s), curand_uniform(s), curand_uniform(s), curand_uniform(s)};
}
template <class S> float curand_log_normal(S *state, float mean, float spread) {
  return expf(mean + spread * curand_normal(state));
}
template <class S> unsigned curand_poisson(S *state, double) { return curand(state); }
__MAPSMT_END
