"""Writes a file whole or not at all."""

import tempfile
from pathlib import Path


def write_whole(path: Path, content: bytes) -> None:
    """Only the owner can read it, or list its folder. A reader meets the old content or the new, never a part."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".") as scratch:
        partial = Path(scratch) / path.name
        partial.touch(mode=0o600)
        partial.write_bytes(content)
        partial.replace(path)
