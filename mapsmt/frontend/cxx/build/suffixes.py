"""What the name of a file says of its part in a build."""

from mapsmt.frontend.files.reading import suffix

_CPP_SOURCES = (".cpp", ".cc", ".cxx", ".c++")
_CPP_HEADERS = (".h", ".hpp", ".hh", ".hxx", ".h++", ".inl", ".inc", ".ipp", ".tpp", ".tcc", ".txx")
OF_CPP = _CPP_SOURCES + _CPP_HEADERS
OF_HOSTS = (".c", *OF_CPP)
"""Most files with these hold no kernel."""
OF_OPENCL = (".cl", ".opencl", ".ocl")
SOURCES = (".cu", ".hip", *OF_OPENCL, ".c", *_CPP_SOURCES)
HEADERS = (".cuh", *_CPP_HEADERS)
CHECKED = SOURCES + HEADERS


def is_header(path: str) -> bool:
    return suffix(path) in HEADERS


def is_source(path: str) -> bool:
    return path.endswith(SOURCES)
