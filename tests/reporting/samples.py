"""A report of a small repository, with every kind of entry, made without a solver."""

from dataclasses import replace

from mapsmt.core import report as r

SOURCE = "".join(f"s[{n}] = t;  // line {n}\n" for n in range(1, 60))


def access(line, mode="write", thread=0, file="a.cu", **rest):
    return r.RaceAccess(
        mode=mode, file=file, line=line, column=1, thread=(thread, 0, 0), block=(0, 0, 0),
        index=(7,), **rest,
    )  # fmt: skip


def race(one, other, grade="defect", *unless, file="a.cu", array="s", **rest):
    return r.Race(
        array=array, status="proven" if grade else "suspect", evidence=grade and "replay",
        parameters={"n": 2}, inputs={}, grade=grade and r.Grade(grade), unless=unless,
        accesses=(access(one, file=file), access(other, "read", 1, file)),
        fingerprint=f"{file}{array}{one}-{other}", **rest,
    )  # fmt: skip


def kernel(name, line, *races, file="a.cu", why="", **rest):
    verdict = "suspect" if races else "unknown" if why else "race-free"
    verdict = "racy" if any(each.grade for each in races) else verdict
    unknown = (r.Note(why, file, line + 1),) if why else ()
    return r.KernelReport(
        name=name, verdict=r.Verdict(verdict), races=races, file=file, line=line, unknown=unknown,
        **rest,
    )  # fmt: skip


def report(*kernels, **rest):
    paths = dict.fromkeys(each.file for each in kernels)
    files = (
        r.FileReport(path=path, kernels=tuple(k for k in kernels if k.file == path), **rest)
        for path in paths
    )
    return r.Report(files=tuple(files), exit_code=1)


def repository(project):
    project.write("a.cu", SOURCE)
    project.write("b.cu", SOURCE)
    scan = race(31, 32, file="b.cu", fix=r.Fix("a barrier before line 32", "b.cu", 32))
    return report(
        kernel("flag", 1, race(2, 2, "same-value")),
        kernel("rows<int>", 5, race(6, 6, "conditional", "pitch >= width", "n > 0")),
        kernel("rows<char>", 5, race(6, 6, "conditional", "pitch >= width", "n > 0")),
        kernel("vague", 10, race(11, 12, None, abstracted=(r.Note("it depends on `p`"),))),
        kernel("calls", 15, why="not modelled: a call of `f`"),
        kernel("slow", 20, why="the time limit of 5 s ran out"),
        kernel("known", 25, race(26, 27, suppression=r.Suppression("comment", "any will do"))),
        kernel("scan<1>", 30, scan, file="b.cu"),
        kernel("scan<2>", 30, replace(scan, fingerprint="2"), file="b.cu"),
        kernel("recurs", 40, file="b.cu", why="not modelled: a call of `g`"),
        *(
            kernel(f"fine{n}", 45 + n, file="b.cu", assumptions=("no overflow", f"n = {n}"))
            for n in range(9)
        ),
    )
