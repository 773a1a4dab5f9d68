"""Where runrisk keeps its files, and what its environment says."""

import os
from pathlib import Path

import platformdirs

from ._errors import BadInput

SOURCE = Path(__file__).resolve().parent
TEMPLATE = "runrisk.analysis.service.preload"  # named here, as it must be started before anything slow is imported


def home(part: str) -> Path:
    """The folder for one kind of file under RUNRISK_HOME. It may not exist yet."""
    root = os.environ.get("RUNRISK_HOME") or platformdirs.user_data_dir("runrisk", appauthor=False)
    return Path(root).expanduser().absolute() / part


def configured(name: str, default: int, least: int = 1) -> int:
    """The whole number in an environment variable."""
    text = os.environ.get(name, "").strip() or str(default)
    if not text.isdecimal() or int(text) < least:
        raise BadInput(f"{name} must be a whole number, {least} or more, not {text!r}.")
    return int(text)
