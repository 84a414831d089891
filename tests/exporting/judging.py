"""Three independent readers of SMT-LIB: the z3 and yices-smt2 programs, and a strict cvc5."""

import re
import subprocess
import sys
from pathlib import Path

import cvc5

HAS_YICES = Path(sys.executable).with_name("yices-smt2").exists()


def _program(name, *flags):
    def answers(path):
        command = [Path(sys.executable).with_name(name), *flags, path]
        done = subprocess.run(command, capture_output=True, text=True, timeout=120)
        return (done.stdout + done.stderr).splitlines()

    return answers


def _strict_cvc5(path):
    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("strict-parsing", "true")
    solver.setOption("incremental", "true")
    solver.setOption("tlimit-per", "2000")
    parser = cvc5.InputParser(solver)
    parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, str(path))
    output = []
    while not (command := parser.nextCommand()).isNull():
        output += command.invoke(solver, parser.getSymbolManager()).splitlines()
    return ["unknown" if line.startswith("unknown") else line for line in output]


JUDGES = {
    "z3": _program("z3", "-t:2000"),
    "yices": _program("yices-smt2", "--incremental", "--timeout=2"),
    "cvc5": _strict_cvc5,
}


def assert_accepted(path, statuses):
    """Each judge prints one answer a query and nothing else, and none contradicts a status."""
    for name, judge in JUDGES.items():
        if name == "yices" and not HAS_YICES:
            continue
        answers = judge(path)
        assert len(answers) == len(statuses), (name, path, answers)
        for answer, status in zip(answers, statuses, strict=True):
            allowed = ("sat", "unsat") if status == "unknown" else (status,)
            assert answer in (*allowed, "unknown"), (name, path, answers)


def assert_in_the_librarys_form(folder, name):
    """The rules for submissions to the SMT-LIB library. Like its own check, this goes by lines."""
    text = (folder / name).read_text("utf-8")
    kind, logic, family, *_ = name.split("/")
    checks = text.count("(check-sat")
    assert kind == ("incremental" if checks > 1 else "non-incremental")
    assert re.match(r"\d{8}-", family)
    assert re.match(
        rf"\(set-info :smt-lib-version 2\.6\)\n\(set-logic {logic}\)\n"
        r"\(set-info :source \|[^|]*\|\)\n"
        r'\(set-info :license ".+"\)\n\(set-info :category "(industrial|crafted|random)"\)\n',
        text,
    )
    status = r"^\(set-info :status (?:sat|unsat|unknown)\)\n"
    placed = status + r"\(check-sat\)" if checks > 1 else r":category .*\n" + status
    assert len(re.findall(placed, text, re.M)) == text.count(":status") == checks
    assert checks > 1 or not re.search(r"\((push|pop) ", text)
    assert text.index("(exit)") == len(text) - len("(exit)\n")
    assert " at /" not in text
