import argparse
import io
import subprocess
import sys

import pytest

from mapsmt.cli import COMMANDS, flags, main
from mapsmt.cli.terminal import Progress
from tests.processes.watching import eventually

HEAVY = """
import sys
from mapsmt.cli import COMMANDS, main
for words in [[], *([command] for command in COMMANDS)]:
    try:
        main([*words, "--help"])
    except SystemExit as done:
        assert done.code == 0
print("loaded:", *sorted({"pyparsing", "networkx", "pysmt", "z3", "clang"} & set(sys.modules)))
"""


def test_help_loads_no_heavy_library():
    done = subprocess.run([sys.executable, "-c", HEAVY], capture_output=True, text=True, check=True)
    assert done.stdout.count("usage: mapsmt") == 1 + len(COMMANDS)
    assert done.stdout.endswith("loaded:\n")


@pytest.mark.parametrize(
    ("flag", "message"),
    [
        ("--block-dim=0", "1 or more"),
        ("--block-dim=1,2,3,4", "at most three"),
        ("--grid-dim=two", "whole number"),
        ("-pN", "NAME=VALUE"),
        ("-pN=1.5", "whole number"),
        ("--timeout=nan", "seconds above 0"),
        ("--solver=z3,", "NAME[,NAME]"),
    ],
)
def test_a_bad_flag_is_a_usage_error(capsys, flag, message):
    with pytest.raises(SystemExit) as caught:
        main(["check", "k.map", flag])
    assert caught.value.code == 2
    assert message in capsys.readouterr().err


def test_a_parameter_cannot_have_two_values(project):
    assert project.check("k.map", "-p", "N=1", "-p", "N=2") == 2
    assert "twice" in project.err


def test_a_reader_that_leaves_early_causes_no_traceback(project):
    project.write("k.map", "for i in 0..2000 { wr[2 * i + tid] }")
    words = [sys.executable, "-m", "mapsmt", "run", "k.map"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 141


def test_a_flag_that_is_not_given_leaves_room_for_the_settings():
    parser = argparse.ArgumentParser()
    flags.add_all(parser)
    assert flags.given(parser.parse_args([])) == {}
    given = flags.given(parser.parse_args(["--solver=z3,cvc5", "-pN=0x10", "--block-dim=[4,2]"]))
    assert given == {"solver": ("z3", "cvc5"), "parameters": {"N": 16}, "block_dim": (4, 2)}


def test_a_terminal_shows_progress_and_is_left_clean(monkeypatch):
    screen = io.StringIO()
    screen.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setenv("TERM", "xterm")
    with Progress(3) as progress:
        progress.update(1, "b.cu")
        assert eventually(screen.getvalue)
    assert screen.getvalue().startswith("\r\x1b[K[1/3 files, ")
    assert screen.getvalue().endswith(" s] b.cu\r\x1b[K")
