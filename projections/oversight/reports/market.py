"""Reports on the market as a whole."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal

from domain.errors import NotFound
from domain.exact import ABSENT, unscaled
from domain.facts.operations import MARKET_WIDE, OperatingEventLogged
from domain.market_time import FIRST_DAY, Span
from domain.messages import Message, Term, Text, label
from projections.findings import ranges
from projections.oversight.reports.asked import Asked, DayFigures, price_range
from projections.oversight.sections import Cell, Section
from projections.settlement.operating_events import counted_events
from projections.settlement.span import total

DAY = label("Trading day")
PAYMENTS = ("rsmp", "rbp", "rcon", "rdu", "rcan", "rdt", "rspn", "rsyn", "rout")  # Rc is a contract's (Art. 118)
_PRICES = ("smp", "can", "fmp", "csmp", "ccan", "cfmp")
_HISTORY_YEARS = 5


def prices(asked: Asked) -> Iterator[Section]:
    rows: list[list[Cell]] = [
        [day.day, str(period), *(None if price == ABSENT else unscaled(price) for price in found)]
        for day in asked.days
        for period, found in enumerate(zip(*(day.prices[name].tolist() for name in _PRICES), strict=True), 1)
    ]
    yield Section(label("Prices (đ/kWh)"), [DAY, label("Period"), *map(str.upper, _PRICES)], rows)


def operation(asked: Asked) -> Iterator[Section]:
    yield from asked.left_out()
    yield energy(asked.days)
    yield price_statistics(asked.days)
    yield payments(asked.days)
    yield unpriced(asked.days)


def energy(days: list[DayFigures]) -> Section:
    whole = total(day.technologies for day in days)
    names = sorted(whole)
    rows: list[list[Cell]] = [
        [day.day, *(day.technologies[name] for name in names), day.technologies.total()] for day in days
    ]
    rows.append([label("Total"), *(whole[name] for name in names), whole.total()])
    return Section(label("Energy by technology (kWh)"), [DAY, *map(Term, names), label("Total")], rows)


def _range_columns(*names: str) -> list[Text]:
    kinds = (label("Lowest {price}"), label("Mean {price}"), label("Highest {price}"))
    return [kind.filled(price=name.upper()) for name in names for kind in kinds]


def _ranges(days: list[DayFigures], *names: str) -> list[Decimal | None]:
    return [price for name in names for price in price_range(days, name)]


def price_statistics(days: list[DayFigures], names: tuple[str, ...] = ("smp", "can", "fmp", "cfmp")) -> Section:
    rows: list[list[Cell]] = [[day.day, *_ranges([day], *names)] for day in days]
    rows.append([label("All days"), *_ranges(days, *names)])
    return Section(label("Prices (đ/kWh)"), [DAY, *_range_columns(*names)], rows)


def payments(days: list[DayFigures]) -> Section:
    def sums(day: DayFigures) -> list[int]:
        return [sum(amount for (_, name), amount in day.plants.items() if name == line) for line in PAYMENTS]

    by_day = [sums(day) for day in days]
    rows: list[list[Cell]] = [[day.day, *amounts] for day, amounts in zip(days, by_day, strict=True)]
    rows.append([label("Total"), *map(sum, zip(*by_day, strict=True))])
    return Section(label("Payments to plants (đồng)"), [DAY, *map(str.capitalize, PAYMENTS)], rows)


def unpriced(days: list[DayFigures]) -> Section:
    rows: list[list[Cell]] = [[day.day, ranges(day.unpriced)] for day in days if day.unpriced]
    return Section(label("Periods with no prices"), [DAY, label("Periods")], rows)


def price_history(asked: Asked) -> Iterator[Section]:
    first = max(date(asked.span.first.year - _HISTORY_YEARS + 1, 1, 1), FIRST_DAY)
    years = replace(asked, span=Span(first, asked.span.last))
    yield from years.left_out()
    rows: list[list[Cell]] = [[part.settlement.span, *_ranges(part.days, "fmp", "cfmp")] for part in years.parts]
    yield Section(label("Prices by month (đ/kWh)"), [label("Month"), *_range_columns("fmp", "cfmp")], rows)
    yield price_statistics(years.days, ("fmp", "cfmp"))


def interventions_in(asked: Asked) -> list[OperatingEventLogged]:
    return [event for event in counted_events(asked.facts, asked.span) if event.kind in MARKET_WIDE]


def intervention(asked: Asked) -> Iterator[Section]:
    if not (events := interventions_in(asked)):
        none = Message("report.no_intervention", "No intervention or suspension is on record for {span}.")
        raise NotFound(none.filled(span=asked.span))
    columns = [label("Event"), label("Kind"), label("Start"), label("End"), label("Reason"), label("Measures")]
    rows: list[list[Cell]] = [
        [event.event, Term(event.kind), event.start, event.end, event.reason, event.measures] for event in events
    ]
    yield Section(label("Interventions and suspensions"), columns, rows)
    rows = []
    for event in events:
        for day in (day for day in asked.span if day in event.market_days()):
            trading_day = asked.registry.earlier_trading_day(day)
            if periods := range(1, trading_day.periods + 1)[trading_day.touched(*event.window_s())]:
                rows.append([event.event, day, ranges(periods)])
    yield Section(label("Periods affected"), [label("Event"), DAY, label("Periods")], rows)
