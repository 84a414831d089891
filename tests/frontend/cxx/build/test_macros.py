"""What a build gives to a kernel's macros, and what becomes of a kernel where that is in doubt."""

import pytest

from mapsmt.core import kernel as k
from mapsmt.core.options import Options
from mapsmt.frontend.cxx.build.dependence import Dependence
from mapsmt.frontend.cxx.loading import load

USES = "#ifndef N\n#define N 64\n#endif\n__global__ void k(int *o) { o[threadIdx.x % N] = 1; }\n"
TESTS = "__global__ void k(int *o) {\n#ifdef FAST\n  o[0] = 1;\n#endif\n  o[1] = 1;\n}\n"
OTHER = "__global__ void other(int *o) { o[threadIdx.x] = 1; }\n"
LIBRARY = "add_library(t k.cu)\n"
PROJECT = "cmake_minimum_required(VERSION 3.25)\nproject(p CUDA CXX)\n"
RULE = "k.o: k.cu\n\tnvcc $(F) -c $<\n"
HEAD = "import os\nfrom setuptools import setup\nfrom torch.utils.cpp_extension import *\n"
MAKES = "setup(ext_modules=[CUDAExtension('e', ['k.cu'], extra_compile_args={'nvcc': f})])\n"


def cmake(text, **more):
    return {"CMakeLists.txt": PROJECT + text, **more}


def make(text, **more):
    return {"Makefile": text, **more}


def script(text, **more):
    return {"setup.py": f"{HEAD}{text}\n{MAKES}", **more}


def values(builds, name):
    """The flag for a macro in each build; `?` where its value is not known."""
    flags = (
        "?" if name in build.valueless else "".join([f for f in build.macros if name in f][-1:])
        for build in builds
    )
    return sorted(flags)


SETTLED = {
    "a function of FindCUDA": cmake(
        "find_package(CUDA)\nset(CUDA_NVCC_FLAGS -DN=32)\ncuda_add_library(t k.cu)\n"
        "set(CUDA_NVCC_FLAGS -DN=8)\ntarget_compile_options(t PRIVATE -DN=9)"
    ),
    "its options": cmake("set(CMAKE_CXX_FLAGS -DN=8)\ncuda_add_library(t k.cu OPTIONS -DN=32)"),
    "a file that is read": cmake(
        "file(STRINGS n.txt n)\nadd_definitions(-DN=${n})\n" + LIBRARY, **{"n.txt": "32\n"}
    ),
    "echo": cmake(
        "execute_process(COMMAND echo 32 OUTPUT_VARIABLE N_IS OUTPUT_STRIP_TRAILING_WHITESPACE)\n"
        "add_compile_definitions(N=${N_IS})\n" + LIBRARY
    ),
    "a block": cmake(
        "set(n 32)\nblock()\nset(n 8)\nendblock()\nadd_definitions(-DN=${n})\n" + LIBRARY
    ),
    "code in a string": cmake('cmake_language(EVAL CODE "add_definitions(-DN=32)")\n' + LIBRARY),
    "a branch that stops CMake": cmake(
        "find_package(Foo)\nif(Foo_FOUND)\nadd_definitions(-DN=32)\nelse()\n"
        "message(FATAL_ERROR no)\nendif()\n" + LIBRARY
    ),
    "a custom command": cmake("add_custom_target(t COMMAND nvcc -DN=32 -c ../k.cu DEPENDS k.cu)"),
    "a file of options": make("F = --options-file flags\n" + RULE, flags="-DN=32\n"),
    "cat": make("F = $(shell cat flags)\n" + RULE, flags="-DN=32\n"),
    "a variable of the shell": make("k.o: k.cu\n\tn=32; nvcc -DN=$$n -c $< 2>&1 | tee log\n"),
    "nvcc's own variable": make("export NVCC_APPEND_FLAGS = -DN=32\nF = -DN=8\n" + RULE),
    "pkg-config": make("F = -DN=32 `pkg-config --cflags foo` # -DN=8\n" + RULE),
    "an inner makefile": make(
        "export F = -DN=32\nall:\n\tfor d in sub; do $(MAKE) -C $$d; done\n",
        **{"sub/Makefile": "k.o: ../k.cu\n\tnvcc $(F) -c $<\n"},
    ),
    "a module of the project": script("from tuning import f", **{"tuning.py": "f = ['-DN=32']"}),
    "an attribute": {
        "setup.py": HEAD + "e = CUDAExtension('e', ['k.cu'])\ne.define_macros += [('N', 32)]\n"
        "setup(ext_modules=[e])"
    },
    "the environment": script("os.environ.setdefault('T', '32')\nf = ['-DN=' + os.environ['T']]"),
}
IN_DOUBT = {
    "an optional package": cmake(
        "find_package(Foo)\nif(Foo_FOUND)\nadd_definitions(-DFAST)\nendif()\n" + LIBRARY
    ),
    "a return": cmake(LIBRARY + "if(EXISTS /x/y)\nreturn()\nendif()\nadd_definitions(-DFAST)"),
    "a probe": cmake(
        "check_include_file(x.h HAS)\nadd_compile_definitions($<$<BOOL:${HAS}>:FAST>)\n" + LIBRARY
    ),
    "a command of a package": cmake(LIBRARY + "foo_tune(t FAST)"),
    "a deferred call": cmake(LIBRARY + "cmake_language(DEFER CALL add_definitions -DFAST)"),
    "a script": make("F = $(shell ./flags.sh)\n" + RULE, **{"flags.sh": "echo -DFAST"}),
    "a part of a name": make("F = -DFA$(shell ./rest)\n" + RULE),
    "a makefile that is made": make("-include f.mk\n" + RULE + "f.mk:\n\techo F=-DFAST > $@\n"),
    "spaces for a tab": make("k.o: k.cu\n    nvcc -DFAST -c k.cu\n"),
    "an import": script(
        "try:\n    import foo\n    f = []\nexcept ImportError:\n    f = ['-DFAST']"
    ),
    "a loop": script("f = []\nwhile not f:\n    f.append('-DFAST')"),
    "a function of a package": script("import foo\nf = ['-DFAST']\nfoo.prune(f)"),
    "a command class": script(
        "f = []\nclass B(BuildExtension):\n    def build_extension(self, e):\n"
        "        e.extra_compile_args['nvcc'].append('-DFAST')"
    ),
    "Python 2": {"setup.py": "print 'x'\nflags = ['-DFAST']"},
    "Meson": {"meson.build": "library('k', 'k.cu', cuda_args: ['-DFAST'])"},
    "neighbours that differ": cmake(
        "add_library(a a.cu)\nadd_library(b b.cu)\ntarget_compile_definitions(b PRIVATE FAST)"
    ),
    "an option for CUDA that the file does not need": cmake(
        'option(FAST_CUDA "" OFF)\nif(FAST_CUDA)\nadd_definitions(-DFAST)\nendif()\n' + LIBRARY
    ),
    "two goals": make("all: k.o\nfast: F += -DFAST\nfast: all\n" + RULE),
    "two build systems": {**cmake(LIBRARY), **make("F = -DFAST\n" + RULE)},
}


@pytest.mark.parametrize("how", SETTLED)
def test_the_value_is_the_builds(plan, how):
    builds = plan({**SETTLED[how], "k.cu": USES})
    assert [[flag for flag in b.macros if flag.startswith("-DN=")][-1] for b in builds] == [
        "-DN=32"
    ]


@pytest.mark.parametrize("how", IN_DOUBT)
def test_a_switch_in_doubt_is_read_both_ways(plan, how):
    assert values(plan({**IN_DOUBT[how], "k.cu": TESTS}), "FAST") == ["", "-DFAST"]


def test_a_few_values_are_each_read(plan):
    text = "ifeq ($(shell ./probe),1)\nN = 32\nelse\nN = 8\nendif\nF = -DN=$(N)\n"
    assert values(plan({**make(text + RULE), "k.cu": USES}), "N") == ["-DN=32", "-DN=8"]


def test_a_value_that_a_script_spells_is_read(plan):
    files = make("F = $(shell ./flags.sh)\n" + RULE, **{"flags.sh": "echo -DN=32"})
    assert values(plan({**files, "k.cu": USES.partition("#endif")[2]}), "N") == ["-DN=32"]


def test_a_doubt_that_no_kernel_depends_on_costs_no_reading(plan):
    host = "void log_it() {\n#ifdef FAST\n#endif\n}\n"
    assert len(plan({**IN_DOUBT["a probe"], "k.cu": host + OTHER})) == 1


def written(project, files, path="k.cu"):
    for name, text in files.items():
        project.write(name, text)
    return load(path, Options()).programs


def is_unknown(program):
    return any(isinstance(each, k.Unmodelled) for each in k.statements(program.body))


def test_a_value_that_is_not_known_costs_only_the_kernels_that_need_it(project):
    files = {**make("F = -DN=$(shell ./size)\n" + RULE), "k.cu": USES + OTHER}
    lost, other = written(project, files)
    assert "N, which only running the build would tell" in lost.body[0].reason
    assert (other.name, is_unknown(other)) == ("other", False)


def test_too_many_cases_are_said(project):
    names = "ABCD"
    flags = "".join(f"F += $(if $(shell ./probe),-D{name}_ON)\n" for name in names)
    body = "".join(f"#ifdef {name}_ON\n o[{at}] = 1;\n#endif\n" for at, name in enumerate(names))
    files = {
        **make(flags + RULE),
        "k.cu": f"__global__ void k(int *o) {{\n o[9] = 1;\n{body}}}\n{OTHER}",
    }
    unknown = [program for program in written(project, files) if is_unknown(program)]
    assert [(p.name, "too many cases" in p.body[0].reason) for p in unknown] == [("k", True)]


def test_a_verdict_lists_the_macros_that_it_depends_on(project):
    kernel = "#include <cassert>\n__global__ void k(int *o) {"
    kernel += " assert(threadIdx.x < N); o[threadIdx.x % N] = threadIdx.x; }\n"
    text = "set(CMAKE_BUILD_TYPE Release)\nadd_definitions(-DN=32 -DUNUSED)\n" + LIBRARY
    written(project, {**cmake(text), "k.cu": kernel + OTHER})
    first, second = project.kernels("k.cu", "--block-dim", "64", "--grid-dim", "1")
    assert first["verdict"] == "racy"
    assert "the file is built with -DN=32, -DNDEBUG" in first["assumptions"]
    assert not any("built with" in each for each in second["assumptions"])


HIP = {
    "make": make("k.o: k.cpp\n\t/opt/rocm/bin/hipcc --offload-arch=gfx942:xnack- -DN=32 -c $<\n"),
    "a rule of make's own": make(
        "CXX = hipcc\nCXXFLAGS = --offload-arch=gfx942 -DN=32\nall: k.o\n"
    ),
    "CMake": {
        "CMakeLists.txt": 'project(p CXX)\noption(USE_HIP "" OFF)\n'
        "if(USE_HIP)\nenable_language(HIP)\n"
        "set(CMAKE_HIP_ARCHITECTURES gfx942)\nset(CMAKE_HIP_FLAGS -DN=32)\nadd_library(t k.cpp)\n"
        "set_source_files_properties(k.cpp PROPERTIES LANGUAGE HIP)\nendif()"
    },
    "FindHIP": cmake(
        "set_source_files_properties(k.cpp PROPERTIES HIP_SOURCE_PROPERTY_FORMAT 1)\n"
        "hip_add_library(t k.cpp HIPCC_OPTIONS -DN=32 --offload-arch=gfx942)"
    ),
    "PyTorch": {
        "setup.py": HEAD + "import torch\nf = ['--offload-arch=gfx942']\n"
        "f += ['-DN=32' if torch.version.hip else '-DN=8']\n" + MAKES.replace("k.cu", "k.cpp")
    },
}


@pytest.mark.parametrize("how", HIP)
def test_the_flags_of_hip_are_read(plan, how):
    (build,) = plan({**HIP[how], "k.cpp": "#include <hip/hip_runtime.h>\n" + USES}, "k.cpp")
    assert (build.is_hip, build.macros, build.architectures) == (True, ["-DN=32"], ("gfx942",))


@pytest.mark.parametrize(
    ("stated", "wanted"), [("90a", ("90a",)), ("80-real;100f-virtual", ("80", "100f"))]
)
def test_an_architecture_keeps_its_suffix(plan, stated, wanted):
    (build,) = plan(cmake(f"set(CMAKE_CUDA_ARCHITECTURES {stated})\n" + LIBRARY))
    assert build.architectures == wanted


SAVED = {
    "a mark": lambda text: text.encode("utf-8-sig"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "Latin-1": lambda text: f"# größe\n{text}".encode("latin-1"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
}


@pytest.mark.parametrize("form", SAVED)
@pytest.mark.parametrize(
    "files",
    [
        cmake("add_definitions(-DN=32)\n" + LIBRARY),
        make("F = \\\n -DN=32\n" + RULE),
        script("f = ['-DN=32']"),
    ],
    ids=["CMake", "make", "Python"],
)
def test_a_build_file_reads_the_same_however_it_is_saved(project, plan, files, form):
    for name, text in files.items():
        (project.root / name).write_bytes(SAVED[form](text))
    assert values(plan({"k.cu": USES}), "N") == ["-DN=32"]


KERNEL = "\n__global__ void k(int *o) { o[0] = f(); }\n"
ROUTES = {
    "a macro": "#define f() M",
    "a function": "namespace a { template <int I> __device__ int f() { return M; } }",
    "a constant": "constexpr int c = M, d = 2;\n__device__ int f() { return c; }",
    "an enumerator": "enum { a, b = M };\n__device__ int f() { return b; }",
    "a type": "typedef struct { int a[M]; } t;\n__device__ int f() { return sizeof(t); }",
    "a condition": "#if 0\n#elif M\n__device__ int f() { return 1; }\n#endif",
    "two heads": "#ifdef M\nint g(int) {\n#else\nint g(long) {\n#endif\n}\n#define f() g(1)",
    "a header": '#ifdef M\n#include "f.h"\n#endif',
    "an operator": "__device__ int operator+(float2 a, float2 b) { return M; }",
    "an operator on a class": "struct s {};\ns f();\nint operator-(const s &a) { return M; }",
    "pasting": "#define MAKE(x) int x##f() { return M; }\nMAKE()",
    "a launch": "void run(int n) { k<<<1, n>>>(0); }\nint main() { run(M); }",
}


@pytest.mark.parametrize("route", ROUTES)
def test_a_kernel_depends_on_a_macro_by_any_route(route):
    text = f"{ROUTES[route]}\n;\nint unused() {{ return UNUSED; }}{KERNEL}"
    dependence = Dependence({"/k.cu": text, "/f.h": "int f();"}, ())
    uses = dependence.at("/k.cu", text.count("\n")).whole
    assert ("M" in uses, "UNUSED" in uses) == (True, False)
