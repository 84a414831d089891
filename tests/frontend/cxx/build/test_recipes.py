"""Build files, read as text. Where CMake and make are installed, they give the right answer."""

import json
import os
import shutil
import subprocess

import pytest

from mapsmt.frontend.cxx.build.command_line import read_flags, split_words
from mapsmt.frontend.cxx.build.recipes import recipe
from mapsmt.frontend.cxx.build.recipes.search import inferred_for

CMAKE = {
    "CMakeLists.txt": """
        cmake_minimum_required(VERSION 3.18)
        project(demo VERSION 2.5 LANGUAGES CXX)
        option(CHECKED "" ON)
        set(TILE 16 CACHE STRING "")
        math(EXPR AREA "${TILE} * (${TILE} + 1)")
        list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
        include(Tools)
        add_definitions(-DAREA=${AREA})
        include_directories(include)
        add_library(base INTERFACE)
        add_library(demo::base ALIAS base)
        target_compile_definitions(base INTERFACE MAJOR=${PROJECT_VERSION_MAJOR})
        #[[ add_definitions(-DCOMMENTED) ]]
        if(WIN32 OR NOT (CHECKED AND TILE GREATER 8))
          add_definitions(-DWRONG)
        elseif("${PROJECT_VERSION}" VERSION_LESS 2.10)
          add_compile_definitions(OLD)
        endif()
        add_subdirectory(src)
    """,
    "cmake/Tools.cmake": """
        function(kernels name)
          cmake_parse_arguments(ARG "FAST" "WIDTH" "SOURCES" ${ARGN})
          add_library(${name} STATIC ${ARG_SOURCES})
          string(TOUPPER ${name} upper)
          target_compile_definitions(${name} PRIVATE IN_${upper} WIDTH=${ARG_WIDTH}
                                     $<$<BOOL:${ARG_FAST}>:FAST> $<$<CONFIG:Debug>:SLOW>)
          target_link_libraries(${name} PUBLIC demo::base)
        endfunction()
    """,
    "src/CMakeLists.txt": """
        file(GLOB sources "*.cpp")
        list(FILTER sources EXCLUDE REGEX "skipped")
        foreach(width IN ITEMS 32 64)
          kernels(k${width} FAST WIDTH ${width} SOURCES ${sources})
        endforeach()
        target_include_directories(k64 PRIVATE $<BUILD_INTERFACE:${CMAKE_CURRENT_LIST_DIR}/own>)
        target_compile_options(k32 PRIVATE "SHELL:-D SPACED=1" -UOLD)
        set_source_files_properties(k.cpp PROPERTIES COMPILE_DEFINITIONS "OWN=1;MINE")
    """,
    "src/k.cpp": "",
    "src/skipped.cpp": "",
}
MAKE = {
    "Makefile": """
include config.mk
SOURCES := $(wildcard src/*.cu)
OBJECTS = $(patsubst src/%.cu,obj/%.o,$(SOURCES))
FLAGS = -DTILE=$(TILE) $(addprefix -I,$(FOLDERS)) \\
        $(foreach name,A B,-DHAS_$(name)) # -DCOMMENTED
TILE ?= 8
define spell
-D$(1)=$(2)
endef
ifeq ($(strip $(MODE)),fast)
  FLAGS += $(call spell,FAST,1)
else
  FLAGS += -DWRONG
endif
all: $(OBJECTS)
obj/k.o: FLAGS += -DOWN -std=c++20
obj/%.o: src/%.cu
\t@echo -DECHOED $<
\tnvcc $(FLAGS) -gencode arch=compute_$(ARCH),code=sm_$(ARCH) -c $< -o $@
""",
    "config.mk": "TILE = 32\nMODE = fast \nFOLDERS = include src/own\nARCH := 86\n",
    "src/k.cu": "",
}


def inferred(project, files, source):
    for name, text in {source: "", **files}.items():
        project.write(name, text)
    return inferred_for(os.path.realpath(source))[0]


def meaning(flags):
    return sorted(flags.macros), sorted(flags.include), flags.standard, flags.architectures


@pytest.mark.skipif(not (shutil.which("cmake") and shutil.which("g++")), reason="needs CMake")
def test_cmake_agrees(project):
    ours = inferred(project, CMAKE, "src/k.cpp").flags
    command = ["cmake", "-B", "build", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON"]
    subprocess.run([*command, "-DCMAKE_CXX_COMPILER_WORKS=ON"], check=True, capture_output=True)
    entries = json.loads((project.root / "build/compile_commands.json").read_text())
    theirs = [read_flags(split_words(each["command"]), each["directory"]) for each in entries]
    assert len(theirs) == 2
    assert sorted(map(meaning, ours)) == sorted(map(meaning, theirs))


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_make_agrees(project):
    (ours,) = inferred(project, MAKE, "src/k.cu").flags
    printed = subprocess.run(["make", "-n"], check=True, capture_output=True, text=True).stdout
    (line,) = [line for line in printed.splitlines() if line.startswith("nvcc")]
    assert "-DFAST=1" in ours.macros
    assert meaning(ours) == meaning(read_flags(split_words(line), str(project.root)))


SETUP = """
import glob, os, torch
from pathlib import Path
from setuptools import setup
from torch.utils.cpp_extension import CppExtension, CUDAExtension
here = Path(__file__).parent
def extensions(width=4):
    macros, sources = [("WIDTH", width * 2)], glob.glob("ops/*.cpp")
    make = CppExtension
    if torch.cuda.is_available() or os.getenv("FORCE_CUDA", "0") == "1":
        make = CUDAExtension
        macros += [("WITH_CUDA", None)]
        sources += glob.glob(os.path.join("ops", "**", "*.cu"), recursive=True)
    nvcc = [f"-gencode=arch=compute_{n},code=sm_{n}" for n in (75, 90)]
    return [make("ext", sources, define_macros=macros, include_dirs=[str(here / "inc")],
                 extra_compile_args={"cxx": ["-DHOST_ONLY"], "nvcc": nvcc + ["-std=c++20"]})]
setup(name="demo", ext_modules=extensions())
"""


def test_a_setup_script_is_followed(project):
    (flags,) = inferred(project, {"setup.py": SETUP}, "ops/gpu/k.cu").flags
    wanted = ["-DWIDTH=8", "-DWITH_CUDA"], [str(project.root / "inc")], 20, ("75", "90")
    assert meaning(flags) == wanted


@pytest.mark.parametrize(
    "files",
    [
        {
            "CMakeLists.txt": 'option(USE_CUDA "" OFF)\noption(USE_HIP "" ON)\nif(USE_HIP)\n'
            "add_definitions(-DHIP)\nendif()\nif(USE_CUDA)\nadd_subdirectory(src)\nendif()",
            "src/CMakeLists.txt": "add_library(k k.cu)\nadd_definitions(-DON)",
        },
        {
            "CMakeLists.txt": 'option(BUILD_SRC "" OFF)\nif(BUILD_SRC)\nadd_subdirectory(src)\n'
            "endif()",
            "src/CMakeLists.txt": "find_package(CUDA)\nlist(APPEND CUDA_NVCC_FLAGS -DON)\n"
            "cuda_add_executable(k k.cu)",
        },
        {
            "Makefile": "GPU=0\nVPATH=src\nifeq ($(GPU), 1)\nF+=-DON\nO+=k.o\nendif\n"
            "all: $(O)\n%.o: %.cu\n\tnvcc $(F) -c $< -o $@\n"
        },
        {
            "Makefile": "export F = -DON\nall:\n\t$(MAKE) -C src\n",
            "src/Makefile": "k: k.cu\n\tnvcc $(F) $^\n",
        },
        {
            "setup.py": "import sys\nfrom torch.utils.cpp_extension import CUDAExtension\n"
            'if "--cuda_ext" in sys.argv:\n'
            '    CUDAExtension("k", ["src/k.cu"], extra_compile_args=["-DON"])\n'
        },
        {
            "CMakeLists.txt": "add_library(a src/a.cu)\ntarget_compile_definitions(a PUBLIC ON A)\n"
            "add_library(b src/b.cu)\ntarget_compile_definitions(b PUBLIC ON B)"
        },
    ],
    ids=["option", "named option", "variable", "recursion", "argument", "neighbours"],
)
def test_the_options_that_build_the_file_are_chosen(project, files):
    (flags,) = inferred(project, files, "src/k.cu").flags
    assert set(flags.macros) - {"-DNVCC"} == {"-DON"}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "CMakeLists.txt",
            "execute_process(COMMAND touch ran OUTPUT_VARIABLE n)\n"
            "add_library(k k.cu)\nadd_definitions(-DN=${n} -DSURE)",
        ),
        ("Makefile", "k: k.cu\n\tnvcc -DN=$(shell touch ran) -DSURE $<\n"),
        (
            "setup.py",
            "import os\nfrom setuptools import Extension\nopen('ran', 'w')\n"
            "Extension('k', ['k.cu'], define_macros=[('N', os.system('touch ran')), "
            "('SURE', None)])",
        ),
    ],
)
def test_nothing_is_run_and_what_that_would_tell_is_said(plan, name, text):
    (build,) = plan({name: text, "k.cu": "int a[N];"})
    assert not os.path.exists("ran")
    assert "-DSURE" in build.macros
    assert build.valueless == {"N"}
    assert build.worked_out[0].message.startswith(f"flags are read from {name}")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("CMakeLists.txt", "while(ON)\nwhile(ON)\nset(a ${a}${a}x)\nendwhile()\nendwhile()"),
        ("CMakeLists.txt", "function(f)\nf()\nf()\nendfunction()\nf()\nadd_subdirectory(.)"),
        ("CMakeLists.txt", 'if(\nset("\nendif()\nmath(EXPR a "1 / 0") list(GET a 9 b)'),
        ("Makefile", "A = $(A) $(A)\ninclude Makefile\nk: k\n\tnvcc $(A) $(word\nendif\nelse"),
        ("setup.py", "print 'old'"),
        ("setup.py", "def f(): return f() + f()\nf()\nx = 9 ** 9 ** 9\ny = 'a' * 10 ** 12"),
    ],
)
def test_a_build_file_that_is_broken_or_endless_costs_only_its_flags(plan, monkeypatch, name, text):
    monkeypatch.setattr(recipe, "_MAX_STEPS", 20_000)
    (build,) = plan({name: text})
    assert build.macros == []


def test_a_header_is_made_from_its_template_with_the_builds_values(project):
    project.write(
        "CMakeLists.txt",
        'set(STEP 0)\nset(FLAG ON)\nconfigure_file(c.h.in gen/c.h)\nadd_library(k "k.cu")\n'
        "include_directories(${CMAKE_BINARY_DIR}/gen)",
    )
    project.write("c.h.in", "#define STEP @STEP@\n#cmakedefine01 FLAG\n")
    kernel = "__global__ void k(int *a) { a[threadIdx.x * (STEP + FLAG)] = 1; }"
    project.write("k.cu", f'#include "c.h"\n{kernel}')
    assert project.verdicts("k.cu") == [("k", "race-free")]


def test_targets_count_apart_only_where_the_file_can_tell(plan):
    targets = "".join(
        f"add_library({name} k.cu)\ntarget_compile_definitions({name} PRIVATE {macros})\n"
        for name, macros in [("a", "N=1 A"), ("b", "N=1 B"), ("c", "N=2")]
    )
    builds = plan({"CMakeLists.txt": targets, "k.cu": "int x[N];"})
    assert [build.macros[-1] for build in builds] == ["-DN=1", "-DN=2"]


def test_a_stated_macro_wins_over_the_build(project):
    project.write("Makefile", "k: k.cu\n\tnvcc -DSTEP=0 $<\n")
    project.write("k.cu", "__global__ void k(int *a) { a[threadIdx.x * STEP] = 1; }")
    assert project.verdicts("k.cu") == [("k", "racy")]
    assert project.verdicts("k.cu", "-DSTEP=1") == [("k", "race-free")]
