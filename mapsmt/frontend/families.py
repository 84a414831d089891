"""The families of languages, by the suffixes of their files."""

from __future__ import annotations

from mapsmt.frontend.cxx.family import Cxx
from mapsmt.frontend.family import Family
from mapsmt.frontend.files.reading import suffix
from mapsmt.frontend.text.family import Text

_CXX = Cxx()
FAMILIES: tuple[Family, ...] = (Text(), _CXX)
SUFFIXES = {ending: family for family in FAMILIES for ending in family.suffixes}
KINDS = ".map, .bcu, .proto, .cu, .cuh, .hip, .cl, .opencl, or those of C and C++"


def family_of(path: str) -> Family:
    """A file of any other name can come into a check only through `#include`."""
    return SUFFIXES.get(suffix(path), _CXX)


def has_launches(path: str) -> bool:
    return suffix(path) in SUFFIXES and family_of(path).has_launches
