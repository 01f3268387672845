"""The bundle that a session reads in place of the ledger. Its file waits in scratch, for other processes."""

import secrets
import shutil
from contextlib import suppress
from time import time
from typing import IO, NamedTuple

from starlette.requests import Request

from api.serving.limits import MIB
from api.tasks.cache import Cache
from api.web.sessions import LIFE_S, Session
from ledger.bundles.source import open_bundle
from ledger.context import Context
from ledger.scratch import Scratch

MOST_IN_MEMORY = 2  # any other is verified again when it is next asked for
_CACHE_BYTES = 128 * MIB


class OpenBundle(NamedTuple):
    context: Context
    cache: Cache  # its own, so that nothing shown of a bundle was worked from the ledger


class Bundles:
    def __init__(self, scratch: Scratch) -> None:
        self._scratch = scratch
        self._in_memory: dict[str, OpenBundle] = {}

    def keep(self, session: Session, file: IO[bytes], context: Context) -> None:
        self.close(session)
        name = secrets.token_hex(8)
        file.seek(0)
        with (self._scratch.files("bundles") / name).open("wb") as kept:
            shutil.copyfileobj(file, kept)
        self._remember(name, context)
        self._scratch.put("bundles", session.key, name.encode(), LIFE_S)

    def of(self, session: Session) -> OpenBundle | None:
        if not (name := self._name(session)):
            return None
        if found := self._in_memory.get(name):
            return found
        path = self._scratch.files("bundles") / name
        return self._remember(name, open_bundle(path)) if path.is_file() else None

    def close(self, session: Session) -> None:
        """Also removes what ended sessions left behind."""
        own = self._name(session)
        self._scratch.drop("bundles", session.key)
        self._in_memory.pop(own, None)
        for path in self._scratch.files("bundles").iterdir():
            with suppress(OSError):
                if path.name == own or time() - path.stat().st_mtime > LIFE_S:
                    path.unlink()

    def _name(self, session: Session) -> str:
        return (self._scratch.get("bundles", session.key) or b"").decode()

    def _remember(self, name: str, context: Context) -> OpenBundle:
        opened = OpenBundle(context, Cache(_CACHE_BYTES))
        self._in_memory = dict([*self._in_memory.items(), (name, opened)][-MOST_IN_MEMORY:])
        return opened


def bundles_of(request: Request) -> Bundles:
    bundles: Bundles = request.app.state.bundles
    return bundles
