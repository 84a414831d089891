"""Runs clang on a file, with the prelude and with nothing that is installed on the machine."""

from __future__ import annotations

import os
import re

from mapsmt.core.errors import InputError
from mapsmt.core.options import Options
from mapsmt.frontend.cuda import headers
from mapsmt.frontend.cuda.compile_commands import build_of
from mapsmt.frontend.cuda.header_line import HeaderLine
from mapsmt.frontend.cuda.syntax.tree import Tree

ARCHITECTURE = 80
_FIXED = (
    "-x", "cuda", "--cuda-device-only", "--cuda-gpu-arch=sm_80", "--target=x86_64-linux-gnu",
    "-nocudainc", "-nocudalib", "-nostdinc", "--cuda-path=" + headers.PRELUDE,
    "-Wno-everything", "-ferror-limit=0", "-fdeclspec",
    # Clang would otherwise go on with a name that resembles the one it does not know.
    "-fno-spell-checking",
    "-Xclang", "-fcuda-allow-variadic-functions",
)  # fmt: skip
_NEWER = re.compile(
    r"'(concept|requires|consteval|constinit)'|'auto' not allowed in function prototype"
)


class Parser:
    """Parses one file, as often as it takes."""

    def __init__(self, path: str, text: str, options: Options, header: HeaderLine) -> None:
        self.path, self.text = path, text
        build = build_of(path, options.compile_commands)
        own = [os.path.join(os.path.dirname(path), folder) for folder in header.include]
        for definition in options.define:
            if not re.match(r"[A-Za-z_]\w*($|[=(])", definition):
                raise InputError(
                    f"-D {definition} names no macro", hint="write -D NAME or -D NAME=VALUE"
                )
        self.standard = 20 if (build.standard or 0) in range(20, 90) else 17
        self.extras = headers.called_for(text)
        self.first = build.first
        folders = [*options.include, *own, *build.include]
        self.flags = [
            *_FIXED,
            *(f"-I{folder}" for folder in folders if folder and not _is_installed(folder)),
            *("-isystem", headers.PRELUDE),
            *("-U__CUDA_ARCH__", f"-D__CUDA_ARCH__={build.architecture or ARCHITECTURE}0"),
            *build.macros,
            *(f"-D{definition}" for definition in (*header.define, *options.define)),
        ]
        defined = re.findall(r"(?:^-D|#\s*define\s+)(\w+)", "\n".join([*self.flags, text]), re.M)
        self.hidden = headers.clashes(defined)

    def parse(self, appended: str = "") -> Tree:
        first = [os.path.join(headers.PRELUDE, headers.FIRST), *self.first]
        flags = [
            *self.flags,
            f"-std=gnu++{self.standard}",
            *(w for f in first for w in ("-include", f)),
        ]
        source = (self.text + "\n\n" + appended).encode(errors="replace")
        return Tree(
            self.path, flags, {**headers.stand_ins(self.extras, self.hidden), self.path: source}
        )

    def improve(self, tree: Tree, messages: list[str]) -> bool:
        """Take up what may cure the errors with these messages. Whether there is anything."""
        texts = [tree.text(file) for file in tree.files if not headers.is_prelude(file)]
        defined = [name for text in texts for name in re.findall(r"#\s*define\s+(\w+)", text)]
        # A macro of the user's may have changed the prelude, with or without an error.
        hidden = self.hidden | headers.clashes(defined)
        cures = [*headers.cures(messages), *headers.called_for("".join(texts) if messages else "")]
        extras = list(dict.fromkeys([*self.extras, *cures]))
        standard = 20 if any(map(_NEWER.search, messages)) else self.standard
        late = {os.path.basename(file) for file in tree.files} - {"base.h", *self.extras}
        exposed = hidden != self.hidden and not late.isdisjoint(headers.OPTIONAL)
        changed = exposed or (extras, standard) != (self.extras, self.standard)
        self.hidden, self.extras, self.standard = hidden, extras, standard
        return changed


def _is_installed(folder: str) -> bool:
    """Whether the folder holds the headers of the CUDA toolkit or of the C library."""
    marks = (["cuda_runtime_api.h"], ["../cuda_runtime_api.h"], ["features.h", "stdio.h"])
    return any(all(os.path.isfile(os.path.join(folder, name)) for name in mark) for mark in marks)
