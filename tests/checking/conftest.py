import pytest

from mapsmt.checking import verify
from mapsmt.core.options import Options
from mapsmt.frontend import load, parse


@pytest.fixture
def checked(solver):
    """The report on a text in one of the small languages."""

    def check(text, language="map", **options):
        return verify(parse(text, language, "test"), Options(**options), solver)

    return check


@pytest.fixture
def cuda(solver, tmp_path):
    """The report on the body of a kernel, for one block of 64 threads unless that is overridden."""

    def check(body, before="", **options):
        path = tmp_path / "k.cu"
        head = "__global__ void k(int *out, const int *in, int n, unsigned u) {"
        macros = "#define T threadIdx.x\n#define G (blockIdx.x * blockDim.x + threadIdx.x)"
        path.write_text(f"{macros}\n{before} {head}\n{body}\n}}\n")
        chosen = Options(**{"block_dim": (64,), "grid_dim": (1,), **options})
        (program,) = load(str(path), chosen).programs
        return verify(program, chosen, solver)

    return check
