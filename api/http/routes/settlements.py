"""A result table, as pages of JSON or as CSV."""

import re
from typing import Annotated, Literal

from fastapi import Query, Request, Response
from pydantic import BaseModel, Field

from api.http.bearer import api_routes
from api.http.engines import SeeingUnder
from api.serving.downloads import download, offers
from api.serving.params import MOST_POSITION, InSpan
from api.tasks.roles import EVERY_ROLE
from api.tasks.settling import tables

routes = api_routes("Settlements")
MOST_ROWS = 50_000


class TablePage(BaseModel):
    span: str
    position: int
    table: str
    total: int = Field(description="The rows in the whole table.")
    next: str | None = Field(description="The address of the next page, at the same position. Null at the end.")
    rows: list[tables.Row] = Field(description="kWh and đồng are integers. Prices and MW are decimal strings.")


@routes.get("/settlements/{span}/{table}", EVERY_ROLE, long=True, response_model=TablePage, responses=offers("csv"))
def get_table(
    request: Request,
    viewpoint: SeeingUnder,
    span: InSpan,
    table: tables.TableName,
    offset: Annotated[int, Query(ge=0, le=MOST_POSITION, description="JSON only.")] = 0,
    limit: Annotated[int, Query(ge=1, le=MOST_ROWS, description="JSON only.")] = 10_000,
    format: Annotated[Literal["csv", "json"] | None, Query(description="Overrides the Accept header.")] = None,
) -> Response:
    """A result table: a page of it as JSON, or all of it as CSV with `Accept: text/csv`."""
    if format == "csv" or (not format and _prefers_csv(request.headers.get("accept", ""))):
        response = download(tables.table_csv(viewpoint, span, table), f"{table}-{span}.csv", "csv")
    else:
        rows, total = tables.page_of_rows(viewpoint, span, table, offset, limit)
        following = request.url.include_query_params(offset=offset + limit, as_of=viewpoint.position)
        address = f"{following.path}?{following.query}" if offset + limit < total else None
        page = TablePage(span=str(span), position=viewpoint.position, table=table, total=total, next=address, rows=rows)
        response = Response(page.model_dump_json(), media_type="application/json")
    response.headers["Ledger-Position"] = str(viewpoint.position)
    return response


def _prefers_csv(accept: str) -> bool:
    def weight(media_type: str) -> float:
        found = re.search(rf"{media_type}(?:[^,]*?;\s*q=([01](?:\.[0-9]+)?))?", accept.lower())
        return float(found[1] or 1) if found else 0

    return weight("text/csv") > 0 and weight("text/csv") >= weight("application/json")
