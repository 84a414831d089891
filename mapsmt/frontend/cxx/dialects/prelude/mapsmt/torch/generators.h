// The seed and offset that PyTorch hands to a kernel for its Philox generator.
#pragma once
#include "tensor.h"
__MAPSMT_BEGIN
namespace at {
struct PhiloxCudaState {
  struct Payload {
    uint64_t val;
  } seed_, offset_;
  PhiloxCudaState() = default;
  PhiloxCudaState(uint64_t seed, uint64_t offset) : seed_{seed}, offset_{offset} {}
};
namespace cuda::philox {
// Under graph capture the two come from memory of PyTorch's, which no kernel of the user's writes.
inline std::tuple<uint64_t, uint64_t> unpack(PhiloxCudaState state) {
  return std::make_tuple(state.seed_.val, state.offset_.val);
}
}  // namespace cuda::philox
}  // namespace at
__MAPSMT_END

extern "C++" {
namespace at {
struct CUDAGeneratorImpl {
  std::mutex mutex_;
  PhiloxCudaState philox_cuda_state(uint64_t);
  std::pair<uint64_t, uint64_t> philox_engine_inputs(uint64_t);
  uint64_t current_seed() const, seed();
};
struct Generator {
  template <class T> T *get() const;
  std::mutex &mutex();
  uint64_t current_seed() const;
};
template <class T> T *get_generator_or_default(const optional<Generator> &, const Generator &);
template <class T> T *check_generator(const optional<Generator> &);
namespace cuda::detail {
const Generator &getDefaultCUDAGenerator(DeviceIndex = -1);
}
}  // namespace at
}
