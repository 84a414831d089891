//--gridDim=2 --blockDim=32
// Waits that the host or another GPU ends, and what a volatile access acquires.
#include <cuda/atomic>
#define T threadIdx.x
#define B blockIdx.x
using Flag = cuda::atomic_ref<int, cuda::thread_scope_system>;
__device__ int peek(int *flag) { return Flag(*flag).load(cuda::memory_order_acquire); }
__device__ void post(int *flag, int value) { Flag(*flag).store(value, cuda::memory_order_release); }

template <bool Barrier> __device__ void mirror(int *out) {
  __shared__ int tile[32];
  tile[T] = T;
  if (Barrier) __syncthreads();
  out[B * 32 + T] = tile[31 - T];
}

// racy
__global__ void another_word(int *flags, int *out) {
  if (T == 0) post(flags + 1, 1);
  while (peek(flags) != 1);
  mirror<false>(out);
}
// race-free
__global__ void another_word_and_a_barrier(int *flags, int *out) {
  if (T == 0) post(flags + 1, 1);
  while (peek(flags) != 1);
  mirror<true>(out);
}
// racy
__global__ void another_value(int *flag, int *out) {
  if (T == 0 && B == 0) post(flag, 1);
  while (peek(flag) != 42);
  mirror<false>(out);
}
// racy
__global__ void acknowledged(int *flag, int *out) {
  if (B) return;
  if (T == 0) {
    while (peek(flag) == 0);
    post(flag, 7);
  }
  __syncthreads();
  mirror<false>(out);
}
// Thread 0 ends its own wait. The others' are their peers' to end.
// racy
__global__ void a_flag_for_each_peer(int *flags, int *out) {
  if (T == 0) post(flags + B * 8, 1);
  if (T < 4) while (atomicAdd(flags + B * 8 + T, 0) == 0);
  if (T == 1 || T == 2) out[B] = T;
}
// racy
__global__ void inside_the_loop(int *flags, int *out, int epoch) {
  if (T == 0) post(flags + 1, epoch);
  for (;;)
    if (peek(flags) == epoch + 1 && epoch > 5) {
      out[B] = T;
      break;
    }
}
// racy
__global__ void read_again(int *flags, int *out) {
  if (T == 0) post(flags + 1, 1);
  while (peek(flags) == 0);
  if (peek(flags) == 1) mirror<false>(out);
}

// Peers add to the count too, so it says nothing of this launch's blocks.
template <int Gpus> __device__ void gather(int *count, int *parts, int *out) {
  if (T) return;
  parts[B] = B;
  __threadfence_system();
  atomicAdd_system(count, 1);
  while (peek(count) < Gpus * gridDim.x);
  out[B] = parts[1 - B];
}
// race-free
__global__ void count_of_one_gpu(int *count, int *parts, int *out) { gather<1>(count, parts, out); }
// suspect (long)
__global__ void count_of_two_gpus(int *count, int *parts, int *out) { gather<2>(count, parts, out); }

// The host starts block 0, and only that can end the wait of block 1.
template <bool Release> __device__ void relay(int *flags, int *box) {
  if (T) return;
  while (peek(flags + B) == 0);
  *box = B;
  if (Release) post(flags + B + 1, 1); else atomicExch(flags + B + 1, 1);
}
// race-free
__global__ void started_by_the_host(int *flags, int *box) { relay<true>(flags, box); }
// racy
__global__ void started_by_the_host_with_no_release(int *flags, int *box) { relay<false>(flags, box); }

template <class First, class Second> __device__ void after_a_spin(int *flag, int *box, int *out) {
  if (T == 0 && B == 0) {
    box[0] = box[1] = 1;
    post(flag, 1);
  } else if (T == 0) {
    while (atomicAdd(flag, 0) == 0);
    out[0] = ((First *)box)[0];
    out[1] = ((Second *)box)[1];
  }
}
// race-free
__global__ void both_volatile(int *flag, int *box, int *out) { after_a_spin<volatile int, volatile int>(flag, box, out); }
// racy
__global__ void plain_after_volatile(int *flag, int *box, int *out) { after_a_spin<volatile int, int>(flag, box, out); }

template <class Sum> __device__ void with_no_acquire(int *lock, Sum *sum) {
  __shared__ volatile int aside;
  if (T) return;
  while (atomicCAS(lock, 0, 1));
  aside = 1;
  *sum += 1;
  post(lock, 0);
}
// race-free
__global__ void volatile_under_a_lock(int *lock, volatile int *sum) { with_no_acquire(lock, sum); }
// racy
__global__ void plain_under_a_lock(int *lock, int *sum) { with_no_acquire(lock, sum); }

template <class... Orders> __device__ void compared(int *flag, int *box, int wanted, bool outcome, Orders... orders) {
  if (T == 0 && B == 0) {
    *box = 1;
    post(flag, 1);
  } else if (T == 0 && Flag(*flag).compare_exchange_strong(wanted, 2, orders...) == outcome) {
    *box = 2;
  }
}
// race-free
__global__ void acquires_on_failure(int *flag, int *box) { compared(flag, box, 0, false, cuda::memory_order_release, cuda::memory_order_acquire); }
// racy
__global__ void success_does_not(int *flag, int *box) { compared(flag, box, 1, true, cuda::memory_order_release, cuda::memory_order_acquire); }
// racy
__global__ void one_order_for_both(int *flag, int *box) { compared(flag, box, 0, false, cuda::memory_order_release); }

// Only the host can let the second block in.
// racy
__global__ void lock_that_nobody_frees(int *lock, int *sum) {
  if (T) return;
  while (atomicCAS(lock, 0, 1));
  __threadfence();
  *sum += 1;
}

// The host answers in a volatile word, which a thread reads anew in each turn of a wait.
// racy
__global__ void answered_in_place(volatile int *mail, int *out) {
  if (T) return;
  mail[B] = 1;
  while (mail[B] != 2);
  *out = B;
}
// racy
__global__ void two_volatile_waits(volatile int *step, int *out) {
  while (*step != 1);
  while (*step != 42);
  mirror<false>(out);
}
// race-free
__global__ void volatile_offset_stays_one_value(volatile int *step, int *out) {
  while (*step != 1);
  for (int k = 0; k < 40; ++k) out[step[1] + B * 32 + T] = k;
}
