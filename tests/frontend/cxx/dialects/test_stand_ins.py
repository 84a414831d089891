"""Every function of every prelude that has a body uses the memory that it is handed."""

import re
from contextlib import closing
from pathlib import Path

import pytest

from mapsmt.frontend.cxx.dialects.cuda import CUDA
from mapsmt.frontend.cxx.dialects.hip import HIP
from mapsmt.frontend.cxx.dialects.opencl import OPENCL
from mapsmt.frontend.cxx.syntax.kinds import FUNCTIONS, Cast, Kind
from mapsmt.frontend.cxx.syntax.prelude import FOLDER
from mapsmt.frontend.cxx.syntax.tree import Tree
from tests.frontend.cxx.dialects.labels import assert_labels

UNTOUCHED = {
    r"__is(Global|Shared|Constant|Local)|size|operator=\(__ignored\)": "nor does the real one",
    r"(binary|labeled)_partition|pipeline_producer_commit|__tie": "a handle of the thread's own",
    r"this_thread_block|curand_discrete4?": "only the library may touch what is there",
    r"cp_async_bulk_tensor\w*:const void \*": "a tensor map, which a verdict says is not checked",
    r"call_once|operator.*\(at\)": "only the host can call it",
}
"""The parameters that a stand-in may leave alone, and why."""
PATHS = (Kind.MEMBER, Kind.PARENTHESES, Kind.SUBSCRIPT)


def _walk(node, around=()):
    """Each node that is evaluated, with those around it, innermost first."""
    yield node, around
    if node.kind != Kind.SIZE_OF and node.cast != Cast.TO_VOID:
        for child in node.children:
            yield from _walk(child, (node, *around))


def _only_reads(use, around):
    for outer in around:
        if outer.cast == Cast.READ and outer.type.category != "pointer":
            return True
        if not (outer.kind in PATHS or outer.cast == Cast.READ or _is_dereference(outer)):
            if use.type.category == "pointer":
                return False
            if outer.kind == Kind.VARIABLE:
                return not re.search("[&*]", str(outer.type))
            return outer.operator == "=" and use is not outer.operands[0]
        use = outer
    return False


def _is_dereference(node):
    return node.kind == Kind.UNARY and node.operator == "*"


def _faults(tree):
    everything = (node for top in tree.declarations for node, _ in _walk(top))
    for function in everything:
        if function.kind not in (*FUNCTIONS, Kind.FUNCTION_TEMPLATE) or not function.body:
            continue
        code = (part for part in function.children if part.kind != Kind.PARAMETER)
        uses = [pair for part in code for pair in _walk(part) if pair[0].kind == Kind.NAME]
        if re.match(r"\{\s*(return )?__mapsmt_unmodelled\b", function.body.source):
            continue
        name, owner = function.name, function.parent.name
        for parameter in (part for part in function.children if part.kind == Kind.PARAMETER):
            written = str(parameter.type)
            own = [pair for pair in uses if pair[0].referenced is parameter]
            keys = (name, f"{name}({owner})", f"{name}:{written}")
            where = f"{Path(function.position.file).name}: `{parameter.printed}` of `{name}`"
            is_output = re.fullmatch(r"(?!const )[^&]*[&*](\)\[.*\])?", written)
            if re.search("[&*]", written) and not own:
                if not any(re.fullmatch(each, key) for each in UNTOUCHED for key in keys):
                    yield f"{where} is not used"
            elif is_output and all(_only_reads(*pair) for pair in own):
                yield f"{where} is not written"


def _parsed(dialect, text):
    prelude, architecture = dialect.prelude, dialect.defaults[0]
    flags = [*prelude.flags, *dialect.device_pass(architecture, (architecture,)), "-nostdinc", "-w"]
    flags += [prelude.standards[1], "-isystem", FOLDER]
    return closing(Tree("all.txt", flags, {"all.txt": text.encode()}))


@pytest.mark.parametrize("dialect", [CUDA, HIP, OPENCL], ids=lambda dialect: dialect.name)
def test_each_stand_in_uses_what_it_takes_by_reference_or_pointer(dialect):
    prelude = dialect.prelude
    files = (prelude.base, *prelude.stands_for, *prelude.called_for, *prelude.cures)
    with _parsed(dialect, "".join(f"#include <mapsmt/{each}>\n" for each in files)) as tree:
        assert [(error.position.file, error.message) for error in tree.errors] == []
        assert list(_faults(tree)) == []


def test_that_check_sees_each_kind_of_fault():
    text = """template <class T> void fill(T &f, const typename T::item &) { f = T(); }
    template <class T> int measure(const T *p) { return sizeof(*p); }
    template <class T> struct Scan { void run(T &out) { T copy = out; } };
    inline int split(float x, int *exponent) { return *exponent + x; }
    inline void right(const int &in, int *out) { out[1] = in; }"""
    with _parsed(CUDA, text) as tree:
        found = [re.search(r"of `(\w+)` is (.*)", each).groups() for each in _faults(tree)]
    assert found == [
        ("fill", "not used"), ("measure", "not used"), ("run", "not written"),
        ("split", "not written"),
    ]  # fmt: skip


def test_each_kernel_gets_the_verdict_above_it():
    assert_labels(Path(__file__).parent / "stand_ins.cu")


def test_a_tile_of_a_size_given_at_run_time_ends_with_its_block(project):
    project.write(
        "k.cu",
        """#include <cooperative_groups.h>
        using namespace cooperative_groups;
        __global__ void k(int *o) {
          if (tiled_partition(this_thread_block(), 32).size() == 8) *o = threadIdx.x;
        }""",
    )
    for threads, verdict in ((40, "racy"), (48, "race-free")):
        assert project.verdicts("k.cu", f"--block-dim={threads}", "--grid-dim=1") == [
            ("k", verdict)
        ]
