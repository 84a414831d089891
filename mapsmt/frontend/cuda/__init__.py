"""The CUDA front end: libclang and a prelude of our own, lowered to the kernel language."""

from mapsmt.frontend.cuda.loading import load

__all__ = ["load"]
