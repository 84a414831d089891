"""An error in host code loses its own values: no launch, no instantiation and no namesake."""

import pytest

from tests.frontend.cxx.cuda.inspecting import fixed, refusals

KERNEL = "template <class T, int N> __global__ void k(T *a) { a[threadIdx.x] = N; }\n"
GO = "k<float, 4><<<1, 64>>>(a);"


def launches(unit):
    assert not any(map(refusals, unit.programs))
    return [(kernel.name, fixed(kernel, "blockDim.x")) for kernel in unit.programs]


@pytest.mark.parametrize(
    "body",
    [
        f"missing::Guard guard(a); {GO}",
        f"if (missing::ready()) {{ {GO} }}",
        f"for (auto part : missing::parts()) {GO}",
        f"switch (missing::kind()) {{ case MISSING: {GO} }}",
        f"auto go = [&](Missing m) {{ {GO} }}; go(0);",
        f"missing::each([&] {{ {GO} }});",
        f"MISSING_CHECK(a != 0) << missing; {GO}",
        f"try {{ {GO} }} catch (const Missing &error) {{}}",
        "k<float, 4><<<1, 64, 0, missing::stream()>>>(a);",
        "k<float, 4><<<1, 64>>>(missing.data<float>());",
        "Missing m; k<float, 4><<<1, 64>>>(m.template data<float>());",
        "#define EACH(...) switch (missing()) { case 0: { using T = float; __VA_ARGS__(); } }\n"
        "EACH([&] { k<T, 4><<<1, 64>>>(a); })",
        "k<float, 4> << <1, 64>> >(a);",
        "k<float, 4> < < < 1, 64 > > > (a);",
    ],
)
def test_a_launch_outlives_the_errors_around_it(read, body):
    unit = read(f"{KERNEL}void run(float *a) {{\n{body}\n}}")
    assert launches(unit) == [("k<float, 4>", 64)]


@pytest.mark.parametrize(
    "head",
    [
        "void run(Missing &m, float *a)",
        "Missing run(float *a)",
        "EXPORTED void run(float *a)",
        "void Missing::run(float *a)",
        "void missing::Layer<float>::run(const std::vector<Blob<float> *> &b, float *a)",
    ],
)
def test_a_launch_outlives_an_error_in_its_functions_head(read, head):
    assert launches(read(f"{KERNEL}{head} {{ {GO} }}")) == [("k<float, 4>", 64)]


@pytest.mark.parametrize(
    "statement",
    [
        "int t = missing();",
        "int t = 64; missing::tune(t);",
        "int t = 64; if (missing) t = 32;",
        "const int t = MISSING;",
        "auto t = missing.size();",
        "int t = 64; missing::each([&] { t++; });",
    ],
)
def test_a_value_that_an_error_touches_is_open(read, statement):
    unit = read(f"{KERNEL}void run(float *a) {{ {statement} k<float, 4><<<1, t>>>(a); }}")
    assert set(launches(unit)) == {("k<float, 4>", None)}


@pytest.mark.parametrize(
    "namesake",
    [
        "void host() { Missing size = 3; }",
        "namespace other { const int size = MISSING; }",
        "struct Options { Missing size; };",
        "void host(Missing size);",
    ],
)
def test_an_error_spares_a_declaration_of_the_same_name(read, namesake):
    kernel = "const int size = 2;\n__global__ void k(int *a) { a[threadIdx.x * size] = 1; }"
    assert not refusals(read(f"{namesake}\n{kernel}").programs[0])


def test_an_error_that_cost_nothing_is_counted_and_one_that_cost_a_size_is_told(read):
    unit = read(f"{KERNEL}void run(float *a) {{ glutInit(); {GO} }}")
    assert (unit.warnings, unit.spared_errors) == ((), 1)
    unit = read(f"{KERNEL}void run(float *a) {{\nk<float, 4><<<1, glutGet()>>>(a); }}")
    assert [note.line for note in unit.warnings] == [3]


def test_a_lambda_of_a_template_beside_an_error_costs_nothing(read):
    unit = read(
        f"{KERNEL}template <class F> void each(F f);\nstruct Bad {{ Missing m; }};\n"
        f"template <class T> void run(float *a) {{ Bad b; T t; each([&t] {{ t++; }}); {GO} }}\n"
        "template void run<int>(float *);"
    )
    assert launches(unit) == [("k<float, 4>", 64)]
