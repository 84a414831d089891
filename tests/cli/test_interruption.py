"""A signal ends a check with a report of what was finished."""

import json
import os
import signal
import subprocess
import sys

import jsonschema
import pytest

from tests.processes.watching import MARK, eventually, marked
from tests.reporting.test_formats import OURS, sarif

HARD = "a[threadIdx.x * threadIdx.x * n % 7] = 1;"
KERNELS = f"""__global__ void easy(int *a) {{ a[threadIdx.x] = 1; }}
__global__ void hard(int *a, int n) {{ {HARD} }}
void host(int *a, int n) {{ easy<<<1, 8>>>(a); hard<<<1, 8>>>(a, n); }}
"""
BASELINE = '{"format": "mapsmt-baseline", "version": 1, "findings": []}'


def interrupted(project, number, *words):
    """The signal comes twice, as from `timeout`, while a solver that never answers is asked."""
    stall = "import pathlib, time; pathlib.Path('asked').touch(); time.sleep(600)"
    command = json.dumps([sys.executable, "-c", stall])
    project.write("solvers.toml", f'default = ["stall"]\n[solvers.stall]\ncommand = {command}\n')
    project.write("a.cu", KERNELS)
    project.write("b.cu", KERNELS)
    with subprocess.Popen(
        [sys.executable, "-m", "mapsmt", "check", "--jobs", "1", "--timeout", "60", ".", *words],
        env={**os.environ, MARK: str(project.root), "MAPSMT_SOLVERS": "solvers.toml"},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert eventually((project.root / "asked").exists)
            process.send_signal(number)
            process.send_signal(number)
            output, errors = process.communicate(timeout=30)
        finally:
            process.kill()
    assert process.returncode == 128 + number
    assert errors.startswith("mapsmt: interrupted")
    assert eventually(lambda: not marked(project.root))
    return output


def test_json_holds_what_was_finished_and_names_what_was_not(project):
    project.write("known.json", BASELINE)
    words = "--format", "json", "--write-baseline", "known.json"
    report = json.loads(interrupted(project, signal.SIGTERM, *words))
    jsonschema.validate(report, OURS)
    assert (report["interrupted"], report["exit_code"]) == ("SIGTERM", 143)
    first, second = report["files"]
    assert [(k["name"], k["verdict"], k["checked"]) for k in first["kernels"]] == [
        ("easy", "race-free", True),
        ("hard", "unknown", False),
    ]
    assert (first["read"], second["read"]) == (True, False)
    assert (project.root / "known.json").read_text() == BASELINE


@pytest.mark.parametrize("kind", ["text", "sarif"])
def test_so_do_the_other_formats(project, kind):
    output = interrupted(project, signal.SIGINT, "--format", kind)
    assert "not checked: the run was interrupted" in output
    assert "b.cu" in output
    if kind == "sarif":
        assert not sarif(output)["invocations"][0]["executionSuccessful"]
    else:
        assert output.endswith("2 kernels in 2 files: 1 unknown, 1 race-free\n")
