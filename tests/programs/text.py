"""The source of one program, as it is put together from patterns.

In a pattern, `$name` is a hole, `@` makes a name that no other use of a pattern has, and what
stands before `|||` goes outside the function.
"""

import random
import re
from string import Template


class Text:
    def __init__(self, seed):
        self.seed = seed
        self.declarations = []
        self.holes = {}
        self._random = random.Random(seed)
        self._uses = 0

    def pick(self, options):
        return self._random.choice(options)

    def chance(self, probability):
        return self._random.random() < probability

    def fill(self, *patterns, **holes):
        """The patterns filled in, with the same fresh names in all. A list is a choice."""
        self._uses += 1
        filled = []
        for pattern in patterns:
            named = pattern.replace("@", f"_{self.seed}_{self._uses}")
            given = self.holes | holes
            needed = {name: given[name] for name in Template(named).get_identifiers()}
            chosen = {n: self.pick(v) if isinstance(v, list) else v for n, v in needed.items()}
            outside, _, inside = Template(named).substitute(chosen).rpartition("|||")
            if outside:
                self.declarations.append(outside.strip(" "))
            filled.append(inside.strip(" "))
        return filled[0] if len(filled) == 1 else filled

    def any(self, patterns, **holes):
        pattern = self.pick(patterns)
        return self.fill(*([pattern] if isinstance(pattern, str) else pattern), **holes)

    def source(self):
        return re.sub(r"\n\s*\n", "\n", "\n".join(self.declarations)) + "\n"
