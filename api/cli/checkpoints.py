"""`vwem keygen` and `vwem checkpoint`."""

from pathlib import Path
from typing import Annotated

import typer

from api.cli.common import AsOf, notice, open_ledger, progress, say
from api.readers.keys import passphrase, read_small
from api.writers import CHECKPOINT, PRIVATE_KEY, PUBLIC_KEY, Destination
from ledger.access.signing import new_key, public_key

commands = typer.Typer()


@commands.command()
def keygen(file: Annotated[Path, typer.Argument(help="The private key to write. FILE.pub is its public key.")]) -> None:
    """Make an Ed25519 key for signing, and print its public key. VWEM_KEY_PASSPHRASE locks it."""
    private = Destination(file, PRIVATE_KEY)
    public = Destination(f"{file}.pub", PUBLIC_KEY)
    keys = new_key(passphrase())
    private.write(keys.private)
    public.write(keys.public)
    notice(f"Keep {file} secret, away from the database. Give {public.path} to those who will check your signature.")
    say(public_key(keys.public))


@commands.command()
def checkpoint(
    file: Annotated[Path, typer.Argument(help="The checkpoint to write, such as 2026-11-05.json.")],
    key: Annotated[Path, typer.Option(metavar="FILE", help="The private key that `vwem keygen` wrote.")],
    as_of: AsOf = None,
) -> None:
    """Check the chain and sign its head. Send the file to those who do not trust the database."""
    destination = Destination(file, CHECKPOINT)
    private_key = read_small(key)
    with open_ledger() as ledger, progress("Checking the chain"):
        signed = ledger.checkpoint(private_key, passphrase(), as_of)
    destination.write(signed.model_dump_json().encode() + b"\n")
    say(f"Wrote {file}, which signs {signed.position}:{signed.hash}")
