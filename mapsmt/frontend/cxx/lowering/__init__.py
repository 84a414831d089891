"""From a `__global__` function to the kernel language, with every call inlined.

The modules follow the grammar of C++, and recurse through `context.Grammar`. Whatever is not
positively known raises `UnsupportedError`, which the statement around it turns into `Unmodelled`.
"""
