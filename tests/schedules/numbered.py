"""PTX's numbered barriers: programs whose agents are warps, and every schedule of one.

`__syncthreads` is barrier 0 here, as it is in the hardware.
"""

import itertools

from tests.schedules.language import Program, step


def _hand_over(random):
    agents = random.choice([2, 2, 3])
    full, empty = random.sample([0, 0, 1, 2], 2)
    count, consumers = random.choice([(2, "t == 1"), (agents, "t > 0")])
    produces = (("write", 0), ("pass", full, count), ("meet", empty, count))
    consumes = (("meet", full, count), ("read", 0), ("pass", empty, count))
    turn = [step(*s, when="t == 0") for s in produces] + [
        step(*s, when=consumers) for s in consumes
    ]
    return Program(agents, _around(random), tuple(turn), _around(random))


def _apart(random):
    number = random.choice([0, 0, 1])
    waits = random.choice([("gather", number), ("meet", number, 3)])
    first = [step(*s, when="t == 0") for s in (("write", 0), waits, waits)]
    second = [step(*s, when="t > 0") for s in (waits, ("read", 0), waits)]
    leaves = (step("return", when="t == 2"),) * random.choice([0, 0, 1])
    return Program(3, _around(random) + leaves, (*first, *second), _around(random))


def _halves(random):
    number = random.choice(["t >> 1", "1 + (t >> 1)", "0", "1"])
    who = random.choice(["1", "t < 2"])
    steps = (("write", "t"), ("meet", number, 2), ("read", "t ^ 1"), ("meet", number, 2))
    return Program(4, _around(random), tuple(step(*s, when=who) for s in steps), _around(random))


def _around(random):
    whole = random.choice([step("sync"), step("gather", 0), step("gather", 1)])
    return random.choice([(), (whole,), (whole, step("write", "4 + t"), whole, step("read", 4))])


SHAPES = (_hand_over, _apart, _halves)


def _halved(steps, agents):
    for kind, *numbers in steps:
        if kind == "return":
            return
        if kind in ("sync", "gather", "meet"):
            number, count = (*(numbers or [0]), agents)[:2]
            yield from (("pass", number, count), ("stay", number))
        else:
            yield (kind, *numbers)


def faults(program, n):
    """Of "race", "hang" and "undefined"; and "doubtful", where the verdicts are stricter than the
    hardware: an exit orders nothing, and `__syncthreads` must be reached by all."""
    agents = range(program.agents)
    steps = [(*_halved(program.steps(t, n), program.agents), ("exit",)) for t in agents]
    guarded = any(s.kind == "sync" and s.guard != "1" for part in program.parts for s in part)
    found = {"doubtful"} if guarded else set()
    pending = [((0,) * program.agents, frozenset())]
    seen = set(pending)
    while pending:
        positions, joined = pending.pop()
        nexts = [steps[t][positions[t]] for t in agents]
        busy = [s for s in nexts if s[0] in ("read", "write")]
        if any(a[1] == b[1] and "write" in a + b for a, b in itertools.combinations(busy, 2)):
            found.add("race")
        following = set()
        for t, (kind, *numbers) in enumerate(nexts):
            there = {each for each in joined if numbers and each[0] == numbers[0]}
            own, after = any(each[2] == t for each in there), joined
            if kind == "pass" and (own or any(each[1] != numbers[1] for each in there)):
                found.add("undefined")
                continue
            if kind == "pass":
                after = joined - there if len(there) + 1 == numbers[1] else joined | {(*numbers, t)}
            if kind != "exit" and not (kind == "stay" and own):
                following.add(((*positions[:t], positions[t] + 1, *positions[t + 1 :]), after))
        live = {t for t in agents if nexts[t] != ("exit",)}
        for number in {each[0] for each in joined} if live else ():
            there = {each for each in joined if each[0] == number}
            if live <= {each[2] for each in there}:
                found.add("doubtful")
                following.add((positions, joined - there))
        if live and not following:
            found.add("hang")
        pending += following - seen
        seen |= following
    return found


def can_judge(program):
    return any(program.parts)
