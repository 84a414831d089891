"""The launches of OpenCL's host code."""

import pytest

from tests.frontend.cxx.host.test_buffers import FREE, worst

pytestmark = pytest.mark.usefixtures("in_process")
SHIFT = """kernel void shift(global int *to, global const int *from, int pitch, local int *tile) {
  tile[get_local_id(0) % 32] = get_local_id(0);
  to[get_global_id(1) * pitch + get_global_id(0)] = from[get_global_id(0) + 1];
}"""
HOST = """#include <CL/cl.h>
struct Device {{ cl_command_queue queue; cl_kernel shift; }};
void keep(cl_kernel);
void start(Device *d, cl_program p) {{ d->shift = clCreateKernel(p, "shift", NULL); }}
void run(void *device, cl_mem a, cl_mem b) {{
  Device *d = (Device *)device;
  int pitch = {pitch};
  size_t whole[] = {{64, 4}}, group[] = {{{group}, 1}};
  clSetKernelArg(d->shift, 0, sizeof(cl_mem), &a);
  clSetKernelArg(d->shift, 1, sizeof(cl_mem), &{source});
  clSetKernelArg(d->shift, 2, sizeof pitch, &pitch);
  clSetKernelArg(d->shift, 3, 128, NULL);
  clEnqueueNDRangeKernel(d->queue, d->shift, 2, NULL, whole, {local}, 0, NULL, NULL);
  {more}
}}"""
USUAL = {"pitch": 64, "group": 32, "source": "b", "local": "group", "more": ""}


@pytest.mark.parametrize(
    ("change", "wanted"),
    [
        ({}, FREE),
        ({"pitch": 48}, "defect"),
        ({"group": 64}, "defect"),
        ({"source": "a"}, "defect"),
    ],
)
def test_sizes_scalars_and_buffers_come_from_the_host(project, change, wanted):
    project.write("shift.cl", SHIFT)
    project.write("host.cpp", HOST.format(**USUAL | change))
    assert worst(project, "shift.cl") == wanted


@pytest.mark.parametrize(
    "change",
    [
        {"local": "NULL"},
        {"more": "keep(d->shift);"},
        {"more": '} const char *names[] = {"shift"}; void f() {'},
        {"more": "} cl_kernel given(Device *d) { return d->shift;"},
    ],
)
def test_what_the_host_leaves_open_stays_open(project, change):
    project.write("shift.cl", SHIFT)
    project.write("host.cpp", HOST.format(**USUAL | change))
    assert worst(project, "shift.cl") != FREE


@pytest.mark.parametrize(("group", "wanted"), [(32, FREE), (64, "defect")])
def test_the_classes_for_cpp_launch_too(project, group, wanted):
    host = f"""#include <CL/opencl.hpp>
    const char *source = R"({SHIFT})";
    int main() {{
      cl::Context context(CL_DEVICE_TYPE_GPU);
      cl::Program program(context, source);
      program.build();
      cl::Buffer a(context, CL_MEM_READ_WRITE, 4096), b(context, CL_MEM_READ_ONLY, 4096);
      cl::Kernel k(program, "shift");
      k.setArg(0, a); k.setArg(1, b); k.setArg(2, 64); k.setArg(3, cl::Local(128));
      cl::CommandQueue queue(context);
      queue.enqueueNDRangeKernel(k, cl::NullRange, cl::NDRange(64, 4), cl::NDRange({group}, 1));
    }}"""
    project.write("main.cpp", host)
    assert worst(project, ".") == wanted
    (kernel,) = project.kernels(".")
    assert "enqueueNDRangeKernel" in host.splitlines()[kernel["launch"]["line"] - 1]


def test_a_program_in_c_with_its_kernel_in_a_string(project):
    source = "\n".join(f'"{line}\\n"' for line in SHIFT.splitlines())
    host = f"""#include <stdlib.h>
    #include <CL/cl.h>
    const char *source = {source};
    #define CHECK(call) if ((call) != CL_SUCCESS) exit(1)
    int main(void) {{
      cl_int status, pitch = 64;
      int *data = malloc(4096);
      size_t whole[2] = {{64, 4}}, group[2] = {{32, 1}};
      cl_context context = clCreateContextFromType(0, CL_DEVICE_TYPE_GPU, 0, 0, &status);
      cl_command_queue queue = clCreateCommandQueue(context, 0, 0, &status);
      cl_program program = clCreateProgramWithSource(context, 1, &source, NULL, &status);
      CHECK(clBuildProgram(program, 0, NULL, NULL, NULL, NULL));
      cl_kernel k = clCreateKernel(program, "shift", &status);
      cl_mem a = clCreateBuffer(context, CL_MEM_READ_WRITE, 4096, NULL, &status);
      cl_mem b = clCreateBuffer(context, CL_MEM_COPY_HOST_PTR, 4096, data, &status);
      status = clSetKernelArg(k, 0, sizeof a, &a) | clSetKernelArg(k, 1, sizeof b, (void *)&b);
      CHECK(clSetKernelArg(k, 2, sizeof pitch, &pitch));
      CHECK(clSetKernelArg(k, 3, 128, NULL));
      for (int i = 0; i < 99; i++)
        CHECK(clEnqueueNDRangeKernel(queue, k, 2, NULL, whole, group, 0, NULL, NULL));
      clReleaseKernel(k);
    }}"""
    project.write("main.c", host)
    assert worst(project, ".") == FREE
