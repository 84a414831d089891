"""Launches at which a pointer that was lost track of may be another of the buffers.

Distinct parameters are assumed not to overlap, but not where the program copies one into the other.
Buffers that change places are no such case, since neither variable keeps one buffer.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping
from dataclasses import replace

from mapsmt.core.expressions import Address, Expr, Num, Var
from mapsmt.core.signature import Variable
from mapsmt.frontend.cxx.host.arguments import DOUBT, SAME
from mapsmt.frontend.cxx.host.buffers import bases_of, by_buffers
from mapsmt.frontend.cxx.host.flows import Behind, Flows, Moved, unmoved
from mapsmt.frontend.cxx.host.state import Launch
from mapsmt.frontend.cxx.host.terms import substitute
from mapsmt.frontend.cxx.syntax.arithmetic import exact
from mapsmt.frontend.cxx.syntax.kinds import VARIABLES, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import qualified

_FAR = 2**48


def doubtful(
    launch: Launch,
    readings: Mapping[Expr, Mapping[Node, Node]],
    flows: Flows,
    leading: Container[Node],
) -> Iterator[tuple[Launch, set[Node | None]]]:
    """One more launch for each such pair, with the variables that the two were read from."""
    bases = (base for n, at in launch.pointers for base in bases_of(launch.arguments[n][at]))
    births = {base: next(iter(readings[base].values())) for base in bases if base in readings}
    unknown = {base: birth for base, birth in births.items() if isinstance(base, Var)}
    reached = {base: flows.values(birth) for base, birth in unknown.items()}
    always = {
        base: {each for read in readings[base].values() for each in _always(read, flows, leading)}
        for base in unknown
    }
    pairs: dict[frozenset[Expr], tuple[Var, Expr]] = {}
    moved = set()
    for base, items in reached.items():
        for item in items:
            place, others = unmoved(item), list[Expr]()
            if isinstance(place, Behind):
                others += [each for each in unknown if place.variable in always[each]]
            elif isinstance(place, Node) and place.marked(Kind.DEVICE_ATTRIBUTE):
                others += [Address(qualified(place, place.name))]
            for other in (each for each in others if each != base):
                pairs.setdefault(pair := frozenset((base, other)), (base, other))
                moved |= {pair} if isinstance(item, Moved) else set()
    for pair, (base, other) in pairs.items():
        read = (births.get(each) for each in pair)
        variables = {each.referenced if each and each.kind == Kind.NAME else None for each in read}
        for each in by_buffers(_merged(launch, base, other, pair in moved)):
            yield each, variables


def _always(birth: Node, flows: Flows, leading: Container[Node]) -> Iterator[Node]:
    """The variables that never hold any pointer but the one that `birth` gives."""
    place: Node | None = birth.referenced if birth.kind in (Kind.NAME, Kind.MEMBER) else birth
    passed = set()
    while place is not None and not place.is_expression and place.canonical not in passed:
        place = place.canonical
        passed.add(place)
        sources, owner = flows.sources[place], place.parent
        is_local = place.kind != Kind.FIELD and not place.has("Cursor_hasVarDeclGlobalStorage")
        # Each call of a helper has variables of its own.
        calls = flows.calls[owner] if is_local and owner and owner not in leading else ()
        if len(sources) > 1 or None in sources or len(calls) > 1:
            return
        if place.kind in VARIABLES and place.type.category == "pointer":
            yield place
        place = next(iter(sources), None)


def _merged(launch: Launch, lost: Var, other: Expr, is_moved: bool) -> Launch:
    """The distance is one that no replay vouches for, so a race that needs it is a suspect."""
    name = f"{DOUBT if is_moved else SAME}#{lost.name}"
    distance = Var(name) if is_moved else exact("*", Var(name), Num(_FAR))
    instead = {lost.name: exact("+", other, distance)}
    arguments = tuple(
        {at: substitute(term, instead) for at, term in each.items()} for each in launch.arguments
    )
    return replace(
        launch, arguments=arguments, symbols={**launch.symbols, name: Variable(name, 0, 0)}
    )
