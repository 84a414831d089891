//--local_size=64 --num_groups=2
#define L get_local_id(0)
#define G get_global_id(0)
#define LOCAL CLK_LOCAL_MEM_FENCE
#define GLOBAL CLK_GLOBAL_MEM_FENCE
#define DEVICE(flags, order) atomic_work_item_fence(flags, memory_order_##order, memory_scope_device)
#define SUB_GROUP(flags, order) atomic_work_item_fence(flags, memory_order_##order, memory_scope_sub_group)
// Work-item 0 hands `data` to work-item `to`.
#define HAND(to, data, flag, release, acquire) \
  if (G == 0) { *(data) = 1; release; atomic_xchg(flag, 1); } \
  else if (G == to) { while (!atomic_add(flag, 0)); acquire; *(data) = 2; }

// race-free
kernel void older_fences(global int *data, global int *flag) {
  HAND(32, data, flag, write_mem_fence(GLOBAL), read_mem_fence(GLOBAL))
}
// racy
kernel void older_fences_reversed(global int *data, global int *flag) {
  HAND(32, data, flag, read_mem_fence(GLOBAL), write_mem_fence(GLOBAL))
}
// racy
kernel void older_fences_stay_in_the_group(global int *data, global int *flag) {
  HAND(64, data, flag, mem_fence(GLOBAL | LOCAL), mem_fence(GLOBAL | LOCAL))
}
// race-free
kernel void fences_of_the_device(global int *data, global int *flag) {
  HAND(64, data, flag, DEVICE(GLOBAL, release), DEVICE(GLOBAL, acquire))
}
// racy
kernel void fences_of_two_sub_groups(global int *data, global int *flag) {
  HAND(32, data, flag, SUB_GROUP(GLOBAL, release), SUB_GROUP(GLOBAL, acquire))
}
// racy
kernel void fence_of_other_memory(global int *data, global int *flag) {
  HAND(32, data, flag, DEVICE(GLOBAL, release), DEVICE(LOCAL, acquire))
}
// racy
kernel void fences_leave_out_the_flag(local int *data, global int *flag) {
  HAND(32, data, flag, mem_fence(LOCAL), mem_fence(LOCAL))
}
// race-free
kernel void fences_name_both(local int *data, global int *flag) {
  HAND(32, data, flag, mem_fence(LOCAL | GLOBAL), mem_fence(LOCAL | GLOBAL))
}
// race-free
kernel void all_in_local_memory(void) {
  local int data, flag;
  if (L == 0) flag = 0;
  barrier(LOCAL);
  HAND(32, &data, &flag, mem_fence(LOCAL), mem_fence(LOCAL))
}

#define SIGNAL(release, acquire) \
  if (G == 0) { *data = 1; atomic_store_explicit(flag, 1, memory_order_##release); } \
  else if (G == 32 && atomic_load_explicit(flag, memory_order_##acquire)) *data = 2;
// racy
kernel void atomics_order_their_own_memory(local int *data, global atomic_int *flag) { SIGNAL(release, acquire) }
// race-free
kernel void unless_sequentially_consistent(local int *data, global atomic_int *flag) { SIGNAL(seq_cst, seq_cst) }

#define MEET(...) \
  if (G < 64) data[L] = L; \
  work_group_barrier(__VA_ARGS__); \
  if (G == 0) atomic_xchg(flag, 1); \
  if (G == 64) while (!atomic_add(flag, 0)); \
  work_group_barrier(__VA_ARGS__); \
  if (G >= 64) data[L] = 0;
// race-free
kernel void barriers_fence_their_scope(global int *data, global int *flag) { MEET(GLOBAL, memory_scope_device) }
// racy
kernel void barriers_of_the_group(global int *data, global int *flag) { MEET(GLOBAL) }
// racy
kernel void barrier_of_too_narrow_a_scope(global int *data, global int *out) {
  data[G] = L;
  work_group_barrier(GLOBAL, memory_scope_sub_group);
  out[G] = data[G ^ 32];
}

#define SWAP(order) \
  write_imagei(image, (int)G, (int4)(L)); \
  order; \
  out[G] = read_imagei(image, (int)G ^ 1).x;
// race-free
kernel void image_barrier(read_write image1d_t image, global int *out) { SWAP(work_group_barrier(CLK_IMAGE_MEM_FENCE)) }
// racy
kernel void image_and_other_flags(read_write image1d_t image, global int *out) { SWAP(work_group_barrier(GLOBAL | LOCAL)) }
// racy
kernel void image_fence_alone(read_write image1d_t image, global int *out) {
  SWAP(atomic_work_item_fence(CLK_IMAGE_MEM_FENCE, memory_order_acq_rel, memory_scope_work_item))
}
// racy
kernel void image_flag_leaves_buffers(write_only image1d_t image, global int *data, global int *out) {
  data[G] = L;
  work_group_barrier(CLK_IMAGE_MEM_FENCE);
  out[G] = data[G ^ 1];
}

#define TILES(between) \
  local float tile[2][64]; \
  event_t copied = async_work_group_copy(tile[0], in, 64, 0); \
  for (int k = 0; k < n; ++k) { \
    wait_group_events(1, &copied); \
    between; \
    copied = async_work_group_copy(tile[(k + 1) % 2], in + (k + 1) * 64, 64, 0); \
    out[G] += tile[k % 2][63 - L]; \
  } \
  wait_group_events(1, &copied);
// racy/defect
kernel void refilled_while_read(global float *out, global const float *in, int n) { TILES() }
// race-free
kernel void refilled_after_a_barrier(global float *out, global const float *in, int n) { TILES(barrier(LOCAL)) }
// racy/defect
kernel void written_before_a_wait_and_then_copied(global int *out, global const int *in, local int *a, local int *b) {
  event_t copied = async_work_group_copy(a, in, 64, 0);
  b[L] = L;
  wait_group_events(1, &copied);
  copied = async_work_group_copy(out + 64 * get_group_id(0), b, 64, 0);
  wait_group_events(1, &copied);
}

void leave_or_wait(void) {
  if (L >= 32) return;
  barrier(LOCAL);
}
// divergent
kernel void return_from_a_helper(void) { leave_or_wait(); }
// divergent
kernel void return_before_a_barrier(int n) {
  if (G >= n) return;
  barrier(LOCAL);
}
// divergent
kernel void return_before_a_reduction(global int *out) {
  if (L == 5) return;
  out[G] = sub_group_reduce_add(1);
}
// race-free
kernel void whole_groups_return(global int *data, int n) {
  if (get_group_id(0) >= n) return;
  barrier(LOCAL);
  if (L) return;
  data[get_group_id(0)] = 1;
}
// divergent
kernel void a_sub_group_meets_at_one_call(global int *out) {
  if (L % 2) { out[G] = 1; sub_group_barrier(GLOBAL); } else sub_group_barrier(GLOBAL);
}
// race-free
kernel void a_ballot_needs_no_one(global int *out) {
  if (L % 2) out[G] = sub_group_ballot(1).x;
}
