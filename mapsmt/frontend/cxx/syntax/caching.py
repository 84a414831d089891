"""A cached property with no lock. Python 3.11's takes one, which costs a third of a tree walk."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Generic, TypeVar

__all__ = ["once"]

T = TypeVar("T")


if TYPE_CHECKING:  # which matches a property of a protocol
    from functools import cached_property as once
else:

    class once(Generic[T]):
        def __init__(self, compute: Callable[[Any], T]) -> None:
            self._compute = compute
            self._name = compute.__name__
            self.__doc__ = compute.__doc__

        def __get__(self, instance: object, _owner: object = None) -> T:
            value = instance.__dict__[self._name] = self._compute(instance)
            return value
