"""What a span keeps of a settled day: its charges so far, and the sums that are shared out at the end."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

import numpy as np

from domain.exact import ABSENT, Ints, Mask
from domain.facts.direct_purchase import PrivateWireAgreed
from domain.invoices import Account
from projections.findings import Findings
from projections.settlement.day import SettledDay
from projections.settlement.retail import Retail, band_of
from projections.settlement.tables import plant_payments

EARNED = ("rsmp", "rbp", "rcon", "rdu", "rcan")  # what spot and uplift together pay for


class Allocation(NamedTuple):
    """An allocated plant's day."""

    planned_qc: int | None  # None where a period's is not on record
    contract_price: int


class Surplus(NamedTuple):
    wire: PrivateWireAgreed
    owner: str
    kwh: int
    price: int
    share: int | None


@dataclass
class DayTotals:
    day: date
    rulebook: str
    notices: Findings
    buyer_ids: list[str]
    forecast_wh: Ints
    fmp: Ints
    priced: Mask
    digest: str = ""
    alternatives: dict[str, str] = field(default_factory=dict)  # the interpretations that are not the default
    charges: Counter[tuple[Account, str]] = field(default_factory=Counter)  # the lines that are plain sums
    pooled: Counter[tuple[str, str, str]] = field(default_factory=Counter)  # (owner, plant, line) of a buyers' plant
    qm2: Counter[tuple[str, str, str]] = field(default_factory=Counter)  # (owner, plant, buyer)
    bought: Counter[str] = field(default_factory=Counter)  # Q(l)
    generated: Counter[str] = field(default_factory=Counter)  # Qmq⁺
    uncharged: set[str] = field(default_factory=set)
    allocated: dict[str, Allocation] = field(default_factory=dict)
    time_of_use: Counter[tuple[str, str | None]] = field(default_factory=Counter)  # Qkh by (customer, band)
    wired: Counter[str] = field(default_factory=Counter)  # kWh by plant
    surpluses: list[Surplus] = field(default_factory=list)


def _sums(values: Ints) -> list[int]:
    sums: list[int] = values.sum(axis=-1).tolist()
    return sums


def day_totals(day: SettledDay, retail: Retail) -> DayTotals:
    """Notes a gap in the day's inputs for a party that a charge needs."""
    inputs, buyers = day.inputs, day.buyers
    market = buyers.ids, buyers.forecast_wh, day.price_schedule.fmp, day.participation.priced
    totals = DayTotals(inputs.day.day, inputs.rulebook.name, inputs.notices, *market, alternatives=day.alternatives)
    totals.generated.update(dict(zip(inputs.roster.plant_ids, _sums(day.metered.generated), strict=True)))
    single_buyer = next(iter(inputs.roster.registry.with_role("single_buyer")), "")
    _add_plants(totals, day, single_buyer)
    _add_buyers(totals, day, single_buyer)
    _add_customers(totals, day, retail)
    _add_wires(totals, day)
    if not single_buyer and any(amount and not all(account[:2]) for (account, _), amount in totals.charges.items()):
        inputs.gaps.add("a participant with the role single_buyer")
    inputs.stop_at_gaps()
    return totals


def _add_plants(totals: DayTotals, day: SettledDay, single_buyer: str) -> None:
    lines = {line: _sums(amounts) for line, amounts in plant_payments(day).items()}
    for row, plant in enumerate(day.inputs.roster.plants):
        if not day.out_of_market.charged[row, 0]:
            totals.uncharged.add(plant.plant)
        elif plant.contract == "buyers" and day.inputs.rulebook.wholesale_buyers:
            totals.pooled[plant.owner, plant.plant, "uplift"] += sum(lines[line][row] for line in EARNED)
            totals.pooled.update({(plant.owner, plant.plant, line): lines[line][row] for line in ("rdt", "rout")})
        elif plant.participation == "dppa" and not (single_buyer or day.inputs.roster.whole_market):
            # A factory that checks its own bill holds its plant's output, and need not know who else pays for it.
            totals.notices.add("No single buyer is registered, so charges to it are left out", plant.plant, totals.day)
        else:
            account = Account(plant.owner, single_buyer, plant.plant)
            totals.charges.update({(account, line): own[row] for line, own in lines.items() if own[row]})
        if plant.contract == "allocated" and plant.participation == "direct" and day.buyers.ids:
            totals.allocated[plant.plant] = _allocation(day, row)


def _allocation(day: SettledDay, row: int) -> Allocation:
    contracts, roster = day.contracts, day.inputs.roster
    planned = contracts.planned[row] if contracts.by_alpha[row, 0] else contracts.recorded[row]
    price = int(roster.values("contract_price", roster.plant_ids)[row, 0])
    return Allocation(None if planned.min() == ABSENT else int(planned.sum()), price)


def _add_buyers(totals: DayTotals, day: SettledDay, single_buyer: str) -> None:
    buyers = day.buyers
    totals.bought.update(dict(zip(buyers.ids, _sums(buyers.q.kwh), strict=True)))
    for line, amounts in (("spot", buyers.cm1), ("bulk_supply", buyers.bulk_supply)):
        for buyer, amount in zip(buyers.ids, _sums(amounts), strict=True):
            totals.charges[Account(single_buyer, buyer, ""), line] += amount
    for at, row in enumerate(buyers.plant_rows):
        plant = day.inputs.roster.plants[row]
        shares = (_sums(values[at]) for values in (buyers.qm2, buyers.cm2, buyers.rc, buyers.test_rout))
        for buyer, qm2, cm2, rc, test_rout in zip(buyers.ids, *shares, strict=True):
            account = Account(plant.owner, buyer, plant.plant)
            totals.charges.update({(account, "spot"): cm2, (account, "rc"): rc, (account, "rout"): test_rout})
            totals.qm2[plant.owner, plant.plant, buyer] += qm2
            totals.pooled[plant.owner, plant.plant, "uplift"] -= cm2
            totals.pooled[plant.owner, plant.plant, "rout"] -= test_rout


def _add_customers(totals: DayTotals, day: SettledDay, retail: Retail) -> None:
    customers, roster, date_ = day.customers, day.inputs.roster, totals.day
    lines = {line: _sums(getattr(customers, line)) for line in ("cdn", "cdppa", "ccl", "cbl")}
    for row in np.flatnonzero(customers.metered):
        customer = customers.ids[row]
        if not (supplier := roster.registry.parameters.text("supplier", date_, customer)):
            day.inputs.gaps.add("parameter supplier", customer, date_)
            continue
        totals.charges.update({(Account(supplier, customer, ""), line): own[row] for line, own in lines.items()})
        tariff = retail.tariff(customer, date_)
        bands = {id(window): band_of(window, tariff) for window in tariff}
        for period, kwh in enumerate(customers.qkh[row].tolist()):
            totals.time_of_use[customer, bands[id(customers.windows[row][period])] if tariff else None] += kwh
    forwards = customers.forwards
    for contract, plant_row, rc in zip(forwards.contracts, forwards.plant_of, _sums(forwards.rc), strict=True):
        totals.charges[Account(roster.plants[plant_row].owner, contract.customer, contract.plant), "rc"] += rc


def _add_wires(totals: DayTotals, day: SettledDay) -> None:
    roster = day.inputs.roster
    for sale in day.wires:
        wire, owner = sale.wire, roster.plants[roster.plant_row[sale.wire.plant]].owner
        totals.charges[Account(owner, wire.customer, wire.plant), "private_wire"] += int(sale.amount.sum())
        totals.wired[wire.plant] += int(sale.kwh.sum())
        if wire.surplus:
            totals.surpluses.append(Surplus(wire, owner, sale.surplus_kwh, sale.surplus_price, sale.surplus_share))
