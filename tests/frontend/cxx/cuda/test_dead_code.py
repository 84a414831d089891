"""Tables of configurations are large, so what constants rule out must cost nothing."""

import pytest

from mapsmt.core import kernel as k
from tests.frontend.cxx.cuda.inspecting import of_type


@pytest.mark.parametrize(
    "body",
    [
        "switch (n) { case 1: a[1] = 0; break; case 2: a[2] = 0; break; default: a[3] = 0; }",
        "switch (n) { case 2: a[2] = 0; return; } a[3] = 0;",
        "(void)n; if (n == 2) a[2] = 0; else a[3] = 0;",
        "unused(n, a); if (n == 2) a[2] = 0; else a[3] = 0;",
    ],
)
def test_only_the_branch_that_a_constant_picks_is_lowered(read, body):
    (kernel,) = read(f"""
        template <class... Ts> __device__ void unused(Ts &&...) {{}}
        __device__ void pick(int *a, int n) {{ {body} }}
        __global__ void k(int *a) {{ pick(a, 2); }}
    """).programs
    assert len(of_type(kernel, k.Store)) == 1
