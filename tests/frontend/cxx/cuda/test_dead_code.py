"""Tables of configurations are large, so what constants rule out must cost nothing."""

import pytest

from mapsmt.core import kernel as k
from mapsmt.frontend.cxx.host.flows import Flows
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


def test_a_host_pointer_is_not_sought_in_device_code(read, monkeypatch):
    scanned, scan = [], Flows._scan
    monkeypatch.setattr(
        Flows, "_scan", lambda own, code: (scanned.append(code.name), scan(own, code))
    )
    read("""
        struct Job { int *in, *out; };
        __device__ void swap(Job &job) { job.in = job.out; }
        void share(Job &job) { job.in = job.out; }
        __global__ void k(int *in, int *out) { out[threadIdx.x] = in[0]; }
        void run(Job *job) { k<<<1, 32>>>(job->in, job->out); }
    """)
    assert "share" in scanned
    assert "swap" not in scanned
