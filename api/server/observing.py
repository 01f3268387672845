"""Health, readiness, metrics and the request log. None of them holds a secret, a party's name or a figure."""

import json
import os
import sys
from datetime import UTC, datetime
from time import perf_counter

from fastapi import Request, Response
from fastapi.responses import JSONResponse
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Counter, Gauge, Histogram, generate_latest
from prometheus_client.multiprocess import MultiProcessCollector
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from api.http.bearer import BearerRoute
from api.server.fetch_log import note_fetch, storing_fetches
from api.serving.routing import Routes
from api.serving.service import service_of
from api.tasks.roles import INSIDERS, PUBLIC
from domain.errors import Refusal

SHARED_METRICS = "PROMETHEUS_MULTIPROC_DIR"  # the library's own name for the folder that processes share
_SECONDS = (0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100)
_METHODS = ("GET", "POST", "HEAD")
_REGISTRY = CollectorRegistry()
_REQUESTS = Counter("vwem_requests", "Requests answered.", ["method", "route", "status"], registry=_REGISTRY)
_DURATION = Histogram("vwem_request_seconds", "Time to answer.", ["route"], buckets=_SECONDS, registry=_REGISTRY)
_POSITION = Gauge("vwem_position", "The ledger's last position.", multiprocess_mode="max", registry=_REGISTRY)

routes = Routes(BearerRoute, include_in_schema=False, lifespan=storing_fetches)


@routes.get("/health", PUBLIC)
async def health() -> Response:
    """The process answers. It does not touch the ledger."""
    return JSONResponse({"status": "ok"})


@routes.get("/ready", PUBLIC)
def ready(request: Request) -> Response:
    try:
        service_of(request).ledger.head()
    except Refusal:
        return JSONResponse({"status": "unavailable"}, 503)
    return JSONResponse({"status": "ok"})


@routes.get("/api/v1/metrics", INSIDERS)
def metrics(request: Request) -> Response:
    _POSITION.set(service_of(request).ledger.head().position)
    registry = _REGISTRY
    if os.environ.get(SHARED_METRICS):
        registry = CollectorRegistry()
        MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
    return Response(generate_latest(registry), media_type=CONTENT_TYPE_LATEST)


class Observed:
    """A request is known by its route's pattern, since an address may hold a sign-in code or a party's name."""

    def __init__(self, app: ASGIApp, logs: bool) -> None:
        self._app = app
        self._logs = logs

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        started = perf_counter()
        status = 500

        async def noting(message: Message) -> None:
            nonlocal status
            status = message.get("status", status)
            await send(message)

        try:
            await self._app(scope, receive, noting)
        finally:
            self._note(scope, status, perf_counter() - started)

    def _note(self, scope: Scope, status: int, seconds: float) -> None:
        route = getattr(scope.get("route"), "path", "other")
        method = scope["method"] if scope["method"] in _METHODS else "other"
        _REQUESTS.labels(method, route, status).inc()
        _DURATION.labels(route).observe(seconds)
        note_fetch(scope, status)
        if not self._logs:
            return
        holder = getattr(scope.get("state", {}).get("caller"), "holder", None)
        line = {
            "time": datetime.now(UTC).isoformat(timespec="milliseconds"),
            "method": method,
            "route": route,
            "status": status,
            "ms": round(seconds * 1_000),
            "client": (scope.get("client") or [None])[0],
            "role": holder and holder.role,
            "token_id": holder and holder.token_id,
            "process": os.getpid(),
        }
        sys.stderr.write(json.dumps(line) + "\n")
        sys.stderr.flush()
