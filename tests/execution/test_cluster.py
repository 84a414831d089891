"""A real Dask scheduler and real workers, on loopback."""

import json
import os
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import dask
import psutil
import pytest

from mapsmt.cli import main
from mapsmt.core.errors import InputError
from mapsmt.core.options import Options
from mapsmt.execution import Failure, open_executor
from tests.execution.tasks import act, meet, solve
from tests.processes.watching import MARK, eventually, marked

LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder = folder
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", "s.json")
        self.address = eventually(self._address, 60)
        self.workers = []

    def add_worker(self):
        self.workers.append(self._start("worker", self.address, "--nthreads", "1", "--no-nanny"))

    def helpers(self):
        """The processes that mapsmt started on the workers."""
        return [each for worker in self.workers for each in self.helpers_of(worker)]

    def helpers_of(self, worker):
        return psutil.Process(worker.pid).children(recursive=True) if worker.poll() is None else []

    def _start(self, *words):
        process = subprocess.Popen(
            [sys.executable, "-m", "dask", *words, *LOCAL],
            cwd=self.folder,
            env=os.environ | {"PYTHONPATH": str(Path(__file__).parents[2]), MARK: str(self.folder)},
            stderr=subprocess.DEVNULL,
        )
        self.callback(process.wait)
        self.callback(process.kill)
        return process

    def _address(self):
        try:
            return json.loads((self.folder / "s.json").read_text())["address"]
        except (OSError, ValueError):
            return None


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        cluster.add_worker()
        cluster.add_worker()
        yield cluster
    assert eventually(lambda: not marked(cluster.folder))


def test_tasks_fail_alone_and_leave_no_process(cluster):
    with open_executor(Options(scheduler=cluster.address)) as executor:
        results = list(executor.map(act, [1, "segfault", 2, "raise", 3]))
        assert [each.value for each in results[::2]] == [1, 2, 3]
        assert results[1].value == Failure("crash", "the worker died of SIGSEGV")
        assert results[3].value.message == "ValueError: no such thing"
        assert {each.machine for each in results} == {os.uname().nodename}
        assert next(executor.map(act, ["hang"], limit=0.1)).value.kind == "timeout"
        solvers = {each.value for each in executor.map(solve, [Options()] * 6)}
        assert len(solvers) <= 2
        assert {status for _, status in solvers} == {"sat"}
        executor.submit(act, "hang")
        executor.submit(act, 4)
    assert eventually(lambda: not cluster.helpers())


def test_the_task_of_a_killed_client_is_stopped(cluster, tmp_path):
    code = (
        "from mapsmt.core.options import Options\n"
        "from mapsmt.execution import open_executor\n"
        "from tests.execution.tasks import meet\n"
        f"executor = open_executor(Options(scheduler={cluster.address!r}))\n"
        f"list(executor.map(meet, [({str(tmp_path / 'started')!r}, 'never')]))"
    )
    with subprocess.Popen([sys.executable, "-c", code], cwd=Path(__file__).parents[2]) as client:
        started = tmp_path / "started"
        pid = int(eventually(lambda: started.exists() and started.read_text()))
        client.kill()
    assert eventually(lambda: not psutil.pid_exists(pid))


def test_a_comparison_runs_on_the_cluster(cluster, tmp_path, capsys):
    for value in range(3):
        script = f"(set-logic QF_LIA)(declare-const x Int)(assert (= (* 2 x) {value}))(check-sat)"
        (tmp_path / f"{value}.smt2").write_text(script)
    words = ["--scheduler", cluster.address, "--out", str(tmp_path / "out"), "--format", "json"]
    assert main(["compare", str(tmp_path), "--solver", "z3", *words]) == 0
    runs = json.loads(capsys.readouterr().out)["runs"]
    assert [run["result"] for run in runs] == ["sat", "unsat", "sat"]
    assert {run["machine"] for run in runs} == {os.uname().nodename}


def test_a_check_on_the_cluster_gives_the_local_report(cluster, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in {"a.map": "wr[tid]", "b.map": "wr[0]", "c.map": "wr["}.items():
        Path(name).write_text(text)
    reports = []
    for where in (["--jobs", "1"], ["--scheduler", cluster.address]):
        assert main(["check", ".", "--format", "json", *where]) == 2
        reports.append(json.loads(capsys.readouterr().out))
    assert reports[0] == reports[1]
    assert reports[1]["files"][1]["kernels"][0]["verdict"] == "racy"


def test_a_worker_killed_mid_run_loses_nothing_and_repeats_nothing(cluster, tmp_path):
    go = tmp_path / "go"
    steps = [(tmp_path / f"task{n}", go if n == 3 else tmp_path) for n in range(12)]
    with open_executor(Options(scheduler=cluster.address)) as executor:
        for step in steps:
            executor.submit(meet, step)
        results = [executor.next_result() for _ in range(2)]
        pid = int(eventually(lambda: steps[3][0].exists() and steps[3][0].read_text()))
        [victim] = [w for w in cluster.workers if pid in {p.pid for p in cluster.helpers_of(w)}]
        victim.kill()
        assert eventually(lambda: len(steps[3][0].read_text().split()) == 2)
        go.touch()
        while executor.pending:
            results.append(executor.next_result())
    assert sorted((each.index, each.value) for each in results) == [
        (n, f"task{n}") for n in range(12)
    ]


def test_a_scheduler_with_no_worker_or_a_lost_one_is_an_error(tmp_path):
    with Cluster(tmp_path) as cluster, dask.config.set({"distributed.comm.timeouts.connect": "2s"}):
        options = Options(scheduler=cluster.address)
        with pytest.raises(InputError, match="has no worker"):
            open_executor(options)
        cluster.add_worker()
        with dask.config.set({"distributed.comm.timeouts.connect": "60s"}):
            open_executor(options).close()
        with open_executor(options) as executor:
            executor.submit(meet, (tmp_path / "started", tmp_path / "never"))
            assert eventually((tmp_path / "started").exists)
            cluster.scheduler.kill()
            with pytest.raises(InputError, match="lost the Dask scheduler"):
                executor.next_result()


def test_an_address_where_nothing_listens_is_an_error():
    with socket.socket() as closed, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="cannot reach a Dask scheduler"):
            open_executor(Options(scheduler=f"tcp://127.0.0.1:{closed.getsockname()[1]}"))
