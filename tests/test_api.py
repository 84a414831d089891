import json
from pathlib import Path

import pytest

import mapsmt
from mapsmt.core.expressions import Binary, Call, Num, Var
from mapsmt.core.protocol import Access, For, If, Mode, Protocol
from mapsmt.core.signature import Signature, Variable


def write(*indices):
    return Access(Mode.WRITE, "A", indices)


def test_every_public_name_is_there():
    assert all(getattr(mapsmt, name).__name__ == name for name in mapsmt.__all__)
    assert not hasattr(mapsmt, "chek")


def test_check_gives_the_report_of_the_command_line(project):
    project.write("a.map", "wr[tid * N]")
    project.write("b.map", "wr[")
    report = mapsmt.check([Path("a.map")], "b.map", parameters={"N": 0}, block_dim=2, jobs=1)
    assert report.files[0].kernels[0].verdict is mapsmt.Verdict.RACY
    assert report.files[1].fault.column == 4
    printed = project.report("a.map", "b.map", "-p", "N=0", "--block-dim", "2")
    assert json.loads(mapsmt.render(report, "json")) == printed


def test_a_protocol_with_no_positions_gets_a_report_in_every_format():
    kernel = mapsmt.verify(Protocol((write(Var("tid")), write(Var("N")))))
    assert kernel.verdict == "racy"
    assert "write by thread" in mapsmt.render(kernel)
    assert json.loads(mapsmt.render(kernel, "json"))["exit_code"] == 1
    assert json.loads(mapsmt.render(kernel, "sarif"))["runs"][0]["results"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"blockdim": 4}, "did you mean `block_dim`"),
        ({"block_dim": "4"}, "must be one to three sizes"),
        ({"parameters": {"M": 1}}, "no kernel has a parameter `M`"),
        ({"define": "X"}, "unknown setting"),
    ],
)
def test_a_bad_option_is_refused(options, message):
    with pytest.raises(mapsmt.InputError, match=message):
        mapsmt.verify(mapsmt.parse("wr[N]"), **options)


def nested(depth):
    body = ()
    for _ in range(depth):
        body = (If(Num(1), body),)
    return body


@pytest.mark.parametrize(
    ("protocol", "message"),
    [
        (Protocol((write(Num(0)), write(Num(0), Num(0)))), "differing numbers of indices"),
        (Protocol((write(0),)), "0 is not an expression"),
        (Protocol((write(Num(0.5)),)), "not a whole number"),
        (Protocol((write(Binary("**", Num(2), Num(2))),)), "unknown operator"),
        (Protocol((write(Call("min", ())),)), "no function `min` takes 0"),
        (Protocol((Access("write", "A", ()),)), "takes a Mode"),
        (Protocol([write()]), "must be a tuple"),
        (Protocol(("sync",)), "not a statement"),
        (Protocol((For("i", Num(1), Num(9), (), Num(1), True),)), "does not rise"),
        (Protocol(nested(300)), "nested too deep"),
        (Protocol((), Signature(parameters=(Variable("N"),))), "size of `tid`"),
        (Protocol((), Signature(locals=(Variable("tid"),))), "`tid` twice"),
        ("k.map", "expected a kernel or a protocol"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_malformed_protocol_is_refused(protocol, message):
    with pytest.raises(mapsmt.InputError, match=message):
        mapsmt.verify(protocol)
