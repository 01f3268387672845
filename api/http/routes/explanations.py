"""Why a figure is what it is."""

from typing import Annotated

from fastapi import Depends, Query
from pydantic import BaseModel, ConfigDict, Field

from api.http.bearer import api_routes
from api.http.engines import SeeingUnder
from api.http.wording import ApiLanguage, api_language
from api.serving.guard import Calling
from api.tasks import explaining
from api.tasks.caller import parse_span
from api.tasks.roles import EVERY_ROLE
from domain.facts.values import Day
from domain.invoices import Account
from projections.explain.tree import as_tree

routes = api_routes("Explanations")
Worded = Annotated[ApiLanguage, Depends(api_language)]


class Explanation(BaseModel):
    """The tree that `vwem explain --json` prints."""

    model_config = ConfigDict(extra="allow")

    figure: str
    value: int | str | None
    formula: str
    source: str = Field(description="The article, or a recorded fact's file and row.")
    position: int | None = Field(None, description="Only a recorded fact has one.")
    inputs: list["Explanation"]


@routes.get("/explanations/figure", EVERY_ROLE, long=True, response_model_exclude_unset=True)
def explain_figure(
    viewpoint: SeeingUnder,
    language: Worded,
    subject: Annotated[str, Query(description="A plant, unit, buyer, customer or wire; `market` for a price.")],
    date: Day,
    period: Annotated[int, Query(ge=1, le=48)],
    figure: Annotated[str, Query(description="A column of the result tables.", examples=["qdu"])],
    depth: Annotated[int | None, Query(ge=0, le=100, description="Down to the facts by default.")] = None,
) -> Explanation:
    """One period's figure."""
    return Explanation(**as_tree(explaining.figure(viewpoint, subject, date, period, figure), depth, language))


@routes.get("/explanations/charge", EVERY_ROLE, long=True, response_model_exclude_unset=True)
def explain_charge(
    viewpoint: SeeingUnder, language: Worded, span: str, seller: str, buyer: str, line: str, plant: str = ""
) -> Explanation:
    """A line of a span's charges, down to its days."""
    root = explaining.charge(viewpoint, parse_span(span), Account(seller, buyer, plant), line)
    return Explanation(**as_tree(root, wording=language))


@routes.get("/explanations/invoice", EVERY_ROLE, long=True, response_model_exclude_unset=True)
def explain_invoice(caller: Calling, language: Worded, number: str, line: str) -> Explanation:
    """A line of an invoice, from the facts as they stood when it was issued."""
    return Explanation(**as_tree(explaining.invoice_line(caller, number, line), wording=language))
