"""Who is signed in. Sessions live in the ledger's scratch folder, and the cookie holds nothing but a random name."""

import json
import secrets
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from time import time

from starlette.requests import Request

from domain.access import Holder, sha256_of
from ledger.scratch import Scratch

COOKIE = "vwem_session"
LIFE_S = 12 * 3_600
IDLE_S = 2 * 3_600
MOST_FOR_ONE_HOLDER = 20
_TOUCH_S = 60  # a session's last use is written down no more often than this
_LINK_LIFE_S = 365 * 86_400  # a link ends sooner, with its run


@dataclass(frozen=True)
class Session:
    key: str  # the digest of the cookie's value
    holder: Holder
    csrf: str = field(default_factory=secrets.token_urlsafe)
    began: float = field(default_factory=lambda: time())
    used: float = field(default_factory=lambda: time())

    @property
    def expired(self) -> bool:
        return time() > min(self.began + LIFE_S, self.used + IDLE_S)


class Sessions:
    def __init__(self, scratch: Scratch, run: str) -> None:
        """`run` names this start of the server, for all of its processes. Sign-in links end with it."""
        self._scratch = scratch
        self._run = run

    def begin(self, holder: Holder) -> str:
        """Returns the cookie's value."""
        name = secrets.token_urlsafe()
        session = Session(sha256_of(name), holder)
        self._scratch.put("sessions", session.key, json.dumps(asdict(session)).encode(), LIFE_S)

        def with_this(keys: bytes | None) -> bytes:
            return json.dumps([*json.loads(keys or "[]"), session.key][-MOST_FOR_ONE_HOLDER:]).encode()

        earlier = json.loads(self._scratch.change("holders", repr(holder), with_this, LIFE_S) or "[]")
        for surplus in earlier[: max(len(earlier) + 1 - MOST_FOR_ONE_HOLDER, 0)]:
            self._scratch.drop("sessions", surplus)
        return name

    def find(self, name: str) -> Session | None:
        if (stored := self._scratch.get("sessions", sha256_of(name))) is None:
            return None
        fields = json.loads(stored)
        session = Session(**fields | {"holder": Holder(**fields["holder"])})
        if session.expired:
            return None
        if time() - session.used > _TOUCH_S:
            touched = json.dumps(fields | {"used": time()}).encode()
            self._scratch.change("sessions", session.key, lambda still: still and touched, LIFE_S)
        return session

    def end(self, name: str) -> None:
        self._scratch.drop("sessions", sha256_of(name))

    def leave(self, session: Session, kind: str, lines: Iterable[str]) -> None:
        """Keeps messages or notices for the session's next page."""
        if added := list(lines):

            def with_these(waiting: bytes | None) -> bytes:
                return json.dumps([*json.loads(waiting or "[]"), *added]).encode()

            self._scratch.change(kind, session.key, with_these, IDLE_S)

    def collect(self, session: Session, kind: str) -> list[str]:
        if self._scratch.get(kind, session.key) is None:
            return []
        return list(json.loads(self._scratch.change(kind, session.key, lambda _: None, 0) or "[]"))

    def new_link(self, holder: Holder) -> str:
        code = secrets.token_urlsafe(24)
        self._scratch.put("links", sha256_of(self._run + code), json.dumps(asdict(holder)).encode(), _LINK_LIFE_S)
        return code

    def linked(self, code: str) -> Holder | None:
        stored = self._scratch.get("links", sha256_of(self._run + code))
        return Holder(**json.loads(stored)) if stored else None


def sessions_of(request: Request) -> Sessions:
    sessions: Sessions = request.app.state.sessions
    return sessions
