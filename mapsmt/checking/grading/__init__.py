"""Says of each proven race what its author should do. docs/grades.md gives the rules."""

from mapsmt.checking.grading.grader import Grader

__all__ = ["Grader"]
