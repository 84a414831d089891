"""The text of an edit: that it keeps the program's meaning, and every byte of the file."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from mapsmt.checking.placement import Placement, statements_of
from mapsmt.core import kernel
from mapsmt.core.options import Options
from mapsmt.core.report import Insertion
from mapsmt.fixing.draft import Draft
from mapsmt.fixing.editing import NoPlaceError
from mapsmt.fixing.patch import patch
from mapsmt.fixing.source import Source
from mapsmt.frontend import load
from mapsmt.frontend.files import drafts

STATEMENTS = os.path.realpath(Path(__file__).with_name("statements.cu"))
NEEDS_GIT = pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")


def shape(body, depth=0):
    for statement in body:
        if not isinstance(statement, kernel.Block):
            yield depth, type(statement).__name__
        if isinstance(statement, kernel.Break):
            return
        for name in ("then", "otherwise", "body"):
            inner = getattr(statement, name, ())
            yield from shape(inner, depth + (not isinstance(statement, kernel.Block)))


def test_a_barrier_at_every_place_of_the_text_is_one_at_that_place_of_the_kernel():
    (program,) = load(STATEMENTS, Options()).programs
    placement = Placement(program)
    places = placement.beside({(s.span.file, s.span.line) for s in statements_of(program)})
    barriers = [
        Insertion(
            file=file, line=extent.start[0], column=extent.start[1], end=extent.end,
            side="after" if after else "before", unbraced=extent.unbraced,
            on_host=placement.function(file, extent.start).on_host,
        )
        for file, extent, after in places
        if not (after and extent.start[0] == 34)
    ]  # fmt: skip
    assert len(barriers) > 90
    assert {each.line for each in barriers if each.on_host} == {12}
    assert not [each for each in barriers if each.line in (15, 16)]
    sources = {STATEMENTS: Source(Path(STATEMENTS).read_bytes(), is_c=True)}
    draft = Draft(sources, [(each, "cuda") for each in barriers])
    with drafts.in_force(draft.files):
        (edited,) = load(STATEMENTS, Options()).programs
    wanted = {place for place in places if not (place.after and place.statement.start[0] == 34)}
    expected = placement.with_more(lambda place: [kernel.Barrier()] * (place in wanted))
    assert list(shape(edited.body)) == list(shape(expected.body))
    assert b"#endif\n  __syncthreads();\n  for" not in draft.files[STATEMENTS]


def edited(text, encoding="utf-8", language="cuda", **more):
    """`«` and `»` mark the statement."""
    plain = text.replace("«", "").replace("»", "")
    source, file = Source(plain.encode(encoding), is_c=True), os.path.realpath("k.cu")
    line, column = source.point(text.index("«"))
    end = source.point(text.index("»") - 1)
    barrier = Insertion(file=file, line=line, column=column, end=end, **more)
    return Draft({file: source}, [(barrier, language)]).files[file].decode(encoding)


@pytest.mark.parametrize(
    ("text", "more", "expected"),
    [
        ("a;\n\t«b»;\n", {}, "a;\n\tB\n\tb;\n"),
        ("a; «b»; // c\n", {}, "a; B b; // c\n"),
        ("a;\n // mapsmt: ignore x\n «b»;\n", {}, "a;\n B\n // mapsmt: ignore x\n b;\n"),
        ("a; // on a\n «b»;\n", {}, "a; // on a\n B\n b;\n"),
        ("a;\n// far\n\n«b»;\n", {}, "a;\n// far\n\nB\nb;\n"),
        ("a;\n#pragma nv_x\n\n «for (;;) b»;\n", {}, "a;\n B\n#pragma nv_x\n\n for (;;) b;\n"),
        ("a;\n#if X\n «b»;\n#endif\n", {}, "a;\n#if X\n B\n b;\n#endif\n"),
        ("a;\n UNROLL(2)\n «for (;;) b»;\n", {}, "a;\n B\n UNROLL(2)\n for (;;) b;\n"),
        ("{ «b»; // c\n}", {"side": "after"}, "{ b; // c\nB\n}"),
        ("{ «F(b»); }", {"side": "after"}, "{ F(b); B }"),
        (" if (x) «b»; else c;\n", {"unbraced": True}, " if (x) { B b; } else c;\n"),
        (" if (x &&\n  y)\n  «b»;\n", {"unbraced": True}, " if (x &&\n  y) {\n  B\n  b;\n }\n"),
        ("a;\n «b»;\n", {"on_host": True}, "a;\n#ifdef __CUDA_ARCH__\n B\n#endif\n b;\n"),
    ],
)
def test_the_layout_of_an_edit(text, more, expected):
    assert edited(text, **more) == expected.replace("B", "__syncthreads();")


@pytest.mark.parametrize(
    ("text", "more"),
    [
        ("a;\n#if X\nif (x)\n#endif\n«b»;\n", {}),
        ("if (x)\n#if X\n«b»;\n#else\nc;\n#endif\n", {"unbraced": True}),
        ("«if (x) b»;\n#if X\nelse c;\n#endif\n", {"side": "after"}),
        ("if (x) «ENDED(b)»\nc;\n", {"unbraced": True}),
    ],
)
def test_an_edit_that_could_change_another_build_is_declined(text, more):
    with pytest.raises(NoPlaceError):
        edited(text, **more)


@NEEDS_GIT
@pytest.mark.parametrize("eol", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("encoding", "mark"),
    [("utf-8", ""), ("utf-8", "\ufeff"), ("latin-1", ""), ("utf-16-le", "\ufeff"),
     ("utf-16-be", "\ufeff"), ("utf-32-le", "\ufeff")],
)  # fmt: skip
def test_every_byte_stays_and_git_applies_the_patch(tmp_path, monkeypatch, encoding, mark, eol):
    text = f"{mark}{{ a; // é\f{eol}\t«b»;{eol}}}"
    new = edited(text, encoding)
    assert new == f"{mark}{{ a; // é\f{eol}\t__syncthreads();{eol}\tb;{eol}}}"
    file = tmp_path.resolve() / 'é "x".cu'
    file.write_bytes(text.replace("«", "").replace("»", "").encode(encoding))
    monkeypatch.chdir(tmp_path)
    changes = patch({str(file): file.read_bytes()}, {str(file): new.encode(encoding)})
    subprocess.run(["git", "apply"], input=changes, check=True, capture_output=True)
    assert file.read_bytes() == new.encode(encoding)
