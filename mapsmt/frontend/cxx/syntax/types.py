"""The types of `layout`, over the nodes of a syntax tree."""

from typing import TypeAlias

from mapsmt.frontend.cxx.syntax.layout import ADDRESS, FieldOf, LeafOf, TypeOf, UnsupportedError
from mapsmt.frontend.cxx.syntax.nodes import Node

__all__ = ["ADDRESS", "Field", "Leaf", "Type", "UnsupportedError"]

Type: TypeAlias = TypeOf[Node]
Field: TypeAlias = FieldOf[Node]
Leaf: TypeAlias = LeafOf[Node]
