"""`__launch_bounds__`: the driver refuses a launch with more threads in a block than it allows.

The prelude keeps its arguments as text, so that one that names something from a missing header is
no error. A bound is thus known only if macros expand it to arithmetic on numbers.
"""

from __future__ import annotations

import re

from mapsmt.core.errors import InputError
from mapsmt.core.expressions import Num
from mapsmt.frontend.cuda.host.terms import substitute
from mapsmt.frontend.cuda.syntax.kinds import Kind
from mapsmt.frontend.cuda.syntax.nodes import Node
from mapsmt.frontend.expression_grammar import parse_condition

# No leading zero, which is octal, and no minus sign, which may wrap.
_BOUND = re.compile(r"__launch_bounds__ ((?:[1-9]\d*+[uUlL]*+|<<|>>|[+*/() ])++)(,|$)")


def most_threads(kernel: Node) -> int | None:
    texts = (child.name for child in kernel.children if child.kind == Kind.ANNOTATION)
    bounds = [_value(found[1]) for text in texts if (found := _BOUND.match(text))]
    return bounds[0] if len(set(bounds)) == 1 else None


def _value(text: str) -> int | None:
    try:
        folded = substitute(parse_condition(re.sub("[uUlL]", "", text)), {})
    except InputError:
        return None
    return folded.value if isinstance(folded, Num) and folded.value > 0 else None
