"""An empty ledger's first page."""

from fastapi import Response

from api.tasks import index
from api.tasks.checking.desks import DESKS, OtherDesk, PartyDesk, is_unclaimed, own_desk
from api.tasks.roles import OPERATOR
from api.web.page import OnPage, Page, page_routes

routes = page_routes()


@routes.get("/start", OPERATOR)
def start(page: OnPage) -> Response:
    if is_unclaimed(page.viewpoint):
        return who_are_you(page)
    return page.done("/check" if own_desk(page.viewpoint) else "/")


def who_are_you(page: Page) -> Response:
    return page.render("start", desks=[(desk, _address(page, name, desk)) for name, desk in DESKS.items()])


def _address(page: Page, name: str, desk: PartyDesk | OtherDesk) -> str:
    if isinstance(desk, PartyDesk):
        return page.url("/check", desk=name)
    return page.task_url(desk.task) if desk.task in index.listed() else "/do"
