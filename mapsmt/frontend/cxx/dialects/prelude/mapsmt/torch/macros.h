// PyTorch's attributes and checks. A check that fails ends the path, as its exception does.
#pragma once
#include "../api.h"
#include "../containers.h"
#include "../std/maps.h"
#include "../std/optional.h"
#include "../std/threads.h"
#define TORCH_VERSION_MAJOR 2
#define TORCH_VERSION_MINOR 13
#define TORCH_VERSION_PATCH 0
#define TORCH_VERSION "2.13.0"
#define AT_CUDNN_ENABLED() 1
#define AT_ROCM_ENABLED() 0

#define C10_HOST_DEVICE __host__ __device__
#define C10_DEVICE __device__
#define C10_HOST __host__
#define C10_API
#define C10_EXPORT
#define C10_CUDA_API
#define TORCH_API
#define TORCH_CUDA_CPP_API
#define TORCH_CUDA_CU_API
#define C10_ALWAYS_INLINE inline
#define C10_NOINLINE
#define C10_UNUSED
#define C10_NODISCARD
#define C10_RESTRICT __restrict
#define C10_LIKELY(holds) (holds)
#define C10_UNLIKELY(holds) (holds)
#define C10_STRINGIZE(...) __MAPSMT_TEXT(__VA_ARGS__)
#define C10_CONCATENATE(a, b) __MAPSMT_NUMBERED(a, b)
#define C10_ANONYMOUS_VARIABLE(stem) __MAPSMT_NUMBERED(stem, __COUNTER__)
#define C10_DIAGNOSTIC_PUSH_AND_IGNORED_IF_DEFINED(warning)
#define C10_DIAGNOSTIC_POP()
#define C10_LOG_API_USAGE_ONCE(...)
#define RECORD_FUNCTION(...)
#define __ubsan_ignore_float_divide_by_zero__
#define __ubsan_ignore_undefined__
#define C10_WARP_SIZE __MAPSMT_WARP
#define C10_MAX_THREADS_PER_BLOCK(threads) ((threads) <= 1024 ? (threads) : 256)
#define C10_LAUNCH_BOUNDS_0 __launch_bounds__(256, 4)
#define C10_LAUNCH_BOUNDS_1 __launch_bounds__
#define C10_LAUNCH_BOUNDS_2 __launch_bounds__

// The real ones are a bare `if`, so their users may leave out the semicolon.
#define TORCH_CHECK(holds, ...) \
  if (!(holds)) { \
    abort(); \
  }
#define TORCH_CHECK_INDEX TORCH_CHECK
#define TORCH_CHECK_VALUE TORCH_CHECK
#define TORCH_CHECK_TYPE TORCH_CHECK
#define TORCH_CHECK_NOT_IMPLEMENTED TORCH_CHECK
#define TORCH_INTERNAL_ASSERT TORCH_CHECK
#define STD_TORCH_CHECK TORCH_CHECK
#define AT_CHECK TORCH_CHECK
#define TORCH_CHECK_WITH(error, ...) TORCH_CHECK(__VA_ARGS__)
#define AT_ASSERT(...) \
  do { \
    TORCH_CHECK(__VA_ARGS__) \
  } while (0)
#define AT_ASSERTM AT_ASSERT
#define CAFFE_ENFORCE AT_ASSERT
#define THAssert AT_ASSERT
#define THArgCheck AT_ASSERT
#define AT_ERROR(...) abort()
#define AT_INDEX_ERROR AT_ERROR
#define C10_THROW_ERROR AT_ERROR
#define THError AT_ERROR
#define TORCH_INTERNAL_ASSERT_DEBUG_ONLY(...)
#define TORCH_WARN(...)
#define TORCH_WARN_ONCE(...)
// A message may be streamed into these.
#define __MAPSMT_REQUIRE(holds) \
  if (!(holds)) abort(), std::cerr
#define TORCH_CHECK_EQ(a, b) __MAPSMT_REQUIRE((a) == (b))
#define TORCH_CHECK_NE(a, b) __MAPSMT_REQUIRE((a) != (b))
#define TORCH_CHECK_LT(a, b) __MAPSMT_REQUIRE((a) < (b))
#define TORCH_CHECK_LE(a, b) __MAPSMT_REQUIRE((a) <= (b))
#define TORCH_CHECK_GT(a, b) __MAPSMT_REQUIRE((a) > (b))
#define TORCH_CHECK_GE(a, b) __MAPSMT_REQUIRE((a) >= (b))

#define C10_CUDA_CHECK(...) (__VA_ARGS__)
#define C10_CUDA_CHECK_WARN C10_CUDA_CHECK
#define C10_CUDA_IGNORE_ERROR C10_CUDA_CHECK
#define C10_CUDA_DRIVER_CHECK C10_CUDA_CHECK
#define AT_CUDA_CHECK C10_CUDA_CHECK
#define AT_CUDA_DRIVER_CHECK C10_CUDA_CHECK
#define AT_CUDNN_CHECK C10_CUDA_CHECK
#define TORCH_CUDABLAS_CHECK C10_CUDA_CHECK
#define TORCH_CUDASPARSE_CHECK C10_CUDA_CHECK
#define THCudaCheck C10_CUDA_CHECK
#define C10_CUDA_KERNEL_LAUNCH_CHECK() ((void)0)
// Unlike `assert`, it stays under NDEBUG.
#define CUDA_KERNEL_ASSERT(holds) \
  { __mapsmt_assert(bool(holds)); }
#define CUDA_KERNEL_ASSERT_MSG(holds, ...) CUDA_KERNEL_ASSERT(holds)

extern "C++" {
namespace c10 {
namespace cuda {}
struct Error : std::exception {};
template <class... A> std::string str(const A &...);
}  // namespace c10
namespace at {
using namespace c10;
namespace cuda {
using namespace c10::cuda;
namespace detail {}
}  // namespace cuda
namespace native {}
}  // namespace at
namespace torch {
using namespace at;
namespace headeronly {
using namespace c10;
}
}  // namespace torch
}
