// OpenCL's API, for the host code that launches kernels. The parser declares the further functions
// and constants that a file turns out to use.
#pragma once
#include "../standard.h"
#define CL_API_CALL
#define CL_CALLBACK
#define CL_SUCCESS 0
#define CL_FALSE 0
#define CL_TRUE 1
#define __MAPSMT_CL(_, name) typedef struct _cl_##name *cl_##name
__MAPSMT_FOR(__MAPSMT_CL, , platform_id, device_id, context, command_queue, program, event,
             sampler);
typedef struct _cl_mem {
  char __bytes;
} *cl_mem;
typedef struct _cl_kernel {
  char __arguments;
} *cl_kernel;
typedef signed char cl_char;
typedef unsigned char cl_uchar;
typedef short cl_short;
typedef unsigned short cl_ushort, cl_half;
typedef int cl_int, cl_build_status;
typedef unsigned cl_uint, cl_bool, cl_device_info, cl_platform_info, cl_program_info, cl_mem_info;
typedef long cl_long, cl_context_properties;
typedef unsigned long cl_ulong, cl_bitfield, cl_mem_flags, cl_map_flags, cl_device_type,
    cl_command_queue_properties, cl_queue_properties;
typedef float cl_float;
typedef double cl_double;
#define __MAPSMT_CL_VECTOR(name, n) \
  union name##n { \
    name s[n]; \
    struct { \
      name x, y; \
    }; \
  }
#define __MAPSMT_CL_VECTORS(_, name) \
  __MAPSMT_CL_VECTOR(name, 2); \
  __MAPSMT_CL_VECTOR(name, 8); \
  __MAPSMT_CL_VECTOR(name, 16); \
  typedef union name##4 { \
    name s[4]; \
    struct { \
      name x, y, z, w; \
    }; \
  } \
  name##3
__MAPSMT_FOR(__MAPSMT_CL_VECTORS, , cl_uchar, cl_half, cl_int, cl_uint, cl_long, cl_ulong, cl_float,
             cl_double);
struct cl_buffer_region {
  size_t origin, size;
};
struct cl_image_format {
  cl_uint image_channel_order, image_channel_data_type;
};
struct cl_image_desc {
  cl_uint image_type;
  size_t image_width, image_height, image_depth, image_array_size, image_row_pitch,
      image_slice_pitch;
  cl_uint num_mip_levels, num_samples;
  union {
    cl_mem buffer, mem_object;
  };
};

cl_kernel clCreateKernel(cl_program, const char *, cl_int *);
cl_mem clCreateBuffer(cl_context, cl_mem_flags, size_t, void *, cl_int *);
cl_mem clCreateSubBuffer(cl_mem, cl_mem_flags, cl_uint, const void *, cl_int *);
cl_int clSetKernelArg(cl_kernel, cl_uint, size_t, const void *);
cl_int clEnqueueNDRangeKernel(cl_command_queue, cl_kernel, cl_uint, const size_t *, const size_t *,
                              const size_t *, cl_uint, const cl_event *, cl_event *);
cl_int clRetainKernel(cl_kernel), clReleaseKernel(cl_kernel), clRetainMemObject(cl_mem),
    clReleaseMemObject(cl_mem), clFlush(cl_command_queue), clFinish(cl_command_queue);
cl_context clCreateContext(...), clCreateContextFromType(...);
cl_command_queue clCreateCommandQueue(...), clCreateCommandQueueWithProperties(...);
cl_program clCreateProgramWithSource(...), clCreateProgramWithBinary(...);
cl_mem clCreateImage(...), clCreateImage2D(...), clCreateImage3D(...);
void *clEnqueueMapBuffer(...), *clSVMAlloc(...);
