"""The page that needs no signing in (C45 Art. 116(4))."""

from fastapi import Response

from api.serving.service import service_of
from api.tasks.common_arguments import parse_month
from api.tasks.oversight.public import public_month, public_tables
from api.tasks.roles import PUBLIC
from api.web.page import OnPage, page_routes
from domain.market_time import Span
from projections.oversight.reports.kinds import KINDS

routes = page_routes()


@routes.get("/public", PUBLIC, long=True)
def public(page: OnPage, month: str = "") -> Response:
    service = service_of(page.request)
    service.admit_stranger(page.request)
    found = public_month(service.ledger.context, service.cache, parse_month(month) if month else None)
    return page.render(
        "public",
        month=found.month,
        months=[Span.parse(each) for each in found.months],
        reports=[(KINDS[each.kind].title, Span.parse(each.span), each) for each in found.reports],
        blocks=list(public_tables(found)),
    )
