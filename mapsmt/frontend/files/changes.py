"""How the files on disk differ from those of a revision, whether committed, staged or neither.

Contents are compared here and not by git, which would run filters, and believes its index.
"""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from pathlib import Path

from mapsmt.core.errors import InputError
from mapsmt.core.span import Span
from mapsmt.frontend.files.git import LINK, SUBMODULE, Git, Stored
from mapsmt.frontend.files.reading import EmptyFileError, decoded, normalise, read_text
from mapsmt.frontend.files.repository import lies_in, may_be_script
from mapsmt.frontend.files.stamps import text_of

_MAX_BYTES = 100 * 2**20
"""A larger file counts as changed, and is not read."""


class Changes:
    """Those in the repositories that hold `paths`, and in their submodules.

    A path here is absolute, and only its last part may be a link.
    """

    def __init__(self, paths: Sequence[str], revision: str) -> None:
        self.files: set[str] = set()
        """Those that were edited, added or removed. A renamed one is removed and added."""
        self.boundless: dict[str, str] = {}
        """The changes whose effect cannot be bounded, each with what it is."""
        self._old: dict[str, tuple[Git, Stored]] = {}
        self._new: set[str] = set()
        self._earlier: dict[str, str | None] = {}
        self.tops = list(dict.fromkeys(_tops(paths)))
        for git in map(Git, self.tops):
            self._compare(git, git.base(revision))
        self.known = self._old.keys() | self._new
        """What git has, had, or would add."""
        old, new = _with_folders(self._old), _with_folders(self._new)
        self.added = new - old
        self.removed = {path for path in old - new if not os.path.lexists(path)}
        """These two have folders too."""
        self.rearranged = _with_folders(self.added | self.removed)
        """Those, and the folders above them."""

    def covers(self, path: str) -> bool:
        return any(lies_in(path, top) for top in self.tops)

    def is_ignored(self, path: str) -> bool:
        return path not in self.known and self.covers(path) and os.path.isfile(path)

    def touches(self, path: str) -> bool:
        """Whether a file may differ. One that git ignores is taken to be made by the build: by a
        script, or from a file of its own name."""
        if self.is_ignored(path):
            return self.has_script or _stem(path) in self._stems
        return path in self.files

    def earlier_text(self, path: str) -> str | None:
        """Nothing for a file that was not there, and `None` if the text cannot be had."""
        if not self.touches(path):
            return text_of(path)
        if path not in self._old:
            return "" if path in self.files else None
        if path not in self._earlier:
            git, stored = self._old[path]
            content = git.content(stored.object)
            self._earlier[path] = None if content is None else normalise(decoded(content))
        return self._earlier[path]

    @cached_property
    def has_script(self) -> bool:
        """Whether any changed file may be a part of the build, or an input of a generator."""
        return any(
            text_of(path) or (path in self._old and _is_blank(path))
            for path in filter(may_be_script, self.files)
        )

    @cached_property
    def _stems(self) -> set[str]:
        return set(map(_stem, self.files))

    def _compare(self, git: Git, commit: str | None) -> None:
        tree, index = git.tree(commit) if commit else {}, git.index()
        for path in sorted({*tree, *index, *git.untracked()}):
            old, staged = tree.get(path), index.get(path)
            if old and old.mode == SUBMODULE:
                self._submodule(path, old, staged)
            elif _is_repository(path) and not os.path.islink(path) and not old:
                self._compare(Git(path), None)
            else:
                self._file(git, path, old, staged)

    def _submodule(self, path: str, old: Stored, staged: Stored | None) -> None:
        inner = Git(path) if _is_repository(path) and not os.path.islink(path) else None
        if inner and inner.commit(old.object):
            self._compare(inner, old.object)
        elif inner or not staged or staged.mode != SUBMODULE:
            self.boundless[path] = "what this submodule held is not in the clone"

    def _file(self, git: Git, path: str, old: Stored | None, staged: Stored | None) -> None:
        is_link = os.path.islink(path)
        is_there = is_link or os.path.isfile(path)
        if not is_there and (not old or (staged and staged.is_sparse)):
            return
        if is_there:
            self._new.add(path)
        if old:
            self._old[path] = git, old
            if is_there and _is_as_stored(path, old):
                return
        self.files.add(path)
        # Any path may lead through it. A new link to a file is one more file.
        if (old and (is_link or old.mode == LINK)) or (is_link and os.path.isdir(path)):
            self.boundless[path] = "this link has changed"


def placed(path: str) -> str:
    """`path` in the form that `Changes` has."""
    folder, name = os.path.split(path)
    return os.path.normpath(os.path.join(os.path.realpath(folder), name))


def names_of(path: str) -> set[str]:
    """A link, and the file that it leads to."""
    return {placed(path), os.path.realpath(path)}


def _tops(paths: Sequence[str]) -> Iterator[str]:
    """For a submodule the revision is the outer repository's, unless the run starts inside it."""
    for path in paths or [os.curdir]:
        real = Path(os.path.realpath(path.replace("\0", "")))
        above = [str(folder) for folder in (real, *real.parents) if _is_repository(str(folder))]
        if not above:
            raise InputError("--since needs a git repository, and this is in none", Span(path))
        top = above[0]
        for outer in above[1:]:
            if lies_in(os.getcwd(), top) or top not in Git(outer).index():
                break
            top = outer
        yield top


def _is_repository(folder: str) -> bool:
    return os.path.exists(os.path.join(folder, ".git"))


def _is_as_stored(path: str, stored: Stored) -> bool:
    """A checkout may change the line ends. A file that it filters otherwise counts as changed."""
    try:
        if os.path.islink(path):
            return stored.mode == LINK and _is_blob(os.fsencode(os.readlink(path)), stored)
        if os.path.getsize(path) > _MAX_BYTES:
            return False
        content = Path(path).read_bytes()
    except OSError:
        return False
    return _is_blob(content, stored) or _is_blob(content.replace(b"\r\n", b"\n"), stored)


def _is_blob(content: bytes, stored: Stored) -> bool:
    algorithm = "sha1" if len(stored.object) == 40 else "sha256"
    blob = b"blob %d\0%b" % (len(content), content)
    return hashlib.new(algorithm, blob, usedforsecurity=False).hexdigest() == stored.object


def _is_blank(path: str) -> bool:
    """Gone or empty, as opposed to binary or too large."""
    try:
        read_text(path)
    except InputError as error:
        return isinstance(error, EmptyFileError) or not os.path.isfile(path)
    return False


def _with_folders(paths: Iterable[str]) -> set[str]:
    found: set[str] = set()
    for path in paths:
        while path not in found:
            found.add(path)
            path = os.path.dirname(path)
    return found


def _stem(path: str) -> str:
    return os.path.basename(path).partition(".")[0]
