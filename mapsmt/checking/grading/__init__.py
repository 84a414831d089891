"""Says of each proven race what its author should do. Both milder grades are proofs."""

from mapsmt.checking.grading.grader import grade

__all__ = ["grade"]
