"""From a `__global__` function to the kernel language, with every call inlined.

The modules follow the grammar of C++, so they refer to each other in a circle; each imports the
others whole. Whatever is not positively known raises `UnsupportedError`, which the statement around
it turns into `Unmodelled`.
"""
