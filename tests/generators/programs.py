"""Random protocols and BabyCUDA kernels, as text, and their verdicts by brute force."""

import itertools

from mapsmt.interpreter import Setup, run

LIMIT = 3
BOUNDS = f"assume N <= {LIMIT} && M <= {LIMIT} && ntid <= {LIMIT + 1};\n"


class Text:
    """`data` lets loaded values into indices and conditions; `tiles` adds warp barriers."""

    def __init__(self, random, kernel=False, data=False, tiles=False):
        self.random, self.kernel, self.data, self.tiles = random, kernel, data, tiles
        self.binders = itertools.count()

    def pick(self, *options):
        return self.random.choice(options)

    def chance(self, percent):
        return self.random.randint(0, 99) >= 100 - percent

    def number(self, names, depth=2):
        if depth == 0 or self.chance(50):
            return self.pick(*names, *names[2:], "0", "1", "2", "3")
        operator = self.pick("+", "+", "+", "-", "-", "*", "/", "%")
        return f"({self.number(names, depth - 1)} {operator} {self.number(names, depth - 1)})"

    def test(self, names):
        comparison = self.pick("==", "!=", "<", "<=", ">")
        simple = f"{self.number(names, 1)} {comparison} {self.number(names, 1)}"
        return f"{simple} {self.pick('&&', '||')} {self.test(names)}" if self.chance(15) else simple

    def index(self, names, loaded):
        if loaded and self.data and self.chance(50):
            return self.pick(*loaded) + self.pick("", " + tid")
        if self.chance(85):
            return self.pick("tid", "tid", f"tid + {self.number(names, 1)}")
        return self.number([*names, "tid"])

    def control(self, names, loaded):
        """The names that a condition or a bound may use: mostly uniform ones."""
        own = ["tid", *(loaded if self.data else [])] if self.chance(20) else []
        return [*names, *own]

    def body(self, names, loaded, depth):
        statements, loaded = [], list(loaded)
        for _ in range(self.random.randint(1, 3)):
            statements.append(self.statement(names, loaded, depth))
        return " ".join(statements) + " skip"

    def statement(self, names, loaded, depth):
        kind = self.pick("write", "read", "sync", "sync", *["if", "for", "for"] * (depth > 0))
        array, control = self.pick("A", "A", "B"), self.control(names, loaded)
        if kind == "sync":
            masked = f"sync warp width 2 mask {self.pick('1', '3')};"
            return self.pick("sync;", "sync warp width 2;", masked) if self.tiles else "sync;"
        if kind == "if":
            then, otherwise = (self.body(names, loaded, depth - 1) for _ in range(2))
            return f"if ({self.test(control)}) {{ {then} }}" + self.pick(
                f" else {{ {otherwise} }}", ""
            )
        if kind == "for":
            name = f"i{next(self.binders)}"
            low, high = self.pick("0", "0", self.number(control, 1)), self.number(control, 1)
            step = self.pick("", "", "", " step 2", " step N")
            body = self.body([*names, name], loaded, depth - 1)
            return f"for {name} in {low}..{high}{step} {{ {body} }}"
        place = f"{array}[{self.index(names, loaded)}]"
        if not self.kernel:
            return f"{'wr' if kind == 'write' else self.pick('rd', 'rd', 'atomic')} {place};"
        if kind == "write":
            return f"{place} := {self.pick('tid', '0', 'N', *loaded)};"
        loaded.append(f"x{next(self.binders)}")
        return f"let {loaded[-1]} = {place} in"

    def program(self):
        return BOUNDS + self.body(["N", "M"], [], 3)


def executions(program, fills=(None,)):
    """A run for each value of the parameters, and each way to fill memory."""
    sizes = range(LIMIT + 1)
    for n, m, threads, fill in itertools.product(sizes, sizes, range(2, LIMIT + 2), fills):
        yield run(program, Setup(parameters={"N": n, "M": m, "ntid": threads}, fill=fill))


def brute_force(program, fills=(None,)):
    verdict = "race-free"
    for execution in executions(program, fills):
        if any(execution.races()):
            return "racy"
        verdict = "divergent" if execution.divergences else verdict
    return verdict
