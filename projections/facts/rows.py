"""A fact as the rows of its input table: the same columns and units in which it is imported."""

from collections.abc import Sequence
from datetime import datetime, time, timedelta
from typing import Any

from domain.exact import MILLI, unscaled
from domain.facts.bids import NOT_GIVEN, TERMS, Bid, BidSubmitted
from domain.facts.columned import Columned
from domain.facts.fact import Fact, Record, Sheet
from domain.facts.metering import MeterSheet, ReadingsEstimated, ScadaSampled
from domain.facts.published import SeveralSeries
from domain.facts.series import PricesPublished, Series
from domain.facts.timed import DispatchOrdersIssued, TimedSheet
from domain.market_time import Span
from projections.facts.in_force import Facts

Row = dict[str, Any]
"""Numbers with a fraction are Decimals. A column that is empty is None, or is left out."""


def facts_in_force(facts: Facts, table: type[Fact], span: Span) -> Sequence[Fact]:
    if issubclass(table, Record):
        return facts.records(table, span)
    assert issubclass(table, Sheet)
    return sorted(facts.sheets(table, span), key=lambda sheet: (sheet.day, sheet.key()))


def rows_of(fact: Fact) -> list[Row]:
    if not isinstance(fact, Sheet):
        return [dict(vars(fact))]
    return [_key(fact, slot) | _values(fact, cell) for slot, cell in fact.cells().items()]


def _key(sheet: Sheet, slot: int) -> Row:
    subject = {} if isinstance(sheet, PricesPublished) else {sheet.SUBJECT: sheet.subject}
    if isinstance(sheet, SeveralSeries):
        subject = dict(zip(sheet.IDS, sheet.subject.split("|"), strict=False))
    if isinstance(sheet, TimedSheet):
        return subject | {"time": datetime.combine(sheet.day, time.min) + timedelta(seconds=slot)}
    return subject | {"date": sheet.day, sheet.SLOT: slot}


def _values(sheet: Sheet, cell: Any) -> Row:
    match sheet:
        case PricesPublished():
            return {sheet.subject: unscaled(cell[0], sheet.SCALE)}
        case SeveralSeries():
            return {sheet.column: unscaled(cell[0], sheet.SCALE)}
        case Series():
            return {sheet.VALUE: unscaled(cell[0], sheet.SCALE)}
        case Columned():
            held = zip(sheet.VALUES, cell, strict=True)
            return {
                value.name: each if value.choices or each is None else unscaled(each, MILLI) for value, each in held
            }
        case MeterSheet():
            energy = {
                f"export_{sheet.UNIT}": unscaled(cell[0], MILLI),
                f"import_{sheet.UNIT}": unscaled(cell[1], MILLI),
            }
            return energy | ({"method": cell[2]} if isinstance(sheet, ReadingsEstimated) else {})
        case DispatchOrdersIssued():
            return {"mw": unscaled(cell[0], MILLI)}
        case ScadaSampled():
            return {"scada_mw": unscaled(cell[0], MILLI)}
        case BidSubmitted():
            return _bid(cell) | {"submitted": sheet.submitted, "default": sheet.default}
    raise TypeError(f"{type(sheet).__name__} has no rule for its rows")


def _bid(bid: Bid) -> Row:
    row: Row = {}
    for band, (top_kw, price) in enumerate(zip(bid.tops_kw, bid.prices, strict=True), 1):
        row |= {f"mw{band}": unscaled(top_kw, MILLI), f"price{band}": unscaled(price)}
    terms = zip(TERMS[1:], bid[2:], strict=True)
    return row | {name: unscaled(kw, MILLI) for name, kw in terms if isinstance(kw, int) and kw != NOT_GIVEN}
