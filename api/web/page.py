"""What every page has: a session, a language, a position to read at, and a way to be drawn."""

import hmac
import re
import secrets
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from functools import cached_property
from typing import Annotated, Any, Generic, TypeVar
from urllib.parse import urlencode

from fastapi import Depends, Form, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from api.serving.guard import GuardedRoute, Handler
from api.serving.params import MOST_POSITION
from api.serving.problems import Problem
from api.serving.routing import Routes
from api.serving.service import service_of
from api.tasks import index
from api.tasks.arguments import iso
from api.tasks.cache import Cache
from api.tasks.caller import Caller, Viewpoint, today
from api.tasks.checking.desks import registry_of
from api.tasks.denials import Forbidden, Unauthorized
from api.tasks.own_ledger.earnings import contracts_seen
from api.tasks.own_ledger.money import own_party
from api.tasks.parties import party_names, without_marks
from api.web.bundles import bundles_of
from api.web.language import Language
from api.web.menu import MENU, Item
from api.web.sessions import COOKIE, Session, sessions_of
from api.web.staging import Staging
from api.web.templating import templates
from domain.access import Holder
from domain.errors import Refusal
from domain.market_time import LAST_DAY, Span
from domain.messages import Message, Text
from ledger.auditing import event_log
from ledger.bundles.source import BundleSource, bundle_of
from ledger.context import Context
from ledger.recording.metered_days import last_day_read

T = TypeVar("T")
FORM_COOKIE = "vwem_form"  # guards the sign-in form, before there is a session
ROWS = 100


class PageRoute(GuardedRoute):
    def identify(self, request: Request) -> Holder:
        session = sessions_of(request).find(request.cookies.get(COOKIE, ""))
        if session and session.holder.token_id:
            token = service_of(request).ledger.token(session.holder.token_id)
            session = session if token and token.status(datetime.now(UTC)) == "valid" else None
        if session is None:
            raise Unauthorized(Message("session.absent", "Sign in first."))
        request.state.bundle = bundles_of(request).of(session)
        if request.state.bundle:  # whoever reads a bundle is offered nothing that records
            session = replace(session, holder=replace(session.holder, role="auditor"))
        request.state.session = session
        return session.holder

    def source(self, request: Request) -> tuple[Context, Cache]:
        return request.state.bundle or super().source(request)

    def wording(self, request: Request) -> Language:
        return Language.of(request)

    async def answer(self, request: Request, handler: Handler) -> Response:
        if request.method == "POST":
            session = getattr(request.state, "session", None)
            expected = session.csrf if session else request.cookies.get(FORM_COOKIE, "")
            own_site = request.headers.get("sec-fetch-site", "same-origin") == "same-origin"
            sent = str((await request.form()).get("csrf")) if own_site else ""
            if not expected or not hmac.compare_digest(sent.encode(errors="replace"), expected.encode()):
                raise Forbidden(
                    Message(
                        "session.stale_form",
                        "This form is out of date, or came from another site. Load the page again.",
                    )
                )
        return await handler(request)


def page_routes() -> Routes:
    return Routes(PageRoute, include_in_schema=False)


@dataclass(frozen=True)
class Leaf(Generic[T]):
    """One page of a long list."""

    rows: Sequence[T]
    number: int
    last: int


class Page:
    def __init__(self, request: Request) -> None:
        self.request, self.language = request, Language.of(request)
        self.session: Session | None = getattr(request.state, "session", None)
        self.as_of = iso(request.query_params.get("as_of", ""))
        self.month = ""  # the month in view, which the menu's links keep to

    @property
    def caller(self) -> Caller:
        caller: Caller = self.request.state.caller
        return caller

    @cached_property
    def viewpoint(self) -> Viewpoint:
        return self.caller.at(self.as_of)

    @property
    def bundle(self) -> BundleSource | None:
        """What is read, if it is not a ledger."""
        return bundle_of(self.caller.context) if hasattr(self.request.state, "caller") else None

    @property
    def path(self) -> str:
        return local(self.request.scope["path"]) if self.request.method == "GET" else "/"

    @property
    def section(self) -> str:
        return str(self.request.scope["path"].split("/")[1] or "month")

    @property
    def role(self) -> str:
        return self.session.holder.role if self.session else ""

    @property
    def menu(self) -> dict[Message, list[Item]]:
        met = self._needs_met()
        return {
            group: [item for item in items if self.role in item.roles and item.needs in met]
            for group, items in MENU.items()
        }

    def _needs_met(self) -> set[str]:
        with suppress(Refusal):  # the page that reports it has a menu too
            if hasattr(self.request.state, "caller") and (self.viewpoint.party or own_party(self.viewpoint)):
                market = "" if own_party(self.viewpoint) else "market"
                return {"", "party", market, "contracts" if contracts_seen(self.viewpoint) else ""}
        return {"", "market"}

    def may(self, task: str) -> bool:
        if task not in index.listed() or (found := index.load(task)).only_local:
            return False
        return self.role in found.roles and not (found.records and (self.as_of or self.bundle))

    def task_url(self, task: str, /, **arguments: object) -> str:
        return self.url(index.load(task).page or "/do/" + task.replace(" ", "/"), **arguments)

    def parties(self) -> list[tuple[str, str, str]]:
        """Each id, its name, and that name as it is typed without marks."""
        return [(party, name, without_marks(name)) for party, name in party_names(self.viewpoint).items()]

    def own_party(self) -> str:
        """Its name, for the clerk who keeps a party's own ledger and so has the operator's rights in it."""
        with suppress(Refusal):  # the audit's page must open on a damaged ledger
            registry = registry_of(self.viewpoint) if self.role == "operator" else None
            if registry and (party := registry.participants.get(registry.own_party(LAST_DAY))):
                return party.name
        return ""

    def may_record(self, *roles: str) -> bool:
        """The past is only for reading."""
        return self.role in roles and not (self.as_of or self.bundle)

    def trading_days(self) -> list[date]:
        return self.viewpoint.remembered("trading days", lambda: event_log.trading_days(self.viewpoint.context))

    def months(self, chosen: Span) -> list[Span]:
        if self.bundle:
            return [self.bundle.month]
        return sorted({chosen, *(Span.month_of(day) for day in (today(), *self.trading_days()))}, reverse=True)

    def chosen_month(self, text: str) -> Span:
        """The last month with meter readings, if none is named."""
        month = Span.parse_month(text) if text else Span.month_of(self._last_day_read())
        self.month = str(month)
        return month

    def _last_day_read(self) -> date:
        if self.bundle:
            return self.bundle.month.last
        viewpoint = self.viewpoint
        return viewpoint.remembered(
            ("last day read", today()), lambda: last_day_read(viewpoint.context, viewpoint.position) or today()
        )

    def chosen_day(self, day: date | None, month: str) -> date:
        within = self.chosen_month(f"{day:%Y-%m}" if day else month)
        return day or max((each for each in self.trading_days() if each in within), default=within.first)

    def url(self, path: str, /, **params: object) -> str:
        """A link that stays at the position in view."""
        kept = {name: value for name, value in ({"as_of": self.as_of} | params).items() if value not in ("", None)}
        return f"{path}?{urlencode(kept)}" if kept else path

    def here(self, **changes: object) -> str:
        return self.url(self.path, **{**self.request.query_params, "as_of": self.as_of, **changes})

    def leaf(self, rows: Sequence[T], first: int = 1) -> Leaf[T]:
        last, asked = max(-(-len(rows) // ROWS), 1), self.request.query_params.get("page", "")
        number = min(max(int(asked) if re.fullmatch("[0-9]{1,9}", asked) else first, 1), last)
        return Leaf(rows[(number - 1) * ROWS : number * ROWS], number, last)

    def messages(self) -> list[str]:
        return sessions_of(self.request).collect(self.session, "messages") if self.session else []

    def notices(self) -> list[str]:
        return sessions_of(self.request).collect(self.session, "notices") if self.session else []

    @property
    def staging(self) -> Staging:
        assert self.session
        return Staging(service_of(self.request).scratch, self.session)

    def render(self, template: str, status: int = 200, /, **context: Any) -> HTMLResponse:
        position = self.viewpoint.position if self.session and status == 200 else None
        shared = {"page": self, "position": position, "today": today(), "once": secrets.token_hex(16)}
        html = templates(self.language).get_template(f"{template}.html").render(shared | context)
        return HTMLResponse(html.encode(errors="replace"), status)

    def done(self, address: str, *messages: Text, notices: Iterable[Text] = ()) -> Response:
        """Ends a form. The console's script sends forms itself, so that a refusal leaves what was typed in place."""
        if self.session:
            sessions_of(self.request).leave(self.session, "messages", map(self.language.value, messages))
            sessions_of(self.request).leave(self.session, "notices", map(self.language.value, notices))
        if self.request.headers.get("x-requested-with") == "console":
            return Response(status_code=204, headers={"Location": address})
        return RedirectResponse(address, 303)


async def _page(request: Request) -> Page:
    return Page(request)


OnPage = Annotated[Page, Depends(_page)]
SeenField = Annotated[int | None, Form(ge=0, le=MOST_POSITION)]
"""The position at which a form was drawn."""


def local(address: str) -> str:
    """Only an address on this server is ever gone on to."""
    return address if re.fullmatch(r"/(?![/\\])[!-~]*", address) else "/"


def matches(search: str, names: Iterable[str]) -> bool:
    return any(without_marks(search) in without_marks(name) for name in names)


def error_page(request: Request, problem: Problem) -> Response:
    page = Page(request)
    if problem.status == 401 and request.scope["path"] != "/sign-in":
        wanted = "/" if page.section == "sign-in" else page.here()  # a dead link would lead back here
        return page.done(page.url("/sign-in", next=wanted, as_of=""))
    if problem.type == "urn:vwem:changed-since-seen":
        detail = page.language("Nothing was recorded: this has changed since you saw it. Load the page again.")
        problem = problem.model_copy(update={"detail": detail})
    return page.render("error", problem.status, problem=problem)
