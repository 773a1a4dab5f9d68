"""Where uploads and downloads are kept for good: a folder under RUNRISK_HOME or, for a team, Redis."""

import contextlib
import tempfile
from pathlib import Path

from ..._home import home
from ..._redis import broker, reaching


class Shelf:
    """Named files in a folder. Its methods raise OSError."""

    def __init__(self, part: str) -> None:
        self._folder = home(part)

    def place(self, name: str = "") -> str:
        return str(self._folder / name)

    def sizes(self) -> dict[str, int]:
        paths = self._folder.iterdir() if self._folder.is_dir() else ()
        return {path.name: path.stat().st_size for path in paths if path.is_file()}

    def read(self, name: str) -> bytes:
        return (self._folder / name).read_bytes()

    def write(self, name: str, content: bytes) -> None:
        """Only the owner can read it, or list its folder. A reader meets the old content or the new, never a part."""
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=self._folder, prefix=".") as scratch:
            partial = Path(scratch) / name
            partial.touch(mode=0o600)
            partial.write_bytes(content)
            partial.replace(self._folder / name)


class SharedShelf(Shelf):
    """The same names and bytes in a Redis hash that never expires. Its methods also raise Unavailable.

    Files that the folder holds from before there was a broker are copied in when they are first read.
    """

    def __init__(self, part: str, address: str) -> None:
        super().__init__(part)
        self._hash, self._address = f"runrisk:{part}", address

    def place(self, name: str = "") -> str:
        return f"{name} in Redis".lstrip()

    def sizes(self) -> dict[str, int]:
        local = {}
        with contextlib.suppress(OSError):
            local = super().sizes()
        with reaching(self._address) as redis:
            names, asking = redis.hkeys(self._hash), redis.pipeline()
            for name in names:
                asking.hstrlen(self._hash, name)
            return local | {name.decode(): size for name, size in zip(names, asking.execute(), strict=True)}

    def read(self, name: str) -> bytes:
        with reaching(self._address) as redis:
            content = redis.hget(self._hash, name)
            if content is None:
                content = super().read(name)
                redis.hsetnx(self._hash, name, content)
        return content

    def write(self, name: str, content: bytes) -> None:
        with reaching(self._address) as redis:
            redis.hset(self._hash, name, content)


def shelf(part: str) -> Shelf:
    return SharedShelf(part, broker()) if broker() else Shelf(part)
