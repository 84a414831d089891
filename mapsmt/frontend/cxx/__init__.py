"""CUDA, HIP and OpenCL, which are dialects of one family."""
