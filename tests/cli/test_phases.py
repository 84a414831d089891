import re
from xml.etree import ElementTree

NEXT_TURN = "for i in 0..N {\n  wr[tid / M];\n  sync;\n  rd[tid + 1]\n}\nwr B[0]"
AWKWARD = 'if (tid < 1 && N > 0) { wr `"</text>\\\\é`[tid] } else { return }'


def test_a_phase_holds_what_its_barrier_reaches_round_the_loop(project):
    project.write("k.map", NEXT_TURN)
    assert project.mapsmt("phases", "k.map") == 0
    assert project.out == (
        "k: 2 phases\n\n"
        "phase 0, from the entry\n  2 | wr[tid / M]\n  6 | wr B[0]\n\n"
        "phase 1, from `sync` at line 3\n  2 | wr[tid / M]\n  4 | rd[tid + 1]\n  6 | wr B[0]\n"
    )


def test_between_blocks_only_the_grids_barriers_cut(project):
    project.write("k.map", "wr[0]; sync; wr[1]; sync grid; wr[2]")
    project.mapsmt("phases", "k.map", "--level", "grid")
    assert project.out.startswith("k: 2 phases")


def test_dot_has_the_edges_of_the_loop_and_no_gate_for_the_division(project):
    project.write("k.map", NEXT_TURN)
    project.mapsmt("phases", "k.map", "--format", "dot")
    edges = re.findall(r'n0_(\d) -> n0_(\d) \[label="(\w*)"', project.out)
    assert {" ".join(edge).strip() for edge in edges} == {
        "0 1", "1 2 turn", "2 3", "3 4", "4 1 back", "1 5 done", "5 6",
    }  # fmt: skip


def test_a_users_text_stays_text(project):
    project.write("k.map", AWKWARD)
    project.mapsmt("phases", "k.map", "--format", "svg")
    texts = {element.text for element in ElementTree.fromstring(project.out).iter()}
    assert {"if (tid < 1 && N > 0)", 'wr `"</text>\\\\é`[tid]', "phase 0", "else"} <= texts
    project.mapsmt("phases", "k.map", "--format", "dot")
    assert r'"1: wr `\"</text>\\\\&#233;`[tid]\nin phase 0"' in project.out
