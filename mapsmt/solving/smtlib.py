"""A formula as standard SMT-LIB 2.6 for people to read: short lines, no term twice."""

from __future__ import annotations

import re
import textwrap
from collections import Counter
from dataclasses import replace

from mapsmt.encoding.formula import Formula, Sort
from mapsmt.solving.evaluation import sorts

COMMUTATIVE = frozenset(
    "and or xor = distinct + * bvadd bvmul bvand bvor bvxor bvnand bvnor bvcomp".split()  # noqa: SIM905
)
_LONGEST_INLINE = 72
_COMMAND_LIKE = r"\((?=exit|check-sat|set-|forall|exists)"
_INDEXED = frozenset({"extract", "zero_extend", "sign_extend"})
# Quoting does not free these: `|abs|` is `abs`. The last rows are taken by common solvers.
_RESERVED = re.compile(
    r"_|!|as|let|exists|forall|lambda|match|par|BINARY|DECIMAL|HEXADECIMAL|NUMERAL|STRING"
    r"|assert|echo|exit|pop|push|reset|(check|declare|define|get|reset|set)-.*"
    r"|true|false|not|and|or|xor|ite|distinct|Bool|Int|Real|BitVec|Array|String"
    r"|div|mod|abs|divisible|to_int|to_real|is_int|select|store"
    r"|[us]?bv[a-z0-9_]*|concat|extract|repeat|(zero|sign)_extend|(ext_)?rotate_(left|right)"
    r"|(int|nat)(2|_to_)bv|(fp|str|re|seq|set|int)\..*|fp"
    r"|rem|pi|euler|exp|sqrt|a?(sin|cos|tan)h?|implies|iff|if|equals|equiv|const|default|map"
    r"|include|simplify|is|update|char|iand|(div|mod|rem)0|(div|mod)_total"
)


def narrowest_logic(formula: Formula) -> str:
    """The least standard logic that holds the text of `formula`."""
    used, sort_of = mentions(formula), sorts(formula)
    kinds = {sort_of[index] for index in used} - {"Bool"}
    if "Int" not in kinds:
        return "QF_BV" if kinds else "QF_UF"
    products = (formula.nodes[i].arguments for i in used if formula.nodes[i].operator == "*")
    return "QF_LIA" if all(_scaled(formula, each) is not None for each in products) else "QF_NIA"


def script(formula: Formula) -> tuple[str, ...]:
    """The commands of the benchmark that holds `formula`, without its head and its comments."""
    body = commands(replace(formula, comments={}))
    return f"(set-logic {narrowest_logic(formula)})", *body, "(check-sat)"


def commands(formula: Formula) -> list[str]:
    """The lines that declare and assert `formula`, with its comments."""
    uses, sort_of = mentions(formula), sorts(formula)
    nodes = {index: formula.nodes[index] for index in sorted(uses)}
    names = _Names()
    declarations: list[str] = []
    text: dict[int, str] = {}
    for index, node in nodes.items():
        if node.operator == "symbol":
            text[index] = names.fresh(str(node.data[0]))
            declarations += _comment(formula, index)
            declarations.append(f"(declare-fun {text[index]} () {_sort(sort_of[index])})")

    # QF_LIA lets a numeral multiply a declared constant only.
    scaled = {_scaled(formula, node.arguments) for node in nodes.values() if node.operator == "*"}
    # Some solvers for bit-vectors have no `define-fun`. Those formulas have no scaled terms.
    lets = _Lets() if formula.logic == "QF_BV" else None
    definitions: list[str] = []
    for index, (operator, arguments, data) in nodes.items():
        if operator == "symbol":
            continue
        term = _term(operator, [text[argument] for argument in arguments], data)
        named = bool(arguments) and (uses[index] > 1 or len(term) > _LONGEST_INLINE)
        if index in scaled:
            text[index] = names.fresh("term!")
            definitions += [
                f"(declare-fun {text[index]} () Int)",
                f"(assert (= {text[index]} {term}))",
            ]
        elif named:
            text[index] = names.fresh("test!" if sort_of[index] == "Bool" else "term!")
            if not lets:
                definitions.append(f"(define-fun {text[index]} () {_sort(sort_of[index])} {term})")
        else:
            text[index] = term
        if lets:
            lets.note(index, arguments, f"({text[index]} {term})" if named else None)

    assertions: list[str] = []
    bound: list[str] = []
    for index in formula.assertions:
        if lets and lets.depths[index]:
            bound.append(text[index])
        else:
            assertions += [*_comment(formula, index), f"(assert {text[index]})"]
    if lets and bound:
        assertions.append(lets.assertion(bound))
    return declarations + definitions + (assertions or ["(assert true)"])


class _Lets:
    """Named terms in nested `let`s, each as far out as the names that it uses allow."""

    def __init__(self) -> None:
        self.depths: Counter[int] = Counter()
        self._levels: dict[int, list[str]] = {}

    def note(self, index: int, arguments: tuple[int, ...], binding: str | None) -> None:
        self.depths[index] = max((self.depths[each] for each in arguments), default=0)
        if binding:
            self.depths[index] += 1
            self._levels.setdefault(self.depths[index], []).append(binding)

    def assertion(self, conjuncts: list[str]) -> str:
        lets = ["(let (" + "\n      ".join(level) + ")" for level in self._levels.values()]
        body = _term("and", conjuncts, ()) if len(conjuncts) > 1 else conjuncts[0]
        closing = textwrap.wrap(")" * (len(lets) + 1), _LONGEST_INLINE)
        return "\n".join(["(assert", *lets, body, *closing])


def plain_text(text: str, in_ascii: bool = False) -> str:
    """`text` on one line, which can end neither a comment nor a `|quoted symbol|`.

    Nor does it spell a command, for the library's check looks for those without parsing. A string
    literal must be `in_ascii`, or cvc5 and Yices refuse it.
    """
    spaced = re.sub(_COMMAND_LIKE, "( ", re.sub(r"[\n\r\t]", " ", text))
    return "".join(
        letter
        if letter.isprintable() and letter not in "|\\" and (letter.isascii() or not in_ascii)
        else f"<U+{ord(letter):04X}>"
        for letter in spaced
    )


class _Names:
    """Hands out distinct simple symbols that stay close to the names asked for."""

    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._counts: Counter[str] = Counter()

    def fresh(self, wanted: str) -> str:
        stem = re.sub(r"[^\x00-\x7f]", lambda found: f"u{ord(found[0]):04x}", wanted)
        stem = re.sub(r"[^\w.@$!?]+", "_", stem)
        if not stem[:1].isalpha() or _RESERVED.fullmatch(stem):
            stem = f"v_{stem}"
        name = stem
        while name in self._taken or name.endswith("!"):
            self._counts[stem] += 1
            name = f"{stem.removesuffix('!')}!{self._counts[stem]}"
        self._taken.add(name)
        return name


def mentions(formula: Formula) -> Counter[int]:
    """How often each node under the assertions is mentioned."""
    uses = Counter(formula.assertions)
    for index in reversed(range(len(formula.nodes))):
        if index in uses:
            uses.update(formula.nodes[index].arguments)
    return uses


def _scaled(formula: Formula, factors: tuple[int, ...]) -> int | None:
    """In the product of a numeral and one other factor, that factor."""
    if len(factors) == 2:
        for numeral, other in (factors, factors[::-1]):
            if formula.nodes[numeral].operator == "int":
                return other
    return None


def _term(operator: str, operands: list[str], data: tuple[int | str, ...]) -> str:
    match operator:
        case "bool":
            return "true" if data[0] else "false"
        case "int":
            return str(data[0]) if int(data[0]) >= 0 else f"(- {-int(data[0])})"
        case "bv":
            return f"(_ bv{data[0]} {data[1]})"
    if operator in _INDEXED:
        operator = f"(_ {operator} {' '.join(map(str, data))})"
    separator = " " if sum(map(len, operands)) <= _LONGEST_INLINE else "\n  "
    return f"({separator.join([operator, *operands])})"


def _sort(sort: Sort) -> str:
    return f"(_ BitVec {sort})" if isinstance(sort, int) else sort


def _comment(formula: Formula, index: int) -> list[str]:
    comment = formula.comments.get(index)
    return [f"; {plain_text(comment).replace('<U+007C>', '|')}"] if comment else []
