//--local_size=64 --num_groups=4
#define L get_local_id(0)
#define G get_global_id(0)

// race-free
kernel void reduction_is_the_same_in_all(global int *data) {
  if (work_group_reduce_max(data[G]) > 0) work_group_barrier(CLK_GLOBAL_MEM_FENCE);
}

// racy
kernel void reduction_orders_nothing(global int *out) {
  local int tile[64];
  tile[L] = L;
  out[G] = work_group_any(L == 3) + tile[63 - L];
}

// race-free
kernel void within_a_sub_group(global int *out) {
  local int tile[64];
  tile[get_sub_group_id() * get_sub_group_size() + get_sub_group_local_id()] = L;
  sub_group_barrier(CLK_LOCAL_MEM_FENCE);
  out[G] = tile[L ^ 1];
}

// racy
kernel void sub_group_fence_names_other_memory(global int *data, global int *out) {
  data[G] = L;
  sub_group_barrier(CLK_LOCAL_MEM_FENCE);
  out[G] = data[G ^ 1];
}

// race-free
kernel void counted(global atomic_int *count, global int *out) {
  out[atomic_fetch_add_explicit(count, 1, memory_order_relaxed)] = G;
}

// racy
kernel void scope_is_too_narrow(global atomic_int *count) {
  atomic_fetch_add_explicit(count, 1, memory_order_relaxed, memory_scope_work_group);
}

// race-free
kernel void handed_over(global atomic_int *flag, global int *data) {
  if (G == 0) {
    data[0] = 7;
    atomic_store_explicit(flag, 1, memory_order_release, memory_scope_device);
  } else if (G == 64 && atomic_load(flag)) {
    data[1] = data[0];
  }
}

// racy
kernel void generic_pointer(global int *out) {
  local int tile[64];
  int *either = L % 2 ? (int *)tile : (int *)out + 64 * get_group_id(0);
  either[L / 4] = L;
}

// race-free
kernel void a_sum_is_promised_to_fit(global uint *data, global uint *out) {
  if (__add_noovfl_unsigned_int(data[G], 5) < 5) *out = G;
}
