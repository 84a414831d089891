"""Another spelling of an SMT-LIB script: new names and a new order, with the same answers.

A name is replaced only where the script itself has bound it, and always by the same new one, so
what shadows what is unchanged. Sorts, datatypes and `:named` labels keep their names.
"""

from __future__ import annotations

import random
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import count, groupby

from mapsmt.solving.smtlib import COMMUTATIVE
from mapsmt.solving.syntax import Tree, text_of, tree

_WORD = re.compile(r"\|[^|]*\||[^\s()|]+")
_MOVABLE = re.compile(r"\((assert|declare-(?=fun|const))")
_PATTERNS = (":pattern", ":no-pattern")
_OF_NUMBERS = (["="], ["distinct"], ["+"], ["*"])


def scramble(commands: Sequence[str], seed: int) -> tuple[str, ...]:
    dice = random.Random(str(seed))  # As a number, -1 would give what 1 does.
    speller = _Speller(commands, dice)
    result: list[str] = []
    for kind, group in groupby(commands, _kind):
        part = list(group)
        if kind:
            dice.shuffle(part)
        result += map(speller.command, part)
    return tuple(result)


def _kind(command: str) -> str:
    """Neighbours of one kind may change places. A label is a definition, so it stays."""
    found = _MOVABLE.match(command)
    return found[1] if found and ":named" not in command else ""


class _Speller:
    """It changes each tree in place, from a stack of steps, as terms may be of any depth."""

    def __init__(self, commands: Sequence[str], dice: random.Random) -> None:
        self._dice = dice
        self._taken = {_plain(word) for command in commands for word in _WORD.findall(command)}
        datatypes = (command for command in commands if command.startswith("(declare-datatype"))
        self._new = {_plain(word): word for each in datatypes for word in _WORD.findall(each)}
        self._bound: Counter[str] = Counter()
        self._steps: list[Callable[[], object]] = []
        self._fixed_forms = self._labelled = False

    def command(self, text: str) -> str:
        words = tree(text)
        assert isinstance(words, list)
        self._labelled = ":named" in text
        match words:
            case ["set-logic", str(logic)]:
                self._fixed_forms = logic.endswith("DL")  # as (= (- x y) 1)
            case ["reset"]:
                self._bound.clear()
            case ["declare-fun" | "declare-const", str(), *_]:
                self._declare(words, 1)
            case ["define-const", str(), _, _]:
                self._then(partial(self._term, words, 3), partial(self._declare, words, 1))
            case ["define-fun", str(), list(parameters), _, _]:
                self._then(partial(self._declare, words, 1))
                self._under(parameters, words, 4)
            case ["define-fun-rec", str(), list(parameters), _, _]:
                self._declare(words, 1)
                self._under(parameters, words, 4)
            case ["define-funs-rec", list(heads), list(bodies)]:
                for position, head in enumerate(heads[: len(bodies)]):
                    match head:
                        case [str(), list(parameters), _] if isinstance(head, list):
                            self._declare(head, 0)
                            self._under(parameters, bodies, position)
            case ["assert", _]:
                self._term(words, 1)
            case ["check-sat-assuming", list(literals)]:
                self._terms(literals, 0)
        while self._steps:
            self._steps.pop()()
        return text_of(words)

    def _then(self, *steps: Callable[[], object]) -> None:
        """These come next, in this order, ahead of what is waiting."""
        self._steps += reversed(steps)

    def _terms(self, parent: list[Tree], first: int) -> None:
        self._then(*(partial(self._term, parent, i) for i in range(first, len(parent))))

    def _term(self, parent: list[Tree], position: int) -> None:
        term = parent[position]
        if isinstance(term, str):
            if self._bound[name := _plain(term)]:
                parent[position] = self._new[name]
            return
        match term:
            case ["_", "as-array", _]:
                self._term(term, 2)
            case [] | ["_", *_]:
                pass
            case ["as", _, _]:
                self._term(term, 1)
            case ["let", list(bindings), _]:
                self._shuffle(bindings, 0)
                self._under(bindings, term, 2)
                self._then(*(partial(self._term, pair, 1) for pair in _pairs(bindings)))
            case ["forall" | "exists" | "lambda", list(variables), _]:
                self._under(variables, term, 2)
            case ["match", _, list(cases)]:
                # A pattern's variable is renamed, in the pattern too, only if it shadows a name.
                self._then(partial(self._term, term, 1))
                for case in cases:
                    self._terms(case if isinstance(case, list) else [], 0)
            case ["!", _, *_]:
                patterns = (i + 1 for i, word in enumerate(term[:-1]) if word in _PATTERNS)
                self._then(*(partial(self._term, term, i) for i in (1, *patterns)))
            case [head, *_]:
                if isinstance(head, str) and head in COMMUTATIVE and not self._bound[head]:
                    self._shuffle(term, 1)
                self._terms(term, 0)

    def _under(self, binders: list[Tree], parent: list[Tree], position: int) -> None:
        """Go through a term with the names of `binders` in scope."""
        pairs = _pairs(binders)
        names = [_plain(str(pair[0])) for pair in pairs]
        self._then(
            *(partial(self._declare, pair, 0) for pair in pairs),
            partial(self._term, parent, position),
            partial(self._bound.subtract, names),
        )

    def _declare(self, parent: list[Tree], position: int) -> None:
        name = _plain(str(parent[position]))
        if name not in self._new:
            drawn = (f"x{self._dice.randrange(10**6 + 10 * len(self._taken))}" for _ in count())
            self._new[name] = next(word for word in drawn if word not in self._taken)
            self._taken.add(self._new[name])
        self._bound[name] += 1
        parent[position] = self._new[name]

    def _shuffle(self, parent: list[Tree], first: int) -> None:
        if not self._labelled and not (self._fixed_forms and parent[:1] in _OF_NUMBERS):
            parent[first:] = self._dice.sample(parent[first:], len(parent) - first)


def _pairs(binders: Iterable[Tree]) -> list[list[Tree]]:
    return [each for each in binders if isinstance(each, list) and len(each) == 2]


def _plain(symbol: str) -> str:
    """`|x|` is `x`, but `|1|` is no numeral, and `|"a"|` no string."""
    return symbol[1:-1] if re.fullmatch(r'\|[^\d#":][^|]*\|', symbol) else symbol
