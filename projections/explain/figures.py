"""Finds the explanation of any cell of the result tables."""

from collections.abc import Callable
from difflib import get_close_matches
from functools import partial

from domain.errors import NotFound
from domain.exact import ABSENT
from projections.explain import buyers, capacity, contracts, curve, customers, market, meters, payments, units
from projections.explain.node import Node
from projections.explain.period import DONG, PRICE, Period
from projections.settlement.tables import plant_payments

Explain = Callable[[Period, int], Node]


def _named(explain: Callable[[Period, int, str], Node], *figures: str) -> dict[str, Explain]:
    def one(figure: str) -> Explain:
        return lambda p, row: explain(p, row, figure)

    return {figure: one(figure) for figure in figures}


def _by_unit(p: Period, row: int, figure: str) -> Node:
    value = p.at(plant_payments(p.day)[figure], row), DONG
    topic = figure if figure in ("rdt", "rspn") else "energy_payment"
    return payments.of_units(p, figure, row, value, topic, partial(UNIT[figure], p))


def _paid_pcon(p: Period, row: int) -> Node:
    qcon = contracts.settled(p, row, "qcon")
    none = p.node("pcon", p.unit(row), (ABSENT, PRICE), "none", "energy_payment", lambda: [qcon], "Qcon is 0")
    return units.pcon(p, row) if qcon.value else none


PRICES: dict[str, Callable[[Period], Node]] = {
    "smp": market.smp,
    "can": market.can,
    "fmp": market.fmp,
    "k": market.loss_factor,
    "cfmp": market.cfmp,
    "pb_min": market.pb_min,
    "pb_max": payments.pb_max,
}
UNIT: dict[str, Explain] = {
    "scheduled_mw": market.scheduled_mw,
    "qmq": meters.unit_qmq,
    "qdd": curve.qdd,
    "qdu": units.qdu,
    **_named(contracts.settled, "qbp", "qcon", "qsmp"),
    "qdt": capacity.qdt,
    "pcon": _paid_pcon,
    "capacity_mw": capacity.capacity_mw,
    "rcon": payments.unit_rcon,
    "rdu": payments.unit_rdu,
    "rdt": capacity.unit_rdt,
    "rspn": capacity.unit_rspn,
}
PLANT: dict[str, Explain] = {
    "qmq": meters.plant_qmq,
    "qc": contracts.qc,
    "qc_planned": contracts.planned_qc,
    "qout": payments.qout,
    **_named(payments.quantity, "qdu", "qbp", "qcon", "qsmp"),
    "rsmp": payments.rsmp,
    "rbp": payments.rbp,
    **_named(_by_unit, "rcon", "rdu", "rdt", "rspn"),
    "rcan": capacity.rcan,
    "rc": payments.rc,
    "rout": payments.rout,
    "rsyn": capacity.rsyn,
}
BUYER: dict[str, Explain] = {
    "q": market.buyer_q,
    "qm1": buyers.qm1,
    "cm1": buyers.cm1,
    "qm2": buyers.qm2,
    "cm2": buyers.cm2,
    "bulk_kwh": buyers.bulk_kwh,
    "bulk_supply": buyers.bulk_supply,
}
CUSTOMER: dict[str, Explain] = {
    "qkh": customers.qkh,
    "qm": customers.qm,
    "qkhhc": customers.qkhhc,
    **_named(customers.charge, "cdn", "cdppa", "ccl"),
    "cbl": customers.cbl,
    "rc": customers.rc,
}
WIRE: dict[str, Explain] = {
    "kwh": customers.wire_kwh,
    "price": customers.wire_price,
    "private_wire": customers.private_wire,
}


def explain_figure(p: Period, subject: str, figure: str) -> Node:
    """A price is the market's, whatever the subject. Where a plant and its only unit share an id, the plant's wins."""
    figure, day, roster = figure.strip().lower(), p.day, p.roster
    if figure in PRICES:
        return PRICES[figure](p)
    metered = [name if has else "" for name, has in zip(day.customers.ids, day.customers.metered[:, 0], strict=True)]
    bids = subject in roster.unit_row and roster.bidding[p.plant_of(roster.unit_row[subject]), 0]
    kinds = (
        (roster.plant_ids, PLANT),
        (roster.unit_ids, UNIT if bids else {"qdd": curve.qdd}),
        (day.buyers.ids, BUYER),
        (metered, CUSTOMER),
        ([sale.wire.wire for sale in day.wires], WIRE),
    )
    for names, figures in kinds:
        if subject and subject in names and figure in figures:
            return figures[figure](p, names.index(subject))
    if known := [name for names, figures in kinds if subject and subject in names for name in figures]:
        raise NotFound(f"{subject} has no figure {figure[:40]!r}. It has {', '.join(known)}, and the prices.")
    nearest = get_close_matches(subject, [name for names, _ in kinds for name in names], 1)
    hint = f"Did you mean {nearest[0]!r}?" if nearest else f"For the subject `market`, ask for {', '.join(PRICES)}."
    raise NotFound(
        f"{subject[:120]!r} is not a plant, unit, buyer, customer or wire that is settled on {p.date}. {hint}"
    )
