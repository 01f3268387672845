"""Every error as an RFC 9457 problem document, with nothing in it that its reader may not see."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from http import HTTPStatus
from typing import ClassVar

from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException

from domain.access import AlreadyCarriedOut, Holder
from domain.errors import DamagedLedger, IllegalMove, MissingFacts, NotFound, Refusal, StoreFailure
from ledger.recording.approval import ChangedSinceSeen

MEDIA_TYPE = "application/problem+json"
PROBLEMS_LISTED = 10_000


class Problem(BaseModel):
    type: str = Field(description="A name for the kind of error, such as urn:vwem:missing-facts.")
    title: str
    status: int
    detail: str = Field(description="What went wrong, and what to do.")
    problems: list[str] = Field([], description=f"The rows or facts at fault: the first {PROBLEMS_LISTED:,}.")
    problem_count: int = 0


class Denied(Refusal):
    """Turned away by the server, before the ledger was asked."""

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


_STATUSES = {NotFound: 404, IllegalMove: 409, AlreadyCarriedOut: 409, DamagedLedger: 409, StoreFailure: 424}
# These name other parties' plants and meters, or the server's own files.
_FOR_OUTSIDERS = {
    MissingFacts: "This cannot be worked out yet, because some facts are not on record. The operator can say which.",
    DamagedLedger: "The ledger is damaged. Tell the operator.",
    StoreFailure: "The ledger's database cannot be used just now. Try again, or tell the operator.",
}


@contextmanager
def about_own_input() -> Iterator[None]:
    """Lets a participant see the rows at fault. Around anything else, it is shown the summary alone."""
    try:
        yield
    except Refusal as refusal:
        if isinstance(refusal, (Denied, MissingFacts, *_STATUSES)):
            raise
        raise BadInput(refusal.summary, refusal.problems) from refusal


def problem_of(error: Exception, holder: Holder | None) -> Problem:
    if isinstance(error, HTTPException) and isinstance(error.__cause__, Denied):
        error = error.__cause__  # FastAPI wraps whatever is raised while it reads a body
    if isinstance(error, Refusal):
        return _refused(error, insider=holder is not None and holder.role != "participant")
    if isinstance(error, RequestValidationError):
        faults = [f"{'.'.join(str(part)[:60] for part in e['loc'])}: {e['msg']}" for e in error.errors()]
        return _problem(422, "InvalidRequest", "The request is not as this route expects it.", faults)
    if isinstance(error, HTTPException):
        return _problem(error.status_code, HTTPStatus(error.status_code).name.title(), str(error.detail), [])
    return _problem(500, "Fault", "Something failed in the server. Its log has the cause.", [])


def headers_of(error: Exception) -> Mapping[str, str]:
    return error.HEADERS if isinstance(error, Denied) else getattr(error, "headers", None) or {}


def _refused(refusal: Refusal, insider: bool) -> Problem:
    statuses = (status for kind, status in _STATUSES.items() if isinstance(refusal, kind))
    status = refusal.STATUS if isinstance(refusal, Denied) else next(statuses, 422)
    name = "Refusal" if isinstance(refusal, BadInput) else type(refusal).__name__
    if insider or isinstance(refusal, BadInput | Denied | ChangedSinceSeen):
        return _problem(status, name, refusal.summary, refusal.problems)
    stand_ins = (text for kind, text in _FOR_OUTSIDERS.items() if isinstance(refusal, kind))
    return _problem(status, name, next(stand_ins, refusal.summary), [])


def _problem(status: int, name: str, detail: str, problems: list[str]) -> Problem:
    words = re.findall(r"[A-Z][a-z]*", name)
    detail, *listed = (text.encode(errors="replace").decode() for text in (detail, *problems[:PROBLEMS_LISTED]))
    return Problem(
        type=f"urn:vwem:{'-'.join(words).lower()}",
        title=" ".join(words).capitalize(),
        status=status,
        detail=detail,
        problems=listed,
        problem_count=len(problems),
    )
