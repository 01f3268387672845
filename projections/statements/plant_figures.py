"""A plant's and its units' figures for one day, as the generator's forms want them (D13 App. 3; D23 App. 7)."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Literal, NamedTuple

import numpy as np

from domain.exact import ABSENT, MICRO, Ints, positive
from domain.facts.registry import THERMAL
from projections.settlement.day import SettledDay
from projections.settlement.inputs import or_zero
from projections.settlement.tables import DayTable
from projections.statements.figures import DayFigures, Topic, unscaled


class BidRow(NamedTuple):
    """One term of a period's Rbp, which is rounded once for the whole plant (C45 Art. 88(3))."""

    period: int
    term: Literal["band", "not_paid", "rounding"]
    unit: str  # what is not a band stands under the unit with the dearest one
    kwh: int | None
    price: int | None
    amount: Decimal


def plant_figures(day: SettledDay, plants: DayTable, row: int) -> Iterator[tuple[Topic, DayFigures]]:
    """`plants` is the day's table of plant periods."""
    roster, estimated = day.inputs.roster, day.metered.estimated[row]
    plant, units = roster.plant_ids[row], np.flatnonzero(roster.plant_of == row).tolist()
    results = {name: values[row] for name, values in plants.columns.items() if name != "estimated"}
    by_unit = {unit: _unit(day, unit, row) for unit in units}
    whole = _of_the_units(list(by_unit.values())) | results | _workings(day, row, units)
    yield Topic("plant", plant, plant), DayFigures.of(day, estimated, **whole)
    for unit, columns in by_unit.items():
        yield Topic("unit", roster.unit_ids[unit], plant), DayFigures.of(day, estimated, **columns)


def _of_the_units(units: list[dict[str, Ints]]) -> dict[str, Ints | int]:
    """The plant has a price where all of its units that have one have the same."""
    whole: dict[str, Ints | int] = {name: sum(unit[name] for unit in units) for name in ("qdt", "reserve_mw")}
    for name in ("pcon", "deviation_price", "reserve_price", "bid_price", "opportunity_cost"):
        whole[name] = ABSENT
        if units:
            prices = np.array([unit[name] for unit in units])
            highest = prices.max(axis=0)
            is_shared = ((prices == highest) | (prices == ABSENT)).all(axis=0)
            whole[name] = np.where(is_shared, highest, ABSENT)
    return whole


def _workings(day: SettledDay, row: int, units: list[int]) -> dict[str, Ints]:
    roster, plan, settled = day.inputs.roster, day.price_schedule, day.metered.generated[row]
    paid_kw = settled * day.participation.in_market[row] * day.inputs.day.per_hour
    if day.capacity.schedule and roster.bidding[row, 0]:
        paid_kw = day.capacity.schedule.paid_kw[units].sum(axis=0)
    paid = day.payments
    return {
        "smp": plan.smp,
        "can": plan.can,
        "fmp": plan.fmp,
        "contract_price": roster.values("contract_price", roster.plant_ids)[row],
        "settled_kwh": settled,
        "imported_kwh": positive(-day.metered.main.kwh[row]),
        "surplus_kwh": positive(day.deviation.qdu[units]).sum(axis=0),
        "capacity_mw": paid_kw,
        "qsyn": paid.qsyn[row],
        "energy_payment": paid.rsmp[row] + paid.rbp[row] + (paid.unit_rcon + paid.unit_rdu)[units].sum(axis=0),
    }


def _unit(day: SettledDay, unit: int, row: int) -> dict[str, Ints]:
    qcon, qdu, plan, held = day.contracts.split.qcon[unit], day.deviation.qdu[unit], day.price_schedule, day.capacity
    # A shortfall is negative energy at a positive price, so that quantity × price is the amount.
    deviation_price = np.where(qdu > 0, plan.pb_min, or_zero(day.payments.pb_max) - or_zero(plan.smp))
    reserved = held.schedule.reserved_price[unit] if held.schedule else np.zeros_like(qcon)
    spinning = (held.reserve_kw[unit] > 0) & day.inputs.roster.units_having("technology", *THERMAL)[unit]
    return {
        "qout": day.metered.qmq[unit] * ~day.participation.in_market[row],
        "qcon": qcon,
        "pcon": np.where(qcon > 0, day.quantities.pcon[unit], ABSENT),
        "rcon": day.payments.unit_rcon[unit],
        "qdu": qdu,
        "deviation_price": np.where(qdu != 0, deviation_price, ABSENT),
        "rdu": day.payments.unit_rdu[unit],
        "qdt": held.qdt[unit],
        "reserve_price": np.where(held.qdt[unit] > 0, plan.can, ABSENT),
        "rdt": held.rdt[unit],
        "reserve_mw": held.reserve_kw[unit] * spinning * bool(held.schedule),
        "smp": np.where(spinning, plan.smp, ABSENT),
        "bid_price": np.where(spinning, reserved, ABSENT),
        "opportunity_cost": np.where(spinning, positive(or_zero(plan.smp) - reserved), ABSENT),
        "rspn": held.rspn[unit],
    }


def bid_rows(day: SettledDay, row: int) -> Iterator[BidRow]:
    """Each scheduled band above the cap, less the energy that is not paid as bid, at the dearest band's price."""
    for column in np.flatnonzero(day.payments.qbp[row]).tolist():
        terms = list(_bands(day, row, column))
        dearest = max(terms, key=lambda term: term[3])[1]
        if unpaid := sum(kwh for _, _, kwh, _ in terms) - int(day.payments.qbp[row, column]):
            terms.append(("not_paid", dearest, -unpaid, int(day.payments.highest_price[row, column])))
        for term, unit, kwh, price in terms:
            yield BidRow(column + 1, term, unit, kwh, price, unscaled(kwh * price, 6))
        if rest := int(day.payments.rbp[row, column]) * MICRO - sum(kwh * price for _, _, kwh, price in terms):
            yield BidRow(column + 1, "rounding", dearest, None, None, unscaled(rest, 6))


def _bands(day: SettledDay, row: int, column: int) -> Iterator[tuple[Literal["band", "not_paid"], str, int, int]]:
    roster, above = day.inputs.roster, day.quantities.above_cap
    units, columns = above.cells
    for cell in np.flatnonzero((columns == column) & (roster.plant_of[units] == row)).tolist():
        for kwh, price in zip(above.band_kwh[:, cell].tolist(), above.band_price[:, cell].tolist(), strict=True):
            if price:
                yield "band", roster.unit_ids[units[cell]], kwh, price
