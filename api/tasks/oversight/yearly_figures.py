"""The year's service charge, and the buyers' shares of its contract quantities."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from api.layouts.view import Block, Cell, Link, Table
from api.tasks.caller import Viewpoint
from api.tasks.planning.direct_purchase import Year
from api.tasks.roles import INSIDERS
from api.tasks.task import task
from domain.market_time import Span
from domain.messages import Text, label
from projections.oversight.yearly_figures import BuyersShare, buyers_shares, service_charge


@dataclass(frozen=True)
class ServiceCharge:
    year: int
    charge: Decimal


@task(
    "dppa service",
    label("The service charge"),
    label("Work out a year's service charge from its costs and sales."),
    "planning",
    INSIDERS,
)
def get_service_charge(viewpoint: Viewpoint, year: Year) -> ServiceCharge:
    return ServiceCharge(year, service_charge(viewpoint.context.facts(viewpoint.position), year))


@get_service_charge.shows
def show_service_charge(found: ServiceCharge) -> Iterator[Block]:
    yield label("The service charge for {year} is {charge} đ/kWh. Nothing was recorded.", **vars(found))
    yield Link(label("True up the service charge"), "dppa true-up", vars(found))


@task(
    "plan shares",
    label("The buyers' shares of Qc"),
    label("Share each month's Qc among the buyers by their year-ahead forecasts. It settles nothing."),
    "planning",
    INSIDERS,
)
def list_shares(viewpoint: Viewpoint, year: Year) -> list[BuyersShare]:
    return buyers_shares(viewpoint.context.facts(viewpoint.position), year)


@list_shares.sends
def send_shares(shares: list[BuyersShare]) -> list[dict[str, Any]]:
    return [share._asdict() for share in shares]


@list_shares.shows
def show_shares(shares: list[BuyersShare]) -> Iterator[Block]:
    rows: list[list[Cell]] = [[each.plant, Span.parse(each.month), each.buyer, each.qc_kwh] for each in shares]
    columns: list[Text] = [label("Plant"), label("Month"), label("Buyer"), "Qc (kWh)"]
    yield Table(columns, rows) if rows else label("No plant's Qc is shared among wholesale buyers in that year.")
