//--local_size=64 --num_groups=4
#define L get_local_id(0)
#define G get_global_id(0)

// race-free
kernel void reverse(global float *data, local float *tile) {
  tile[L] = data[G];
  barrier(CLK_LOCAL_MEM_FENCE);
  data[G] = tile[63 - L];
}

// racy/defect
kernel void local_fence_leaves_global_memory(global int *data, global int *out) {
  data[G] = L;
  barrier(CLK_LOCAL_MEM_FENCE);
  out[G] = data[G ^ 1];
}

// racy/defect
kernel void global_fence_leaves_local_memory(global int *out) {
  local int tile[64];
  tile[L] = L;
  barrier(CLK_GLOBAL_MEM_FENCE);
  out[G] = tile[L ^ 1];
}

// race-free
kernel void one_fence_for_each(global int *data, global int *out, int turns) {
  local int tile[64];
  for (int turn = 0; turn < turns; turn++) {
    tile[L] = data[G] = turn;
    barrier(CLK_GLOBAL_MEM_FENCE);
    barrier(CLK_LOCAL_MEM_FENCE);
    out[G] += tile[L ^ 1] + data[G ^ 1];
    barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE);
  }
}

// racy
kernel void flags_from_the_host(global int *data, global int *out, uint flags) {
  data[G] = L;
  barrier(flags | CLK_LOCAL_MEM_FENCE);
  out[G] = data[G ^ 1];
}

// divergent
kernel void barrier_with_no_flags_still_waits(void) {
  if (L < 4) barrier(0);
}

// race-free
kernel void swizzles_touch_their_lanes(global float4 *points) {
  if (L % 2) points[G / 2].xy = (float2)(1, 2); else points[G / 2].hi += 1;
}

// racy
kernel void swizzles_overlap(global float4 *points) {
  if (L % 2) points[G / 2].xyz = L; else points[G / 2].s32 += 1;
}

// race-free
kernel void loads_and_stores_of_three(global float *data) {
  vstore3(vload3(G, data).zyx * 2, G, data);
}

// racy
kernel void store_is_wider_than_its_step(global int *data) { vstore4((int4)L, 0, data + 3 * G); }

// race-free
kernel void index_from_a_vector(global int *out) {
  int4 at = (int4)(G * 4) + (int4)(0, 1, 2, 3);
  at = select(at, at.wzyx, (int4)(L) > 9);
  out[at.x] = out[at.w] = as_uint4(at).y;
}

// race-free
kernel void own_pixel(read_only image2d_t in, write_only image2d_t out, sampler_t how) {
  int2 at = (int2)(L, get_group_id(0));
  write_imagef(out, at, read_imagef(in, how, at + 1));
}

// racy
kernel void shared_pixel(write_only image2d_t out) { write_imageui(out, (int2)(L, 0), (uint4)G); }

// race-free
kernel void tickets(global uint *count, global int *out) { out[atomic_inc(count)] = G; }

// racy
kernel void atomic_and_plain(global int *sum) { atom_add(sum, *sum); }

// race-free
kernel void staged(global const float *in, global float *out, local float *tile) {
  event_t copied = async_work_group_copy(tile, in + 64 * get_group_id(0), 64, 0);
  wait_group_events(1, &copied);
  out[G] = tile[63 - L];
}

// racy
kernel void barrier_does_not_wait(global const float *in, global float *out, local float *tile) {
  event_t copied = async_work_group_copy(tile, in, 64, 0);
  barrier(CLK_LOCAL_MEM_FENCE);
  out[G] = tile[63 - L];
  wait_group_events(1, &copied);
}

// racy
kernel void wait_is_no_barrier(global const int *in, global int *out, local int *a, local int *b) {
  event_t copied = async_work_group_copy(a, in, 64, 0);
  b[L] = L;
  wait_group_events(1, &copied);
  out[G] = a[L] + b[63 - L];
}

// race-free
kernel void scattered(global float *out, local float *tile) {
  tile[L] = L;
  barrier(CLK_LOCAL_MEM_FENCE);
  event_t copied = async_work_group_strided_copy(out + get_group_id(0), tile, 64, 4, 0);
  wait_group_events(1, &copied);
}

// race-free
kernel void joined(global const int *in, global int *out, local int *a, local int *b) {
  event_t both = async_work_group_copy(a, in, 64, 0);
  async_work_group_copy(b, in, 64, both);
  wait_group_events(1, &both);
  out[G] = a[L ^ 1] + b[L ^ 1];
}

// unknown
kernel void one_of_two_copies(global const int *in, global int *out, local int *a, local int *b) {
  event_t first = async_work_group_copy(a, in, 64, 0), second = async_work_group_copy(b, in, 64, 0);
  wait_group_events(1, &first);
  out[G] = b[L];
  wait_group_events(1, &second);
}

// racy
kernel void goto_skips_an_initialiser(global float *data, int n) {
  if (n) goto end;
  int own = G;
end:
  data[own] = G;
}

// race-free
kernel void goto_after_an_initialiser(global float *data, int n) {
  int own = G;
  if (n) goto end;
  data[own] = 1;
end:
  data[own] = 2;
}
