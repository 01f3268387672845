"""Every route says which roles may use it, and that is checked before a byte of the body is read."""

import re
from collections.abc import Awaitable, Callable, Coroutine
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from fastapi import Depends, Request, Response
from fastapi.routing import APIRoute
from starlette.concurrency import run_in_threadpool

from api.language.wording import Language, preferred
from api.serving import limits
from api.serving.bodies import received
from api.serving.service import service_of
from api.tasks.cache import Cache
from api.tasks.caller import Caller
from api.tasks.denials import Denied, Forbidden
from api.tasks.roles import Roles
from domain.access import Holder
from domain.messages import Message, Term, Wording
from ledger.context import Context

Lane = Literal["quick", "long", "write"]
Handler = Callable[[Request], Awaitable[Response]]


@dataclass(frozen=True)
class Rule:
    roles: Roles
    lane: Lane
    most_bytes: int = limits.PLAIN_BYTES


def rule_of(endpoint: Callable[..., Any]) -> Rule:
    rule: Rule = vars(endpoint)["rule"]
    return rule


class GuardedRoute(APIRoute):
    def identify(self, request: Request) -> Holder:
        """Raises Unauthorized if the request is nobody's."""
        raise NotImplementedError

    def wording(self, request: Request) -> Wording:
        return Language(preferred(request.headers.get("accept-language", ""), "en"))

    def source(self, request: Request) -> tuple[Context, Cache]:
        service = service_of(request)
        return service.ledger.context, service.cache

    async def answer(self, request: Request, handler: Handler) -> Response:
        return await handler(request)

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handler, rule = super().get_route_handler(), rule_of(self.endpoint)

        async def guarded(request: Request) -> Response:
            if rule.roles:
                await run_in_threadpool(self._admit, request, rule)
            if any(re.search("[\0-\x1f]", text) for text in (request.scope["path"], *request.query_params.values())):
                raise Denied(Message("request.control", "The address holds a control character."))
            if request.method == "POST":  # before the lane, so that a slow sender keeps nobody waiting
                request = await received(request, rule.most_bytes)
            async with service_of(request).lanes.get(rule.lane) or nullcontext():
                return await self.answer(request, handler)

        return guarded

    def _admit(self, request: Request, rule: Rule) -> None:
        service, holder = service_of(request), self.identify(request)
        context, cache = self.source(request)
        request.state.caller = Caller(
            holder, lambda: context.acting_as(holder.recorder), cache, wording=self.wording(request)
        )
        if holder.role not in rule.roles:
            not_yours = Message("access.role", "This is for the {roles}, and you are the {role}.")
            raise Forbidden(not_yours.filled(roles=[Term(role) for role in rule.roles], role=Term(holder.role)))
        if holder.participant and request.method == "POST":
            service.participant_posts.check(holder.participant)
            service.participant_posts.count(holder.participant)


def caller_of(request: Request) -> Caller:
    caller: Caller = request.state.caller
    return caller


async def _caller(request: Request) -> Caller:
    return caller_of(request)


Calling = Annotated[Caller, Depends(_caller)]


def holder_of(request: Request) -> Holder | None:
    caller: Caller | None = getattr(request.state, "caller", None)
    return caller.holder if caller else None
