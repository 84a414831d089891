"""Locks, flags and counters: programs that use them, and every schedule of one.

Each agent carries the set of accesses that precede it, by the PTX memory model's patterns of
release and acquire, with the additions of docs/asynchrony.md: a volatile access acquires for such
accesses, a barrier may stand between a fence and its atomic, and the host ends a wait that no agent
can.
"""

import copy

from tests.schedules.language import Program, step

_NONE = frozenset()


def _place(random, agents):
    return random.choice([1, agents, agents])


def _handover(random):
    gives = random.choice(
        [[("fence",), ("set", 0, 1)], [("release", 0, 1)], [("fence",), ("add", 0)]]
    )
    takes = random.choice([
        [("spin", 0, 1), ("fence",), ("get", 0)],
        [("acquire", 0, 1), ("put", 0)],
        [("spin", 0, 1), ("get volatile", 0), *[("get", 0)] * random.randrange(2)],
    ])  # fmt: skip
    steps = [step(*s, when="t == 0") for s in (("put", 0), *gives)]
    return Program(2, (*steps, *(step(*s, when="t == 1") for s in takes)), blocks=_place(random, 2))


def _relay(random):
    cell = random.choice([0, "t"])
    steps = [
        step(random.choice(["spin", "acquire"]), cell, "t"),
        step("fence"),
        step("put", 0),
        step("fence"),
        step("set", cell and "t + 1", "t + 1") if cell or random.random() < 0.5 else step("add", 0),
    ]
    return Program(3, tuple(steps), blocks=_place(random, 3))


def _lock(random):
    agents = random.choice([2, 3])
    frees = random.choice([[("fence",), ("set", 0, 0)], [("release", 0, 0)]])
    steps = [(random.choice(["lock", "swap lock"]), 0), ("fence",), ("put", 0), ("get", 0), *frees]
    part = random.choice(["before", "turn"]) if agents == 2 else "before"
    return Program(agents, blocks=_place(random, agents), **{part: tuple(step(*s) for s in steps)})


def _last(random):
    agents = random.choice([2, 3])
    steps = [("put", "t"), ("fence",), ("last", 0, agents - 1), ("fence",), ("get", 0), ("put", 1)]
    return Program(agents, tuple(step(*s) for s in steps), blocks=_place(random, agents))


def _leaders(random):
    leader = "t % 2 == 0"
    gives = random.choice([
        [step("sync"), step("fence", when=leader)], [step("fence"), step("sync")]
    ])  # fmt: skip
    takes = random.choice([
        [step("fence", when=leader), step("sync")], [step("sync"), step("fence")]
    ])  # fmt: skip
    meets = [step("add", 0, when=leader), step("spin", 0, 2, when=leader)]
    return Program(4, (step("put", "t"), *gives, *meets, *takes, step("get", "3 - t")), blocks=2)


SHAPES = (_handover, _handover, _relay, _lock, _lock, _last, _leaders)


class _State:
    """For each agent, `sets` has what it knows, what it has fenced for its block and for all, and
    what it has observed from its block and from all. For each flag, it has what was released to
    each block, to the whole grid (block -1), and the value."""

    def __init__(self, agents):
        self.positions, self.sets, self.values, self.done = [0] * agents, {}, {}, _NONE

    def copied(self):
        twin = copy.copy(self)
        twin.positions, twin.sets = list(self.positions), dict(self.sets)
        twin.values = dict(self.values)
        return twin

    def key(self):
        sets = frozenset(item for item in self.sets.items() if item[1])
        return tuple(self.positions), sets, frozenset(self.values.items())

    def __getitem__(self, key):
        return self.sets.get(key, _NONE)

    def add(self, key, more):
        self.sets[key] = self[key] | more


class _Search:
    def __init__(self, program, n, from_outside):
        self._program, self._from_outside = program, from_outside
        self.faults, self.can_end = set(), False
        self._steps = [program.steps(t, n) for t in range(program.agents)]

    def run(self):
        pending, seen = [_State(len(self._steps))], set()
        while pending and not self.faults:
            state = pending.pop()
            following = list(self._moves(state))
            self.can_end |= not self._next_steps(state)
            for after in following or self._raised(state):
                if (key := after.key()) not in seen:
                    seen.add(key)
                    pending.append(after)
        return self.faults

    def _next_steps(self, state):
        pairs = enumerate(zip(state.positions, self._steps, strict=True))
        return [(t, steps[at]) for t, (at, steps) in pairs if at < len(steps)]

    def _moves(self, state):
        for t, own in self._next_steps(state):
            after = state.copied()
            after.positions[t] += 1
            if self._take(after, t, *own):
                yield after

    def _raised(self, state):
        for _, (kind, *operands) in self._next_steps(state) if self._from_outside else ():
            if kind in ("spin", "acquire", "lock", "swap lock"):
                after = state.copied()
                after.values[operands[0]] = 0 if "lock" in kind else operands[1]
                yield after

    def _take(self, state, t, kind, a=0, b=0):
        value = state.values.get(a, 0)
        match kind:
            case "get" | "get volatile" | "put":
                self._access(state, t, kind, a)
            case "fence" | "block fence":
                for scope in ("block", "grid")[: 1 + (kind == "fence")]:
                    state.add(("knows", t), state["observed", scope, t])
                for scope in ("block", "grid")[: 1 + (kind == "fence")]:
                    state.add(("fenced", scope, t), state["knows", t])
            case "sync":
                return self._barrier(state, t)
            case "store" | "release":
                for block in range(-1, self._program.blocks):
                    state.sets["flag", a, block] = _NONE
                self._give(state, t, a, b, state["knows", t] if kind == "release" else _NONE)
            case "acquire":
                state.add(("knows", t), self._observe(state, t, a))
                return value == b
            case _:
                self._observe(state, t, a)
                left = {"set": b, "add": value + 1, "last": value + 1, "spin": value}.get(kind, 1)
                self._give(state, t, a, left, _NONE)
                if kind == "last" and value != b:
                    state.positions[t] = len(self._steps[t])
                return value >= b if kind == "spin" else not ("lock" in kind and value)
        return True

    def _access(self, state, t, kind, cell):
        known = state["knows", t]
        if kind == "get volatile":
            known |= state["observed", "block", t] | state["observed", "grid", t]
        own = t, state.positions[t], cell, kind == "put"
        for _, _, other, writes in state.done - known:
            if other == cell and (writes or kind == "put"):
                self.faults.add("race")
        state.done |= {own}
        state.add(("knows", t), {own})

    def _observe(self, state, t, flag):
        near, far = state["flag", flag, self._program.block_of(t)], state["flag", flag, -1]
        state.add(("observed", "block", t), near)
        state.add(("observed", "grid", t), far)
        return near | far

    def _give(self, state, t, flag, value, more):
        state.values[flag] = value
        state.add(("flag", flag, self._program.block_of(t)), state["fenced", "block", t] | more)
        state.add(("flag", flag, -1), state["fenced", "grid", t] | more)

    def _barrier(self, state, t):
        block = self._program.block_of
        mates = [u for u in range(len(self._steps)) if block(u) == block(t)]
        others = [u for u in mates if u != t and state.positions[u] < len(self._steps[u])]
        if any(self._steps[u][state.positions[u]] != ("sync",) for u in others):
            return False
        kinds = [("knows",), *((k, s) for k in ("fenced", "observed") for s in ("block", "grid"))]
        for kind in kinds:
            union = _NONE.union(*(state[(*kind, u)] for u in mates))
            state.sets.update({(*kind, u): union for u in mates})
        for u in others:
            state.positions[u] += 1
        return True


def faults(program, n):
    """A spin that never ends is no fault. A race that needs the host is "possible", rather than a
    "race", if the agents can also finish by themselves."""
    closed = _Search(program, n, from_outside=False)
    if closed.run() or not _Search(program, n, from_outside=True).run():
        return closed.faults
    return {"possible" if closed.can_end else "race"}


def can_judge(program):
    """A flag that no thread writes is the host's to set, which the search does not do."""
    writes = ("set", "store", "release", "add", "lock", "swap lock", "last")
    return any(each.kind in writes for part in program.parts for each in part)
