"""What an import takes from a buyer's statement: Qm2 (Form 13, Table 9) and the uplift (Form 14, Table 7)."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from pydantic import ValidationError

from api.readers.cells.words import Unreadable, excerpt
from api.readers.intake import Intake
from api.readers.register import Register
from api.readers.statements.sheet import FormTable, Found, row_number
from api.readers.statements.taking_events import plant_named
from domain.exact import MICRO
from domain.facts.fact import Entry, Fact
from domain.facts.published import BuyerChargePublished, BuyerQuantitiesPublished
from domain.facts.registry import ParticipantRegistered
from domain.market_time import Span
from domain.messages import Message, Option
from domain.validation import cause_of
from projections.reconcile.addresses import id_named
from projections.reconcile.theirs import TheirRow

_WHICH_BUYER = Message(
    "statement.which_buyer", "the buyer {name!r} is not known. Register it, or give its id with {option}."
)
_NOT_WHOLE = Message("statement.not_whole", "{column} comes to {value:,}, which is not a whole number.")


class Purchase(NamedTuple):
    """The rows that give one day's Qm2, or a month's uplift."""

    column: str
    table: FormTable
    days: Span
    rows: Sequence[TheirRow]

    @property
    def plant(self) -> str:
        return self.rows[0].subject or ""


def purchases_in(found: Found) -> list[Purchase]:
    return [each for table in found.tables if table.layout.table == "direct" for each in _of_table(table, found)]


def _of_table(table: FormTable, found: Found) -> Iterator[Purchase]:
    by_period = (row for row in table.rows if row.period and row.value("qm2") is not None)
    for day, rows in groupby(by_period, lambda row: row.day):
        assert day
        yield Purchase("qm2_kwh", table, Span.of_day(day), list(rows))
    totals = [row for row in table.totals if row.value("spot_total") is not None and "cm2" in row.columns]
    days = {row.day for row in table.rows if row.day}
    if totals and days and (month := Span.month_of(min(days))) in found.spans and max(days) in month:
        yield Purchase("uplift", table, month, totals)


def take_purchases(purchases: Sequence[Purchase], intake: Intake, register: Register) -> None:
    for purchase in purchases:
        grid = purchase.table.grid
        rows = sorted(purchase.rows, key=lambda row: row.period or 0)
        with intake.at(grid, row_number(rows[0].place)):
            buyer = _buyer_named(purchase.table.heading.participant, intake.options.subject, register)
            try:
                fact = _fact(purchase._replace(rows=rows), buyer, register)
            except ValidationError as invalid:
                raise Unreadable(cause_of(invalid.errors()[0])) from None
            source = grid.at(*(row_number(row.place) for row in rows))
            intake.entries.append(Entry(fact, source.model_copy(update={"on_trust": True})))


def _fact(purchase: Purchase, buyer: str, register: Register) -> Fact:
    plant = plant_named(purchase.plant, register)
    if purchase.column == "uplift":
        amount = _whole(_uplift(purchase), "uplift")
        return BuyerChargePublished(buyer=buyer, plant=plant, month=str(purchase.days), line="uplift", amount=amount)
    day = purchase.days.first
    purchase.table.require_periods(register.period_minutes(day), day)
    return BuyerQuantitiesPublished(
        subject=BuyerQuantitiesPublished.subject_of(buyer, plant, purchase.column),
        day=day,
        slots=tuple(row.period or 0 for row in purchase.rows),
        values=tuple(int((row.value("qm2") or 0) * MICRO) for row in purchase.rows),
    )


def _uplift(purchase: Purchase) -> Decimal:
    """The whole cost less ΣCm2. The price per kWh is rounded, so it would not give the amount to the đồng."""
    total = purchase.rows[0]
    spot = total.value("cm2")
    if spot is None:
        spot = sum((row.value("cm2") or Decimal(0) for row in purchase.table.rows), Decimal(0))
    return (total.value("spot_total") or Decimal(0)) - spot


def _whole(value: Decimal, column: str) -> int:
    if value % 1:
        raise Unreadable(_NOT_WHOLE.filled(column=column, value=value))
    return int(value)


def _buyer_named(name: str, given: str | None, register: Register) -> str:
    buyers = {each.participant: each.name for each in register.records(ParticipantRegistered) if each.role == "buyer"}
    if (found := id_named(name, buyers) or id_named(given or "", buyers)) is None:
        raise Unreadable(_WHICH_BUYER.filled(name=excerpt(name), option=Option("subject")))
    return found
