"""Who is signed in. Sessions live in the server's memory, and the cookie holds nothing but a random name."""

import secrets
import threading
from dataclasses import dataclass, field
from time import time

from starlette.requests import Request

from api.web.staging import Staged
from domain.access import Holder, sha256_of

COOKIE = "vwem_session"
LIFE_S, IDLE_S = 12 * 3_600, 2 * 3_600
MOST_FOR_ONE_HOLDER = 20


@dataclass
class Session:
    holder: Holder
    csrf: str = field(default_factory=secrets.token_urlsafe)
    began: float = field(default_factory=time)
    used: float = field(default_factory=time)
    messages: list[str] = field(default_factory=list)  # for the next page
    notices: list[str] = field(default_factory=list)  # likewise
    staged: Staged | None = None

    @property
    def expired(self) -> bool:
        return time() > min(self.began + LIFE_S, self.used + IDLE_S)


class Sessions:
    def __init__(self) -> None:
        self._sessions: dict[str, Session] = {}
        self._links: dict[str, Holder] = {}
        self._lock = threading.Lock()

    def begin(self, holder: Holder) -> str:
        """Returns the cookie's value."""
        name = secrets.token_urlsafe()
        with self._lock:
            older = [key for key, session in self._sessions.items() if session.holder == holder]
            surplus = older[: max(len(older) + 1 - MOST_FOR_ONE_HOLDER, 0)]
            self._sessions = {key: s for key, s in self._sessions.items() if key not in surplus and not s.expired}
            self._sessions[sha256_of(name)] = Session(holder)
        return name

    def find(self, name: str) -> Session | None:
        session = self._sessions.get(sha256_of(name))
        if session is None or session.expired:
            return None
        session.used = time()
        return session

    def end(self, name: str) -> None:
        with self._lock:
            self._sessions.pop(sha256_of(name), None)

    def new_link(self, holder: Holder) -> str:
        self._links[sha256_of(code := secrets.token_urlsafe(24))] = holder
        return code

    def linked(self, code: str) -> Holder | None:
        return self._links.get(sha256_of(code))


def sessions_of(request: Request) -> Sessions:
    sessions: Sessions = request.app.state.sessions
    return sessions
