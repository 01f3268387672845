"""Notes each request of a token's holder in the ledger's log of who fetched what."""

import re
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from datetime import datetime
from urllib.parse import unquote

from fastapi import FastAPI
from starlette.concurrency import run_in_threadpool
from starlette.types import Scope

from domain.market_time import MARKET_ZONE
from ledger.store import Store
from ledger.store.fetches import Fetch, FetchLog

LONGEST_ADDRESS = 2_000
_SECRET = re.compile(r"(?<=vwem_[0-9a-f]{12})_[0-9a-f]+")
_UNPRINTABLE = re.compile("[\x00-\x1f\ud800-\udfff]")


def _log_of(app: FastAPI) -> FetchLog | None:
    """A bundle has none."""
    source = app.state.service.ledger.context.source
    return source.fetches if isinstance(source, Store) else None


def note_fetch(scope: Scope, status: int) -> None:
    """A stranger's request is not kept, so that nobody without a token can fill the ledger."""
    caller = scope.get("state", {}).get("caller")
    if caller is None or (log := _log_of(scope["app"])) is None:
        return
    address = "?".join(filter(None, (scope["path"], unquote(scope["query_string"]))))
    log.note(
        Fetch(
            time=datetime.now(MARKET_ZONE).isoformat(timespec="microseconds"),
            role=caller.holder.role,
            participant=caller.holder.participant,
            holder=caller.holder.name,
            token_id=caller.holder.token_id,
            client=_storable((scope.get("client") or [""])[0]),
            method=scope["method"],
            address=_storable(_SECRET.sub("", address)),
            status=status,
        )
    )


def _storable(text: str) -> str:
    return _UNPRINTABLE.sub("\ufffd", text[:LONGEST_ADDRESS])


@asynccontextmanager
async def storing_fetches(app: FastAPI) -> AsyncIterator[None]:
    """A server that is stopped first stores the entries that are waiting."""
    yield
    if log := _log_of(app):
        await run_in_threadpool(log.flush)
