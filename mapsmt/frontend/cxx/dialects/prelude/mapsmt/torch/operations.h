// The functions that make, combine and check tensors, for host code.
#pragma once
#include "tensor.h"
#define LOG(severity) std::cerr
#define CHECK __MAPSMT_REQUIRE
extern "C++" {
struct THCState;
namespace at {
// The first parameter keeps these from competing with the math library under `using namespace at`.
#define __MAPSMT_ONE_TENSOR(name) Tensor name(const Tensor &, __MAPSMT_IGNORED)
#define __MAPSMT_TWO_TENSORS(name) std::tuple<Tensor, Tensor> name(const Tensor &, __MAPSMT_IGNORED)
#define __MAPSMT_IN_PLACE __MAPSMT_ONE_TENSOR
#include "operation_names.h"
__MAPSMT_TWO_TENSORS(_unique);
std::tuple<Tensor, Tensor, Tensor> unique_dim(const Tensor &, ...), _unique2(const Tensor &, ...),
    unique_consecutive(const Tensor &, ...);
Tensor max(const Tensor &), min(const Tensor &), max(const Tensor &, const Tensor &),
    min(const Tensor &, const Tensor &);
std::tuple<Tensor, Tensor> max(const Tensor &, int64_t, bool = false),
    min(const Tensor &, int64_t, bool = false);
std::vector<Tensor> split(const Tensor &, __MAPSMT_IGNORED), chunk(const Tensor &, ...),
    unbind(const Tensor &, int64_t = 0);
int64_t numel(const Tensor &), size(const Tensor &, int64_t), maybe_wrap_dim(int64_t, int64_t);
bool equal(const Tensor &, const Tensor &), allclose(const Tensor &, const Tensor &, ...);
MaybeOwned<Tensor> borrow_from_optional_tensor(const optional<Tensor> &);

#define __MAPSMT_FACTORY(name) Tensor name(__MAPSMT_IGNORED)
__MAPSMT_EACH4(__MAPSMT_FACTORY, empty, zeros, ones, full);
__MAPSMT_EACH4(__MAPSMT_FACTORY, rand, randn, randint, randperm);
__MAPSMT_EACH4(__MAPSMT_FACTORY, arange, linspace, eye, tensor);
__MAPSMT_EACH4(__MAPSMT_FACTORY, from_blob, empty_strided, scalar_tensor, empty_like);
__MAPSMT_EACH4(__MAPSMT_FACTORY, zeros_like, ones_like, full_like, rand_like);
__MAPSMT_EACH4(__MAPSMT_FACTORY, randn_like, cat, stack, einsum);
__MAPSMT_EACH4(__MAPSMT_FACTORY, linear, conv2d, constant_pad_nd, view_as_real);
__MAPSMT_EACH4(__MAPSMT_FACTORY, view_as_complex, searchsorted, mm_out, bmm_out);
__MAPSMT_EACH4(__MAPSMT_FACTORY, addmm_out, matmul_out, sum_out, add_out);
__MAPSMT_FACTORY(mul_out);
__MAPSMT_FACTORY(index_select_out);
__MAPSMT_FACTORY(cumsum_out);

typedef const char *CheckedFrom;
struct TensorArg {
  TensorArg(const Tensor &, const char *, int);
  const Tensor &operator*() const, *operator-> () const;
};
#define __MAPSMT_TENSOR_CHECK(name) void check##name(__MAPSMT_IGNORED)
__MAPSMT_EACH4(__MAPSMT_TENSOR_CHECK, AllSameGPU, AllSameType, AllContiguous, AllDefined);
__MAPSMT_EACH4(__MAPSMT_TENSOR_CHECK, SameGPU, SameType, SameSize, SameDim);
__MAPSMT_EACH4(__MAPSMT_TENSOR_CHECK, Contiguous, Dim, Size, Numel);
__MAPSMT_EACH4(__MAPSMT_TENSOR_CHECK, ScalarType, ScalarTypes, DeviceType, Backend);

namespace indexing {
typedef __mapsmt_ignored Slice, TensorIndex;
extern const nullopt_t None;
extern const Slice Ellipsis;
}  // namespace indexing
struct Context {
  void alertNotDeterministic(__mapsmt_ignored);
  THCState *lazyInitCUDA();
  bool deterministicAlgorithms() const, allowTF32CuBLAS() const;
};
Context &globalContext();
typedef __mapsmt_ignored NoGradGuard, AutoGradMode, AutoDispatchBelowADInplaceOrView, InferenceMode;
template <class F> void parallel_for(int64_t, int64_t, int64_t, const F &);
}  // namespace at
}
