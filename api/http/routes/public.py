"""What needs no token (C45 Art. 116(4))."""

from typing import Annotated, Literal

from fastapi import Query, Request, Response

from api.http.bearer import api_routes
from api.language.wording import Lang
from api.serving.downloads import Downloaded, offers
from api.serving.service import service_of
from api.tasks.common_arguments import parse_month
from api.tasks.oversight.public import PublicMonth, public_month, public_report
from api.tasks.oversight.reports import write_report
from api.tasks.roles import PUBLIC
from domain.oversight.reports import ReportKind, parse_span_or_year
from ledger.oversight.reports import Wanted

routes = api_routes("Oversight")


@routes.get("/public", PUBLIC, long=True)
def get_public(request: Request, month: str = "") -> PublicMonth:
    """The members, the load and statistics of prices, for a month or the latest. It needs no token."""
    service = service_of(request)
    service.admit_stranger(request)
    return public_month(service.ledger.context, service.cache, parse_month(month) if month else None)


@routes.get("/public/report", PUBLIC, long=True, responses=offers("xlsx", "pdf"))
def get_public_report(
    request: Request,
    kind: ReportKind,
    span: str,
    ending: Annotated[Literal["xlsx", "pdf"], Query(alias="format")] = "xlsx",
    lang: Lang = "vi",
) -> Response:
    """A public report, as it was last published. It needs no token."""
    service = service_of(request)
    service.admit_stranger(request)
    out = Downloaded(write_report, ending, lang)
    public_report(service.ledger.context, service.cache, Wanted(kind, parse_span_or_year(span)), out)
    return out.response()
