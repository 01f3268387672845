"""Direct purchase's yearly steps: the balancing charge, eligibility, and the true-up of the service charge."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from pydantic import ValidationError

from domain.errors import Refusal
from domain.event import Source
from domain.facts.fact import Batch, Entry
from domain.facts.parameters import ParameterSet
from domain.market_time import FIRST_DAY, LAST_DAY, Span
from domain.messages import Message
from domain.validation import cause_of
from ledger.context import AsOf, Context
from ledger.issuing import invoicing
from ledger.issuing.invoicing import Issued
from ledger.recording import importing
from ledger.recording.importing import Receipt
from projections import direct_purchase
from projections.direct_purchase import BalancingCharge, Eligibility
from projections.facts.registry import Parameters

SERVICE_CHARGE = "dppa_service_charge"


def _days_of(year: int) -> Span:
    if not FIRST_DAY.year + 2 <= year < LAST_DAY.year:
        raise Refusal(
            Message(
                "direct_purchase.year_out_of_range",
                "{year} is not a year from {first} to {last}.",
                year=year,
                first=FIRST_DAY.year + 2,
                last=LAST_DAY.year - 1,
            )
        )
    return Span(date(year, 1, 1), date(year, 12, 31))


def _dated(name: str, valid_from: date, value: str, source: str) -> Entry:
    try:
        return Entry(ParameterSet(name=name, valid_from=valid_from, value=value), Source(file=source))
    except ValidationError as error:
        raise Refusal(
            Message(
                "direct_purchase.bad_charge",
                "{value!r} cannot be recorded. {cause}.",
                value=value[:40],
                cause=cause_of(error.errors()[0]),
            )
        ) from None


def balancing_charge(context: Context, year: int, as_of: AsOf = None) -> BalancingCharge:
    return direct_purchase.balancing_charge(context.facts(as_of), _days_of(year).first.year)


def record_balancing_charge(context: Context, year: int, reason: str = "") -> Receipt:
    """As the market's dppa_balancing_charge from 1 January."""
    position = context.position()
    value = str(balancing_charge(context, year, position).per_kwh())
    source = f"worked from position {position}"
    return importing.record(context, Batch([_dated("dppa_balancing_charge", date(year, 1, 1), value, source)]), reason)


def eligibility(context: Context, year: int, as_of: AsOf = None) -> list[Eligibility]:
    return direct_purchase.eligibility(context.facts(as_of), _days_of(year).first.year)


def true_up(
    context: Context, year: int, charge: Decimal | str | None = None, on: date | None = None
) -> dict[str, Issued]:
    """Records the year's final service charge, if given, and issues again each of its months that was invoiced.

    Each month is a transaction of its own, so a run that stops part of the way can simply be repeated.
    """
    days = _days_of(year)
    if charge is not None:
        reason = f"the final {SERVICE_CHARGE} for {year} (Decree 57/2025, Art. 16(4))"
        importing.record(context, Batch(list(_final_charge(context, days, str(charge)))), reason)
    of_year = (invoice for invoice in invoicing.invoices(context) if invoice.market_days().overlaps(days))
    invoiced = {invoice.month for invoice in of_year if invoice.kind != "provisional"}
    return {month: invoicing.issue(context, month, on) for month in sorted(invoiced)}


def _final_charge(context: Context, year: Span, charge: str) -> Iterator[Entry]:
    """It replaces every provisional figure of the year, and leaves the next year's as it stood."""
    parameters = Parameters(context.records(ParameterSet))
    next_year = date(year.first.year + 1, 1, 1)
    charges = parameters.dated.get((SERVICE_CHARGE, ""), ())
    provisional = {dated.valid_from for dated in charges if dated.valid_from in year}
    yield from (_dated(SERVICE_CHARGE, day, charge, "true-up") for day in sorted({year.first, *provisional}))
    if in_force := parameters.find(SERVICE_CHARGE, next_year):
        yield _dated(SERVICE_CHARGE, next_year, in_force.value, "true-up")
