"""Signing in and out, and choosing a language."""

import secrets
from typing import Annotated

from fastapi import Form, Response

from api.serving.service import service_of
from api.tasks.denials import Unauthorized
from api.tasks.roles import EVERY_ROLE, PUBLIC
from api.web import language, sessions
from api.web.page import FORM_COOKIE, OnPage, Page, local, page_routes
from api.writers.documents.model import Lang
from domain.access import Holder

routes = page_routes()


def _set_cookie(page: Page, response: Response, name: str, value: str, life_s: int | None = None) -> Response:
    secure = page.request.scope["scheme"] == "https"
    response.set_cookie(name, value, life_s, httponly=True, samesite="lax", secure=secure)
    return response


@routes.get("/sign-in", PUBLIC)
def sign_in_form(page: OnPage, next: str = "/") -> Response:
    csrf = page.request.cookies.get(FORM_COOKIE, "")
    csrf = csrf if csrf.isascii() and csrf.isalnum() else secrets.token_hex()
    return _set_cookie(page, page.render("sign_in", csrf=csrf, next=local(next)), FORM_COOKIE, csrf)


@routes.post("/sign-in", PUBLIC, writes=False)
def sign_in(page: OnPage, token: Annotated[str, Form()] = "", next: Annotated[str, Form()] = "/") -> Response:
    holder = service_of(page.request).ledger.holder_of(token.strip())
    return _begin(page, holder, local(next))


@routes.get("/sign-in/{code}", PUBLIC)
def follow_link(page: OnPage, code: str, next: str = "/") -> Response:
    return _begin(page, sessions.sessions_of(page.request).linked(code), local(next))


def _begin(page: Page, holder: Holder | None, address: str) -> Response:
    failures, client = service_of(page.request).failed_sign_ins, page.request.client
    failures.check(origin := client.host if client else "")
    if holder is None:
        failures.count(origin)
        raise Unauthorized(page.language("The token is unknown, has expired or was revoked."))
    known = sessions.sessions_of(page.request)
    known.end(page.request.cookies.get(sessions.COOKIE, ""))
    return _set_cookie(page, page.done(address), sessions.COOKIE, known.begin(holder))


@routes.post("/sign-out", EVERY_ROLE, writes=False)
def sign_out(page: OnPage) -> Response:
    sessions.sessions_of(page.request).end(page.request.cookies[sessions.COOKIE])
    return _set_cookie(page, page.done("/sign-in"), sessions.COOKIE, "", 0)


@routes.get("/language", PUBLIC)
def choose_language(page: OnPage, to: Lang, next: str = "/") -> Response:
    return _set_cookie(page, page.done(local(next)), language.COOKIE, to, 365 * 86_400)
