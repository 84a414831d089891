"""Takes a choice between open values, as in `transposed ? x.stride(0) : x.stride(1)`, for one.

It says no more than an open value does, and grading can tell whether such a value is odd.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from mapsmt.core.expressions import Cond, Convert, Expr, Var, names, operands, subexpressions
from mapsmt.core.signature import ANONYMOUS, Variable
from mapsmt.frontend.cxx.host.launch import Launch
from mapsmt.frontend.cxx.host.terms import substitute


def with_open_choices(launch: Launch) -> Launch:
    choices = dict(_open_choices(launch.scalars.values(), launch.symbols))
    if not choices:
        return launch
    offsets = (at for _, at in launch.aliases.values())
    terms = [*launch.scalars.values(), *launch.sizes.values(), *offsets]
    used = set(names(*terms))
    terms += (each for each in launch.conditions if used.issuperset(names(each)))
    while tied := _tied(terms, choices):
        choices = {term: arms for term, arms in choices.items() if term not in tied}
    made = {term: _hull(f"choice#{n}", arms) for n, (term, arms) in enumerate(choices.items())}
    whole: dict[Expr, Expr] = {term: Var(symbol.name) for term, symbol in made.items()}
    return replace(
        launch,
        scalars={s: substitute(t, {}, choices=whole) for s, t in launch.scalars.items()},
        sizes={name: substitute(t, {}, choices=whole) for name, t in launch.sizes.items()},
        aliases={
            slot: (first, substitute(at, {}, choices=whole))
            for slot, (first, at) in launch.aliases.items()
        },
        conditions=tuple(substitute(each, {}, choices=whole) for each in launch.conditions),
        symbols={**launch.symbols, **{symbol.name: symbol for symbol in made.values()}},
    )


def _open_choices(
    terms: Iterable[Expr], symbols: Mapping[str, Variable]
) -> Iterator[tuple[Cond, list[Variable]]]:
    for term in terms:
        if not isinstance(term, Cond):
            yield from _open_choices(operands(term), symbols)
        elif all(arms := _arms(term, symbols)):
            yield term, list(filter(None, arms))


def _arms(term: Expr, symbols: Mapping[str, Variable]) -> list[Variable | None]:
    """`None` stands for one of which the code in sight tells something."""
    match term:
        case Cond(_, then, otherwise):
            return [*_arms(then, symbols), *_arms(otherwise, symbols)]
        case Var(name) if not symbols[name].takes:
            return [symbols[name]]
        case Convert(Var(name), of, fits) if not symbols[name].takes:
            low, high = symbols[name].low, symbols[name].high
            if low is None or high is None or not (fits or of.low <= low <= high <= of.high):
                low, high = of.low, of.high
            return [Variable(name, max(low, of.low), min(high, of.high))]
    return [None]


def _tied(terms: Sequence[Expr], choices: dict[Cond, list[Variable]]) -> set[Cond]:
    """The choices with an arm that the terms also use in another way."""
    tests = (part.test for part in subexpressions(*choices) if isinstance(part, Cond))
    elsewhere, parts = set(names(*tests)), list(terms)
    for part in parts:
        if isinstance(part, Var):
            elsewhere.add(part.name)
        elif part not in choices:
            parts += operands(part)
    return {term for term, arms in choices.items() if any(a.name in elsewhere for a in arms)}


def _hull(name: str, arms: Sequence[Variable]) -> Variable:
    lows = [arm.low for arm in arms if arm.low is not None]
    highs = [arm.high for arm in arms if arm.high is not None]
    low = min(lows) if len(lows) == len(arms) else None
    high = max(highs) if len(highs) == len(arms) else None
    return Variable(name, low, high, arms[0].float_bits, label=ANONYMOUS)
