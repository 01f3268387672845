"""Copying the ledger, rebuilding its index, and making a signing key."""

from typing import Annotated

from api.cli.terminal import notice, say
from api.readers.keys import passphrase
from api.tasks.arguments import Argument
from api.tasks.caller import Caller
from api.tasks.roles import OPERATOR
from api.tasks.task import task
from api.writers import PRIVATE_KEY, PUBLIC_KEY, Destination
from domain.messages import Message, label
from ledger.access.signing import new_key, public_key
from ledger.auditing import copying

SAFE_PASSPHRASE = 16
_TARGET = label("A file or a PostgreSQL URL: empty, or an earlier copy.")
_KEY = label("The private key to write. FILE.pub is its public key.")


@task(
    "copy",
    label("Copy the ledger"),
    label("Copy the ledger, with the same hashes: to back it up, restore it, or move it to another database."),
    "ledger",
    OPERATOR,
    only_local=True,
)
def copy(caller: Caller, target: Annotated[str, Argument(label("Target"), _TARGET, "TARGET", positional=True)]) -> None:
    copied = copying.copy_to(caller.context, target)
    say(label("Copied {count:,} events to {target}.", count=copied.events, target=copied.target))
    say(label("It is at position {position}, with hash {hash}.", position=copied.head.position, hash=copied.head.hash))


@task(
    "reindex",
    label("Rebuild the index"),
    label("Rebuild the index from the events, which stay as they are."),
    "ledger",
    OPERATOR,
    only_local=True,
)
def reindex(caller: Caller) -> None:
    say(label("Rebuilt the index up to position {position}.", position=copying.reindex(caller.context).position))


@task(
    "keygen",
    label("Make a signing key"),
    label("Make an Ed25519 key for signing, and print its public key. VWEM_KEY_PASSPHRASE locks it."),
    "ledger",
    OPERATOR,
    only_local=True,
)
def keygen(_: Caller, file: Annotated[str, Argument(label("Private key"), _KEY, "FILE", positional=True)]) -> None:
    private = Destination(file, PRIVATE_KEY)
    public = Destination(f"{file}.pub", PUBLIC_KEY)
    if 0 < len(passphrase()) < SAFE_PASSPHRASE:
        short = Message(
            "key.short_passphrase", "A passphrase of under {letters} characters can be guessed from a stolen key."
        )
        notice(short.filled(letters=SAFE_PASSPHRASE))
    keys = new_key(passphrase())
    private.write(keys.private)
    public.write(keys.public)
    advice = Message(
        "key.keep_secret",
        "Keep {private} secret, away from the database. Give {public} to those who will check your signature.",
    )
    notice(advice.filled(private=file, public=str(public.path)))
    say(public_key(keys.public))
