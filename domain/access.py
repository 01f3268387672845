"""Who may use the ledger over HTTP (C45 Art. 116-118), and which requests have been carried out."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, Self

from domain.errors import Refusal
from domain.event import Event
from domain.file_answers import FileQuestionAnswered
from domain.holders import ACCESS_ROLES as ACCESS_ROLES
from domain.holders import AccessRole as AccessRole
from domain.holders import AlreadyCarriedOut as AlreadyCarriedOut
from domain.holders import Holder as Holder


class TokenEvent(Event):
    KIND = "tokens"

    token_id: str

    def key(self) -> str:
        return self.token_id


class TokenCreated(TokenEvent):
    sha256: str  # of the token, which is random and too long to search for, so it needs no salt
    role: AccessRole
    participant: str = ""
    name: str = ""
    expires_at: datetime | None = None


class TokenRevoked(TokenEvent):
    pass


class RequestCarriedOut(Event):
    """The last event of a transaction that was asked for under an idempotency key."""

    KIND = "requests"

    key_sha256: str
    content_sha256: str

    def key(self) -> str:
        return self.key_sha256


ACCESS_EVENTS: tuple[type[Event], ...] = (TokenCreated, TokenRevoked, RequestCarriedOut, FileQuestionAnswered)
"""These are about the use of the ledger, and not about the market."""


class KeyReused(Refusal):
    """An idempotency key came again with other content."""


def sha256_of(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


@dataclass(frozen=True)
class Token:
    """What is on record of a token. The token itself is not."""

    holder: Holder
    expires_at: datetime | None
    revoked: bool

    @classmethod
    def of(cls, events: Sequence[Event]) -> Self:
        created = events[0]
        assert isinstance(created, TokenCreated)
        holder = Holder(created.role, created.participant, created.name, created.token_id)
        return cls(holder, created.expires_at, any(isinstance(event, TokenRevoked) for event in events))

    def status(self, now: datetime) -> Literal["valid", "expired", "revoked"]:
        if self.revoked:
            return "revoked"
        return "expired" if self.expires_at and self.expires_at <= now else "valid"
