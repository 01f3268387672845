"""The two routes of a dispute that do not follow from a task's signature."""

from fastapi import Request, Response
from fastapi.responses import JSONResponse
from pydantic import Field

from api.http.bearer import api_routes
from api.http.wording import api_language
from api.serving.downloads import download, offers
from api.serving.guard import Calling
from api.serving.params import Dated, Name, Seen, Words
from api.tasks import disputing
from api.tasks.disputes import shapes, steps
from api.tasks.index import SECTIONS
from api.tasks.roles import EVERY_ROLE, PARTIES

routes = api_routes(str(SECTIONS["procedure"]))


class Step(Dated):
    by: Name | None = Field(None, description="The party that takes it. A participant need not name itself.")
    text: Words = ""
    seen: Seen = None


@routes.get("/disputes/{dispute}/evidence/{digest}", EVERY_ROLE, response_class=Response, responses=offers("bin"))
def get_evidence(caller: Calling, dispute: str, digest: str) -> Response:
    """A file that was attached."""
    file = disputing.evidence_file(caller.at(), dispute, digest)
    return download(file.content, file.name, "bin")


@routes.post("/disputes/{dispute}/steps/{step}", PARTIES, response_model=shapes.Dispute)
def move_dispute(
    request: Request, caller: Calling, dispute: str, step: steps.Move, sent: Step | None = None
) -> Response:
    """Answers, escalates, appeals or withdraws a dispute, or accepts one that is time-barred."""
    task = steps.MOVES[step]
    taken = task.run(caller, {"dispute": dispute, "text": "", **dict(sent or {})})
    return JSONResponse(task.sent(taken, api_language(request)))
