"""A group of routes, none of which can be added without saying who may use it."""

from collections.abc import Callable
from typing import Any, TypeVar

from fastapi import APIRouter

from api.serving import limits
from api.serving.guard import GuardedRoute, Lane, Rule
from api.tasks.roles import Roles

F = TypeVar("F", bound=Callable[..., Any])


class Routes:
    def __init__(self, route_class: type[GuardedRoute], **shared: Any) -> None:
        self.router = APIRouter(route_class=route_class, **shared)

    def get(self, path: str, roles: Roles, long: bool = False, **more: Any) -> Callable[[F], F]:
        return self._add("GET", path, Rule(roles, "long" if long else "quick"), more)

    def post(
        self, path: str, roles: Roles, most_bytes: int = limits.PLAIN_BYTES, writes: bool = True, **more: Any
    ) -> Callable[[F], F]:
        lane: Lane = "write" if writes else "long" if most_bytes > limits.PLAIN_BYTES else "quick"
        return self._add("POST", path, Rule(roles, lane, most_bytes), more)

    def _add(self, method: str, path: str, rule: Rule, more: dict[str, Any]) -> Callable[[F], F]:
        def add(endpoint: F) -> F:
            vars(endpoint)["rule"] = rule
            extra: dict[str, Any] = {"x-roles": list(rule.roles), "x-records": rule.lane == "write"}
            self.router.add_api_route(path, endpoint, methods=[method], openapi_extra=extra, **more)
            return endpoint

        return add
