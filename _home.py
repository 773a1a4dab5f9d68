"""Where runrisk keeps its files, and the fingerprints that stop it from reusing stale ones."""

import hashlib
import os
from functools import cache
from pathlib import Path

import platformdirs

SOURCE = Path(__file__).resolve().parent


def home(part: str) -> Path:
    """The folder for one kind of file under RUNRISK_HOME. It may not exist yet."""
    root = os.environ.get("RUNRISK_HOME") or platformdirs.user_data_dir("runrisk", appauthor=False)
    return Path(root).expanduser().absolute() / part


@cache
def source_fingerprint(*patterns: str) -> str:
    """A hash of the files of the package that match these patterns."""
    digest = hashlib.sha256()
    for pattern in patterns:
        for path in sorted(SOURCE.glob(pattern)):
            digest.update(path.relative_to(SOURCE).as_posix().encode() + b"\0" + path.read_bytes() + b"\0")
    return digest.hexdigest()[:16]
