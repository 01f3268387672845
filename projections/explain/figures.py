"""Finds the explanation of any cell of the result tables."""

from collections.abc import Callable
from dataclasses import replace
from difflib import get_close_matches

from domain.errors import NotFound
from domain.messages import Message, joined
from projections.explain import capacity as capacity_schedule
from projections.explain import curve, market, meters
from projections.explain.customers import wire_price
from projections.explain.node import Node
from projections.explain.period import NO_VALUE, Period
from projections.explain.qc_grounds import with_grounds
from projections.explain.worked import by_formula
from projections.formulas import capacity, contracts, customers, metering, prices, quantities, scopes
from projections.formulas.expression import Figure
from projections.formulas.subjects import THE_MARKET, Subject
from projections.formulas.table import RESULTS, UNIT_AMOUNTS
from projections.settlement.readings import Reading

PRICES = RESULTS["prices"]
PLANT = RESULTS["plant_periods"]
UNIT = RESULTS["unit_periods"] | UNIT_AMOUNTS

_READINGS: dict[Figure, Callable[[Period, int], tuple[Reading, int]]] = {
    metering.qmq: lambda p, row: (p.day.metered.main, row),
    metering.own_reading: lambda p, row: (p.day.metered.own_main, row),
    metering.q: lambda p, row: (p.day.buyers.q, row),
    customers.reading: lambda p, row: (p.day.customers.reading, row),
    customers.wire_reading: lambda p, row: (p.day.wires[row].reading, 0),
}
_READ_OFF: dict[Figure, Callable[[Period, int], Node]] = {
    metering.qdd: curve.qdd,
    metering.terminal_reading: meters.terminal_reading,
    prices.last_price: lambda p, row: market.last_price(p),
    prices.pb_min: lambda p, row: market.pb_min(p),
    prices.pb_max: lambda p, row: market.pb_max(p),
    quantities.scheduled_mw: market.scheduled_mw,
    quantities.pcon: curve.pcon,
    capacity.capacity_mw: capacity_schedule.capacity_mw,
    customers.wire_price: wire_price,
}
"""Figures that come from a curve or a stack of bids, and so have no formula."""


def explain(p: Period, figure: Figure, subject: Subject) -> Node:
    row = p.figures.subjects.rows[subject][-1]

    def computed() -> Node:
        return _READ_OFF[figure](p, row) if figure in _READ_OFF else by_formula(p, figure, subject)

    if figure in _READINGS:
        return meters.reading(p, p.head(figure, subject, "metering"), *_READINGS[figure](p, row))
    if PRICES.get(figure.name) is figure:
        return market.price(p, figure, figure.topic or ("rcan" if figure is prices.can else "energy_payment"), computed)
    return with_grounds(p, row, computed()) if figure is contracts.qc else computed()


def explain_cell(p: Period, name: str, column: str) -> Node:
    """A price is the market's, whatever the subject. Where a plant and its only unit share an id, the plant's wins."""
    column = column.strip().lower()
    if column in PRICES:
        return p.explained(PRICES[column], THE_MARKET)
    tables = {subject: columns for subject, columns in _tables(p, name) if name and subject in p.figures.subjects.rows}
    for subject, columns in tables.items():
        if column == "pcon" and column in columns:
            return _paid_pcon(p, subject)
        if column in columns:
            return p.explained(columns[column], subject)
    if known := [each for columns in tables.values() for each in columns]:
        no_such = Message("explain.no_figure", "{subject} has no figure {figure!r}. It has {known}, and the prices.")
        raise NotFound(no_such.filled(subject=name, figure=column[:40], known=known))
    if tables and p.roster.own_party:
        others = Message("explain.not_own", "The figures of {subject!r} are not worked in the ledger of {party}.")
        raise NotFound(others.filled(subject=name, party=p.roster.own_party))
    raise NotFound(_no_subject(p, name))


def _tables(p: Period, name: str) -> list[tuple[Subject, dict[str, Figure]]]:
    bids = name in p.roster.unit_row and p.roster.bidding[p.plant_of(p.roster.unit_row[name]), 0]
    worked = name in p.roster.plant_row and p.roster.worked[p.roster.plant_row[name], 0]
    return [
        (Subject(scopes.PLANT, name), PLANT if worked else {}),
        (Subject(scopes.UNIT, name), UNIT if bids else {"qdd": metering.qdd}),
        (Subject(scopes.BUYER, name), RESULTS["buyer_periods"] if name in p.roster.buyer_ids else {}),
        (Subject(scopes.CUSTOMER, name), _customer_columns(p, name)),
        (Subject(scopes.CONTRACT, name), _contract_columns(p, name)),
        (Subject(scopes.WIRE, name), RESULTS["wire_periods"]),
    ]


def _customer_columns(p: Period, name: str) -> dict[str, Figure]:
    columns = RESULTS["customer_periods"] if name in p.roster.customer_ids else {}
    return {column: figure for column, figure in columns.items() if column != "rc" or p.roster.is_own(name)}


def _contract_columns(p: Period, name: str) -> dict[str, Figure]:
    forwards = p.day.customers.forwards
    if name not in forwards.ids:
        return {}
    row = forwards.ids.index(name)
    worked = {"qm": forwards.billed, "qc": forwards.charged, "rc": forwards.charged}
    return {column: figure for column, figure in RESULTS["contract_periods"].items() if worked[column][row, 0]}


def _paid_pcon(p: Period, unit: Subject) -> Node:
    """The table has no Pcon where nothing is paid at it."""
    qcon = p.explained(contracts.qcon, unit)
    if qcon.value:
        return p.explained(quantities.pcon, unit)
    head = replace(p.head(quantities.pcon, unit, "energy_payment"), value=None)
    return head.worked(NO_VALUE, lambda: [qcon], Message("formula.zero", "{quantity} is 0", quantity="Qcon"))


def _no_subject(p: Period, name: str) -> Message:
    settled = [
        *p.roster.plant_ids,
        *p.roster.unit_ids,
        *p.day.buyers.ids,
        *p.roster.customer_ids,
        *scopes.CONTRACT.ids(p.day),
        *scopes.WIRE.ids(p.day),
    ]
    hint = Message("explain.prices", "For the subject `market`, ask for {prices}.", prices=list(PRICES))
    if nearest := get_close_matches(name, settled, 1):
        hint = Message("explain.nearest", "Did you mean {name!r}?", name=nearest[0])
    unknown = Message(
        "explain.no_subject",
        "{subject!r} is not a plant, unit, buyer, customer or wire that is settled on {day}.",
        subject=name[:120],
        day=p.date,
    )
    return joined([unknown, hint])
