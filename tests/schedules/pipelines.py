"""Copies and split barriers: programs that use them, and every schedule of one.

Nothing here speaks of what is ordered. Two accesses race if some state has both under way.
"""

import itertools

from tests.schedules.language import Program, step

_WRITES = {"read": False, "write": True, "copy": True, "bulk": True}


def _ring(random):
    stages, agents = random.choice([2, 3]), 2
    ahead = stages - 1
    before = [s for k in range(ahead) for s in (step("copy", f"{2 * k} + t"), step("commit"))]
    more = random.choice(["1", f"k + {ahead} < n"])
    turn = [
        step("await", ahead - 1),
        step("sync"),
        step("copy", f"(k + {ahead}) % {stages} * 2 + t", when=more),
        step("commit"),
        step("read", f"k % {stages} * 2 + {random.choice(['t', '1 - t'])}"),
    ]
    after = [step("await", 0), step("sync"), step("write", "t")]
    return Program(agents, tuple(before), tuple(turn), tuple(after))


def _producer(random):
    stages, agents = random.choice([1, 2]), random.choice([2, 3])
    full, empty = f"k % {stages}", f"{stages} + k % {stages}"
    lap = "k % 2" if stages == 1 else "(k >> 1) % 2"
    fills = random.choice([
        [("write", full), ("arrive", full)],
        [("expect", full), ("bulk", full, full)],
        [("copy", full), ("attach", full), ("arrive", full)],
        [("copy", full), ("commit",), ("await", 0), ("arrive", full)],
    ])  # fmt: skip
    produces = [step(*s, when="t == 0") for s in (("wait", empty, f"1 - {lap}"), *fills)]
    consumes = [
        step(*s, when="t > 0") for s in (("wait", full, lap), ("read", full), ("arrive", empty))
    ]
    counts = (1,) * stages + (agents - 1,) * stages
    return Program(agents, turn=(*produces, *consumes), counts=counts)


def _all_arrive(random):
    turn = [
        step(random.choice(["write", "copy"]), "k % 2 * 2 + t"),
        step("attach", 0),
        step("arrive", 0),
        step("write", "4 + t"),
        step("wait", 0, "k % 2"),
        step("read", "k % 2 * 2 + 1 - t"),
    ]
    return Program(2, turn=tuple(turn), after=(step("sync"), step("read", "5 - t")), counts=(2,))


def _named(random):
    agents = random.choice([2, 3])
    produces = [step(*s, when="t == 0") for s in (("meet", 1, agents), ("write", 0))]
    produces.append(step("pass", 2, agents, when="t == 0"))
    consumes = (("pass", 1, agents), ("meet", 2, agents), ("read", 0))
    return Program(agents, turn=(*produces, *(step(*s, when="t > 0") for s in consumes)))


SHAPES = (_ring, _producer, _producer, _all_arrive, _named)


class _State:
    """A copy is its agent, cell, group, and the barriers that wait for it. A barrier in memory is
    its phase, the arrivals that it lacks, and the bytes that it lacks."""

    def __init__(self, positions, copies, barriers, joined):
        self.positions, self.copies = list(positions), list(copies)
        self.barriers, self.joined = list(barriers), dict(joined)

    def frozen(self):
        joined = tuple(sorted(self.joined.items()))
        return tuple(self.positions), tuple(sorted(self.copies)), tuple(self.barriers), joined


class _Search:
    def __init__(self, program, n):
        self._counts, self.faults = program.counts, set()
        self._steps = [list(_halved(program.steps(t, n), program)) for t in range(program.agents)]

    def run(self):
        start = _State([0] * len(self._steps), [], [(0, count, 0) for count in self._counts], {})
        pending = [start.frozen()]
        seen = set(pending)
        while pending:
            state = pending.pop()
            self._look(state)
            following = [after.frozen() for after in self._moves(state)]
            if not following and any(self._next(state, t) for t in range(len(self._steps))):
                self.faults.add("hang")
            pending += set(following) - seen
            seen.update(following)
        return self.faults

    def _next(self, state, t):
        return (*self._steps[t][state[0][t] :], None)[0]

    def _look(self, state):
        steps = filter(None, (self._next(state, t) for t in range(len(self._steps))))
        busy = [(s[1], _WRITES[s[0]]) for s in steps if s[0] in _WRITES]
        busy += [(cell, True) for _, cell, _, _ in state[1]]
        if any(a == b and (x or y) for (a, x), (b, y) in itertools.combinations(busy, 2)):
            self.faults.add("race")

    def _moves(self, state):
        for t in range(len(self._steps)):
            after = _State(*state)
            if (next_step := self._next(state, t)) and self._take(after, t, *next_step):
                after.positions[t] += 1
                yield after
        for copy in state[1]:
            after = _State(*state)
            after.copies.remove(copy)
            _, _, group, barriers = copy
            for barrier in barriers:
                self._change(after, barrier, *((0, -16) if group < 0 else (-1, 0)))
            yield after

    def _change(self, state, barrier, arrivals, size):
        phase, lacking, owed = state.barriers[barrier]
        lacking, owed = lacking + arrivals, owed + size
        if lacking < 0:
            self.faults.add("undefined")
        done = lacking == owed == 0
        state.barriers[barrier] = (
            (phase + 1, self._counts[barrier], 0) if done else (phase, lacking, owed)
        )

    def _take(self, state, t, kind, a=0, b=0):
        """Whether the agent can take the step."""
        commits = self._steps[t][: state.positions[t]].count(("commit",))
        own = [copy for copy in state.copies if copy[0] == t and copy[2] >= 0]
        match kind:
            case "copy" | "bulk":
                state.copies.append((t, a, commits, ()) if kind == "copy" else (t, a, -1, (b,)))
            case "await":
                return all(group >= commits - a for _, _, group, _ in own)
            case "arrive" | "expect":
                self._change(state, a, -1, 16 * (kind == "expect"))
            case "attach":
                for copy in own:
                    state.copies[state.copies.index(copy)] = (*copy[:3], (*copy[3], a))
                    self._change(state, a, 1, 0)
            case "wait":
                return state.barriers[a][0] % 2 != b
            case "pass":
                if t in state.joined.get(a, ()):
                    self.faults.add("undefined")
                there = tuple(sorted((*state.joined.get(a, ()), t)))
                state.joined[a] = () if len(there) == b else there
            case "stay":
                return t not in state.joined[a]
        return True


def _halved(steps, program):
    for kind, *numbers in steps:
        if kind in ("sync", "meet"):
            name, count = numbers or (0, program.agents)
            yield from (("pass", name, count), ("stay", name))
        else:
            yield (kind, *numbers)


def faults(program, n):
    """Of "race", "hang" and "undefined", which is a barrier that gets too many arrivals."""
    return _Search(program, n).run()


def can_judge(program):
    return any(program.parts)
