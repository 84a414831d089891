"""What CMake learns from the machine: Linux, with gcc and nvcc or hipcc. No more is known."""

from __future__ import annotations

import re
import shlex

from mapsmt.frontend.cxx.build import platforms
from mapsmt.frontend.cxx.build.doubt import UNKNOWN, choice, combinations, either
from mapsmt.frontend.cxx.build.recipes.cmake.scope import Scope, sections
from mapsmt.frontend.cxx.build.recipes.recipe import ENVIRONMENT, TOOLKIT, Recipe
from mapsmt.frontend.cxx.build.recipes.shell import printed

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
    "CMAKE_VERSION": choice(["3.25.0", "4.1.0"]),
    "CMAKE_MAJOR_VERSION": choice(["3", "4"]),
    "CMAKE_MINOR_VERSION": choice(["25", "1"]),
    **{f"ENV{{{name}}}": value for name, value in ENVIRONMENT.items()},
    "CMAKE_COMMAND": "cmake",
    "CMAKE_GENERATOR": "Unix Makefiles",
    "CMAKE_C_COMPILER_ID": "GNU",
    "CMAKE_CXX_COMPILER_ID": "GNU",
    "CMAKE_COMPILER_IS_GNUCC": "1",
    "CMAKE_COMPILER_IS_GNUCXX": "1",
    "CMAKE_C_COMPILER_VERSION": "12.2.0",
    "CMAKE_CXX_COMPILER_VERSION": "12.2.0",
    "CMAKE_CXX_COMPILER_LOADED": "1",
    "CMAKE_CXX_COMPILER": "c++",
    "CMAKE_HIP_COMPILER_ID": "Clang",
    **dict.fromkeys(
        ("CMAKE_CUDA_COMPILER", "CUDA_NVCC_EXECUTABLE", "CUDAToolkit_NVCC_EXECUTABLE"), "nvcc"
    ),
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
_PRESENT = re.compile(r"cuda|cudatoolkit|threads|cub|thrust|cccl|hip")
_A_PATH = f"/{UNKNOWN}"
_YES_OR_NO = choice(["1", ""])
# The commands that ask the machine: which argument names the variable, and what the answer is like.
_ASKING = {
    re.compile(r"find_(library|path|program|file)"): (0, _A_PATH),
    re.compile(r"try_compile"): (0, choice(["TRUE", "FALSE"])),
    re.compile(r"try_run"): (0, UNKNOWN),
    re.compile(r"cuda_select_nvcc_\w+"): (0, f"-gencode;{UNKNOWN}"),
    re.compile(r"check_type_size"): (1, UNKNOWN),
    re.compile(r"check_(include_files?(_cxx)?|function_exists|c(xx)?_source_\w+)"): (1, _YES_OR_NO),
    re.compile(r"check_(source_\w+|(cxx_)?symbol_exists)"): (2, _YES_OR_NO),
    re.compile(r"check_\w+_(flag|exists)"): (-1, _YES_OR_NO),
}
_OUTPUTS = ("OUTPUT_VARIABLE", "RESULT_VARIABLE", "ERROR_VARIABLE", "RUN_OUTPUT_VARIABLE", "RESULT")
_OF_PROCESSES = re.compile(
    r"(COMMAND|RESULTS?|OUTPUT|ERROR|INPUT|ECHO|WORKING)"
    r"_(VARIABLE|FILE|QUIET|STRIP|DIRECTORY|ERROR|ECHO|OUTPUT)\w*"
    r"|COMMAND|TIMEOUT|ENCODING"
)
_OF_A_PACKAGE = {
    **dict.fromkeys(("VERSION", "VERSION_MAJOR", "VERSION_MINOR", "VERSION_STRING"), UNKNOWN),
    **dict.fromkeys(("INCLUDE_DIR", "INCLUDE_DIRS", "LIBRARY", "LIBRARIES"), _A_PATH),
}


def ask(recipe: Recipe, scope: Scope, command: str, words: list[str]) -> bool:
    """Whether the command is one that asks the machine."""
    if command in ("find_package", "pkg_check_modules", "pkg_search_module"):
        _find_package(recipe, scope, words[0], "REQUIRED" in words)
    elif command == "check_language" and words == ["HIP"] and recipe.hip:
        scope.cache["CMAKE_HIP_COMPILER"] = "hipcc"
    elif command == "execute_process":
        _execute(recipe, scope, words)
    elif asked := next((at for names, at in _ASKING.items() if names.fullmatch(command)), None):
        _forget_outputs(scope, words)
        if scope.get(words[asked[0]]) is None:
            scope.cache[words[asked[0]]] = asked[1]
        if command == "try_run":
            scope.cache[words[1]] = UNKNOWN
    else:
        return command == "check_language"
    return True


def _forget_outputs(scope: Scope, words: list[str]) -> None:
    for keyword, values in sections(words, _OUTPUTS).items():
        if keyword and values:
            scope[values[0]] = UNKNOWN


def _execute(recipe: Recipe, scope: Scope, words: list[str]) -> None:
    _forget_outputs(scope, words)
    parts = sections(words, list(filter(_OF_PROCESSES.fullmatch, words)))
    command = parts.get("COMMAND", [])
    folder = "".join(parts.get("WORKING_DIRECTORY", [])) or scope["CMAKE_CURRENT_BINARY_DIR"]
    if "OUTPUT_VARIABLE" in parts and words.count("COMMAND") == 1:
        command = command[2:] if command[:2] == ["cmake", "-E"] else command
        texts = [printed(recipe, folder, shlex.join(each)) for each in combinations(command) or ()]
        end = "\n" * ("OUTPUT_STRIP_TRAILING_WHITESPACE" not in parts and UNKNOWN not in texts)
        scope[parts["OUTPUT_VARIABLE"][0]] = either(texts or [UNKNOWN], " ") + end


def _find_package(recipe: Recipe, scope: Scope, name: str, is_required: bool) -> None:
    if platforms.is_for_another(name, recipe.hip) and not is_required:
        found = "FALSE"
    else:
        is_there = is_required or _PRESENT.fullmatch(name.lower())
        found = "TRUE" if is_there else choice(["TRUE", "FALSE"])
    for spelling in (name, name.upper()):
        scope[f"{spelling}_FOUND"] = found
        for part, value in _OF_A_PACKAGE.items():
            if found != "FALSE" and scope.get(f"{spelling}_{part}") is None:
                scope[f"{spelling}_{part}"] = value
    if name == "OpenMP":
        scope["OpenMP_CXX_FOUND"] = scope["OpenMP_C_FOUND"] = found
