"""Hashes of the source, which tell stale results and stale machine code from current ones."""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from ._home import SOURCE

# Their text is for people to read, and cannot reach a compiled kernel.
_DECLARATIONS = {"Number", "Choice", "Variable", "Shock", "Statistic"}


@cache
def source_fingerprint(*patterns: str) -> str:
    """A hash of the files of the package that match these patterns."""
    digest = hashlib.sha256()
    for pattern in patterns:
        for path in sorted(SOURCE.glob(pattern)):
            digest.update(path.relative_to(SOURCE).as_posix().encode() + b"\0" + path.read_bytes() + b"\0")
    return digest.hexdigest()[:16]


@cache
def code_fingerprint(*files: Path) -> str:
    """A hash of these modules' code, and of all that they import from the package. Comments and prose are left out."""
    reached, waiting = set(), [file.resolve() for file in files]
    while waiting:
        if (file := waiting.pop()) not in reached:
            reached.add(file)
            waiting += _read(file)[1]
    return hashlib.sha256(b"".join(sorted(_read(file)[0] for file in reached))).hexdigest()[:16]


@cache
def _read(file: Path) -> tuple[bytes, list[Path]]:
    """A hash of one module's code, and the files that it imports."""
    tree = ast.parse(file.read_bytes())
    imports: list[Path] = []
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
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


def _imported(node: ast.ImportFrom, file: Path) -> Iterator[Path]:
    parts = node.module.split(".") if node.module else []
    if node.level:
        base = file.parents[node.level - 1].joinpath(*parts)
    elif parts[0] == "runrisk":
        base = SOURCE.joinpath(*parts[1:])
    else:
        return
    for alias in node.names:
        places = base / f"{alias.name}.py", base / alias.name / "__init__.py", base.with_suffix(".py")
        yield next((place for place in places if place.is_file()), base / "__init__.py")
