"""Keeps uploaded files for good, each under the hash of its content. The format is in docs/data.md.

Nothing here lists them: knowing a file's id is the only way to it.
"""

import hashlib
import json
import re

from ..._errors import BadInput
from .. import limits
from ..reading.choices import INFER, LINK_FORMAT, Choices
from ..reading.reader import Reading, read
from ..reading.sheet import printable
from .files import Shelf, shelf

FORMAT = 1
PARAMETER = "upload."  # in a link, followed by the id
_ID = re.compile(r"[0-9a-f]{32}")


def stored() -> Shelf:
    return shelf(f"uploads/v{FORMAT}")


def _identify(record: bytes) -> str:
    return hashlib.sha256(record).hexdigest()[:32]


def save(name: str, content: bytes) -> tuple[str, Reading]:
    """Stores a file that holds a table, even one that needs a choice before it can be used. Returns its id."""
    name = printable(re.split(r"[/\\]", name)[-1], 100) or "upload"
    reading = read(name, content)
    # The name is hashed too, so nobody is shown what someone else called the same bytes.
    record = json.dumps({"format": FORMAT, "name": name}).encode() + b"\n" + content
    identity = _identify(record)
    try:
        if sum((stored().sizes() | {identity: len(record)}).values()) > limits.STORED_BYTES:
            raise limits.TooLarge(f"{name} cannot be kept, because this server's room for uploads is full.")
        stored().write(identity, record)
    except OSError as error:
        raise BadInput(f"{name} cannot be kept on this server: {error.strerror}.") from None
    return identity, reading


def first_choices(reading: Reading) -> str:
    """As a link spells them, for a file that has just been saved."""
    return f"{LINK_FORMAT}.{INFER}" if any(column.inferred for column in reading.columns) else LINK_FORMAT


def open_upload(identity: str, choices: str) -> Reading:
    """`choices` as a link spells them."""
    if not _ID.fullmatch(identity):
        raise BadInput("The link names an upload by something other than its id; it may have been cut short.")
    try:
        record = stored().read(identity)
    except OSError:
        raise BadInput(f"The link's upload {identity[:8]}… is not on this server; upload the file again.") from None
    if _identify(record) != identity:
        raise BadInput(f"The stored upload {identity[:8]}… is damaged; upload the file again.")
    header, _, content = record.partition(b"\n")
    return read(json.loads(header)["name"], content, Choices.from_link(choices))
