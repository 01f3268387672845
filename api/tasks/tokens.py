"""The tokens that the server accepts."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta
from typing import Annotated

from api.layouts.view import Bare, Block, Cell, Link, Table
from api.tasks.arguments import Argument, parse_day
from api.tasks.caller import Caller
from api.tasks.roles import OPERATOR
from api.tasks.task import group, task
from domain.access import AccessRole, Holder
from domain.market_time import MARKET_ZONE, ONE_DAY, market_time
from domain.messages import Message, Term, label, terms
from ledger.access import tokens

_UNITS = {"s": "seconds", "m": "minutes", "h": "hours", "d": "days"}
_WHOSE = Argument(label("Participant"), label("Whose figures a participant's token shows."), "ID", widget="party")
_HOLDER = Argument(label("Holder"), label("Who holds it. Named on every event that it records."))
_EXPIRES = Argument(label("Expires"), label("Its last day, such as 2027-06-30, or its life, such as 90d or 8h."))
TokenId = Annotated[str, Argument(label("Token"), label("Its id, or the token itself."), "ID", positional=True)]

group("token", label("Create, list and revoke the tokens that the server accepts."))
terms("valid", "expired", "revoked")


@dataclass(frozen=True)
class NewToken:
    token: str


@task(
    "token create",
    label("Create an access token"),
    label("Give a new access token. It is stored as a hash, and cannot be shown again."),
    "ledger",
    OPERATOR,
    records=True,
    creates=True,
)
def create_token(
    caller: Caller,
    role: Annotated[AccessRole, Argument(label("Role"), label("What its holder may do."))],
    participant: Annotated[str, _WHOSE] = "",
    name: Annotated[str, _HOLDER] = "",
    expires: Annotated[str | None, _EXPIRES] = None,
) -> NewToken:
    expires_at = None if expires is None else _expiry(expires)
    Holder(role, participant)  # refused before a ledger is started for it
    return NewToken(tokens.create_token(caller.context, role, participant, name, expires_at))


def _expiry(text: str) -> datetime:
    if lasting := re.fullmatch(r"([0-9]{1,5})([smhd])", text.strip()):
        return datetime.now(MARKET_ZONE) + timedelta(**{_UNITS[lasting[2]]: int(lasting[1])})
    return datetime.combine(parse_day(text) + ONE_DAY, time.min, MARKET_ZONE)


@create_token.shows
def show_token(created: NewToken) -> Iterator[Block]:
    yield Bare(created.token)


@dataclass(frozen=True)
class ListedToken:
    id: str
    role: str
    participant: str | None
    name: str
    expires_at: str | None
    status: str


@task("token list", label("Access tokens"), label("List every token's id, holder and status."), "ledger", OPERATOR)
def list_tokens(caller: Caller) -> list[ListedToken]:
    return [
        ListedToken(
            token.holder.token_id,
            token.holder.role,
            token.holder.participant or None,
            token.holder.name,
            f"{market_time(token.expires_at):%Y-%m-%dT%H:%M:%S}+07:00" if token.expires_at else None,
            token.status(datetime.now(UTC)),
        )
        for token in tokens.tokens(caller.context)
    ]


@list_tokens.shows
def show_tokens(found: list[ListedToken]) -> Iterator[Block]:
    columns = [label("Id"), label("Role"), label("Participant"), label("Holder"), label("Expires"), label("Status")]
    rows: list[list[Cell]] = []
    for token in found:
        name = Link(token.id, "token revoke", {"token": token.id})
        rows.append([name, Term(token.role), token.participant, token.name, token.expires_at, Term(token.status)])
    yield Table(columns, rows)
    yield Link(label("Create an access token"), "token create")


@dataclass(frozen=True)
class Revoked:
    id: str


@task(
    "token revoke",
    label("Revoke an access token"),
    label("Revoke a token. A running server refuses it, and ends its sessions, from the next request on."),
    "ledger",
    OPERATOR,
    records=True,
)
def revoke_token(caller: Caller, token: TokenId) -> Revoked:
    return Revoked(tokens.revoke_token(caller.context, token).holder.token_id)


@revoke_token.shows
def show_revoked(revoked: Revoked) -> Iterator[Block]:
    yield Message("token.revoked", "Revoked token {id}.", id=revoked.id)
