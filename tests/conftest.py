import itertools
import json
import pickle

import pytest

from mapsmt.cli import main
from mapsmt.core.limits import allow_deep_recursion
from mapsmt.core.options import Options
from mapsmt.execution import open_executor, warm_solver
from mapsmt.execution.inline import InlineExecutor
from mapsmt.solving import open_solver
from mapsmt.solving.selection import select_solvers

allow_deep_recursion()  # Hypothesis warns if a test is the first to ask.
_NUMBERS = itertools.count()


@pytest.fixture(autouse=True)
def cache_folder(tmp_path_factory, monkeypatch):
    """No test sees the user's cache, or another test's."""
    folder = tmp_path_factory.getbasetemp() / "caches" / str(next(_NUMBERS))
    monkeypatch.setenv("MAPSMT_CACHE", str(folder))
    return folder


@pytest.fixture(autouse=True)
def users_solvers(cache_folder, monkeypatch):
    """The path of the user's own solvers.toml, which no test shares with the real user."""
    folder = cache_folder.with_suffix(".config")
    (folder / "mapsmt").mkdir(parents=True)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(folder))
    return folder / "mapsmt" / "solvers.toml"


@pytest.fixture(scope="session")
def solver():
    with open_solver(Options()) as opened:
        yield opened


class _AsAWorker(InlineExecutor):
    """Tasks and their values are pickled, as they are on their way to a worker and back."""

    def _enqueue(self, index, task, limit):
        def copied(value):
            return pickle.loads(pickle.dumps(value))

        super()._enqueue(index, lambda: copied(copied(task)()), limit)


@pytest.fixture(scope="session")
def _usual_solvers():
    return select_solvers(Options())


@pytest.fixture
def in_process(monkeypatch, solver, _usual_solvers):
    """A run with one job starts neither a worker nor the usual solver, which for a small kernel is
    most of its time. Not for tests of crashes, of limits on time or of the processes."""

    def executor(options, **how):
        return _AsAWorker() if options.jobs == 1 else open_executor(options, **how)

    def warm(options):
        is_usual = not options.cross_check and select_solvers(options) == _usual_solvers
        return solver if is_usual else warm_solver(options)

    for module in ("project.schedule", "reproducing.campaign", "fixing.selection"):
        monkeypatch.setattr(f"mapsmt.{module}.open_executor", executor)
    for module in ("project.tasks", "fixing.recheck"):
        monkeypatch.setattr(f"mapsmt.{module}.warm_solver", warm)


class Project:
    """A scratch repository, which is the working folder."""

    def __init__(self, root, capsys):
        self.root = root
        self._capsys = capsys

    def write(self, name, text):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)

    def mapsmt(self, *words):
        code = main(words)
        self.out, self.err = self._capsys.readouterr()
        return code

    def check(self, *words):
        return self.mapsmt("check", "--jobs", "1", *words)

    def report(self, *words):
        code = self.check("--format", "json", *words)
        report = json.loads(self.out)
        assert report["exit_code"] == code
        return report

    def kernels(self, *words):
        return [kernel for file in self.report(*words)["files"] for kernel in file["kernels"]]

    def verdicts(self, *words):
        return [(kernel["name"], kernel["verdict"]) for kernel in self.kernels(*words)]


@pytest.fixture
def project(tmp_path, monkeypatch, capsys):
    (tmp_path / ".git").mkdir()
    monkeypatch.chdir(tmp_path)
    for name in ("NO_COLOR", "FORCE_COLOR", "MAPSMT_SOLVERS"):
        monkeypatch.delenv(name, raising=False)
    return Project(tmp_path, capsys)
