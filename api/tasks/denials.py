"""Refusals that concern the caller and not the ledger. Each names the HTTP status that it is sent with."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import ClassVar

from domain.errors import DamagedLedger, IllegalMove, MissingFacts, NotFound, Refusal, StoreFailure
from domain.holders import AlreadyCarriedOut

STATUSES = {NotFound: 404, IllegalMove: 409, AlreadyCarriedOut: 409, DamagedLedger: 409, StoreFailure: 424}


class Denied(Refusal):
    """Turned away before the ledger was asked."""

    STATUS: ClassVar[int] = 400
    HEADERS: ClassVar[Mapping[str, str]] = {}


class Unauthorized(Denied):
    STATUS = 401
    HEADERS: ClassVar = {"WWW-Authenticate": "Bearer"}


class Forbidden(Denied):
    STATUS = 403


class TooLarge(Denied):
    STATUS = 413


class TooManyRequests(Denied):
    STATUS = 429
    HEADERS: ClassVar = {"Retry-After": "60"}


class BadInput(Refusal):
    """Its problems quote only what the caller sent or may see."""


@contextmanager
def about_own_input() -> Iterator[None]:
    """Lets a participant see the rows at fault. Around anything else, it is shown the summary alone."""
    try:
        yield
    except Refusal as refusal:
        if isinstance(refusal, (Denied, MissingFacts, *STATUSES)):
            raise
        raise BadInput(refusal.message, refusal.details) from refusal
