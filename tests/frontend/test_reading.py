import codecs
import os

import pytest

from mapsmt.core.errors import InputError
from mapsmt.core.limits import MAX_FILE_BYTES
from mapsmt.frontend import load
from mapsmt.frontend.discovery import discover

CLEAN = "// café\nfor i ∈ 0..N {\n  wr[tid + i]\n}\n"
SAVED = {
    "utf-8 with a mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16, big-endian": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "utf-16 with no mark": CLEAN.encode("utf-16-le"),
    "utf-32": CLEAN.encode("utf-32"),
    "latin-1 in a comment": CLEAN.encode().replace("é".encode(), b"\xe9"),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "tabs": CLEAN.replace(" ", "\t").encode(),
    "non-breaking spaces": CLEAN.replace(" ", "\xa0").encode(),
    "an end-of-file mark": CLEAN.encode() + b"\x1a",
}


@pytest.mark.parametrize("form", SAVED)
def test_a_file_reads_as_the_clean_one_does(tmp_path, form):
    path = tmp_path / "k.map"
    path.write_bytes(CLEAN.encode())
    (clean,) = load(path).programs
    path.write_bytes(SAVED[form])
    (saved,) = load(path).programs
    assert saved == clean
    assert saved.body[0].body[0].span == clean.body[0].body[0].span


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (codecs.BOM_UTF8 + b" \r\n", "empty"),
        (b"\x7fELF\x02\x01\x01\0\0\0" + bytes(range(256)), "binary"),
        (bytes(100), "binary"),
        (None, "no such file"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, content, cause):
    path = tmp_path / "k.map"
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(InputError, match=cause) as caught:
        load(path)
    assert caught.value.span.file == str(path)


def test_what_is_no_source_file_is_refused_unread(tmp_path):
    with open(tmp_path / "large.map", "wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    os.mkfifo(tmp_path / "pipe.map")
    (tmp_path / "k.txt").write_text("skip")
    (tmp_path / "bare").mkdir()
    causes = {"large.map": "10 MB", "pipe.map": "regular", "k.txt": "file type", "bare": "no file"}
    for name, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            load(tmp_path / name)


def test_a_folder_gives_its_own_sources_in_order_and_once(tmp_path, monkeypatch):
    files = {
        "b.map": "skip",
        "a/k.CU": "",
        "a.bcu": "skip",
        "notes.txt": "",
        ".git/x.map": "skip",
        "env/pyvenv.cfg": "",
        "env/x.cu": "",
        "api.proto": 'syntax = "proto3";',
        "app.js.map": '{"version": 3}',
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    assert discover([".", "b.map"]) == [("a.bcu", False), ("b.map", True), ("a/k.CU", False)]
