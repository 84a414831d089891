// What projects write around their kernels. All of it must compile against the stand-ins.
#include <ATen/AccumulateType.h>
#include <ATen/Dispatch_v2.h>
#include <ATen/cuda/Atomic.cuh>
#include <ATen/cuda/CUDAContext.h>
#include <ATen/cuda/CUDAGeneratorImpl.h>
#include <ATen/cuda/CUDAGraphsUtils.cuh>
#include <ATen/cuda/DeviceUtils.cuh>
#include <ATen/cuda/detail/IndexUtils.cuh>
#include <c10/cuda/CUDAGuard.h>
#include <cooperative_groups.h>
#include <cooperative_groups/reduce.h>
#include <cub/cub.cuh>
#include <cublasLt.h>
#include <cublas_v2.h>
#include <cuda.h>
#include <cuda_bf16.h>
#include <cuda_fp8.h>
#include <curand_kernel.h>
#include <nvtx3/nvToolsExt.h>
#include <thrust/device_vector.h>
#include <thrust/sort.h>
#include <torch/extension.h>

template <class T> __global__ void numbers(T *x, const T *y, T low) {
  using acc_t = at::acc_type<T, true>;
  int i = threadIdx.x;
  T a = y[i], b = __ldg(y), c = 0;
  acc_t sum = static_cast<acc_t>(a) * 2 + b;
  c += a * b - 1 / a + 0.5 * b + sum;
  c *= -a + i;
  c = c > low ? c : (T)0.0f;
  c = max(c, low) + fminf(a, 1) + exp(a) + std::abs(b) + ::pow(a, 2) + sqrt(b) + std::max(a, b);
  c = c10::cuda::compat::max(sum, (acc_t)0) + floor(a) + fabs(b) + abs(a) + rsqrtf(a);
  c = a >= 0 && a != b && !isnan(a) && !std::isinf(a) ? std::numeric_limits<T>::lowest() : c;
  c = WARP_SHFL_XOR(c, 1) + __shfl_down_sync(~0u, c, 1) + at::numeric_limits<T>::lower_bound();
  sum += c;
  gpuAtomicAdd(x, sum);
  atomicAdd(x + 1, c);
  at::native::fastAtomicAdd(x, i, 64, c, true);
}

__global__ void halves(at::Half *x, half2 *pairs, __nv_bfloat16 *wide, __nv_fp8_e4m3 *tiny) {
  int i = threadIdx.x;
  __half h = x[i];
  x[i] = __hadd(x[i], hexp(x[i]));
  x[i] = __hgt(h, __float2half(0)) ? h : __hfma(x[i], h, h);
  h += static_cast<__half>(x[i]) * (half)2;
  pairs[i] = pairs[i] == __half2half2(h) ? __hmul2(pairs[i], make_half2(h, 1.0f)) : -pairs[i];
  wide[i] = __nv_bfloat16(h) + static_cast<__nv_bfloat16>(c10::BFloat16(wide[i]));
  tiny[i] = __nv_fp8_e4m3(float(tiny[i]) + c10::Float8_e4m3fn(1.0f));
}

__global__ void draws(float *x, at::PhiloxCudaState philox,
                      at::cuda::detail::TensorInfo<const float, unsigned> info) {
  auto seeds = at::cuda::philox::unpack(philox);
  curandStatePhilox4_32_10_t state;
  curand_init(std::get<0>(seeds), threadIdx.x, std::get<1>(seeds), &state);
  unsigned at = at::cuda::detail::IndexToOffset<const float, unsigned, -1>::get(threadIdx.x, info);
  x[threadIdx.x] = curand_uniform4(&state).x + curand_normal(&state) + info.data[at];
}

__global__ void plain(float *x, int n) {
  auto tile = cooperative_groups::tiled_partition<32>(cooperative_groups::this_thread_block());
  using Pair = cub::KeyValuePair<int, float>;
  __shared__ cub::BlockReduce<Pair, 64>::TempStorage storage;
  float sum = cooperative_groups::reduce(tile, x[0], cooperative_groups::plus<float>());
  Pair best = cub::BlockReduce<Pair, 64>(storage).Reduce({n, sum}, cub::ArgMax(), blockDim.x);
  if (thrust::lower_bound(thrust::seq, x, x + n, best.value) == x) printf("first");
}

#define CASES(...) \
  AT_DISPATCH_CASE(at::ScalarType::Float, __VA_ARGS__) \
  AT_DISPATCH_CASE(at::ScalarType::BFloat16, __VA_ARGS__)

std::tuple<at::Tensor, at::Tensor> tensors(const torch::Tensor &in, std::optional<at::Tensor> bias,
                                           c10::optional<at::Generator> given, at::IntArrayRef to) {
  TORCH_CHECK(in.device().is_cuda() && in.dtype() == torch::kFloat32, "no ", in.sizes())
  TORCH_CHECK(in.scalar_type() != at::kHalf && in.sizes() == to && in.device() == bias->device());
  TORCH_CHECK(in.dtype() == bias.value().dtype() && in.device().type() == torch::kCUDA);
  TORCH_CHECK(in.sizes() == torch::IntArrayRef({1, in.size(1)}) && in.options().dtype() == at::kInt);
  TORCH_CHECK_EQ(in.dim(), 2) << "a matrix";
  AT_ASSERTM(in.type().is_cuda(), "on the GPU");
  at::TensorArg first{in, "in", 1}, second{*bias, "bias", 2};
  at::checkAllSameGPU(__func__, {first, second});
  const at::cuda::OptionalCUDAGuard guard(device_of(in));
  at::cuda::CUDAGuard other{(char)in.get_device()};
  cudaStream_t stream = at::cuda::getCurrentCUDAStream();
  int n = in.size(0), count = at::cuda::getCurrentDeviceProperties()->multiProcessorCount;
  auto options = torch::TensorOptions().dtype(torch::kInt32).device(in.device());
  auto out = torch::full({n, count, 3}, -1.0, in.options().dtype(at::kLong).device(at::kCPU));
  auto shape = in.sizes().vec();
  shape.back() /= 2;
  out = at::empty(shape, options).view({-1, n}).permute({1, 0}).to(torch::kCUDA, true).contiguous();
  out = (out * 2 + in).sum({0, 1}).clamp_(0, 1) / at::zeros_like(in, at::MemoryFormat::Contiguous);
  out = torch::cat({out, 1 - in}, 0).index({torch::indexing::Slice(0, n), "...", in > 0});
  out[0] = std::get<1>(in.sort(0, true)).max().item<int>() + in[0][1].item().toFloat();
  out.index_put_({0}, at::Tensor()).masked_fill_(in != 0, 1).resize_({n}).zero_();
  std::cout << in << in.options() << in.dtype() << in.scalar_type() << in.sizes() << in.device();
  for (const auto axis : c10::irange(in.dim())) n += in.sizes()[axis] + in.accessor<int, 2>()[0][0];
  for (int64_t size : in.sizes()) n += size;
  switch (in.scalar_type()) {
    case torch::kFloat16:
    case at::ScalarType::Int:
      break;
    default:
      AT_ERROR("not for ", toString(in.scalar_type()));
  }
  auto *generator = at::get_generator_or_default<at::CUDAGeneratorImpl>(
      given, at::cuda::detail::getDefaultCUDAGenerator());
  std::lock_guard<std::mutex> lock(generator->mutex_);
  draws<<<1, 64, 0, stream>>>(out.data_ptr<float>(), generator->philox_cuda_state(4),
                              at::cuda::detail::getTensorInfo<const float, unsigned>(in));
  AT_DISPATCH_FLOATING_TYPES_AND2(at::kHalf, at::kBFloat16, in.type(), "numbers", [&] {
    AT_DISPATCH_INDEX_TYPES(out.scalar_type(), "numbers", [&] {
      numbers<<<1, 64>>>(out.data<scalar_t>(), in.const_data_ptr<scalar_t>(),
                         scalar_t(sizeof(index_t)));
    });
  });
  AT_DISPATCH_SWITCH(in.scalar_type(), "cases", CASES([&] { out.data_ptr<scalar_t>(); }));
  n = AT_DISPATCH_V2(in.scalar_type(), "all", AT_WRAP([&] { return sizeof(scalar_t); }),
                     AT_EXPAND(AT_ALL_TYPES_AND_COMPLEX), AT_EXPAND(AT_FLOAT8_TYPES), at::kBool);
  AT_CUDA_CHECK(cudaGetLastError());
  return {out, bias.has_value() ? *bias : torch::Tensor()};
}
TORCH_LIBRARY(ops, m) { m.def("tensors(Tensor in) -> Tensor", &tensors); }
TORCH_LIBRARY_IMPL(ops, CUDA, m) { m.impl(TORCH_SELECTIVE_NAME("tensors"), TORCH_FN(tensors)); }
PYBIND11_MODULE(TORCH_EXTENSION_NAME, m) { m.def("tensors", &tensors, py::arg("in") = 1); }

struct Twice {
  __host__ __device__ float operator()(int x) const { return 2 * x; }
};
float algorithms(float *x, int *keys, int n, cudaStream_t stream) {
  thrust::device_vector<int> order(n, 0);
  thrust::host_vector<int> copy = order;
  thrust::device_ptr<float> values(x);
  order = copy;
  order[0] = 1;
  thrust::sequence(order.begin(), order.end());
  thrust::sort_by_key(thrust::cuda::par.on(stream), keys, keys + n, values, thrust::greater<int>());
  n = thrust::unique(order.begin(), order.end()) - order.begin();
  auto twice = thrust::make_transform_iterator(thrust::make_counting_iterator(0), Twice());
  auto both = thrust::make_zip_iterator(thrust::make_tuple(order.begin(), values));
  thrust::copy(both, both + n, thrust::make_discard_iterator());
  n = thrust::reduce_by_key(thrust::device, keys, keys + n, twice, keys, values).first - keys;
  size_t bytes = 0;
  cub::DoubleBuffer<int> buffers(keys, thrust::raw_pointer_cast(order.data()));
  cub::DeviceRadixSort::SortKeys(nullptr, bytes, buffers, n, 0, 32, stream);
  cub::DeviceScan::InclusiveSum(x, bytes, buffers.Current(), keys, n);
  cub::TransformInputIterator<float, Twice, int *> doubled(keys, Twice());
  cub::DeviceReduce::Reduce(x, bytes, doubled, x, n, cuda::std::plus<>{}, 0.0f);
  return thrust::reduce(values, values + n, 0.0f) / n + *thrust::max_element(values, values + n);
}

void toolkit(float *x, int n, cudaStream_t stream) {
  cublasHandle_t handle;
  float one = 1;
  nvtxRangePush("toolkit");
  if (cublasStatus_t status = cublasCreate(&handle)) puts(cublasGetStatusString(status));
  cublasSgemm(handle, CUBLAS_OP_T, CUBLAS_OP_N, n, n, n, &one, x, n, x, n, &one, x, n);
  cublasLtMatmulDesc_t product;
  cublasLtMatmulDescCreate(&product, CUBLAS_COMPUTE_32F_FAST_TF32, CUDA_R_32F);
  curandGenerator_t generator;
  curandCreateGenerator(&generator, CURAND_RNG_PSEUDO_DEFAULT);
  CUdeviceptr base;
  if (cuMemGetAddressRange(&base, nullptr, (CUdeviceptr)x) != CUDA_SUCCESS) return;
  cudaLaunchAttribute attribute;
  attribute.id = cudaLaunchAttributeClusterDimension;
  attribute.val.clusterDim.x = 1;
  cudaLaunchConfig_t config = {dim3(1), dim3(64), 0, stream, &attribute, 1};
  cudaGraph_t graph;
  cudaStreamBeginCapture(stream, cudaStreamCaptureModeGlobal);
  cudaFuncSetAttribute(numbers<float>, cudaFuncAttributeMaxDynamicSharedMemorySize, n);
  cudaLaunchKernelEx(&config, plain, x, n);
  cudaStreamEndCapture(stream, &graph);
}
