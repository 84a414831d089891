"""Which files to read, and with which folders and macros. Nothing here knows of clang."""
