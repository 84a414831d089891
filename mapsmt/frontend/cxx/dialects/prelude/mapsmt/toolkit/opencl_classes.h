// OpenCL's classes for C++, as far as they bear on a launch, in terms of its functions for C.
#pragma once
#include "opencl.h"
#include "../containers.h"
extern "C++" {
namespace cl {
struct __object {
  void *__handle;
  __object();
  template <class... A> __object(const A &...);
  __MAPSMT_ANY(cl_int, build, wait, finish, flush, enqueueReadBuffer, enqueueWriteBuffer,
               enqueueCopyBuffer, enqueueFillBuffer);
};
#define __MAPSMT_CL_CLASS(_, name) \
  struct name : __object { \
    using __object::__object; \
  }
__MAPSMT_FOR(__MAPSMT_CL_CLASS, , Platform, Device, Context, Program, Event);
struct Error : std::exception {
  cl_int err() const;
};

struct Buffer {
  cl_mem __buffer = nullptr;
  Buffer() {}
  explicit Buffer(cl_mem buffer, bool = false) : __buffer(buffer) {}
  template <class... A> Buffer(Context, A...)
      : __buffer(clCreateBuffer(nullptr, 0, 0, nullptr, nullptr)) {}
  cl_mem operator()() const { return __buffer; }
};
struct LocalSpaceArg {
  size_t size_;
};
inline LocalSpaceArg Local(size_t size) { return {size}; }

struct NDRange {
  size_t __sizes[3];
  cl_uint __count;
  constexpr NDRange() : __sizes{1, 1, 1}, __count(0) {}
  constexpr NDRange(size_t x) : __sizes{x, 1, 1}, __count(1) {}
  constexpr NDRange(size_t x, size_t y) : __sizes{x, y, 1}, __count(2) {}
  constexpr NDRange(size_t x, size_t y, size_t z) : __sizes{x, y, z}, __count(3) {}
};
inline constexpr NDRange NullRange;

struct Kernel {
  cl_kernel __kernel = nullptr;
  Kernel() {}
  explicit Kernel(cl_kernel kernel, bool = false) : __kernel(kernel) {}
  Kernel(Program, const char *name, cl_int *status = nullptr)
      : __kernel(clCreateKernel(nullptr, name, status)) {}
  template <class T> cl_int setArg(cl_uint index, const T &value) {
    return clSetKernelArg(__kernel, index, sizeof(T), &value);
  }
  cl_int setArg(cl_uint index, size_t size, const void *value) {
    return clSetKernelArg(__kernel, index, size, value);
  }
  cl_kernel operator()() const { return __kernel; }
};

struct CommandQueue : __object {
  using __object::__object;
  cl_int enqueueNDRangeKernel(const Kernel &kernel, NDRange offset, NDRange whole,
                              NDRange local = NullRange, const void *waits = nullptr,
                              Event *done = nullptr) const {
    if (done) *done = Event(waits);
    return clEnqueueNDRangeKernel(nullptr, kernel.__kernel, 3, nullptr, whole.__sizes,
                                  local.__count ? local.__sizes : nullptr, 0, nullptr, nullptr);
  }
};
}  // namespace cl
}
