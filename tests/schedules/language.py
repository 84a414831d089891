"""Small concurrent programs, as CUDA and as the list of steps that each agent takes.

An expression is text that C and Python read alike. It may name the agent `t`, the turn `k` and the
parameter `n`. An agent is a thread, or the first lane of a warp.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

_HEAD = r"""#include <cuda/atomic>
#define AT(x) (unsigned)__cvta_generic_to_shared(&(x))
#define PTX asm volatile
#define REF(f, scope) cuda::atomic_ref<int, cuda::thread_scope_##scope>(flag[f])
__device__ int flag[8];
"""
_WAIT = "{{ .reg .pred p; L: mbarrier.try_wait.parity.shared.b64 p, [%0], %1; @!p bra L; }}"
_SPELLINGS = {
    "read": "out[t] += s[{0}].x;",
    "write": "s[{0}].x = t;",
    "sync": "__syncthreads();",
    "copy": 'PTX("cp.async.cg.shared.global [%0], [%1], 16;" :: "r"(AT(s[{0}])), "l"(in));',
    "commit": 'PTX("cp.async.commit_group;");',
    "await": 'PTX("cp.async.wait_group {0};");',
    "arrive": 'PTX("mbarrier.arrive.shared.b64 _, [%0];" :: "r"(AT(b[{0}])));',
    "expect": 'PTX("mbarrier.arrive.expect_tx.shared.b64 _, [%0], 16;" :: "r"(AT(b[{0}])));',
    "bulk": 'PTX("cp.async.bulk.shared::cluster.global.mbarrier::complete_tx::bytes [%0], [%1], 16,'
    ' [%2];" :: "r"(AT(s[{0}])), "l"(in), "r"(AT(b[{1}])));',
    "attach": 'PTX("cp.async.mbarrier.arrive.shared.b64 [%0];" :: "r"(AT(b[{0}])));',
    "wait": f'PTX("{_WAIT}" :: "r"(AT(b[{{0}}])), "r"({{1}}));',
    "meet": 'PTX("bar.sync %0, %1;" :: "r"({0}), "r"(32 * {1}));',
    "pass": 'PTX("bar.arrive %0, %1;" :: "r"({0}), "r"(32 * {1}));',
    "gather": 'PTX("barrier.sync %0;" :: "r"({0}));',
    "return": "return;",
    "get": "out[t] += data[{0}];",
    "get volatile": "out[t] += ((volatile int *)data)[{0}];",
    "put": "data[{0}] = t;",
    "fence": "__threadfence();",
    "block fence": "__threadfence_block();",
    "set": "atomicExch(&flag[{0}], {1});",
    "store": "REF({0}, device).store({1}, cuda::memory_order_relaxed);",
    "release": "REF({0}, device).store({1}, cuda::memory_order_release);",
    "add": "atomicAdd(&flag[{0}], 1);",
    "spin": "while (atomicAdd(&flag[{0}], 0) < {1});",
    "acquire": "while (REF({0}, device).load(cuda::memory_order_acquire) != {1});",
    "lock": "while (atomicCAS(&flag[{0}], 0, 1) != 0);",
    "swap lock": "while (atomicExch(&flag[{0}], 1));",
    "last": "if (atomicAdd(&flag[{0}], 1) != {1}) return;",
}
_OF_WARPS = ("sync", "meet", "pass", "gather", "return")


class Step(NamedTuple):
    kind: str
    arguments: tuple = ()
    guard: str = "1"


def step(kind, *arguments, when="1"):
    return Step(kind, tuple(map(str, arguments)), when)


@dataclass(frozen=True)
class Program:
    """`turn` is run `n` times. `counts` are the arrivals that each split barrier takes."""

    agents: int
    before: tuple = ()
    turn: tuple = ()
    after: tuple = ()
    counts: tuple = ()
    blocks: int = 1

    @property
    def parts(self):
        return self.before, self.turn, self.after

    def block_of(self, agent):
        return agent // (self.agents // self.blocks)

    def steps(self, t, n):
        """Each is a kind, and then numbers."""
        turns = [(self.before, 0), *((self.turn, k) for k in range(n)), (self.after, 0)]
        return [
            (kind, *(eval(argument, {"t": t, "k": k, "n": n}) for argument in arguments))
            for part, k in turns
            for kind, arguments, guard in part
            if eval(guard.replace("&&", "and"), {"t": t, "k": k, "n": n})
        ]

    def source(self):
        named = any(s.kind in ("meet", "pass", "gather") for part in self.parts for s in part)
        lanes, each = 32 if named else 1, self.agents // self.blocks

        def lines(part):
            for kind, arguments, guard in part:
                first = " && threadIdx.x % 32 == 0" * (named and kind not in _OF_WARPS)
                text = _SPELLINGS[kind].format(*(f"({argument})" for argument in arguments))
                yield f"  if ({guard}{first}) {{ {text} }}"

        set_up = (
            f'  if (threadIdx.x == 0) PTX("mbarrier.init.shared.b64 [%0], {count};"'
            f' :: "r"(AT(b[{number}])));'
            for number, count in enumerate(self.counts)
        )
        return "\n".join([
            f"//--gridDim={self.blocks} --blockDim={each * lanes}",
            _HEAD + "__global__ void program(int *out, int *data, const int4 *in, int n) {",
            "  __shared__ int4 s[16]; __shared__ unsigned long long b[8];",
            f"  const int t = blockIdx.x * {each} + threadIdx.x / {lanes}, k = 0;",
            *set_up,
            "  __syncthreads();" * bool(self.counts),
            *lines(self.before),
            "  for (int k = 0; k < n; ++k) {", *lines(self.turn), "  }",
            *lines(self.after),
            "}\n",
        ])  # fmt: skip

    def changed(self, random):
        """With one step dropped, moved, repeated or given another number."""
        name = random.choice([n for n in ("before", "turn", "turn", "after") if getattr(self, n)])
        part = list(getattr(self, name))
        at = random.randrange(len(part))
        chosen, how = part.pop(at), random.choice(["drop", "move", "move", "repeat", "alter"])
        if how == "move":
            part.insert(max(at + random.choice([-2, -1, 1, 2]), 0), chosen)
        elif how == "repeat":
            part[at:at] = [chosen] * 2
        elif how == "alter":
            part.insert(at, _altered(chosen, random))
        return replace(self, **{name: tuple(part)})


_WEAKER = {"fence": "block fence", "release": "store", "acquire": "spin", "meet": "pass",
           "get": "put", "get volatile": "get", "read": "write", "set": "store"}  # fmt: skip


def _altered(chosen, random):
    kind, arguments, guard = chosen
    if kind in _WEAKER and random.random() < 0.7:
        return chosen._replace(kind=_WEAKER[kind])
    if kind in ("await", "wait", "spin", "last", "set", "release"):
        other = f"({arguments[-1]} + 1)" + " % 2" * (kind == "wait")
        other = str(eval(other)) if kind == "await" else other
        lower = f"{arguments[-1]} - 1" if kind in ("spin", "last") else other
        return chosen._replace(arguments=(*arguments[:-1], lower))
    if kind == "sync":
        return chosen
    return chosen._replace(guard=random.choice([f"{guard} && k + 1 < n", f"{guard} && k > 0", "1"]))
