"""The readers against CMake, make and Python, on random projects: each macro is equal, or open.

`MAPSMT_BUILDS` gives more projects than a usual run has time for.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from random import Random
from types import SimpleNamespace

import pytest

from mapsmt.frontend.cxx.build.command_line import ABSENT, last_flags, split_words
from mapsmt.frontend.cxx.build.doubt import UNKNOWN
from mapsmt.frontend.cxx.build.recipes.search import inferred_for
from tests.frontend.cxx.build.random_builds import CMake, Make, Setup

COUNT = int(os.environ.get("MAPSMT_BUILDS", 0))
LANGUAGE = os.environ.get("MAPSMT_BUILDS_LANGUAGE", "CXX")
BARE = {"PATH": os.environ["PATH"]}


def macros_of(words):
    """What a compiler's command line comes to, worked out apart from the product."""
    found = {}
    for letter, name, value in re.findall(r" -([DU]) ?(\w+)(\S*)", " " + " ".join(words)):
        found[name] = f"-{letter}{name}{value}"
    return found


def admits(flags, real):
    options = {name: (flag,) for name, flag in last_flags(flags.macros).items()} | dict(flags.open)
    for name in {*options, *real}:
        possible, flag = options.get(name, (ABSENT,)), real.get(name, ABSENT)
        is_valueless = flag.startswith("-D") and any(UNKNOWN in each for each in possible)
        is_unnamed = flag and any(re.fullmatch(pattern, name) for pattern in flags.unnamed)
        if not (flag in possible or is_valueless or is_unnamed):
            return False
    return True


def readings(folder, files, writer, run):
    """What the tool gives for each command line, and whether the reader agrees."""
    for name, text in {**files, writer.source: "", ".git/HEAD": ""}.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    theirs = list(map(macros_of, run(folder)))
    ours = [flags for found in inferred_for(str(folder / writer.source)) for flags in found.flags]
    agrees = all(any(admits(flags, real) for flags in ours) for real in theirs)
    if theirs and not writer.hidden:
        exact = (last_flags(f.macros) in theirs and not (f.open or f.unnamed) for f in ours)
        agrees &= all(exact)
    return theirs, ours, agrees


def compare(root, writer_of, run, count):
    """Every second project hides nothing, and must be read exactly."""
    compared = 0
    for seed in range(COUNT or count):
        writer = writer_of(Random(seed), hidden=seed % 2 == 1)
        theirs, ours, agrees = readings(root / str(seed), writer.files(), writer, run)
        assert agrees, f"in {root / str(seed)}, the tool gives {theirs} and the reader {ours}"
        compared += bool(theirs)
    assert compared > 0.7 * (COUNT or count)


@pytest.mark.skipif(not (shutil.which("cmake") and shutil.which("c++")), reason="needs CMake")
def test_cmake(tmp_path):
    def cmake(folder, *flags):
        command = ["cmake", "-Wno-dev", "-B", "build", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON", *flags]
        return subprocess.run(command, cwd=folder, env=BARE, capture_output=True).returncode == 0

    # CMake examines the compiler once, and each project gets a copy of what it found.
    (tmp_path / "CMakeLists.txt").write_text(f"project(p {LANGUAGE})")
    assert cmake(tmp_path)
    (learnt,) = (tmp_path / "build/CMakeFiles").glob("[0-9]*")

    def run(folder):
        shutil.copytree(
            learnt,
            folder / "build/CMakeFiles" / learnt.name,
            ignore=shutil.ignore_patterns("Compiler*", "*.bin"),
        )
        if not cmake(
            folder, "-DCMAKE_PLATFORM_INFO_INITIALIZED=1", "-DCMAKE_CUDA_ARCHITECTURES=80"
        ):
            return []
        entries = json.loads((folder / "build/compile_commands.json").read_text())
        return [split_words(entry["command"]) for entry in entries]

    compare(tmp_path, lambda random, hidden: CMake(random, hidden, LANGUAGE), run, 24)


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_make(tmp_path):
    def run(folder):
        done = subprocess.run(["make", "-n"], cwd=folder, env=BARE, capture_output=True, text=True)
        lines = done.stdout.replace("\\\n", "").splitlines()
        return [line.partition(" #")[0].split() for line in lines if line.startswith("nvcc")]

    compare(tmp_path, Make, run, 100)


def test_python(tmp_path, monkeypatch):
    def run(folder):
        lines = []

        def setup(ext_modules):
            (made,) = ext_modules
            extra = made.extra_compile_args
            defined = [f"-D{n}" + f"={v}" * (v is not None) for n, v in made.define_macros]
            lines.append(defined + (extra["nvcc"] if isinstance(extra, dict) else extra))

        def extension(_name, _sources, **given):
            return SimpleNamespace(**{key: value or [] for key, value in given.items()})

        with monkeypatch.context() as patch:
            patch.setitem(
                sys.modules, "setuptools", SimpleNamespace(setup=setup, Extension=extension)
            )
            patch.setenv("SOME_FLAG", "")
            exec((folder / "setup.py").read_text(), {})
        return lines

    compare(tmp_path, Setup, run, 100)
