"""Turns a mistake in a model's file into one sentence, with its line."""

import contextlib
import difflib
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from ..._errors import BadInput, NoSolution
from .declarations import Parameters, Quarter


class ModelError(BadInput):
    """A model is stated in a way that cannot be solved."""


class Unsupported(Exception):
    """Raised within a model's function. `explained` adds the line."""


def place(function: Callable[..., Any]) -> str:
    """Where a model's function begins."""
    code = getattr(function, "__code__", None)
    return f"{Path(code.co_filename).name}, line {code.co_firstlineno}" if code else repr(function)


def mistake(function: Callable[..., Any], sentence: str) -> ModelError:
    return ModelError(f"{place(function)}: {sentence}")


def file_of(function: Callable[..., Any]) -> str:
    return getattr(getattr(function, "__code__", None), "co_filename", "")


@contextlib.contextmanager
def explained(file: str) -> Iterator[None]:
    """Whatever goes wrong in code from `file` becomes a ModelError that names the last line reached there."""
    try:
        yield
    except (ModelError, NoSolution):
        raise
    except Exception as error:
        lines = [line for frame, line in traceback.walk_tb(error.__traceback__) if frame.f_code.co_filename == file]
        if isinstance(error, SyntaxError) and error.filename == file:
            lines.append(error.lineno or 1)
        if not lines:
            raise
        raise ModelError(f"{Path(file).name}, line {lines[-1]}: {_sentence(error)}") from None


def _sentence(error: Exception) -> str:
    if isinstance(error, AttributeError) and isinstance(error.obj, Parameters | Quarter) and error.name:
        close = difflib.get_close_matches(error.name, vars(error.obj), n=1, cutoff=0.7)
        if isinstance(error.obj, Parameters):
            problem, advice = "There is no parameter", "Declare it as a setting or among the fixed parameters."
        else:
            problem, advice = "There is no variable", "Set it in `period` before it is used."
        return f"{problem} `{error.name}`. " + (f"Did you mean `{close[0]}`?" if close else advice)
    if isinstance(error, NameError) and error.name:
        return f"`{error.name}` is not defined. A parameter is written p.{error.name}, and a variable x.{error.name}."
    if isinstance(error, SyntaxError):
        return f"Python cannot read this line: {error.msg}."
    if isinstance(error, Unsupported | BadInput):
        return str(error)
    return f"{type(error).__name__}: {str(error).rstrip('.')}."
