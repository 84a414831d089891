"""The stand-ins for the C and C++ libraries take what the real ones take."""

import subprocess
from pathlib import Path

import pytest

import mapsmt
from mapsmt.core.options import Options
from mapsmt.frontend.cxx.dialects import standard
from mapsmt.frontend.cxx.loading import load
from tests.frontend.cxx.cuda.compiling import needs_compiler
from tests.frontend.cxx.cuda.inspecting import fixed, refusals

HOST_CODE = Path(__file__).parent / "host_library.cu"
KERNEL = "__global__ void k(int *a, int n) { a[threadIdx.x * n] = 1; }\n"


def _kernel(project, text):
    project.write("k.cu", text)
    unit = load("k.cu", Options())
    assert unit.warnings == ()
    (kernel,) = unit.programs
    return kernel


@needs_compiler
def test_a_compiler_takes_the_host_code():
    subprocess.run(["g++", "-x", "c++", "-std=c++17", "-fsyntax-only", HOST_CODE], check=True)


def test_a_launch_keeps_its_sizes_after_each_piece_of_the_host_code(project):
    # An error before it in its function would cost the launch its values.
    functions = HOST_CODE.read_text().split("\n}\n")
    launch = "\n{ int size = 3; k<<<1, 2>>>(nullptr, size); }\n}\n"
    text = "".join(f + (launch if "\nvoid " in f else "\n}\n") for f in functions[:-1])
    assert fixed(_kernel(project, KERNEL + text), "n") == 3


@pytest.mark.parametrize("own", sorted(set(standard.STANDS_FOR) - {"assertion.h"}))
def test_each_stand_in_includes_what_it_needs(project, own):
    header = standard.STANDS_FOR[own].split()[0]
    assert not refusals(_kernel(project, f"#include <{header}>\n{KERNEL}"))


def test_a_size_survives_being_handed_to_the_library(project):
    text = """#include <bits/stdc++.h>
    void run(int *a) {
      int n = 3;
      std::vector<int> v(n); v.resize(n); v.push_back(n);
      std::map<int, std::optional<int>> m; m[n] = n;
      auto t = std::make_tuple(std::make_pair(n, n), std::make_unique<int[]>(n), std::to_string(n));
      std::cout << std::setw(n) << n << std::endl;
      k<<<1, 4>>>(a, n);
    }"""
    assert fixed(_kernel(project, KERNEL + text), "n") == 3


@pytest.mark.parametrize(
    ("keep", "write"),
    [
        ("auto r = std::ref(n)", "r.get() = 0"),
        ("auto r = std::tie(n)", "r = std::make_tuple(0)"),
        ("struct Holder { int &r; Holder(int &r) : r(r) {} }; auto h = std::make_shared<Holder>(n)",
         "h->r = 0"),
        ("auto r = std::async([](int *p) { *p = 0; }, &n)", "r.get()"),
        ("auto r = std::make_optional(&n)", "**r = 0"),
        ("std::function<void()> f = [&] { n = 0; }", "f()"),
        ("std::thread t([&] { n = 0; })", "t.join()"),
        ("", "std::cin >> n"),
    ],
)  # fmt: skip
def test_a_size_that_the_library_may_change_is_not_kept(project, keep, write):
    host = f"void run(int *a) {{ int n; {keep}; n = 3; {write}; k<<<1, 4>>>(a, n); }}"
    assert fixed(_kernel(project, f"#include <bits/stdc++.h>\n{KERNEL}{host}"), "n") in (0, None)


def test_a_visit_instantiates_a_kernel_for_each_alternative(project):
    text = f"""#include <variant>
    template <class T> {KERNEL}
    void run(int *a, std::variant<char, long> type) {{
      std::visit([&](auto x) {{ k<decltype(x)><<<1, 4>>>(a, 1); }}, type);
    }}"""
    project.write("k.cu", text)
    assert {kernel.name for kernel in mapsmt.load("k.cu")} == {"k<char>", "k<long>"}
