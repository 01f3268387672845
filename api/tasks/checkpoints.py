"""Signing the chain's head."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

from api.layouts.view import Block
from api.readers.keys import passphrase
from api.tasks.arguments import Argument
from api.tasks.caller import Viewpoint
from api.tasks.common_arguments import writes
from api.tasks.files import Output, SentFile
from api.tasks.roles import INSIDERS
from api.tasks.task import task
from api.writers import CHECKPOINT
from domain.messages import Message, label
from ledger.auditing import audit
from ledger.proofs.checkpoint import Checkpoint

KEY_BYTES = 2**20
_FILE = replace(writes("json", kind=lambda _: CHECKPOINT), positional=True)
_KEY = Argument(label("Private key"), label("The signing key's file. It is used once, and not kept."), "FILE")


@task(
    "checkpoint",
    label("Sign a checkpoint"),
    label("Check the chain and sign its head. Send the file to those who do not trust the database."),
    "audit",
    INSIDERS,
)
def checkpoint(viewpoint: Viewpoint, file: Annotated[Output, _FILE], key: Annotated[SentFile, _KEY]) -> Checkpoint:
    signed = audit.checkpoint(viewpoint.context, key.read(KEY_BYTES), passphrase(), viewpoint.position)
    file.write(f"checkpoint-{signed.position}.json", signed.model_dump_json().encode() + b"\n")
    return signed


@checkpoint.shows
def show_checkpoint(signed: Checkpoint) -> Iterator[Block]:
    yield Message("checkpoint.signed", "It signs {position}:{hash}", position=signed.position, hash=signed.hash)
