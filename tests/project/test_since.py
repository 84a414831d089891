"""`--since` leaves out no kernel that a change can affect, and `--exclude` what it is told to."""

import json
import os
import shutil
import subprocess

import jsonschema
import pytest

import mapsmt
from mapsmt.project.selection import narrowed, select
from mapsmt.project.settings import choose
from tests.reporting.test_formats import OURS

pytestmark = pytest.mark.usefixtures("in_process")
KERNEL = "__global__ void k(int *a) { a[threadIdx.x] = 1; }\n"
CMAKE = "project(p CUDA)\nadd_library(b b/b.cu)\n"
MAKE = "all: a.o\n%.o: %.cu\n\tnvcc $(FLAGS) -c $<\n"
SETUP = "from setuptools import setup\nfrom torch.utils.cpp_extension import CUDAExtension\n"
A, BOTH = ["a/a.cu"], ["a/a.cu", "b/b.cu"]


def git(*words):
    return subprocess.run(["git", *words], check=True, capture_output=True, text=True).stdout


def put(files):
    """`None` removes a file, and `-> target` makes a link."""
    for name, text in files.items():
        os.makedirs(os.path.dirname(name) or ".", exist_ok=True)
        if os.path.lexists(name):
            os.remove(name)
        if text and text.startswith("-> "):
            os.symlink(text[3:], name)
        elif text is not None:
            with open(name, "w") as file:
                file.write(text)


def commit(files, folder="."):
    put(files)
    git("-C", folder, "add", "-A")
    git("-C", folder, "commit", "-qm", "work", "--allow-empty")


def chosen(*paths, since="HEAD", **given):
    paths = paths or ["."]
    settings = choose(True, paths)
    selection = narrowed(
        select(paths, settings, False), since, paths, settings, given, settings.baseline
    )
    return sorted(file.path for file in selection.files)


def including(*names):
    return "".join(f"#include {name}\n" for name in names) + KERNEL


def database(flags):
    return json.dumps([{"directory": ".", "file": "a/a.cu", "command": f"nvcc {flags} a/a.cu"}])


@pytest.fixture
def repository(project, monkeypatch):
    for name in [name for name in os.environ if name.startswith("GIT_")]:
        monkeypatch.delenv(name)
    for role in ("AUTHOR", "COMMITTER"):
        monkeypatch.setenv(f"GIT_{role}_NAME", "n")
        monkeypatch.setenv(f"GIT_{role}_EMAIL", "n@example.org")
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", os.devnull)
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    git("init", "-qb", "main", "--template=")
    put({"a/a.cu": KERNEL, "b/b.cu": KERNEL})
    return project


CHANGES = {
    "nothing": ({}, {}, []),
    "a document": ({"a/a.cu": including("NAME")}, {"README.md": "text"}, []),
    "a script that no build reads": ({"CMakeLists.txt": CMAKE}, {"plot.py": "pass"}, []),
    "the source": ({}, {"a/a.cu": KERNEL * 2}, A),
    "line ends": ({}, {"a/a.cu": KERNEL.replace("\n", "\r\n")}, []),
    "a protocol": ({"p.map": "wr[0]", "q.map": "wr[0]"}, {"p.map": "rd[0]"}, ["p.map"]),
    "odd names": (
        {"a/a.cu": including('"é x.h"'), "a/é x.h": ""},
        {"a/é x.h": "1", '-"\t\n*.cu': KERNEL, "\udcff.cu": KERNEL},
        ['-"\t\n*.cu', "a/a.cu", "\udcff.cu"],
    ),
    "a header of a header, of any suffix": (
        {"a/a.cu": including("<x/one.h>"), "inc/x/one.h": '#if X\n/**/ # include \\\n"t.def"'},
        {"inc/x/t.def": "1"},
        A,
    ),
    "a namesake of the header beside": (
        {"a/a.cu": including('"c.h"'), "b/b.cu": including('"c.h"'), "a/c.h": "", "b/c.h": ""},
        {"a/c.h": "1"},
        A,
    ),
    "a removed header": ({"a/a.cu": including("<c.h>"), "inc/c.h": ""}, {"inc/c.h": None}, A),
    "a renamed header that hid another": (
        {"a/a.cu": including('"c.h"'), "a/c.h": "1", "inc/c.h": "2"},
        {"a/c.h": None, "a/d.h": "1"},
        A,
    ),
    "a header that hides another": ({"a/a.cu": including("<c.h>"), "z/c.h": ""}, {"y/c.h": ""}, A),
    "include_next": (
        {"a/a.cu": including('"c.h"'), "a/c.h": '#include_next "c.h"', "z/c.h": ""},
        {"z/c.h": "1"},
        A,
    ),
    "a header that is tested for": (
        {"a/a.cu": f"#if __has_include(<c.h>)\n#endif\n{KERNEL}"}, {"c.h": ""}, A,
    ),
    "a header that a macro names": ({"a/a.cu": including("STR(NAME.h)")}, {"z/c.h": ""}, A),
    "a header in a hidden folder": (
        {"a/a.cu": including("<c.h>"), ".x/c.h": '#include "d.h"'}, {"z/d.h": ""}, A,
    ),
    "a template": ({"a/a.cu": including('"c.h"'), "c.h.in": "1"}, {"c.h.in": "2"}, A),
    "a template of another name": (
        {"CMakeLists.txt": f"{CMAKE}configure_file(t.txt c.h)", "t.txt": "1"},
        {"t.txt": "2"},
        BOTH,
    ),
    "a header of a written header": (
        {"CMakeLists.txt": f"{CMAKE}configure_file(t.txt c.h)", "t.txt": '#include "d.h"'},
        {"z/d.h": ""},
        BOTH,
    ),
    "the target of a link": (
        {"a/a.cu": including('"c.h"'), "a/c.h": "-> ../z/d.h", "z/d.h": ""}, {"z/d.h": "1"}, A,
    ),
    "a header in a linked folder": (
        {"a/a.cu": including('"to/d.h"'), "a/to": "-> ../z", "z/d.h": ""}, {"z/d.h": "1"}, A,
    ),
    "a link that leads elsewhere": (
        {"a/to": "-> ../y", "y/d.h": "", "z/d.h": ""}, {"a/to": "-> ../z"}, BOTH,
    ),
    "a launch of a shared kernel": (
        {"k.cuh": KERNEL, "a/a.cu": "#include <k.cuh>", "c.cu": "#include <k.cuh>"},
        {"a/a.cu": "#include <k.cuh>\nvoid f() { k<<<2, 2>>>(0); }"},
        ["a/a.cu", "c.cu", "k.cuh"],
    ),
    "a kernel that a macro declares": (
        {"m.h": "#define G __global__\n#define K G void", "k.cuh": "#include <m.h>\nK k() {}"}
        | {"a/a.cu": "#include <k.cuh>", "b/b.cu": including("<m.h>")},
        {"a/a.cu": "#include <k.cuh>\n//"},
        ["a/a.cu", "k.cuh"],
    ),
    "a dropped include": (
        {"k.cuh": KERNEL, "all.h": "#include <k.cuh>", "a/a.cu": including("<all.h>")},
        {"a/a.cu": KERNEL},
        ["a/a.cu", "k.cuh"],
    ),
    "a removed includer": (
        {"k.cuh": KERNEL, "a/a.cu": "#include <k.cuh>"}, {"a/a.cu": None}, ["k.cuh"],
    ),
    "a kernel that a flag declares, in a file that is not of the run": (
        {"k.cuh": "GLOBAL void k() {}", "main.cpp": "#include <c.h>\n#include <k.cuh>"},
        {"c.h": ""},
        ["k.cuh"],
    ),
    "the build file above": ({"a/Makefile": MAKE}, {"a/Makefile": f"FLAGS=-DN\n{MAKE}"}, A),
    "a removed build file": ({"a/Makefile": f"FLAGS=-DN\n{MAKE}"}, {"a/Makefile": None}, A),
    "an included makefile": (
        {"a/Makefile": f"include ../f.inc\n{MAKE}", "f.inc": "X=1"}, {"f.inc": "FLAGS=-DN"}, A,
    ),
    "a removed file that a wildcard saw": (
        {"a/Makefile": f"FLAGS=$(if $(wildcard ../z/*.h),-DN)\n{MAKE}", "z/x.h": ""},
        {"z/x.h": None},
        A,
    ),
    "a new file that a build tests for": (
        {"CMakeLists.txt": f"{CMAKE}if(EXISTS ${{CMAKE_SOURCE_DIR}}/z)\n"
         "target_compile_definitions(b PRIVATE N)\nendif()\nadd_library(a a/a.cu)"},
        {"z/x.h": ""},
        ["b/b.cu"],
    ),
    "a new source under a wildcard": (
        {"CMakeLists.txt": "project(p CUDA)\nfile(GLOB_RECURSE s *.cu)\nadd_library(l ${s})"},
        {"a/new.cu": KERNEL, "b/b.cu": None},
        ["a/new.cu"],
    ),
    "a removed module": (
        {"CMakeLists.txt": f"set(CMAKE_MODULE_PATH z)\ninclude(F OPTIONAL)\n{CMAKE}"}
        | {"z/F.cmake": "add_compile_definitions(N)"},
        {"z/F.cmake": None},
        BOTH,
    ),
    "another folder's build file": (
        {"CMakeLists.txt": f"{CMAKE}add_library(a a/a.cu)\nadd_subdirectory(z)"}
        | {"z/CMakeLists.txt": "set(X 1)"},
        {"z/CMakeLists.txt": "target_compile_definitions(a PRIVATE N)"},
        A,
    ),
    "a module of setup.py": (
        {"a/setup.py": f"{SETUP}from f import F\nsetup(ext_modules=[CUDAExtension('a', ['a.cu'], "
         "extra_compile_args={'nvcc': F})])", "a/f.py": "F = []"},
        {"a/f.py": "F = ['-DN']"},
        A,
    ),
    "a script beside a build that is not read": ({"a/meson.build": "1"}, {"run.sh": "-DN"}, A),
    "a forced header": ({"a/Makefile": f"FLAGS=-include c.h\n{MAKE}"}, {"z/c.h": ""}, A),
    "a database": (
        {"compile_commands.json": database("")}, {"compile_commands.json": database("-DN")}, BOTH,
    ),
    "a removed database": (
        {"compile_commands.json": database("-DN")}, {"compile_commands.json": None}, BOTH,
    ),
    "a database's forced header": (
        {"compile_commands.json": database("-include z/c.h"), "z/c.h": ""}, {"z/c.h": "1"}, A,
    ),
    "a database's file of options": (
        {"compile_commands.json": database("-optf o.rsp"), "o.rsp": "-DM"}, {"o.rsp": "-DN"}, A,
    ),
    "the maker of an ignored header": (
        {".gitignore": "out", "out/c.h": "", "a/a.cu": including("<c.h>")}, {"gen.py": "1"}, A,
    ),
    "no maker of ignored files": (
        {".gitignore": "out", "out/c.h": "", "out/k.cu": KERNEL, "b/b.cu": including("<c.h>")},
        {"a/a.cu": KERNEL * 2},
        A,
    ),
    "the settings": ({"mapsmt.toml": ""}, {"mapsmt.toml": "define = 'N'"}, BOTH),
    "removed settings": ({"pyproject.toml": "[tool.mapsmt]"}, {"pyproject.toml": "[x]"}, BOTH),
    "another tool's settings": ({"pyproject.toml": "[x]"}, {"pyproject.toml": "[y]"}, []),
    "the solvers": ({}, {"solvers.toml": ""}, BOTH),
    "the baseline": ({"mapsmt.toml": "baseline = 'k.json'", "k.json": "1"}, {"k.json": ""}, BOTH),
}  # fmt: skip


@pytest.mark.parametrize(("before", "change", "expected"), CHANGES.values(), ids=CHANGES)
def test_what_a_change_affects(repository, before, change, expected):
    commit(before)
    put(change)
    assert chosen() == expected


def test_work_counts_in_every_state_and_from_the_merge_base(repository):
    commit({f"{name}.cu": KERNEL for name in ("committed", "staged", "edited", "hidden")})
    git("branch", "target")
    commit({"committed.cu": "//"})
    git("checkout", "-q", "target")
    commit({"a/a.cu": "// the target has moved on"})
    git("checkout", "-q", "main")
    put({"staged.cu": "//"})
    git("add", "staged.cu")
    git("update-index", "--assume-unchanged", "hidden.cu")
    put({"edited.cu": "//", "hidden.cu": "//", "new/new.cu": "//"})
    expected = ["committed.cu", "edited.cu", "hidden.cu", "new/new.cu", "staged.cu"]
    assert chosen(since="target") == chosen(since="HEAD~1") == expected
    assert chosen() == expected[1:]


def test_a_run_on_a_part_sees_the_changes_outside_it(repository, monkeypatch, tmp_path_factory):
    outside = tmp_path_factory.mktemp("outside")
    put({f"{outside}/far.h": "#include <c.h>", f"{outside}/far.cu": KERNEL})
    commit({"a/a.cu": including("<far.h>"), "b/k.cuh": KERNEL, "main.cpp": '#include "b/k.cuh"'})
    put({"c.h": "", "main.cpp": '#define N 2\n#include "b/k.cuh"'})
    monkeypatch.chdir("a")
    assert chosen(".", "../b", include=(str(outside),)) == ["../b/k.cuh", "a.cu"]
    commit({"far": f"-> {outside}"}, "..")
    assert chosen() == ["far/far.cu"]
    monkeypatch.chdir(outside)
    assert chosen(str(repository.root / "b")) == []


def test_submodules_are_compared_with_the_commit_that_was_recorded(repository, monkeypatch):
    git("init", "-q", "--template=", "lib")
    commit({"lib/c.h": "", "lib/k.cu": KERNEL}, "lib")
    commit({"a/a.cu": including("<c.h>")})
    git("tag", "start")
    monkeypatch.setenv("GIT_INDEX_FILE", os.path.abspath(".git/index"))  # as in a hook
    assert chosen() == []
    monkeypatch.delenv("GIT_INDEX_FILE")
    put({"lib/c.h": "1"})
    assert chosen() == A
    commit({"lib/k.cu": KERNEL * 2}, "lib")
    commit({})
    assert chosen(since="start") == [*A, "lib/k.cu"]
    assert chosen("lib", since="start") == ["lib/k.cu"]
    shutil.rmtree("lib/.git")
    git("init", "-q", "--template=", "lib")
    assert chosen(since="start") == [*BOTH, "lib/k.cu"]


def test_the_report_counts_what_is_left_out(repository, monkeypatch):
    commit({"p.map": "wr[0]", "q.map": "wr[tid]", "t.py": "import triton\n@triton.jit\ndef a(): 1"})
    monkeypatch.setattr("mapsmt.frontend.cxx.loading.load", pytest.fail)
    for format in ("text", "concise", "github", "html", "sarif"):
        assert repository.check(".", "--since", "main", "--format", format, "-p", "n=1") == 0
        said = repository.out + repository.err
        assert "no kernel is affected by the changes since main: 4 files left out" in said
    assert repository.check("p.map", "--since", "main") == 0
    assert "1 file left out" in repository.out
    put({"q.map": "wr[1]", "mapsmt.toml": "[kernels.k]\nblock-dim = 2"})
    git("add", "mapsmt.toml")
    git("commit", "-qm", "settings")
    assert repository.check(".", "--since", "HEAD") == 1
    assert "left out as unaffected by the changes since HEAD: 3 files" in repository.out
    assert not repository.err
    report = repository.report(".", "--since", "HEAD")
    jsonschema.validate(report, OURS)
    assert report["since"] == {"revision": "HEAD", "unaffected": ["p.map", *BOTH]}
    assert [file.path for file in mapsmt.check(".", since="HEAD").files] == ["q.map"]
    assert repository.check("missing.map", "--since", "HEAD") == 2


@pytest.mark.parametrize("flag", [("--since", "HEAD"), ("--exclude", "b")])
def test_what_is_recorded_of_other_files_stays(repository, flag):
    racy = "__global__ void k(int *a) { a[0] = threadIdx.x; }"
    settings = "[kernels.k]\nfile = 'b/*'\nassume = 'blockDim.x > 1'\n"
    commit({"a/a.cu": racy.replace(" k", " j"), "b/k.cuh": racy, "b/b.cu": '#include "k.cuh"'})
    put({"mapsmt.toml": settings})
    assert repository.check(".", "--write-baseline", "known.json") == 0
    commit({})
    put({"a/a.cu": "__global__ void j(int *a) {}"})
    assert (
        repository.check(".", *flag, "--write-preconditions", "--write-baseline", "known.json") == 0
    )
    assert "warning" not in repository.err
    assert "lists 1 finding" in repository.err
    assert (repository.root / "mapsmt.toml").read_text() == settings
    assert repository.check(".", "--baseline", "known.json") == 0


def test_what_git_cannot_answer_is_an_error(repository, monkeypatch, tmp_path_factory):
    def error(revision):
        assert repository.check(".", f"--since={revision}") == 2
        assert "internal" not in repository.err
        return repository.err

    assert "has no revision `HEAD`" in error("HEAD")
    commit({})
    git("branch", "old")
    commit({})
    for revision in ("nope", "old..main", "^old", "HEAD:a", "f" * 40):
        assert "has no revision" in error(revision)
    for revision in ("", "--output=x"):
        assert "needs a revision" in error(revision)
    with pytest.raises(mapsmt.InputError, match="needs a revision"):
        mapsmt.check(".", since="a\0")
    monkeypatch.chdir(tmp_path_factory.mktemp("elsewhere"))
    assert "this is in none" in error("HEAD")
    git("clone", "-q", "--depth=1", "--no-single-branch", repository.root.as_uri(), ".")
    git("update-ref", "-d", "refs/remotes/origin/old")
    assert "shallow, and has no revision" in error("origin/old")
    git("checkout", "-q", "--orphan", "apart")
    commit({})
    assert "fetch-depth" in error("main")
    os.mkdir("inner")
    os.mkdir("inner/.git")
    monkeypatch.chdir("inner")
    assert "git cannot read the repository" in error("HEAD")
    monkeypatch.setenv("PATH", ".")
    assert "needs git" in error("HEAD")


def test_the_repository_chooses_no_program(repository, monkeypatch, tmp_path_factory):
    commit({"k.cuh": KERNEL, "a/a.cu": "//", ".gitattributes": "* filter=f diff=d"})
    commit({"a/a.cu": KERNEL * 2})
    git("config", "uploadpack.allowFilter", "true")
    monkeypatch.chdir(tmp_path_factory.mktemp("partial"))
    git("clone", "-q", "--filter=blob:none", repository.root.as_uri(), ".")
    program, mark = os.path.abspath(".git/hooks/post-index-change"), os.path.abspath(".git/ran")
    put({program: f"#!/bin/sh\ntouch {mark}\n"})
    os.chmod(program, 0o755)
    keys = "core.fsmonitor core.pager diff.external diff.d.textconv filter.f.clean filter.f.process"
    for key in (*keys.split(), "filter.f.smudge", "remote.origin.uploadpack"):
        git("config", key, program)
    git("config", "core.worktree", str(repository.root / "b"))
    os.utime("b/b.cu")
    # The clone lacks the source's old text, which may have included the header.
    assert chosen(since="HEAD~1") == [*A, "k.cuh"]
    assert not os.path.exists(mark)


def test_patterns_add_to_those_of_the_settings(project, monkeypatch, tmp_path_factory):
    def checked(*words):
        return [os.path.basename(file["path"]) for file in project.report(*words)["files"]]

    put(dict.fromkeys(("src/a.map", "src/gen/b.map", "src/old/c.map", "d.map"), "wr[tid]"))
    put({"mapsmt.toml": "exclude = ['old']"})
    assert checked(".", "--exclude", "gen/", "--exclude", "d.*") == ["a.map"]
    assert checked("d.map", "--exclude", "d.*") == ["d.map"]
    assert [file.path for file in mapsmt.check(".", exclude="src").files] == ["d.map"]
    monkeypatch.chdir("src")
    for pattern in ("src/gen/*.map", "./gen", "/src/gen", "../src/gen", os.path.abspath("gen")):
        assert checked(".", "--exclude", pattern) == ["a.map"]
    monkeypatch.chdir(tmp_path_factory.mktemp("elsewhere"))
    words = "--no-settings", "--exclude", "src/gen", "--exclude", project.root.name
    assert checked(str(project.root), *words) == ["d.map", "a.map", "c.map"]


def test_a_file_that_cannot_be_searched_for_kernels_is_named(project):
    put({"k.map": "wr[tid]", "gone.py": "-> nowhere", "data.ptx": "binary\0\1\2", "empty.py": ""})
    notes = project.report(".")["worked_out"]
    assert [note["file"] for note in notes] == ["data.ptx", "gone.py"]
    assert project.check(".") == 0
    assert "kernels in this file are not counted: the file is binary" in project.err


@pytest.mark.parametrize(
    ("source", "text", "host"),
    [
        (
            "c/c.cu",
            KERNEL + "void run(int *a) { k<<<1, 2>>>(a); }",
            "void run(int *); void f() { run(0); }",
        ),
        ("c/c.cl", "kernel void turn() {}", 'void f() { launch("turn"); }'),
    ],
)
def test_a_changed_caller_affects_the_kernel(repository, source, text, host):
    commit({source: text, "host.cpp": host})
    put({"host.cpp": "void f() {}"})
    assert chosen() == [source]
