"""The indicators as people read them, on a page or in a report."""

from collections.abc import Iterable
from dataclasses import astuple
from itertools import groupby

from domain.messages import Text, label
from projections.findings import ranges
from projections.oversight.sections import Cell, Section
from projections.oversight.surveillance import PeriodIndicators, Surveillance

_SETS_PRICE = label("Share of periods as price setter")
_GAP = label("Output gap (kWh)")
_UNOFFERED = label("Not offered (kWh)")


def summary(found: Surveillance, note: Text = "") -> Section:
    periods = found.periods
    columns = [
        label("Periods with prices"),
        label("HHI over 1,800"),
        label("RSI1 under 1"),
        label("Price above cost"),
        _GAP,
    ]
    row: list[Cell] = [
        len(periods),
        sum(period.is_concentrated for period in periods),
        sum(period.has_pivotal_seller for period in periods),
        sum(bool(period.markup) for period in periods),
        sum(period.gap_kwh for period in periods),
    ]
    return Section(label("Indicators of market power"), columns, [row], note)


def sellers(found: Surveillance) -> Section:
    columns: list[Text] = [label("Seller"), "Qmq (kWh)", label("Market share"), label("Periods as pivotal seller")]
    rows = [astuple(seller) for seller in found.sellers]
    return Section(label("Indicators by seller"), [*columns, _SETS_PRICE, _GAP, _UNOFFERED], rows)


def units(found: Surveillance) -> Section:
    columns = [
        label("Unit"),
        _SETS_PRICE,
        _GAP,
        _UNOFFERED,
        label("Periods with Qdu"),
        label("Above dispatch (kWh)"),
        label("Below dispatch (kWh)"),
        label("Periods on a default bid"),
    ]
    return Section(label("Indicators by unit"), columns, [astuple(unit) for unit in found.units])


def marked(periods: Iterable[PeriodIndicators]) -> Section:
    """A line for each day, since a small market may have nearly every period marked."""
    rows: list[list[Cell]] = []
    for day, group in groupby(periods, lambda each: each.date):
        own = list(group)
        concentrated = ranges(each.period for each in own if each.is_concentrated)
        pivotal = ranges(each.period for each in own if each.has_pivotal_seller)
        markups = (each.markup for each in own if each.markup is not None)
        rows.append([day, concentrated, pivotal, max(markups, default=None)])
    columns = [label("Trading day"), label("HHI over 1,800"), label("RSI1 under 1"), label("Highest mark-up")]
    return Section(label("Periods with HHI over 1,800 or RSI1 under 1"), columns, rows)
