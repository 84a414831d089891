//--gridDim=4 --blockDim=32
// Locks, flags and counters, with their fences and scopes.
#include <cuda/atomic>
#include <cuda/semaphore>
#define T threadIdx.x
#define B blockIdx.x
enum { None, Block, Device };
template <int Scope> __device__ void fence() {
  if (Scope == Block) __threadfence_block();
  if (Scope == Device) __threadfence();
}

template <int In, int Out> __device__ void locked(int *lock, int *sums, const int *keys, int n) {
  for (int i = B * 32 + T; i < n; i += 128) {
    int key = keys[i];
    for (bool done = false; !done;)
      if (atomicCAS(&lock[key], 0, 1) == 0) {
        fence<In>();
        sums[key] += i;
        fence<Out>();
        atomicExch(&lock[key], 0);
        done = true;
      }
  }
}
// race-free
__global__ void lock_for_each_key(int *lock, int *sums, const int *keys, int n) { locked<Device, Device>(lock, sums, keys, n); }
// racy
__global__ void lock_with_no_acquire(int *lock, int *sums, const int *keys, int n) { locked<None, Device>(lock, sums, keys, n); }
// racy (long)
__global__ void lock_with_narrow_release(int *lock, int *sums, const int *keys, int n) { locked<Device, Block>(lock, sums, keys, n); }

// One thread takes the lock for its block.
// race-free
__global__ void lock_of_a_block(int *lock, int *sums) {
  if (T == 0) { while (atomicExch(lock, 1)); __threadfence(); }
  __syncthreads();
  sums[T] += 1;
  __syncthreads();
  if (T == 0) { __threadfence(); atomicExch(lock, 0); }
}

// race-free
__global__ void lock_in_shared_memory(int *out) {
  __shared__ int lock, sum;
  if (T == 0) lock = sum = 0;
  __syncthreads();
  cuda::atomic_ref<int, cuda::thread_scope_block> guard(lock);
  for (int free = 0; !guard.compare_exchange_weak(free, 1, cuda::memory_order_acquire, cuda::memory_order_relaxed); free = 0);
  sum += T;
  guard.store(0, cuda::memory_order_release);
}

// The third block frees a lock that it does not hold.
// racy (long)
__global__ void lock_freed_by_a_stranger(int *lock, int *sum) {
  if (T) return;
  if (B == 2) { atomicExch(lock, 0); return; }
  while (atomicCAS(lock, 0, 1));
  __threadfence();
  *sum += 1;
  if (B == 3) { __threadfence(); atomicExch(lock, 0); }
}

template <cuda::memory_order Give, cuda::memory_order Take> __device__ void hand(int *flag, int *box, int *out) {
  cuda::atomic_ref<int, cuda::thread_scope_device> ready(*flag);
  if (B == 0) {
    box[T] = T;
    __syncthreads();
    if (T == 0) ready.store(1, Give);
  } else {
    if (T == 0) ready.wait(0, Take);
    __syncthreads();
    out[B * 32 + T] = box[31 - T];
  }
}
// race-free
__global__ void flag(int *flag, int *box, int *out) { hand<cuda::memory_order_release, cuda::memory_order_acquire>(flag, box, out); }
// racy
__global__ void relaxed_flag(int *flag, int *box, int *out) { hand<cuda::memory_order_relaxed, cuda::memory_order_acquire>(flag, box, out); }

// A release is of its own location alone.
// racy
__global__ void release_of_another_flag(int *flags, int *box) {
  int seen;
  if (T == 0 && B == 0) {
    *box = 1;
    asm volatile("st.release.gpu.s32 [%0], 1; st.relaxed.gpu.s32 [%0 + 4], 1;" ::"l"(flags));
  } else if (T == 0 && B == 1) {
    do asm volatile("ld.acquire.gpu.s32 %0, [%1 + 4];" : "=r"(seen) : "l"(flags)); while (!seen);
    *box = 2;
  }
}

__device__ int starts_set = 1;
// racy
__global__ void flag_that_starts_set(int *box) {
  if (T == 0 && B == 0) { *box = 1; __threadfence(); atomicExch(&starts_set, 2); }
  if (T == 0 && B == 1) { while (atomicAdd(&starts_set, 0) == 0); __threadfence(); *box = 2; }
}

// Thread j waits for block j.
// race-free
__global__ void flag_for_each_block(int *flags, int *parts, int *out) {
  if (T == 0) { parts[B] = B; __threadfence(); atomicExch(&flags[B], 1); }
  if (T < gridDim.x) { while (!atomicAdd(&flags[T], 0)); __threadfence(); }
  __syncthreads();
  for (int b = 0; b < gridDim.x; ++b) out[B * 32 + T] += parts[b];
}

__device__ unsigned retired;
template <int Scope, int Early> __device__ void sum_up(volatile float *parts, const float *in) {
  __shared__ bool last;
  if (T == 0) {
    parts[B] = in[B];
    fence<Scope>();
    last = atomicInc(&retired, gridDim.x) == gridDim.x - 1 - Early;
  }
  __syncthreads();
  if (last) {
    float sum = T < gridDim.x ? parts[T] : 0;
    __syncthreads();
    if (T == 0) { parts[0] = sum; retired = 0; }
  }
}
// race-free
__global__ void last_block(float *parts, const float *in) { sum_up<Device, 0>(parts, in); }
// racy
__global__ void last_block_with_narrow_fence(float *parts, const float *in) { sum_up<Block, 0>(parts, in); }
// racy (long)
__global__ void last_block_but_one(float *parts, const float *in) { sum_up<Device, 1>(parts, in); }

template <int Scope> __device__ void look_back(int *status, int *own, int *inclusive, const int *in) {
  if (T) return;
  int before = 0;
  own[B] = in[B];
  __threadfence();
  atomicExch(&status[B], 1);
  for (int b = (int)B - 1; b >= 0; --b) {
    int seen = atomicAdd(&status[b], 0);
    while (seen == 0) seen = atomicAdd(&status[b], 0);
    __threadfence();
    if (seen == 2) { before += inclusive[b]; break; }
    before += own[b];
  }
  inclusive[B] = before + in[B];
  fence<Scope>();
  atomicExch(&status[B], 2);
}
// race-free
__global__ void decoupled(int *status, int *own, int *inclusive, const int *in) { look_back<Device>(status, own, inclusive, in); }
// racy (long)
__global__ void decoupled_with_no_fence(int *status, int *own, int *inclusive, const int *in) { look_back<None>(status, own, inclusive, in); }

// race-free
__global__ void claim(int *owner, int *level, const int *to) {
  int i = B * 32 + T, v = to[i];
  if (atomicCAS(&owner[v], -1, i) == -1) level[v] = 1;
}
// The first thread leaves the claim open.
// racy
__global__ void claim_that_changes_nothing(int *owner, int *level, const int *to) {
  int i = B * 32 + T, v = to[i];
  if (atomicCAS(&owner[v], 0, i) == 0) level[v] = i;
}

// race-free
__global__ void add_doubles(unsigned long long *sum, const double *in) {
  unsigned long long old = atomicAdd(sum, 0), guess;
  do {
    guess = old;
    old = atomicCAS(sum, guess, __double_as_longlong(in[T] + __longlong_as_double(guess)));
  } while (old != guess);
}

template <int Step> __device__ void queue_up(unsigned *next, unsigned *serving, int *sum) {
  if (T) return;
  unsigned ticket = atomicAdd(next, 1) / Step;
  while (atomicAdd(serving, 0) != ticket);
  __threadfence();
  *sum += 1;
  __threadfence();
  atomicAdd(serving, 1);
}
// race-free (long)
__global__ void ticket_lock(unsigned *next, unsigned *serving, int *sum) { queue_up<1>(next, serving, sum); }
// Two blocks get each ticket, but the second is served only if it looks before the first is done.
// suspect (long)
__global__ void ticket_lock_for_two(unsigned *next, unsigned *serving, int *sum) { queue_up<2>(next, serving, sum); }

// race-free (long)
__global__ void blocks_in_turn(int *turn, int *sums) {
  if (T == 0) { while (atomicAdd(turn, 0) != B); __threadfence(); }
  __syncthreads();
  sums[T] += 1;
  __syncthreads();
  if (T == 0) { __threadfence(); atomicExch(turn, B + 1); }
}

// race-free
__global__ void last_block_by_vote(int *parts, int *out, int *done) {
  parts[B * 32 + T] = T;
  __threadfence();
  __syncthreads();
  if (__syncthreads_or(T == 0 && atomicAdd(done, 1) == gridDim.x - 1)) {
    __threadfence();
    for (int b = 0; b < gridDim.x; ++b) out[T] += parts[b * 32 + T];
  }
}

// What is read under the lock is not what the array started with, although it is first named there.
__device__ int *table;
// racy
__global__ void pointer_loaded_under_a_lock(int *lock, int *out) {
  if (T) return;
  while (atomicCAS(lock, 0, 1));
  __threadfence();
  int *cell = table, seen = *cell;
  *cell = seen + 1;
  __threadfence();
  atomicExch(lock, 0);
  out[B - seen] = B;
}

template <cuda::thread_scope Scope> __device__ void counted(cuda::binary_semaphore<Scope> *gate, int *sum) {
  if (T) return;
  gate->acquire();
  *sum += 1;
  gate->release();
}
__device__ cuda::binary_semaphore<cuda::thread_scope_device> wide(1);
__device__ cuda::binary_semaphore<cuda::thread_scope_block> narrow(1);
// race-free
__global__ void semaphore(int *sum) { counted(&wide, sum); }
// racy
__global__ void semaphore_of_a_block(int *sum) { counted(&narrow, sum); }
