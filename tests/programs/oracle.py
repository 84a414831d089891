"""What programs do when g++ builds them, in a host pass and a device pass as nvcc would."""

import re
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

_HERE = Path(__file__).parent
_COMPILER = ["g++", "-std=c++17", "-w", "-pipe", "-fsigned-char", f"-I{_HERE}"]
_RESPELLINGS = [
    (r"#include <cooperative_groups.h>", ""),
    (
        r"(\w+(?:<[^<>;]*>)?)<<<([^;]*?)>>>\(",
        r"launch_with(configure(\2), [&](auto... given) { \1(given...); }, ",
    ),
    (r"(cudaLaunch\w*Kernel\()\((?:const )?void \*\)", r"\1"),
    (r"extern __shared__ ([\w ]+\[\])", r'extern __thread \1 asm("dynamic_shared")'),
    (r"__device__ (?=[\w *]+[\[=;])", "ON_DEVICE "),
    (r"static (?=__global__|__constant__|__managed__|ON_DEVICE)", ""),
]
"""All that g++ reads differently: launches, and the linkage of what lives on the device."""


@dataclass
class Behaviour:
    """Of one program, over all its arguments."""

    events: set = field(default_factory=set)
    """Of `race`, `divergence`, `undefined` (such as a shuffle from an absent lane) and `crash`."""
    launches: set = field(default_factory=set)
    """The grid's sizes and then the block's."""


class Oracle:
    def __init__(self, folder):
        self._folder = folder
        self._compile("-O1", "-c", _HERE / "device.cpp", "-o", "device.o")

    def _compile(self, *words):
        done = subprocess.run([*_COMPILER, *words], cwd=self._folder, capture_output=True)
        assert done.returncode == 0, done.stderr.decode()[:4000]

    def run(self, source, programs):
        """The behaviour of each of the programs, which `source` holds."""
        for pattern, replacement in _RESPELLINGS:
            source = re.sub(pattern, replacement, source)
        entries = ", ".join(program.entry for program in programs)
        (self._folder / "both.cpp").write_text(
            f'#include "device.h"\n#define main unused_main\n{source}\n#ifndef __CUDA_ARCH__\n'
            f"extern ON_DEVICE void (*const programs[])(int) = {{{entries}}};\n#endif\n"
        )
        both = ["-fvisibility=hidden", "both.cpp"]
        self._compile(*both, "-fPIC", "-shared", "-o", "host.so")
        self._compile(*both, "-D__CUDA_ARCH__=800", "-fsanitize=thread", "-c", "-o", "kernels.o")
        self._compile("kernels.o", "device.o", "./host.so", "-rdynamic", "-o", "programs")
        runs = "".join(f"{n} {a}\n" for n, p in enumerate(programs) for a in p.arguments)
        log = subprocess.check_output("./programs", cwd=self._folder, input=runs, text=True)
        behaviours = [Behaviour() for _ in programs]
        for event, *numbers in map(str.split, log.splitlines()):
            if event == "program":
                behaviour = behaviours[int(numbers[0])]
            elif event == "launch":
                behaviour.launches.add(tuple(map(int, numbers)))
            elif event != "end":
                behaviour.events.add(event)
        return behaviours
