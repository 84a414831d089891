"""Which arguments of a launch share a buffer, and where a flag starts."""

import pytest

pytestmark = pytest.mark.usefixtures("in_process")
BLUR = """#include <functional>
#include <torch/extension.h>
__global__ void blur(float *to, const float *from) { to[threadIdx.x] = from[threadIdx.x + 1]; }
#define GO(to, from) blur<<<1, 64>>>(to, from)
float *unseen(float *), *allocate_floats(int);
void rebind(float **, float *);
"""
FREE = "race-free"


def worst(project, *words):
    said = {k["grade"] or k["verdict"] for k in project.kernels(*words)}
    return next(each for each in ("defect", "latent", *(said - {FREE}), FREE) if each in said)


@pytest.mark.parametrize(
    ("before", "body", "wanted"),
    [
        ("struct V { float *p; float *get() { return p; } };", "GO(a, V{a}.get());", "defect"),
        ("", "float *all[] = {a, b, a}; GO(all[0], all[2]);", "defect"),
        ("", "float *all[] = {a, b, a}; GO(all[0], all[1]);", FREE),
        ("", "GO(a, (float *)((size_t)a + 8));", "defect"),
        ("", "GO(a, b + (a - b));", "latent"),
        ("", "while (n--) { GO(a, b); std::swap(a, b); }", FREE),
        ("", "while (n--) { GO(a, b); a = b; b = a; }", "defect"),
        ("", "for (int i = 0; i < n; i++) { float *p[] = {a, b}; GO(p[i % 2], p[1 - i % 2]); }",
         FREE),
        ("static void down(float *a, float *b, int d) { GO(a, b); if (d) down(b, b, d - 1); }",
         "down(a, b, 1);", "defect"),
        ("", "float *p = a; for (int i = 0; i < (n & 3); i++) p = b;"
         "for (int i = 0; i < (n & 3); i++) { GO(a, p); std::swap(a, p); }", FREE),
        ("namespace { struct B { virtual void go(float *, float *) {} };"
         "struct D : B { void go(float *a, float *b) override { GO(a, b); } }; }",
         "B *l = new D; l->go(a, a);", "defect"),
        ("int gap();", "GO(a, a + gap());", "latent"),
        ("", "GO(a, a + 128 + (unsigned short)n);", FREE),
        ("", "float **p = new float *(&a[0]); GO(a, *p);", "defect"),
        ("static float *first(float *p) { static float *kept = p; return kept; }",
         "first(b); GO(a, first(a));", FREE),
        ("__managed__ float data[99];", "GO(data, unseen(data));", "latent"),
        ("", "GO(a, unseen(a));", "latent"),
        ("", "rebind(&b, a); GO(a, b);", "latent"),
        ("", "std::function<float *()> get = [a] { return a; }; GO(a, get());", "latent"),
        ("", "GO(a, allocate_floats(n));", FREE),
        ("", "auto t = torch::empty({n}); GO(t.data_ptr<float>(), t.view({-1}).data_ptr<float>());",
         "defect"),
        ("", "auto t = torch::empty({n}); GO(t.data_ptr<float>(), t.clone().data_ptr<float>());",
         FREE),
    ],
)  # fmt: skip
def test_buffers_overlap_where_the_code_shows_it_or_is_not_followed(project, before, body, wanted):
    project.write("k.cu", f"{BLUR}{before}\nvoid run(float *a, float *b, int n) {{ {body} }}")
    assert worst(project, "k.cu") == wanted


@pytest.mark.parametrize(("given", "wanted"), [("to", "latent"), ("other", FREE)])
def test_members_that_another_method_makes_equal_may_overlap(project, given, wanted):
    layer = f"""struct Layer {{ float *to, *from; void set(float *other); void run(); }};
    void Layer::set(float *other) {{ from = {given}; }}
    void Layer::run() {{ GO(to, from); }}"""
    project.write("k.cu", BLUR + layer)
    assert worst(project, "k.cu") == wanted


@pytest.mark.parametrize(
    ("body", "wanted"),
    [("dim3 g(2);", FREE), ("dim3 g(2); taller(g);", "defect"), ("dim3 g(2); tune(g);", "latent")],
)
def test_an_axis_is_set_by_what_is_handed_the_size(project, body, wanted):
    text = f"""__global__ void k(int *a) {{ a[blockIdx.x * 8 + threadIdx.x]++; }}
    static void taller(dim3 &g) {{ g.y = 2; }}
    void tune(dim3 &), run(int *a);
    void run(int *a) {{ {body} k<<<g, 8>>>(a); }}"""
    project.write("k.cu", text)
    assert worst(project, "k.cu") == wanted


HAND_OVER = """__global__ void k(int *data, int *flag) {
  if (blockIdx.x == 0) { *data = 1; __threadfence(); atomicExch(flag, 1); }
  else { while (atomicAdd(flag, 0) != 1) {} __threadfence(); data[1] = *data; }
}
#define GO k<<<2, 1>>>(data, flag);
"""


@pytest.mark.parametrize(
    ("body", "wanted"),
    [
        ("cudaMemset(flag, 0, 4); GO", FREE),
        ("cudaMemset(flag, 0, 4); GO GO", "defect"),
        ("for (int i = 0; i < 99; i++) { cudaMemset(flag, 0, 4); GO }", FREE),
        ("int one = 1; cudaMemcpy(flag, &one, 4, cudaMemcpyHostToDevice); GO", "defect"),
    ],
)
def test_a_flag_starts_where_the_host_or_an_earlier_launch_leaves_it(project, body, wanted):
    made = "int *data, *flag; cudaMalloc(&data, 8); cudaMalloc(&flag, 4);"
    project.write("k.cu", f"{HAND_OVER}void run() {{ {made} {body} }}")
    assert worst(project, "k.cu") == wanted


@pytest.mark.parametrize("given", ["one", "other"])
def test_a_call_that_is_not_followed_may_pass_a_variable_of_the_device(project, given):
    text = f"""__managed__ int one[99], other[99];
    __global__ void k(int *a) {{ a[threadIdx.x] = {given}[threadIdx.x + 1]; }}
    static void down(int *a, int d) {{ if (d) down(a, d - 1); else k<<<1, 8>>>(a); }}
    int main() {{ down(one, 9); down(other, 9); }}"""
    project.write("k.cu", text)
    assert worst(project, "k.cu") != FREE


@pytest.mark.parametrize(
    ("launch", "wanted"),
    [("k<<<1, 64>>>(a);", "latent"), ("k<<<1, 128>>>(a);", "defect"), ("", "defect")],
)
def test_a_kernel_that_is_also_handed_away_is_graded_by_its_launches(project, launch, wanted):
    text = f"""__global__ void k(int *a) {{ a[threadIdx.x % 64] = threadIdx.x; }}
    void remember(const void *);
    void run(int *a) {{ remember((const void *)k); {launch} }}"""
    project.write("k.cu", text)
    assert worst(project, "k.cu") == wanted


@pytest.mark.parametrize(
    ("chosen", "wanted"),
    [
        ("pick(n, (void *)flat, (void *)tall)", "latent"),
        ("among(n)", "latent"),
        ("n ? (void *)flat : (void *)tall", "defect"),
    ],
)
def test_an_axis_may_be_meant_for_another_kernel_if_the_choice_is_lost(project, chosen, wanted):
    many = "".join(
        f"if (n > {i}) kernel = (void *){'flat' if i == 3 else 'tall'};" for i in range(60)
    )
    text = f"""__global__ void flat(int *a) {{ a[threadIdx.x]++; }}
    __global__ void tall(int *a) {{ a[threadIdx.y * 8 + threadIdx.x]++; }}
    void *pick(int, void *, void *);
    static void *among(int n) {{
      void *kernel = nullptr;
      {many}
      return kernel;
    }}
    void run(int *a, int n, bool is_flat) {{
      void *all[] = {{&a}};
      cudaLaunchKernel({chosen}, 1, dim3(8, is_flat ? 1 : 4), all, 0, 0);
    }}"""
    project.write("k.cu", text)
    assert worst(project, "k.cu", "--kernel", "flat") == wanted
