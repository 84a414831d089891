"""Writes preconditions into the settings file. All else in it stays, comments and order too."""

from __future__ import annotations

import copy
import os
import re
import tomllib
import uuid
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, InlineTable, Table

from mapsmt.core.errors import InputError
from mapsmt.core.span import Span
from mapsmt.project.contracts import Contract
from mapsmt.project.settings import Launch, Settings, choose, is_nested, upwards
from mapsmt.project.writing import write_atomically

_LONGEST_LINE = 88
_COMMENTED_HEADER = re.compile(r"(?m)^([ \t]*#.*\n(?:[ \t]*(?:#.*)?\n)*+)([ \t]*\[.*)$")
_Style: TypeAlias = Callable[[], Table | InlineTable] | None
"""What makes a new table in a document. Plain data has none."""


def destination(choice: str | bool, paths: Sequence[str]) -> Settings:
    """As `choose`, but with no settings it gives those of a file to be made: the named one, or
    one at the top of the repository, or else in the working folder."""
    if choice is False:
        raise InputError("--write-preconditions needs settings to write to, not --no-settings")
    is_new = isinstance(choice, str) and not os.path.lexists(choice)
    if not is_new and (found := choose(choice, paths)).path:
        return found
    *_, top = upwards(os.path.commonpath([os.path.abspath(path) for path in paths]))
    folder = top if os.path.exists(os.path.join(top, ".git")) else os.curdir
    path = choice if isinstance(choice, str) else os.path.relpath(f"{folder}/mapsmt.toml")
    if not os.path.isdir(os.path.dirname(path) or os.curdir):
        raise InputError("cannot write the settings: their folder does not exist", Span(path))
    return Settings(path, os.path.realpath(os.path.dirname(path)))


def record(settings: Settings, contracts: Sequence[Contract]) -> None:
    """The edit is made twice, to the text and to its plain data, and stands only if they agree."""
    path, hint = settings.path, "add the `unless` of each kernel to its `assume` by hand"
    try:
        text = _text(path)
        data = tomllib.loads(text)
        keys = ("tool", "mapsmt", "kernels") if is_nested(path, data) else ("kernels",)
        _edit(_descend(data, keys, None), settings, contracts, None)
        folded, unfold = _folded(text.replace("\r\n", "\n"))
        # A table with a header of its own would swallow what follows dotted keys.
        for style in (tomlkit.table, tomlkit.inline_table):
            document = tomlkit.parse(folded)
            _edit(_descend(document, keys, style), settings, contracts, style)
            if tomllib.loads(edited := unfold(tomlkit.dumps(document))) == data:
                break
        else:
            raise ValueError("their layout cannot be kept")
    except (OSError, ValueError, TOMLKitError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot edit the settings: {cause}", Span(path), hint) from None
    write_atomically(path, edited.replace("\n", "\r\n") if "\r\n" in text else edited)


def _folded(text: str) -> tuple[str, Callable[[str], str]]:
    """`text` with the comments above each header as a mark on its line, and what puts them back.

    tomlkit takes them for the end of the table before, and would add to that table below them.
    """
    mark, comments = f" #{uuid.uuid4().hex}-", list[str]()

    def fold(found: re.Match[str]) -> str:
        comments.append(found[1])
        return f"{found[2]}{mark}{len(comments) - 1}"

    def unfold(edited: str) -> str:
        return re.sub(rf"(?m)^(.*){mark}(\d+)$", lambda m: comments[int(m[2])] + m[1], edited)

    return _COMMENTED_HEADER.sub(fold, text), unfold


def _text(path: str) -> str:
    if not os.path.exists(path):
        return ""
    with open(path, encoding="utf-8-sig", newline="") as file:
        return file.read()


def _descend(table: Any, keys: Sequence[str], style: _Style) -> Any:
    for key in keys:
        if key not in table:
            table[key] = tomlkit.table(is_super_table=True) if style else {}
        table = table[key]
    return table


def _edit(kernels: Any, settings: Settings, contracts: Sequence[Contract], style: _Style) -> None:
    def found(launch: Launch) -> Any:
        tables = kernels[launch.kernel]
        own = [each for each in settings.launches if each.kernel == launch.kernel]
        return tables[own.index(launch)] if isinstance(tables, list) else tables

    for launch, conditions, like in contracts:
        if launch in settings.launches:
            _assume(found(launch), conditions)
            continue
        fields = {"file": launch.file} if launch.file else {}
        if like:
            fields = copy.deepcopy(found(like).unwrap() if style else found(like))
        _assume(fields, conditions)
        _append(kernels, launch.kernel, fields, style)


def _assume(table: Any, conditions: Sequence[str]) -> None:
    if not isinstance(table.get("assume"), list):
        table["assume"] = [str(table["assume"])] if "assume" in table else []
    table["assume"].extend([text for text in conditions if text not in table["assume"]])


def _append(kernels: Any, name: str, fields: dict[str, Any], style: _Style) -> None:
    """A second table of one name makes a list of tables."""
    present = kernels.get(name)
    inline = isinstance(kernels, InlineTable) or not isinstance(present, Table | AoT | None)
    table: Any = fields
    if style:
        table = tomlkit.inline_table() if inline else style()
        inline = isinstance(table, InlineTable)
        table.update(fields)
        table["assume"].multiline(not inline and len(table["assume"].as_string()) > _LONGEST_LINE)
    if present is None:
        kernels[name] = table
    elif isinstance(present, list):
        present.append(table)
    else:
        kernels[name] = [present, table] if inline or not style else AoT([present, table])
