"""Every error as an RFC 9457 problem document, with nothing in it that its reader may not see."""

import json
import re
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException

from api.tasks.denials import STATUSES, BadInput, Denied
from domain.access import Holder
from domain.errors import DamagedLedger, MissingFacts, Refusal, StoreFailure
from domain.messages import ENGLISH, Message, Wording, as_data
from ledger.recording.approval import ChangedSinceSeen

MEDIA_TYPE = "application/problem+json"
PROBLEMS_LISTED = 10_000


class Problem(BaseModel):
    type: str = Field(description="A name for the kind of error, such as urn:vwem:missing-facts.")
    title: str
    status: int
    detail: str = Field(description="What went wrong, and what to do.")
    code: str = Field(description="Of the message in `detail`. It is the same in every language.")
    values: dict[str, Any] = Field(description="What that message names.")
    problems: list[str] = Field([], description=f"The rows or facts at fault: the first {PROBLEMS_LISTED:,}.")
    problem_count: int = 0


# These name other parties' plants and meters, or the server's own files.
_FOR_OUTSIDERS = {
    MissingFacts: Message(
        "outsider.missing_facts",
        "This cannot be worked out yet, because some facts are not on record. The operator can say which.",
    ),
    DamagedLedger: Message("outsider.damaged", "The ledger is damaged. Tell the operator."),
    StoreFailure: Message(
        "outsider.store_failure", "The ledger's database cannot be used just now. Try again, or tell the operator."
    ),
}
_INVALID = Message("request.invalid", "The request is not as this route expects it.")
_FAULT = Message("server.fault", "Something failed in the server. Its log has the cause.")
_NO_ROUTE = Message("request.no_route", "There is nothing at this address that takes this request.")


def problem_of(error: Exception, holder: Holder | None, wording: Wording = ENGLISH) -> Problem:
    if isinstance(error, HTTPException) and isinstance(error.__cause__, Denied):
        error = error.__cause__  # FastAPI wraps whatever is raised while it reads a body
    if isinstance(error, Refusal):
        is_insider = holder is not None and holder.role != "participant"
        name = "Refusal" if isinstance(error, BadInput) else type(error).__name__
        return _problem(_status(error), name, error if is_insider else _for_outsider(error), wording)
    if isinstance(error, RequestValidationError):
        return _problem(422, "InvalidRequest", Refusal(_INVALID, map(_fault, error.errors())), wording)
    if isinstance(error, HTTPException):
        said = _NO_ROUTE if error.status_code in (404, 405) else _INVALID
        return _problem(error.status_code, HTTPStatus(error.status_code).name.title(), Refusal(said), wording)
    return _problem(500, "Fault", Refusal(_FAULT), wording)


def headers_of(error: Exception) -> Mapping[str, str]:
    return error.HEADERS if isinstance(error, Denied) else getattr(error, "headers", None) or {}


def _status(refusal: Refusal) -> int:
    if isinstance(refusal, Denied):
        return refusal.STATUS
    return next((status for kind, status in STATUSES.items() if isinstance(refusal, kind)), 422)


def _for_outsider(refusal: Refusal) -> Refusal:
    if isinstance(refusal, BadInput | Denied | ChangedSinceSeen):
        return refusal
    stand_ins = (text for kind, text in _FOR_OUTSIDERS.items() if isinstance(refusal, kind))
    return Refusal(next(stand_ins, refusal.message))


def _fault(error: Mapping[str, Any]) -> Message:
    """Pydantic's own words are English alone, so they follow ours."""
    place = ".".join(str(part)[:60] for part in error["loc"])
    if error["type"] == "missing":
        return Message("request.missing", "{place}: it is required.", place=place)
    return Message("request.value", "{place}: it cannot be used ({cause}).", place=place, cause=error["msg"])


def _problem(status: int, name: str, refusal: Refusal, wording: Wording) -> Problem:
    def worded(message: Message) -> str:
        return wording(message).encode(errors="replace").decode()

    words = re.findall(r"[A-Z][a-z]*", name)
    values = json.dumps(as_data(refusal.message.values), ensure_ascii=False).encode(errors="replace")
    return Problem(
        type=f"urn:vwem:{'-'.join(words).lower()}",
        title=" ".join(words).capitalize(),
        status=status,
        detail=worded(refusal.message),
        code=refusal.message.code,
        values=json.loads(values),
        problems=[worded(detail) for detail in refusal.details[:PROBLEMS_LISTED]],
        problem_count=len(refusal.details),
    )
