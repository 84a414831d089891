"""A header that appears changes what `__has_include` says, however that is reached."""

import pytest

from mapsmt.core.options import Options
from mapsmt.frontend.cxx.cache_key import basis_of

KERNEL = "\n#define STEP 0\n#else\n#define STEP 1\n#endif\n"
KERNEL += "__global__ void k(int *a) { a[threadIdx.x * STEP] = threadIdx.x; }\n"
HEADS = {
    "plainly": ('#if __has_include("flat.h")', ()),
    "next": ('#if __has_include_next("flat.h")', ("-I.",)),
    "after a comment": ('#if /* a\nb */ __has_include("flat.h")', ()),
    "over two lines": ('#if __has_\\\ninclude("flat.h")', ()),
    "in a macro": ('#define HAS(x) __has_include(x)\n#if HAS("flat.h")', ()),
    "whole in a macro": ('#define A __has_include("flat.h")\n#define B A\n#if 0\n#elif B', ()),
    "of a macro": ('#define NAME "flat.h"\n#if __has_include(NAME)', ()),
    "pasted": ('#define JOIN(a, b) a##b\n#if JOIN(__has_inc, lude)("flat.h")', ()),
    "by a flag": ('#if HAS("flat.h")', ("-DHAS(x)=__has_include(x)",)),
}


@pytest.mark.parametrize("how", HEADS)
def test_the_cache_does_not_outlive_the_absence_of_a_header(project, how):
    head, flags = HEADS[how]
    project.write("k.cu", head + KERNEL)
    ways = [Options(define=tuple(flag[2:] for flag in flags if flag.startswith("-D")))]
    before = basis_of("k.cu", ways)
    project.write("flat.h", "// here\n")
    assert before is None or before != basis_of("k.cu", ways)


def test_a_verdict_follows_the_header(project):
    project.write("k.cu", HEADS["in a macro"][0] + KERNEL)
    assert project.verdicts("k.cu") == [("k", "race-free")]
    project.write("flat.h", "// here\n")
    assert project.verdicts("k.cu") == [("k", "racy")]


def test_asking_whether_the_operator_exists_keeps_the_cache(project):
    project.write("k.cu", "#if defined(__has_include) && __has_include(<flat.h>)" + KERNEL)
    assert basis_of("k.cu", [Options()]) is not None
