"""`vwem serve` and `vwem token`."""

import re
from datetime import UTC, datetime, time, timedelta
from typing import Annotated

import typer

from api.cli.common import Json, notice, open_ledger, parse_day, print_json, say, show_table
from domain.access import AccessRole, Holder
from domain.market_time import MARKET_ZONE, ONE_DAY, market_time

commands, tokens = typer.Typer(), typer.Typer(no_args_is_help=True)
commands.add_typer(tokens, name="token", help="Create, list and revoke the tokens that the server accepts.")
_UNITS = {"s": "seconds", "m": "minutes", "h": "hours", "d": "days"}


@commands.command()
def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65_535, help="0 takes any free port.")] = 8000,
    sign_in: Annotated[
        bool, typer.Option("--sign-in", help="Print a link that signs you in as the operator, on this computer only.")
    ] = False,
    cache_mb: Annotated[int, typer.Option(min=1, help="The most memory that cached results may take.")] = 256,
    access_log: Annotated[bool, typer.Option("--access-log", help="Log every request to standard error.")] = False,
) -> None:
    """Serve the web console, and the HTTP API under /api/v1."""
    from api.server.running import serve

    with open_ledger(create=True) as ledger:
        if not ledger.head().position:
            notice("The ledger is empty. If you meant another, name it with --ledger.")
        if not sign_in and not ledger.tokens():
            notice("Nobody can sign in yet. Run `vwem token create --role operator`, or serve with --sign-in.")
        links = [Holder("operator", name=ledger.recorder)] if sign_in else []
        serve(ledger, host, port, links, cache_mb=cache_mb, access_log=access_log)


def _expiry(text: str) -> datetime:
    if lasting := re.fullmatch(r"([0-9]{1,5})([smhd])", text.strip()):
        return datetime.now(MARKET_ZONE) + timedelta(**{_UNITS[lasting[2]]: int(lasting[1])})
    last_day = parse_day(text)
    assert last_day
    return datetime.combine(last_day + ONE_DAY, time.min, MARKET_ZONE)


@tokens.command()
def create(
    role: Annotated[AccessRole, typer.Option(help="What its holder may do.")],
    participant: Annotated[str, typer.Option(metavar="ID", help="Whose figures a participant's token shows.")] = "",
    name: Annotated[str, typer.Option(help="Who holds it. Named on every event that it records.")] = "",
    expires: Annotated[
        str | None, typer.Option(help="Its last day, such as 2027-06-30, or its life, such as 90d or 8h.")
    ] = None,
) -> None:
    """Print a new access token. It is stored as a hash, and cannot be shown again."""
    expires_at = None if expires is None else _expiry(expires)
    Holder(role, participant)  # refused before a ledger is started for it
    with open_ledger(create=True) as ledger:
        say(ledger.create_token(role, participant, name, expires_at))


@tokens.command("list")
def list_tokens(as_json: Json = False) -> None:
    """List every token's id, holder and status."""
    with open_ledger() as ledger:
        rows = [
            {
                "id": token.holder.token_id,
                "role": token.holder.role,
                "participant": token.holder.participant or None,
                "name": token.holder.name,
                "expires_at": token.expires_at and f"{market_time(token.expires_at):%Y-%m-%dT%H:%M:%S}+07:00",
                "status": token.status(datetime.now(UTC)),
            }
            for token in ledger.tokens()
        ]
    if as_json:
        print_json(rows)
    else:
        show_table(["Id", "Role", "Participant", "Name", "Expires", "Status"], ([*row.values()] for row in rows))


@tokens.command()
def revoke(token_id: Annotated[str, typer.Argument(metavar="ID", help="Its id, or the token itself.")]) -> None:
    """Revoke a token. A running server refuses it, and ends its sessions, from the next request on."""
    with open_ledger() as ledger:
        say(f"Revoked token {ledger.revoke_token(token_id).holder.token_id}.")
