import json
import math
import os
import sqlite3
import zlib
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

import mapsmt
from mapsmt.caching import codec
from mapsmt.caching.store import Store
from mapsmt.core.digest import of_kernel
from mapsmt.core.errors import ContradictionError
from mapsmt.core.span import Span


@pytest.fixture
def store(tmp_path):
    with closing(Store(str(tmp_path / "cache"), 1)) as opened:
        yield opened


def test_values_come_back_as_they_were():
    shared = (1, "x")
    values = [None, True, 1, -(10**5000), 0.1, math.inf, b"\0", "\udcff\n", {(1,): {2}}]
    values += [range(8, 24), shared]
    *back, again = codec.decode(codec.encode([*values, shared]))
    assert back == values
    assert list(map(type, back)) == list(map(type, values))
    assert again is back[-1]
    error = codec.decode(codec.encode(ContradictionError("no", Span("f", 2), "hint")))
    assert (type(error), str(error)) == (ContradictionError, "f:2: no (hint)")


def test_a_kernel_and_its_report_come_back(project):
    project.write("k.cu", "__global__ void k(float *a, int n) { for (; n; n /= 2) a[n] += 1.5; }")
    (kernel,) = mapsmt.load("k.cu")
    assert of_kernel(codec.decode(codec.encode(kernel))) == of_kernel(kernel)
    report = mapsmt.verify(kernel)
    assert codec.decode(codec.encode(report)) == report


@pytest.mark.parametrize(
    "tag",
    ["os:system", "mapsmt.caching.store:os", "mapsmt.caching.store:Store", "mapsmt.__main__:"],
)
def test_nothing_but_data_is_built(tag):
    with pytest.raises(ValueError, match="none of mapsmt's data"):
        codec.decode(zlib.compress(json.dumps(["true", [tag, 0]]).encode()))


def test_the_oldest_results_go_when_it_is_full(store, tmp_path):
    for number in range(40):
        store.put(bytes([number]), os.urandom(50_000))
    assert (tmp_path / "cache" / "results.sqlite").stat().st_size <= 2**20
    assert store.get(bytes([0])) is None
    assert len(store.get(bytes([39]))) == 50_000


def test_a_row_with_another_value_is_a_miss(store, tmp_path):
    store.put(b"a", "racy")
    store.put(b"b", "race-free")
    with closing(sqlite3.connect(tmp_path / "cache" / "results.sqlite")) as other, other:
        other.execute("UPDATE results SET (seal, value) = (SELECT seal, value FROM results)")
    assert [store.get(b"a"), store.get(b"b")] in (["racy", None], [None, "race-free"])


def test_a_damaged_file_is_begun_again(store, tmp_path):
    (tmp_path / "cache").mkdir()
    (tmp_path / "cache" / "results.sqlite").write_bytes(b"not a database" * 999)
    assert store.get(b"a") is None
    store.put(b"a", 1)
    assert store.get(b"a") == 1


def test_a_folder_that_cannot_be_made_keeps_nothing(store, tmp_path):
    (tmp_path / "cache").write_text("a file")
    store.put(b"a", 1)
    assert store.get(b"a") is None


def test_runs_side_by_side_get_their_own_values_or_none(tmp_path):
    def use(number):
        with closing(Store(str(tmp_path), 1)) as store:
            for turn in range(20):
                store.put(bytes([number, turn]), (number, turn))
            return [store.get(bytes([number, turn])) for turn in range(20)]

    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(use, range(4)))
    assert all(v in (None, (n, t)) for n, own in enumerate(found) for t, v in enumerate(own))
    assert any(map(any, found))
