"""The languages of kernels, and the words in which a report speaks of each.

Within the package, all of them go by CUDA's names.
"""

from __future__ import annotations

import re
from typing import Literal, NamedTuple, TypeAlias

Language: TypeAlias = Literal["", "cuda", "hip", "opencl"]
"""The paper's own languages have no name."""


class Words(NamedTuple):
    thread: str = "thread"
    block: str = "block"
    warp: str = "warp"


_QUERIES = {
    "threadIdx": "get_local_id", "blockIdx": "get_group_id", "blockDim": "get_local_size",
    "gridDim": "get_num_groups",
}  # fmt: skip
_NAMES = {query: name for name, query in _QUERIES.items()}
_PHRASES = {
    "blockDim": "the local size", "gridDim": "the number of groups",
    "--block-dim": "--local-size", "--grid-dim": "--num-groups",
    "a block has at most": "a work-group has at most", " threads": " work-items",
}  # fmt: skip
_AXIS = re.compile(rf"\b({'|'.join(_QUERIES)})\.([xyz])\b")
_QUERY = re.compile(rf"\b({'|'.join(_NAMES)})\(\s*([012])\s*\)")
_PHRASE = re.compile(
    r"\b(?:block|grid)Dim\b|--(?:block|grid)-dim|^a block has at most|(?<=\d) threads$"
)


def words(language: Language) -> Words:
    if language == "opencl":
        return Words("work-item", "work-group", "sub-group")
    return Words(warp="wave") if language == "hip" else Words()


def spoken(text: str, language: Language) -> str:
    """A condition or a piece of advice, in the language's own terms."""
    if language != "opencl":
        return text
    text = _AXIS.sub(lambda found: f"{_QUERIES[found[1]]}({'xyz'.index(found[2])})", text)
    return _PHRASE.sub(lambda found: _PHRASES[found[0]], text)


def understood(condition: str) -> str:
    """The reverse of `spoken`, for a user's condition."""
    return _QUERY.sub(lambda found: f"{_NAMES[found[1]]}.{'xyz'[int(found[2])]}", condition)
