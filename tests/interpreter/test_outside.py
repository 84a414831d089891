"""A run raises a flag from outside only where no thread of the launch would."""

import pytest

import mapsmt
from mapsmt.interpreter import Setup, run

WAIT = "while (atomicAdd(flags + {}, 0) == 0);"


@pytest.mark.parametrize(
    ("first", "second", "raised"),
    [
        (WAIT.format(0), "", {(0,): 1}),
        (WAIT.format(0), "atomicExch(flags, 1);", {}),
        (WAIT.format(0), "*flags = 1;", {}),
        (WAIT.format(0), WAIT.format(1) + "atomicExch(flags, 5);", {(1,): 1}),
        (WAIT.format(0) + "atomicExch(flags, 0);", "", {(0,): 1}),
        ("for (int i = 0; i < 50; ++i) flags[2] += atomicAdd(flags, 0);", "", {}),
    ],
)
def test_which_flags_are_raised(tmp_path, first, second, raised):
    path = tmp_path / "k.cu"
    path.write_text(
        f"__global__ void k(int *flags) {{ if (!blockIdx.x) {{ {first} }} else {{ {second} }} }}"
    )
    (kernel,) = mapsmt.load(path, block_dim=1, grid_dim=2)
    execution = run(kernel, Setup(strict=True, steps=2000))
    assert not execution.broken
    assert execution.memory.inputs.get("?flags from outside", {}) == raised
