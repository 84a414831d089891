"""The files of a repository, in whatever language they are."""
