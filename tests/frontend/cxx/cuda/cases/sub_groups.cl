//--local_size=64 --num_groups=1
// Nothing here needs OpenCL C 2.0.
#define L get_local_id(0)
#define OF(n) __attribute__((intel_reqd_sub_group_size(n)))
#define SWAP(by) \
  tile[L] = L; \
  sub_group_barrier(CLK_LOCAL_MEM_FENCE); \
  out[L] = tile[L ^ by];

OF(2 * 8) kernel void declared_with_its_size(global int *out, local int *tile);
// racy
kernel void declared_with_its_size(global int *out, local int *tile) { SWAP(16) }
// race-free
OF(16) kernel void within_sixteen(global int *out, local int *tile) { SWAP(8) }
// race-free
OF(64) kernel void within_sixty_four(global int *out, local int *tile) { SWAP(32) }
// race-free
OF(8) kernel void numbered(global int *out) {
  out[get_sub_group_id() * 8 + get_sub_group_local_id()] = get_sub_group_size() + get_num_sub_groups();
}
// racy
kernel void one_cell_for_each_lane(global int *out) { out[get_sub_group_local_id()] = L; }

// racy
kernel void predefined_macros(global int *out) {
#if __OPENCL_VERSION__ >= CL_VERSION_1_2 && __OPENCL_C_VERSION__ == 120 && __ENDIAN_LITTLE__ && \
    __IMAGE_SUPPORT__ && !defined(__CUDA_ARCH__) && !defined(__FAST_RELAXED_MATH__)
  *out = L;
#endif
}
