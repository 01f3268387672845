"""Access tokens, and requests that are carried out at most once."""

import copy
import hmac
import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from difflib import get_close_matches
from typing import Any, Self

from domain.access import (
    AccessRole,
    AlreadyCarriedOut,
    Holder,
    KeyReused,
    RequestCarriedOut,
    Token,
    TokenCreated,
    TokenRevoked,
    sha256_of,
)
from domain.errors import NotFound, Refusal
from domain.facts.values import one_line
from domain.market_time import MARKET_ZONE
from ledger.base import LedgerBase
from ledger.store import Store, Writer
from projections.facts.in_force import Facts
from projections.facts.reader import Events
from projections.facts.registry import Registry

_TOKEN = re.compile(r"vwem_([0-9a-f]{12})_[0-9a-f]{64}")
MOST_NAME_LETTERS = 100


class Access(LedgerBase):
    def create_token(
        self, role: AccessRole, participant: str = "", name: str = "", expires_at: datetime | None = None
    ) -> str:
        """Only its digest is recorded, so it cannot be shown again. A time with no offset is market time."""
        holder = Holder(role, one_line(participant, "The participant"), one_line(name, "The name"))
        if max(len(holder.name), len(holder.participant)) > MOST_NAME_LETTERS:
            raise Refusal(f"A token's name and its participant are each at most {MOST_NAME_LETTERS} characters.")
        expires_at = expires_at and expires_at.replace(tzinfo=expires_at.tzinfo or MARKET_ZONE)
        if expires_at and expires_at <= datetime.now(UTC):
            raise Refusal(f"The token would have expired already, at {expires_at:%Y-%m-%d %H:%M}. Give a later time.")
        token = f"vwem_{(token_id := secrets.token_hex(6))}_{secrets.token_hex(32)}"
        with self._store.writing(self.recorder) as writer:
            _check_registered(self._facts(writer.base.position), holder.participant)
            fields = vars(holder) | {"token_id": token_id, "sha256": sha256_of(token), "expires_at": expires_at}
            writer.append(TokenCreated(**fields))
        return token

    def revoke_token(self, token_id: str) -> Token:
        """Takes the token's id, or the token itself. Revoking twice records nothing more."""
        token_id = whole[1] if (whole := _TOKEN.fullmatch(token_id.strip())) else token_id.strip()
        with self._store.writing(self.recorder) as writer:
            if not (token := self.token(token_id)):
                raise NotFound(f"There is no token {token_id[:17]!r}. `vwem token list` shows their ids.")
            if not token.revoked:
                writer.append(TokenRevoked(token_id=token_id))
        return Token(token.holder, token.expires_at, revoked=True)

    def tokens(self) -> list[Token]:
        return [Token.of([found.event for found in own]) for own in self._facts().histories(TokenCreated).values()]

    def token(self, token_id: str) -> Token | None:
        history = self._token_history(token_id)
        return Token.of([found.event for found in history]) if history else None

    def holder_of(self, token: str) -> Holder | None:
        """None for a token that is unknown, expired or revoked."""
        history = self._token_history(whole[1]) if (whole := _TOKEN.fullmatch(token)) else []
        if not history or not hmac.compare_digest(history[0].event.sha256, sha256_of(token)):
            return None
        known = Token.of([found.event for found in history])
        return known.holder if known.status(datetime.now(UTC)) == "valid" else None

    def _token_history(self, token_id: str) -> Events:
        return self._facts().reader.streams(TokenCreated.KIND, [token_id]) if token_id.isalnum() else []

    def at_most_once(self, key: str, content: str) -> Self:
        """The same ledger for one request, which is refused if something was recorded under its key before."""
        view = copy.copy(self)
        request = RequestCarriedOut(key_sha256=sha256_of(key), content_sha256=sha256_of(content))
        view._store = _KeyedStore(self._store, request)
        return view


def _check_registered(facts: Facts, participant: str) -> None:
    """A ledger with no participants yet takes any id, so that tokens can be made before the first import."""
    registry = Registry(facts)
    if not participant or not registry.participants or participant in registry.participants:
        return
    owners = [plant.owner for plant in registry.plants.by_id.get(participant, ())][-1:]
    hint = "".join(f" Did you mean {n!r}?" for n in owners or get_close_matches(participant, registry.participants, 1))
    raise NotFound(f"{participant!r} is {'a plant, ' if owners else ''}not a registered participant.{hint}")


class _KeyedStore(Store):
    """Checks the key under the write lock and records it in the same transaction, so that a crash cannot part them."""

    def __init__(self, store: Store, request: RequestCarriedOut) -> None:
        self._inner, self._request = store, request

    def __getattr__(self, name: str) -> Any:
        return getattr(self._inner, name)

    @contextmanager
    def writing(self, recorder: str, reason: str = "") -> Iterator[Writer]:
        with self._inner.writing(recorder, reason) as writer:
            for earlier in self.reader(writer.base.position).streams(self._request.KIND, [self._request.key()]):
                if earlier.event != self._request:
                    raise KeyReused("This idempotency key was used for a different request. Use a new key.")
                where = f"at positions {earlier.stamp.batch} to {earlier.position}"
                raise AlreadyCarriedOut(f"This request was carried out before, {where}. Nothing more was recorded.")
            yield writer
            if writer.head != writer.base:
                writer.append(self._request)
