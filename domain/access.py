"""Who may use the ledger over HTTP (C45 Art. 116-118), and which requests have been carried out."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, Self

from domain.errors import Refusal
from domain.event import Event
from domain.file_answers import FileQuestionAnswered
from domain.messages import Message, Option, Term, terms

AccessRole = Literal["operator", "auditor", "regulator", "participant", "feed"]
ACCESS_ROLES: tuple[AccessRole, ...] = ("operator", "auditor", "regulator", "participant", "feed")
terms(AccessRole)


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


class AlreadyCarriedOut(Refusal):
    """An idempotency key came again with the same content."""


def sha256_of(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


@dataclass(frozen=True)
class Holder:
    """Whoever presents a token or a sign-in link."""

    role: AccessRole
    participant: str = ""
    name: str = ""
    token_id: str = ""

    def __post_init__(self) -> None:
        if self.role not in ACCESS_ROLES:
            raise Refusal(
                Message(
                    "token.unknown_role",
                    "There is no role {role!r}. The roles are {roles}.",
                    role=self.role[:60],
                    roles=ACCESS_ROLES,
                )
            )
        if self.role == "participant" and not self.participant:
            raise Refusal(
                Message(
                    "token.whose",
                    "A participant's token must say whose it is. Add {option} ID.",
                    option=Option("participant"),
                )
            )
        if self.role != "participant" and self.participant:
            raise Refusal(
                Message(
                    "token.not_one_party",
                    "The role {role} is not one participant's. Leave out the participant.",
                    role=Term(self.role),
                )
            )

    @property
    def recorder(self) -> str:
        """The name on the events that it records."""
        who = ", ".join(filter(None, (self.name, f"{self.role} {self.participant}".strip())))
        return f"{who} (token {self.token_id})" if self.token_id else f"{who} (sign-in link)"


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
