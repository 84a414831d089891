"""OpenCL programs as host code makes them: from string literals, several files, and options."""
