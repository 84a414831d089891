"""Asks git what a repository has stored, in ways that let the repository run no program.

`git diff` and `git status` would run the filters that its configuration names. The commands here
read only objects, the index and the names in folders.
"""

from __future__ import annotations

import os
import re
import subprocess
from typing import NamedTuple

from mapsmt.core.errors import InputError
from mapsmt.core.span import Span

LINK, SUBMODULE = "120000", "160000"
_OVERRIDES = ("-c", "core.fsmonitor=", "-c", f"core.hooksPath={os.devnull}")
_NO_FETCH = {"GIT_ALLOW_PROTOCOL": "", "GIT_NO_LAZY_FETCH": "1"}
"""A partial clone would fetch what it lacks, with a program that its configuration names."""
_OF_ONE_REPOSITORY = (
    "GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR", "GIT_OBJECT_DIRECTORY",
)  # fmt: skip
"""A hook is started with these, and they are wrong for a submodule."""
_FETCH_ALL = "run `git fetch --unshallow`, or give actions/checkout `fetch-depth: 0`"


class Stored(NamedTuple):
    mode: str
    object: str
    is_sparse: bool = False
    """Whether a sparse checkout may leave the file out."""


class Git:
    """The repository whose working tree is the real path `top`. Paths are absolute."""

    def __init__(self, top: str) -> None:
        self.top = top

    def base(self, revision: str) -> str:
        """The commit from which the work since `revision` starts, as in a pull request."""
        if not revision or revision.startswith("-") or "\0" in revision:
            hint = "give a branch, a tag or a commit, such as origin/main"
            raise InputError(f"--since needs a revision, not {revision!r}", hint=hint)
        is_shallow = self._ask("rev-parse", "--is-shallow-repository").strip() == b"true"
        commit = self.commit(revision)
        if commit is None and is_shallow:
            message = f"this clone is shallow, and has no revision `{revision}`"
            raise InputError(message, self._span, _FETCH_ALL)
        if commit is None:
            hint = "a branch that was only fetched goes by a name such as origin/main"
            raise InputError(f"the repository has no revision `{revision}`", self._span, hint)
        if base := self._object("merge-base", commit, "HEAD"):
            return base
        if is_shallow:
            message = f"this clone is too shallow to show where HEAD branched from `{revision}`"
            raise InputError(message, self._span, _FETCH_ALL)
        raise InputError(f"`{revision}` and HEAD have no commit in common", self._span)

    def commit(self, revision: str) -> str | None:
        # In two steps, since `:/text` would take a suffix for more of its text.
        named = self._object("rev-parse", "--verify", "--quiet", revision)
        return named and self._object("rev-parse", "--verify", "--quiet", f"{named}^{{commit}}")

    def tree(self, commit: str) -> dict[str, Stored]:
        found = {}
        for row in self._rows("ls-tree", "-z", "-r", commit):
            about, _, name = row.partition("\t")
            mode, _, stored = about.split()
            found[self._path(name)] = Stored(mode, stored)
        return found

    def index(self) -> dict[str, Stored]:
        found = {}
        for row in self._rows("ls-files", "-z", "--stage", "-t"):
            about, _, name = row.partition("\t")
            tag, mode, stored, _ = about.split()
            found[self._path(name)] = Stored(mode, stored, is_sparse=tag == "S")
        return found

    def untracked(self) -> list[str]:
        """Less what is ignored. A repository within this one is listed as its folder."""
        return list(map(self._path, self._rows("ls-files", "-z", "--others", "--exclude-standard")))

    def content(self, blob: str) -> bytes | None:
        """`None` if a partial clone lacks it."""
        done = self._run("cat-file", "blob", blob)
        return None if done.returncode else done.stdout

    @property
    def _span(self) -> Span:
        return Span("" if self.top == os.getcwd() else os.path.relpath(self.top))

    def _path(self, name: str) -> str:
        return os.path.normpath(os.path.join(self.top, name))

    def _object(self, *words: str) -> str | None:
        done = self._run(*words)
        found = re.fullmatch(rb"([0-9a-f]+)\n", done.stdout)
        return found[1].decode() if found and not done.returncode else None

    def _rows(self, *words: str) -> list[str]:
        return os.fsdecode(self._ask(*words)).split("\0")[:-1]

    def _ask(self, *words: str) -> bytes:
        done = self._run(*words)
        if done.returncode:
            said = " ".join(os.fsdecode(done.stderr).split()).removeprefix("fatal: ")
            raise InputError(f"git cannot read the repository for --since: {said}", self._span)
        return done.stdout

    def _run(self, *words: str) -> subprocess.CompletedProcess[bytes]:
        environment = {k: v for k, v in os.environ.items() if k not in _OF_ONE_REPOSITORY}
        environment |= {**_NO_FETCH, "GIT_CEILING_DIRECTORIES": os.path.dirname(self.top)}
        # The working folder may be the repository, which could bring a `git` of its own.
        environment["PATH"] = os.pathsep.join(filter(os.path.isabs, os.get_exec_path())) or os.sep
        command = ["git", "-C", self.top, "--work-tree=.", "--no-pager", *_OVERRIDES, *words]
        try:
            return subprocess.run(
                command, env=environment, stdin=subprocess.DEVNULL, capture_output=True
            )
        except OSError as error:
            message = f"--since needs git, which cannot be run: {error.strerror}"
            raise InputError(message, hint="install git, or leave --since out") from None
