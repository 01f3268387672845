"""Access tokens."""

import hmac
import re
import secrets
from datetime import UTC, datetime
from difflib import get_close_matches

from domain.access import (
    AccessRole,
    Holder,
    Token,
    TokenCreated,
    TokenRevoked,
    sha256_of,
)
from domain.errors import NotFound, Refusal
from domain.facts.values import one_line
from domain.market_time import MARKET_ZONE
from domain.messages import Action, Message, joined, label
from ledger.context import Context
from projections.facts.in_force import Facts
from projections.facts.reader import Events
from projections.facts.registry import Registry

_TOKEN = re.compile(r"vwem_([0-9a-f]{12})_[0-9a-f]{64}")
MOST_NAME_LETTERS = 100


def create_token(
    context: Context, role: AccessRole, participant: str = "", name: str = "", expires_at: datetime | None = None
) -> str:
    """Only its digest is recorded, so it cannot be shown again. A time with no offset is market time."""
    holder = Holder(role, one_line(participant, label("The participant")), one_line(name, label("The name")))
    if max(len(holder.name), len(holder.participant)) > MOST_NAME_LETTERS:
        raise Refusal(
            Message(
                "token.name_too_long",
                "A token's name and its participant are each at most {most} characters.",
                most=MOST_NAME_LETTERS,
            )
        )
    expires_at = expires_at and expires_at.replace(tzinfo=expires_at.tzinfo or MARKET_ZONE)
    if expires_at and expires_at <= datetime.now(UTC):
        raise Refusal(
            Message(
                "token.already_expired",
                "The token would have expired already, at {moment:%Y-%m-%d %H:%M}. Give a later time.",
                moment=expires_at,
            )
        )
    token = f"vwem_{(token_id := secrets.token_hex(6))}_{secrets.token_hex(32)}"
    with context.writing() as writer:
        _check_registered(context.facts(writer.base.position), holder.participant)
        fields = vars(holder) | {"token_id": token_id, "sha256": sha256_of(token), "expires_at": expires_at}
        writer.append(TokenCreated(**fields))
    return token


def revoke_token(context: Context, token_id: str) -> Token:
    """Takes the token's id, or the token itself. Revoking twice records nothing more."""
    token_id = whole[1] if (whole := _TOKEN.fullmatch(token_id.strip())) else token_id.strip()
    with context.writing() as writer:
        if not (known := token(context, token_id)):
            raise NotFound(
                Message(
                    "token.unknown",
                    "There is no token {token!r}. {tokens} shows their ids.",
                    token=token_id[:17],
                    tokens=Action("token list"),
                )
            )
        if not known.revoked:
            writer.append(TokenRevoked(token_id=token_id))
    return Token(known.holder, known.expires_at, revoked=True)


def tokens(context: Context) -> list[Token]:
    return [Token.of([found.event for found in own]) for own in context.facts().histories(TokenCreated).values()]


def token(context: Context, token_id: str) -> Token | None:
    history = _token_history(context, token_id)
    return Token.of([found.event for found in history]) if history else None


def holder_of(context: Context, token: str) -> Holder | None:
    """None for a token that is unknown, expired or revoked."""
    history = _token_history(context, whole[1]) if (whole := _TOKEN.fullmatch(token)) else []
    if not history or not hmac.compare_digest(history[0].event.sha256, sha256_of(token)):
        return None
    known = Token.of([found.event for found in history])
    return known.holder if known.status(datetime.now(UTC)) == "valid" else None


def _token_history(context: Context, token_id: str) -> Events:
    return context.facts().reader.streams(TokenCreated.KIND, [token_id]) if token_id.isalnum() else []


def _check_registered(facts: Facts, participant: str) -> None:
    """A ledger with no participants yet takes any id, so that tokens can be made before the first import."""
    registry = Registry(facts)
    if not participant or not registry.participants or participant in registry.participants:
        return
    owners = [plant.owner for plant in registry.plants.by_id.get(participant, ())][-1:]
    if owners:
        raise NotFound(
            Message(
                "token.for_a_plant",
                "{name!r} is a plant, not a registered participant. Did you mean {owner!r}?",
                name=participant,
                owner=owners[0],
            )
        )
    unknown = Message("token.unknown_participant", "{name!r} is not a registered participant.", name=participant)
    nearest = get_close_matches(participant, registry.participants, 1)
    hints = [Message("token.nearest_participant", "Did you mean {name!r}?", name=name) for name in nearest]
    raise NotFound(joined([unknown, *hints]))
