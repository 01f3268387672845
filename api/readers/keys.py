"""Key and checkpoint files."""

import os
from pathlib import Path

from domain.errors import Refusal
from domain.messages import Message

MOST_BYTES = 2**20


def read_small(path: Path) -> bytes:
    with path.open("rb") as file:
        if len(content := file.read(MOST_BYTES + 1)) > MOST_BYTES:
            raise Refusal(Message("key.too_large", "{file} is too large to be a key or a checkpoint.", file=str(path)))
    return content


def passphrase() -> str:
    """Never an option, which a shell's history and the list of processes would keep."""
    return os.environ.get("VWEM_KEY_PASSPHRASE", "")
