"""Hashes of the source, which tell stale results and stale machine code from current ones."""

import ast
import hashlib
import os
import threading
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from ._home import SOURCE

PARSING = threading.Lock()  # in some releases of Python 3.11, `ast` fails on two threads at once

_COMPUTING = "analysis", "cache", "data", "models", "solvers"  # the parts that a result can depend on
# Their text is for people to read, and cannot reach a compiled kernel.
_DECLARATIONS = {"Number", "Choice", "Variable", "Shock", "Statistic"}


def _read_package() -> dict[Path, bytes]:
    files = list(SOURCE.glob("_*.py"))
    for part in _COMPUTING:
        for folder, _, names in os.walk(SOURCE / part):
            files += [Path(folder, name) for name in names if name.endswith(".py") and not name.startswith(".")]
    # Git on Windows may change the ends of lines, and servers must still meet their workers.
    return {file: file.read_bytes().replace(b"\r\n", b"\n") for file in files}


# Read now and parsed on demand, so that a hash describes the code that is running even if the files are edited later.
_PACKAGE = _read_package()


@cache
def source_fingerprint() -> str:
    """A hash of every module of the package that takes part in computing a result."""
    digest = hashlib.sha256()
    for name, text in sorted((file.relative_to(SOURCE).as_posix(), text) for file, text in _PACKAGE.items()):
        digest.update(name.encode() + b"\0" + text + b"\0")
    return digest.hexdigest()[:16]


def in_package(file: Path) -> bool:
    """Any other file is read when its hash is asked for, which should therefore be as it is imported."""
    return file.resolve() in _PACKAGE


def code_fingerprint(*files: Path) -> str:
    """A hash of these modules' code, and of all that they import from the package or from beside them.

    Comments and prose are left out.
    """
    reached: dict[Path, bytes] = {}
    waiting = [file.resolve() for file in files]
    while waiting:
        if (file := waiting.pop()) not in reached:
            reached[file], imports = _parse(file, _PACKAGE[file] if file in _PACKAGE else file.read_bytes())
            waiting += imports
    return hashlib.sha256(b"".join(sorted(reached.values()))).hexdigest()[:16]


@cache
def _parse(file: Path, text: bytes) -> tuple[bytes, list[Path]]:
    """A hash of one module's code, and the files that it imports."""
    with PARSING:
        tree = ast.parse(text)
    imports: list[Path] = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            imports += _imported(node, file)
        elif isinstance(node, ast.Expr):
            _drop_prose(node.value)
        elif isinstance(node, ast.Call) and getattr(node.func, "id", "") in _DECLARATIONS:
            for argument in *node.args, *(keyword.value for keyword in node.keywords):
                _drop_prose(argument)
    return hashlib.sha256(f"{file.name} {ast.dump(tree)}".encode()).digest(), imports


def _drop_prose(node: ast.expr) -> None:
    if isinstance(node, ast.Constant) and isinstance(node.value, str) and not node.value.isidentifier():
        node.value = ""


def _imported(node: ast.Import | ast.ImportFrom, file: Path) -> Iterator[Path]:
    module, level = (node.module, node.level) if isinstance(node, ast.ImportFrom) else (None, 0)
    for alias in node.names:
        parts = f"{module}.{alias.name}".split(".") if module else alias.name.split(".")
        if level:
            target = file.parents[level - 1].joinpath(*parts)
        elif parts[0] == "runrisk":
            target = SOURCE.joinpath(*parts[1:])
        elif file not in _PACKAGE:  # a model of the user's own may be spread over a folder
            target = file.parent.joinpath(*parts)
        else:
            continue
        # The last part is a module, or else a name within one.
        modules = [target, target.parent] if module or level else [target]
        places = (place for each in modules for place in (each.parent / f"{each.name}.py", each / "__init__.py"))
        if found := next((place for place in places if place in _PACKAGE or place.is_file()), None):
            yield found
