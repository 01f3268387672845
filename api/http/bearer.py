"""The API's routes: a bearer token, and idempotency keys."""

import hashlib
from dataclasses import replace
from difflib import get_close_matches
from urllib.parse import quote

from fastapi import Request, Response
from fastapi.dependencies.utils import get_flat_params
from fastapi.params import Query
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import FormData

from api.serving.bodies import is_form
from api.serving.guard import GuardedRoute, Handler
from api.serving.routing import Routes
from api.serving.service import service_of
from api.tasks.denials import BadInput, Denied, Unauthorized
from domain.access import AlreadyCarriedOut, Holder, sha256_of
from domain.messages import Message
from ledger.access.tokens import holder_of

PREFIX = "/api/v1"
KEY_HEADER = "Idempotency-Key"
LONGEST_KEY = 255
ANSWER_LIFE_S = 7 * 86_400


class BearerRoute(GuardedRoute):
    def identify(self, request: Request) -> Holder:
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            raise Unauthorized(
                Message(
                    "token.absent", "Send a token in the header Authorization: Bearer TOKEN. The operator creates them."
                )
            )
        if holder := holder_of(service_of(request).ledger.context, token.strip()):
            return holder
        raise Unauthorized(Message("token.refused", "The token is unknown, has expired or was revoked."))

    async def answer(self, request: Request, handler: Handler) -> Response:
        key = request.headers.get(KEY_HEADER, "") if request.method == "POST" else ""
        if len(key) > LONGEST_KEY:
            raise Denied(
                Message("request.long_key", "An idempotency key is at most {most} characters.", most=LONGEST_KEY)
            )
        ignored = self._unknown_parameters(request)
        response = await (_at_most_once(request, key, handler) if key else handler(request))
        if ignored:
            names = ", ".join(quote(name[:40], safe="") for name in ignored[:10])
            response.headers["Warning"] = f'299 vwem "Unknown query parameters were ignored: {names}"'
        return response

    def _unknown_parameters(self, request: Request) -> list[str]:
        """A near miss is refused, since `asof=5` would otherwise give today's figures for those of position 5."""
        known = [field.alias for field in get_flat_params(self.dependant) if isinstance(field.field_info, Query)]
        unknown = [name for name in request.query_params if name not in known]
        for name in unknown:
            if meant := get_close_matches(name.lower()[:60], known, 1, cutoff=0.75):
                misspelt = Message("request.near_miss", "There is no parameter {name!r}. Did you mean {meant}?")
                raise BadInput(misspelt.filled(name=name[:60], meant=meant[0]))
        return unknown


async def _at_most_once(request: Request, key: str, handler: Handler) -> Response:
    caller = request.state.caller
    scratch = service_of(request).scratch
    key, content = f"{caller.holder.participant}|{key}", await _content(request)
    request.state.caller = replace(caller, opened=lambda: caller.context.at_most_once(key, content))
    try:
        response = await handler(request)
    except AlreadyCarriedOut:
        if (first := scratch.get("answers", sha256_of(key + content))) is None:
            raise
        return Response(first[3:], int(first[:3]), {"Idempotent-Replayed": "true"}, "application/json")
    if response.media_type == "application/json" and b'"token":' not in bytes(response.body):  # a token is never stored
        answer = str(response.status_code).encode() + response.body
        scratch.put("answers", sha256_of(key + content), answer, ANSWER_LIFE_S)
    return response


async def _content(request: Request) -> str:
    """Of a form, its fields and files: the boundary between them differs each time that it is sent."""
    body = await run_in_threadpool(_parts, await request.form()) if is_form(request) else _digest(await request.body())
    return repr((request.scope["path"], sorted(request.query_params.multi_items()), body))


def _parts(form: FormData) -> list[tuple[str, str, str]]:
    parts = []
    for name, value in form.multi_items():
        if isinstance(value, str):
            parts.append((name, "", value))
        else:
            digest = hashlib.sha256()
            while piece := value.file.read(2**20):
                digest.update(piece)
            value.file.seek(0)
            parts.append((name, value.filename or "", digest.hexdigest()))
    return sorted(parts)


def _digest(body: bytes) -> str:
    return hashlib.sha256(body).hexdigest()


def api_routes(group: str) -> Routes:
    return Routes(BearerRoute, prefix=PREFIX, tags=[group])
