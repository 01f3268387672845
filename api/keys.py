"""Key and checkpoint files."""

import os
from pathlib import Path

from domain.errors import Refusal

MOST_BYTES = 2**20


def read_small(path: Path) -> bytes:
    with path.open("rb") as file:
        if len(content := file.read(MOST_BYTES + 1)) > MOST_BYTES:
            raise Refusal(f"{path} is too large to be a key or a checkpoint.")
    return content


def passphrase() -> str:
    """Never an option, which a shell's history and the list of processes would keep."""
    return os.environ.get("VWEM_KEY_PASSPHRASE", "")


def write_new(path: Path, content: bytes, private: bool = False) -> None:
    """Never over another file: a key or a checkpoint that is lost cannot be made again."""
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with open(path, "xb", opener=lambda name, flags: os.open(name, flags, 0o600 if private else 0o666)) as file:
            file.write(content)
    except FileExistsError:
        raise Refusal(f"{path} already exists, and was left as it is. Choose another name.") from None
