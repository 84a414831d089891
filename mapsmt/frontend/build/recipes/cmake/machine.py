"""What CMake would learn from the machine: Linux, with gcc and nvcc, and no optional package."""

from __future__ import annotations

import re

from mapsmt.frontend.build.doubt import UNKNOWN
from mapsmt.frontend.build.recipes.cmake.scope import Scope, sections
from mapsmt.frontend.build.recipes.recipe import TOOLKIT, Recipe

_MAJOR, _MINOR = TOOLKIT.split(".")
FACTS = {
    "UNIX": "1",
    "LINUX": "1",
    "CMAKE_HOST_UNIX": "1",
    "CMAKE_SYSTEM_NAME": "Linux",
    "CMAKE_HOST_SYSTEM_NAME": "Linux",
    "CMAKE_SYSTEM_PROCESSOR": "x86_64",
    "CMAKE_HOST_SYSTEM_PROCESSOR": "x86_64",
    "CMAKE_SIZEOF_VOID_P": "8",
    "CMAKE_VERSION": "3.31.0",
    "CMAKE_MAJOR_VERSION": "3",
    "CMAKE_MINOR_VERSION": "31",
    "CMAKE_GENERATOR": "Unix Makefiles",
    "CMAKE_BUILD_TYPE": "",
    "CMAKE_C_COMPILER_ID": "GNU",
    "CMAKE_CXX_COMPILER_ID": "GNU",
    "CMAKE_COMPILER_IS_GNUCC": "1",
    "CMAKE_COMPILER_IS_GNUCXX": "1",
    "CMAKE_C_COMPILER_VERSION": "13.0",
    "CMAKE_CXX_COMPILER_VERSION": "13.0",
    "CMAKE_CUDA_COMPILER": "nvcc",
    "CMAKE_CUDA_COMPILER_ID": "NVIDIA",
    "CMAKE_CUDA_COMPILER_LOADED": "1",
    "CMAKE_CUDA_COMPILER_VERSION": TOOLKIT,
    **{
        f"{package}_VERSION{part}": value
        for package in ("CUDA", "CUDAToolkit")
        for part, value in (("", TOOLKIT), ("_MAJOR", _MAJOR), ("_MINOR", _MINOR))
    },
    "CUDA_VERSION_STRING": TOOLKIT,
}
_PRESENT = re.compile(r"cuda|cudatoolkit|threads|torch|python\w*|pybind11|cub|thrust|cccl|openmp")
# The commands that ask the machine, and which argument names the variable for the answer.
_ASKING = {
    re.compile(r"find_(library|path|program|file)|try_(compile|run)|cuda_select_nvcc_\w+"): 0,
    re.compile(r"check_(include_files?(_cxx)?|function_exists|type_size|c(xx)?_source_\w+)"): 1,
    re.compile(r"check_\w+"): -1,
}
_OUTPUTS = ("OUTPUT_VARIABLE", "RESULT_VARIABLE", "ERROR_VARIABLE", "RUN_OUTPUT_VARIABLE", "RESULT")


def ask(recipe: Recipe, scope: Scope, command: str, words: list[str]) -> bool:
    """Whether the command is one that asks the machine."""
    if command == "find_package":
        _find_package(recipe, scope, words)
        return True
    if command == "check_language":
        return True
    position = next((at for names, at in _ASKING.items() if names.fullmatch(command)), None)
    if position is None and command not in ("execute_process", "cmake_host_system_information"):
        return False
    for keyword, values in sections(words, _OUTPUTS).items():
        if keyword and values:
            scope[values[0]] = UNKNOWN
    if position is not None and not scope[words[position]]:
        scope.cache[words[position]] = UNKNOWN
    return True


def _find_package(recipe: Recipe, scope: Scope, words: list[str]) -> None:
    name = words[0]
    present = "REQUIRED" in words or _PRESENT.fullmatch(name.lower())
    if not present:
        recipe.offer(f"{name}_FOUND", "ON")
    found = bool(present) or f"{name}_FOUND" in recipe.choices
    for spelling in (name, name.upper()):
        scope[f"{spelling}_FOUND"] = "TRUE" if found else "FALSE"
        for part in ("VERSION", "VERSION_MAJOR", "VERSION_MINOR", "INCLUDE_DIR", "INCLUDE_DIRS"):
            if found and scope.get(f"{spelling}_{part}") is None:
                scope[f"{spelling}_{part}"] = UNKNOWN
