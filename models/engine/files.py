"""A model in one file of a person's own: writing one to start from, and loading it."""

import ast
import hashlib
import inspect
import re
import sys
import textwrap
from dataclasses import replace
from pathlib import Path
from types import ModuleType

from ..._errors import BadInput
from ..._fingerprints import PARSING
from .compiler.program import program_of
from .mistakes import ModelError, explained
from .model import RunModel

PARTS = "parameters", "equations", "model"  # of a model on the engine, which together need nothing else
PUBLIC = "runrisk.modelling"
WIDTH = 120

_OPENING = '''"""A model to edit, copied from `{parent}`. Equation numbers are those on that model's tab "The model".

    runrisk serve --model {file}
    runrisk run {file} moments

In an equation, `p` is the parameters, and `x`, `now` and `ahead` are quarters. Use where, minimum and maximum in place
of `if`. The guide is docs/adding-a-model.md.
"""
'''


def name_of(path: Path) -> str:
    """The name under which a file's model is known, which appears in links."""
    if path.suffix != ".py" or not re.fullmatch(r"[A-Za-z][\w-]*", path.stem, re.ASCII):
        raise BadInput(f"A model's file needs a name like mine.py, of letters, digits, _ and -, not {path.name!r}.")
    return path.stem


def revision_of(source: bytes) -> str:
    return hashlib.sha256(source).hexdigest()[:16]


def as_one_file(model: RunModel, path: Path) -> str:
    """The source of one of the package's models, importing only public names."""
    folder, public, bodies = Path(inspect.getfile(model.equations.conditions)).parent, set(), []
    libraries: dict[str, set[str]] = {}
    for part in PARTS:
        text = (folder / f"{part}.py").read_text(encoding="utf-8")
        imports = [each for each in _parse(text).body if isinstance(each, ast.ImportFrom)]
        for each in imports:
            names = {alias.name for alias in each.names}
            if each.level == 0:
                libraries.setdefault(each.module or "", set()).update(names)
            elif each.level > 1:  # the others come from this model's own parts
                public |= names
        body = "\n".join(text.splitlines()[imports[-1].end_lineno :]).strip()
        bodies.append(f"# {f'--- {part.capitalize()} ':-<{WIDTH - 2}}\n\n{body}\n")

    header = "".join(f"from {name} import {', '.join(sorted(each))}\n" for name, each in sorted(libraries.items()))
    listed = textwrap.fill(", ".join(sorted(public)), WIDTH, initial_indent="    ", subsequent_indent="    ")
    opening = _OPENING.format(parent=model.name, file=path.name)
    text = f"{opening}\n{header}\nfrom {PUBLIC} import (\n{listed}\n)\n"
    title = f"{name_of(path)}, from {model.name}"
    return text + "\n" + "\n\n".join(bodies).replace(f'title="{model.title}"', f'title="{title}"')


def load(path: Path, source: bytes) -> RunModel:
    """Run the file and check its equations. Raises ModelError, with the line of any mistake."""
    module = ModuleType(f"runrisk_model_{name_of(path)}")
    module.__file__ = str(path)
    with explained(str(path)):
        tree = _parse(source, str(path))
        _refuse_neighbours(tree, path)
        sys.modules[module.__name__] = module  # where dataclasses look for it
        exec(compile(source, str(path), "exec"), vars(module))
    model = vars(module).get("MODEL")
    if not isinstance(model, RunModel):
        raise ModelError(f"{path.name} must set MODEL = RunModel(...). `runrisk new` writes a file to start from.")
    explanation = model.explanation or _equations_as_written(tree, source)
    model = replace(model, name=name_of(path), file=path.name, revision=revision_of(source), explanation=explanation)
    program_of(model.equations)
    return model


def _parse(source: str | bytes, file: str = "") -> ast.Module:
    with PARSING:
        return ast.parse(source, file)


def _refuse_neighbours(tree: ast.Module, path: Path) -> None:
    """Results are kept under a hash of this file alone, so an edit to another would leave them stale."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            modules = [node.module or ""] if isinstance(node, ast.ImportFrom) else [each.name for each in node.names]
            if getattr(node, "level", 0) or any((path.parent / f"{each}.py").is_file() for each in modules):
                raise ModelError(f"{path.name}, line {node.lineno}: A model is one file. Copy in what this imports.")


def _equations_as_written(tree: ast.Module, source: bytes) -> str:
    lines = source.decode(errors="replace").splitlines()
    functions = (lines[each.lineno - 1 : each.end_lineno] for each in tree.body if isinstance(each, ast.FunctionDef))
    return "## The equations\n\n" + textwrap.indent("\n\n".join(map("\n".join, functions)), "    ") + "\n"
