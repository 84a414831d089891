// Runs a grid as coroutines, and finds its races with vector clocks.
//
// The device pass is compiled with -fsanitize=thread and linked with this file in place of the
// sanitizer's library, so the compiler itself reports each access. One line is printed for each
// launch and for each kind of event in it.
#include <link.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <ucontext.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <unordered_map>
#include <vector>

#include "device.h"

Position position;
__thread long long dynamic_shared[4096];
extern void (*const programs[])(int);

namespace {
enum Wait { NOTHING, BLOCK, WARP, EXCHANGE, GRID, ENDED };
enum Mode { READ, WRITE, ATOMIC, BLOCK_ATOMIC };
const int MOST_THREADS = 512, STACK = 1 << 15;

struct Thread {
  ucontext_t context;
  Position position;
  int block, rank;
  std::vector<int> clock;
  Wait wait = NOTHING;
  uintptr_t calls = 0, site = 0;  // Sums of return addresses, which tell barriers apart.
  std::vector<uintptr_t> callers;
  unsigned mask = 0, present = 0;
  int offered = 0, received[32];
};
struct Access { int thread, time; Mode mode; };

std::vector<Thread> threads;
Thread *current;
int block_size;
bool raced, instrumented;
ucontext_t scheduler;
char stacks[MOST_THREADS][STACK];
uintptr_t shared_start, shared_size;
std::unordered_map<uintptr_t, std::vector<Access>> history;
void (*body)(void *);
void *closure;

[[noreturn]] void stop(const char *event) {
  puts(event);
  fflush(stdout);
  _exit(0);
}

bool conflict(Mode a, Mode b, bool same_block) {
  if (a >= ATOMIC && b >= ATOMIC) return !same_block && (a == BLOCK_ATOMIC || b == BLOCK_ATOMIC);
  return a != READ || b != READ;
}

void record(const void *pointer, size_t bytes, Mode mode) {
  uintptr_t at = (uintptr_t)pointer;
  if (!current || raced || at - (uintptr_t)stacks < sizeof stacks) return;
  if (at - (uintptr_t)&position < sizeof position) return;
  if (at - shared_start < shared_size) at += uintptr_t(current->block + 1) << 48;
  int self = current - threads.data();
  for (; bytes--; at++) {
    Access *own = nullptr;
    auto &earlier = history[at];
    for (Access &other : earlier) {
      if (other.thread == self && other.mode == mode) own = &other;
      raced |= other.time > current->clock[other.thread] &&
               conflict(mode, other.mode, threads[other.thread].block == current->block);
    }
    if (own) own->time = current->clock[self];
    else earlier.push_back({self, current->clock[self], mode});
  }
  if (raced) puts("race");
}

void wait_for(Wait what, void *site, unsigned mask = 0, int offered = 0) {
  current->wait = what, current->mask = mask, current->offered = offered;
  current->site = current->calls + (uintptr_t)site;
  if (mask && !(mask >> current->rank % 32 & 1)) stop("undefined");
  swapcontext(&current->context, &scheduler);
}

void order(const std::vector<Thread *> &group) {
  std::vector<int> joined(threads.size());
  for (Thread *member : group)
    for (size_t n = 0; n < joined.size(); n++) joined[n] = max(joined[n], member->clock[n]);
  for (Thread *member : group)
    if (member->wait != ENDED) member->clock = joined, member->clock[member - threads.data()]++;
}

// Lets the group that `first` waits for go on, if all of it has come.
bool release(Thread &first) {
  Wait wait = first.wait;
  std::vector<Thread *> group;
  int start = wait == GRID ? 0 : first.block * block_size;
  int end = wait == GRID ? threads.size() : start + block_size;
  for (int n = start; n < end; n++) {
    Thread &other = threads[n];
    if (first.mask && (other.rank / 32 != first.rank / 32 || !(first.mask >> other.rank % 32 & 1)))
      continue;
    bool came = other.wait == wait && other.mask == first.mask &&
                (first.mask || other.site == first.site);
    if (!came && (other.wait != ENDED || wait == GRID)) return false;
    group.push_back(&other);
  }
  if (wait != EXCHANGE) order(group);
  int values[32] = {}, votes = 0;
  unsigned present = 0;
  for (Thread *member : group)
    if (member->wait != ENDED) {
      values[member->rank % 32] = member->offered, votes += member->offered != 0;
      present |= 1u << member->rank % 32;
    }
  if (wait == BLOCK) values[0] = votes;
  for (Thread *member : group)
    if (member->wait != ENDED) {
      memcpy(member->received, values, sizeof values);
      member->present = present, member->wait = NOTHING;
    }
  return true;
}

bool advance(int block) {
  bool moved = false;
  for (int n = block * block_size; n < (block + 1) * block_size; n++) {
    Thread &thread = threads[n];
    if (thread.wait == ENDED || (thread.wait != NOTHING && !release(thread))) continue;
    current = &thread, position = thread.position, moved = true;
    swapcontext(&scheduler, &thread.context);
    current = nullptr;
  }
  return moved;
}

uint3 coordinates(unsigned rank, dim3 size) {
  return {rank % size.x, rank / size.x % size.y, rank / size.x / size.y};
}

int shuffle(unsigned mask, int value, int source) {
  wait_for(EXCHANGE, nullptr, mask, value);
  if (!(current->present >> source & 1)) stop("undefined");
  return current->received[source];
}

int lane() { return current->rank % 32; }

int exchange(int *cell, int value, Mode mode) {
  record(cell, sizeof *cell, mode);
  int old = *cell;
  *cell = value;
  return old;
}
}  // namespace

void run_grid(Launch launch, void (*thread)(void *), void *its_closure) {
  dim3 grid = launch.blocks, block = launch.threads;
  long size = 1L * block.x * block.y * block.z, blocks = 1L * grid.x * grid.y * grid.z;
  if (size == 0 || blocks == 0) return;
  if (size * blocks > MOST_THREADS) stop("undefined");
  printf("launch %u %u %u %u %u %u\n", grid.x, grid.y, grid.z, block.x, block.y, block.z);
  body = thread, closure = its_closure, block_size = size, raced = instrumented = false;
  history.clear();
  threads.assign(size * blocks, {});
  for (size_t n = 0; n < threads.size(); n++) {
    Thread &made = threads[n];
    made.block = n / size, made.rank = n % size;
    made.position = {coordinates(made.rank, block), coordinates(made.block, grid), block, grid};
    made.clock.resize(threads.size());
    made.clock[n] = 1;
    getcontext(&made.context);
    made.context.uc_stack = {stacks[n], 0, STACK};
    made.context.uc_link = &scheduler;
    makecontext(&made.context, [] { body(closure), current->wait = ENDED; }, 0);
  }
  // Blocks have one copy of shared memory between them, so each runs for as long as it can.
  for (bool moved = true; moved;) {
    moved = false;
    for (int n = 0; n < blocks; n++)
      while (advance(n)) moved = true;
  }
  if (!instrumented) abort();
  for (Thread &left : threads)
    if (left.wait != ENDED) stop(left.wait == EXCHANGE ? "undefined" : "divergence");
}

// No 32-bit index leaves an allocation.
void *allocate() {
  size_t half = size_t(1) << 36;
  int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
  void *start = mmap(nullptr, 2 * half, PROT_READ | PROT_WRITE, flags, -1, 0);
  if (start == MAP_FAILED) abort();
  return (char *)start + half;
}

void __syncthreads() { wait_for(BLOCK, __builtin_return_address(0)); }
int __syncthreads_count(int vote) {
  wait_for(BLOCK, __builtin_return_address(0), 0, vote);
  return current->received[0];
}
void __syncwarp(unsigned mask) { wait_for(WARP, nullptr, mask); }
void synchronise_grid() { wait_for(GRID, __builtin_return_address(0)); }

int __shfl_sync(unsigned mask, int value, int source, int width) {
  return shuffle(mask, value, lane() / width * width + (source & (width - 1)));
}
int __shfl_xor_sync(unsigned mask, int value, int flip, int width) {
  return shuffle(mask, value, (lane() ^ flip) / width > lane() / width ? lane() : lane() ^ flip);
}
int __shfl_up_sync(unsigned mask, int value, unsigned by, int width) {
  return shuffle(mask, value, lane() % width < (int)by ? lane() : lane() - by);
}
int __shfl_down_sync(unsigned mask, int value, unsigned by, int width) {
  return shuffle(mask, value, lane() % width + (int)by >= width ? lane() : lane() + by);
}
unsigned __ballot_sync(unsigned mask, int vote) {
  wait_for(EXCHANGE, nullptr, mask, vote);
  unsigned votes = 0;
  for (int n = 0; n < 32; n++) votes |= unsigned(current->received[n] != 0) << n;
  return votes;
}

int atomicAdd(int *cell, int value) { return exchange(cell, *cell + value, ATOMIC); }
int atomicAdd_block(int *cell, int value) { return exchange(cell, *cell + value, BLOCK_ATOMIC); }
int atomicExch(int *cell, int value) { return exchange(cell, value, ATOMIC); }
int atomicCAS(int *cell, int expected, int value) {
  return exchange(cell, *cell == expected ? value : *cell, ATOMIC);
}

extern "C" {
#define HOOKS(n) \
  void __tsan_read##n(void *at) { record(at, n, READ); } \
  void __tsan_write##n(void *at) { record(at, n, WRITE); }
HOOKS(1) HOOKS(2) HOOKS(4) HOOKS(8) HOOKS(16)
void __tsan_read_range(void *at, size_t bytes) { record(at, bytes, READ); }
void __tsan_write_range(void *at, size_t bytes) { record(at, bytes, WRITE); }
void __tsan_vptr_update(void *, void *) {}
char __tsan_atomic8_load(const char *guard, int) { return *guard; }  // Of a local static.
void __tsan_init() {}
void __tsan_func_entry(void *caller) {
  if (!current) return;
  instrumented = true;
  current->callers.push_back(current->calls);
  current->calls = current->calls * 31 + (uintptr_t)caller;
}
void __tsan_func_exit() {
  if (current) current->calls = current->callers.back(), current->callers.pop_back();
}
}

// Each line of the input is a program's number and its argument. It gets a process of its own.
int main() {
  dl_iterate_phdr([](dl_phdr_info *file, size_t, void *) {
    for (int n = 0; n < file->dlpi_phnum; n++)
      if (file->dlpi_phdr[n].p_type == PT_TLS) shared_size = file->dlpi_phdr[n].p_memsz;
    shared_start = (uintptr_t)file->dlpi_tls_data;
    return 1;
  }, nullptr);
  for (int number, argument, status; scanf("%d %d", &number, &argument) == 2;) {
    printf("program %d\n", number);
    fflush(stdout);
    if (fork() == 0) alarm(60), programs[number](argument), stop("end");
    wait(&status);
    if (status) puts("crash");
  }
}
