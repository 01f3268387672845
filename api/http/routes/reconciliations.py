"""Someone else's figures against ours."""

from typing import Annotated

from fastapi import File, Request, Response
from fastapi.responses import JSONResponse

from api.http.bearer import api_routes
from api.http.engines import SeeingUnder
from api.http.wording import api_language
from api.serving.limits import ATTACHMENT_BYTES
from api.serving.params import InSpan
from api.tasks import comparing, reconciling
from api.tasks.reconciling_sent import SentVerdict
from api.tasks.roles import EVERY_ROLE

routes = api_routes("Audit")


@routes.post("/reconciliations/{span}", EVERY_ROLE, ATTACHMENT_BYTES, writes=False, response_model=SentVerdict)
def reconcile(
    request: Request, viewpoint: SeeingUnder, span: InSpan, sent: Annotated[comparing.TheirFile, File()]
) -> Response:
    """Checks every number of a file, and says where each difference starts. Nothing is recorded."""
    found = comparing.reconcile(viewpoint, span, sent)
    return JSONResponse(reconciling.reconcile.sent(found, api_language(request)))
