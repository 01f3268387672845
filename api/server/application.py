"""Puts the API and the console together as one ASGI application."""

import mimetypes
import secrets
from functools import cache, partial
from importlib import import_module
from importlib.metadata import version

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from api.http import openapi
from api.http.task_routes import task_routes
from api.http.wording import api_language
from api.server import observing
from api.serving.guard import holder_of
from api.serving.headers import HEADERS, SafeHeaders
from api.serving.problems import MEDIA_TYPE, headers_of, problem_of
from api.serving.routing import Routes
from api.serving.service import Service
from api.web.bundles import Bundles
from api.web.language import Language
from api.web.page import error_page
from api.web.sessions import Sessions
from api.web.task_pages import task_pages
from api.web.templating import STATIC
from domain.errors import Refusal
from ledger import Ledger

API = (
    *("log", "imports", "settlements", "explanations", "invoices", "disputes", "procedure"),
    *("reconciliations", "public"),
)
PAGES = (
    *("start", "check", "own_ledger"),
    *("signing_in", "month", "day", "merit_order", "schedule", "water", "explanation", "differences", "importing"),
    *("invoices", "statements", "disputes", "bank", "confirmations", "reconcile", "audit", "log", "reference"),
    *("surveillance", "public"),
)
# Windows takes these from its registry, which may call a script plain text.
_STATIC_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
DESCRIPTION = "A settlement ledger for Vietnam's wholesale electricity market."


@cache
def all_routes() -> list[Routes]:
    modules = [*(f"api.http.routes.{name}" for name in API), *(f"api.web.pages.{name}" for name in PAGES)]
    by_hand = [import_module(module).routes for module in modules]
    return [*task_routes(), *by_hand, task_pages(), observing.routes]


def create_app(ledger: Ledger, cache_mb: int = 256, access_log: bool = False, run: str = "") -> FastAPI:
    """The ledger stays the caller's to close. The processes of one server share a `run`."""
    app = FastAPI(
        title="vwem-ledger",
        version=version("vwem-ledger"),
        description=DESCRIPTION,
        openapi_url=None,  # with it go FastAPI's own pages, which load their scripts from a CDN
        generate_unique_id_function=lambda route: route.name,
    )
    vars(app)["openapi"] = partial(openapi.document, app)
    app.state.service = Service(ledger, cache_mb)
    app.state.sessions = Sessions(app.state.service.scratch, run or secrets.token_hex())
    app.state.bundles = Bundles(app.state.service.scratch)
    for routes in all_routes():
        app.include_router(routes.router)
    for ending, media_type in _STATIC_TYPES.items():
        mimetypes.add_type(media_type, ending)
    app.mount("/static", StaticFiles(directory=STATIC))
    app.add_middleware(SafeHeaders)
    app.add_middleware(observing.Observed, logs=access_log)
    for kind in (Refusal, RequestValidationError, HTTPException, Exception):
        app.add_exception_handler(kind, _refuse)
    return app


def _refuse(request: Request, error: Exception) -> Response:
    if request.scope["path"].startswith("/api/"):
        problem = problem_of(error, holder_of(request), api_language(request))
        response = Response(problem.model_dump_json(), problem.status, media_type=MEDIA_TYPE)
    else:
        response = error_page(request, problem_of(error, holder_of(request), Language.of(request)))
    response.headers.update({**HEADERS, **headers_of(error)})
    return response
