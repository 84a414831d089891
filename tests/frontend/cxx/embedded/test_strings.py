"""OpenCL in string literals, and the programs that host code makes of several sources."""

import pytest

from tests.frontend.cxx.host.test_buffers import FREE, worst

pytestmark = pytest.mark.usefixtures("in_process")
LINES = [
    "#define NEXT(i) (((i) + 1) % 64)",
    "__kernel __attribute__((reqd_work_group_size(64, 1, 1))) void turn(__global int *a) {",
    "  __local int tile[64]; int t = get_local_id(0);",
    "  tile[t] = a[get_global_id(0)];  // BARRIER",
    "  a[get_global_id(0)] = tile[NEXT(t)];",
    "}",
]
FORMS = {
    "adjacent": lambda lines: "const char *s =\n" + "\n".join(f'"{x}\\n"' for x in lines) + ";",
    "raw": lambda lines: 'auto s = R"CL(\n' + "\n".join(lines) + '\n)CL";',
    "continued": lambda lines: 'char s[] = "\\\n' + "".join(f"{x}\\n\\\n" for x in lines) + '";',
    "an array": lambda lines: "char *s[] = {\n" + "".join(f'"{x}\\n",\n' for x in lines) + "};",
    "a sum": lambda lines: "auto s = string()\n" + "".join(f'+ "{x}\\n"\n' for x in lines) + ";",
    "appended": lambda lines: "void f(string &s) {\n" + "".join(f's += "{x}\\n";\n' for x in lines),
    "a macro": lambda lines: "#define S \\\n" + " \\\n".join(f'"{x}\\n"' for x in lines),
    "stringified": lambda lines: f'auto s =\n"{lines[0]}\\n" TEXT(\n' + "\n".join(lines[1:]) + ");",
}


@pytest.mark.parametrize("form", FORMS)
def test_a_kernel_in_a_string_is_reported_at_its_own_lines(project, form):
    text = FORMS[form](LINES)
    project.write("host.cpp", text)
    (kernel,) = project.kernels(".")
    places = sorted((a["line"], a["column"]) for a in kernel["races"][0]["accesses"])
    shown = [text.splitlines()[line - 1][column - 1 :][:7] for line, column in places]
    assert (kernel["grade"], shown) == ("defect", ["tile[t]", "tile[NE"])
    mended = [line.replace("// BARRIER", "barrier(CLK_LOCAL_MEM_FENCE);") for line in LINES]
    project.write("host.cpp", FORMS[form](mended))
    assert worst(project, ".") == FREE


def test_a_comment_with_no_line_end_hides_the_next_literal(project):
    lines = [*LINES[:4], "barrier(CLK_LOCAL_MEM_FENCE);", *LINES[4:]]
    project.write("host.c", FORMS["adjacent"](lines).replace("BARRIER\\n", ""))
    assert worst(project, ".") == "defect"


@pytest.mark.parametrize("hole", ['" + wait + "', "%s"])
def test_a_computed_part_is_not_modelled(project, hole):
    lines = [line.replace("// BARRIER", hole) for line in LINES]
    project.write("host.cpp", FORMS["adjacent"](lines))
    assert worst(project, ".") == "unknown"


def test_each_string_is_a_program_of_its_own(project):
    kernel = '"#define S %d\\n"\n"kernel void k(global int *a) { a[get_global_id(0) * S]++; }";\n'
    project.write("host.c", f"char *one =\n{kernel % 1}char *none =\n{kernel % 0}")
    assert project.verdicts(".") == [("k", FREE), ("k", "racy")]


def test_a_file_may_hold_both_cuda_and_strings(project):
    cuda = "__global__ void own(int *a) { a[threadIdx.x] = 1; }\n"
    project.write("both.cu", cuda + FORMS["raw"](LINES))
    assert project.verdicts(".") == [("own", FREE), ("turn", "racy")]


STRIDED = "kernel void k(global item *a) { a[get_global_id(0) * STEP]++; }"


@pytest.mark.parametrize(("step", "wanted"), [(1, FREE), (0, "defect")])
def test_the_strings_and_files_before_a_source_are_read_with_it(project, step, wanted):
    project.write("cl/types.cl", "typedef int item;")
    project.write("cl/k.opencl", f'R"(\n{STRIDED}\n)"')
    host = f"""const string step = "#define STEP {step}\\n", x;
    #ifdef WIDE
    void other() {{}}
    #endif
    const string main =
    #include "cl/k.opencl"
    ;
    Program make() {{ return Program(load("cl/types.cl") + step + main); }}"""
    project.write("host.cpp", host)
    assert worst(project, ".") == wanted


@pytest.mark.parametrize(
    ("default", "options", "wanted"),
    [
        ("", '"-DSTEP=2 -D item=int"', FREE),
        ("", '"-Ditem=int -DSTEP=" + to_string(step)', "unknown"),
        ("#ifndef STEP\n#define STEP 1\n#endif\n", '"-Ditem=int -DSTEP=0"', "defect"),
        ("#ifndef STEP\n#define STEP 1\n#endif\n", 'format("-Ditem=int -DSTEP=%d", n)', "unknown"),
    ],
)
def test_the_options_of_the_build_define_macros(project, default, options, wanted):
    project.write("k.cl", default + STRIDED)
    project.write("host.cpp", f'void f() {{ build(load("k.cl"), {options}); }}')
    assert worst(project, ".") == wanted


@pytest.mark.parametrize("tail", ["", ' + "\\n"'])
def test_a_computed_macro_is_not_empty_where_it_ends_the_string(project, tail):
    project.write("k.cl", "kernel void k(global int *a) { a[get_global_id(0)] = 1 + STEP * 2; }")
    config = f'string config = "#define A 1\\n#define STEP " + to_string(n){tail};'
    project.write("host.cpp", config + 'void f() { clBuildProgram(make(config + load("k.cl"))); }')
    (kernel,) = project.kernels(".")
    assert "compile error" not in str(kernel["unknown"])


def test_a_message_that_quotes_a_directive_defines_nothing(project):
    project.write("k.cl", "#ifndef STEP\n#define STEP 1\n#endif\ntypedef int item;\n" + STRIDED)
    message = r'puts("Do not say \"#define STEP 0\" here");'
    project.write("host.cpp", f'void f() {{ build(load("k.cl"), ""); {message} }}')
    assert worst(project, ".") == FREE


def test_a_list_of_separate_programs_is_not_joined(project):
    own = "#ifndef STEP\n#define STEP %d\n#endif\ntypedef int item;\n" + STRIDED
    project.write("a.cl", (own % 1).replace("void k", "void j"))
    project.write("b.cl", own % 0)
    project.write("host.c", 'const char *files[] = {"a.cl", "b.cl"};')
    assert project.verdicts(".") == [("j", FREE), ("k", "racy")]


@pytest.mark.parametrize("head", ["/" * 200, '// the "first" kernel', "/* a */ " * 60])
def test_comments_at_the_top_do_not_make_a_file_a_string(project, head):
    project.write("k.cl", head + "\nkernel void k(global int *a) { a[get_global_id(0)] = 1; }")
    assert worst(project, "k.cl") == FREE
