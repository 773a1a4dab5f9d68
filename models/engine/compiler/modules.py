"""Joins generated kernels to the templates that call them, and loads the result as a module."""

import ast
import contextlib
import hashlib
import importlib.util
import os
import sys
import threading
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from types import ModuleType

from ...._fingerprints import PARSING
from ...._home import home
from .. import templates

_HEADER = '''"""Generated from a model's equations and the engine's templates. Edit those, and not this file."""

import math
from math import inf, nan

from runrisk.solvers.approximation.quadrature import normal_cdf
from runrisk.solvers.runtime.kernels import kernel
from runrisk.solvers.simd.lanes import where
'''
# Read now, so that they match the code that is running even if the files are edited later.
_TEMPLATES = {path.stem: path.read_bytes() for path in Path(templates.__file__).parent.glob("*.py")}
_lock = threading.Lock()


@cache
def _template(name: str) -> str:
    """Without its prose, so that editing a sentence compiles nothing, and without imports of other templates."""
    with PARSING:
        tree = ast.parse(_TEMPLATES[name])
    tree.body = [each for each in tree.body if not (isinstance(each, ast.ImportFrom) and each.level == 1)]
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.FunctionDef) and ast.get_docstring(node):
            del node.body[0]
        elif isinstance(node, ast.ImportFrom) and node.level:
            relative = "." * node.level + (node.module or "")
            node.module, node.level = importlib.util.resolve_name(relative, templates.__name__), 0
    return ast.unparse(tree) + "\n"


def module_text(sizes: Mapping[str, int], kernels: Iterable[str], template_names: Iterable[str]) -> str:
    constants = "".join(f"{name} = {value}\n" for name, value in sizes.items())
    return "\n\n".join([_HEADER, constants, *kernels, *map(_template, ("layout", *template_names))])


def load(text: str) -> ModuleType:
    """numba keeps machine code only for source that is in a file. Named after its text, the file is never stale."""
    digest = hashlib.sha256(text.encode()).hexdigest()[:16]
    name = f"runrisk_{digest}.kernels"  # a package of its own, since progress in compiling is counted by package
    with _lock:
        if name not in sys.modules:
            path = (home("kernels") / "generated" / f"model_{digest}.py").resolve()
            with contextlib.suppress(OSError):  # nowhere to write: compile in every process
                _write(path, text)
            module = ModuleType(name)
            exec(compile(text, str(path), "exec"), vars(module))
            sys.modules[name] = module
        return sys.modules[name]


def _write(path: Path, text: str) -> None:
    if path.exists() and path.read_bytes() == text.encode():
        return
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    draft = path.with_suffix(f".{os.getpid()}")
    try:
        draft.write_bytes(text.encode())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
