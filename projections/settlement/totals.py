"""A day's charges so far, and the sums that are shared out when its span is closed."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

import numpy as np

from domain.exact import ABSENT, Ints, Mask
from domain.invoices import Account
from domain.messages import Message
from projections.settlement import missing
from projections.settlement.day import SettledDay
from projections.settlement.inputs import or_zero, rows_where
from projections.settlement.purchases import published_quantity
from projections.settlement.retail import Retail, band_of
from projections.settlement.tables import plant_payments

EARNED = ("rsmp", "rbp", "rcon", "rdu", "rcan")  # what spot and uplift together pay for

_NO_SINGLE_BUYER = Message("notice.no_single_buyer", "No single buyer is registered, so charges to it are left out")


class Allocation(NamedTuple):
    """An allocated plant's day."""

    planned_qc: int | None  # None where a period's is not on record
    contract_price: int
    published_qc: Ints  # by buyer and period, or ABSENT


class ContractDay(NamedTuple):
    """A forward contract's sums for a day."""

    account: Account
    qm: int | None  # None where its customer's bill is not worked here
    qc: int
    rc: int


class Surplus(NamedTuple):
    wire: str
    owner: str
    kwh: int
    price: int
    share: int | None


@dataclass(frozen=True)
class DayTotals:
    day: date
    rulebook: str
    own_party: str
    buyer_ids: list[str]
    forecast_wh: Ints
    fmp: Ints
    priced: Mask
    alternatives: dict[str, str]  # the interpretations that are not the default
    charges: Counter[tuple[Account, str]] = field(default_factory=Counter)  # the lines that are plain sums
    pooled: Counter[tuple[str, str, str]] = field(default_factory=Counter)  # (owner, plant, line) of a buyers' plant
    qm2: Counter[tuple[str, str, str]] = field(default_factory=Counter)  # (owner, plant, buyer)
    contracts: dict[str, ContractDay] = field(default_factory=dict)  # the forward contracts that are charged
    bought: Counter[str] = field(default_factory=Counter)  # Q(l), of the members
    generated: Counter[str] = field(default_factory=Counter)  # Qmq⁺
    uncharged: set[str] = field(default_factory=set)
    allocated: dict[str, Allocation] = field(default_factory=dict)
    time_of_use: Counter[tuple[str, str | None]] = field(default_factory=Counter)  # Qkh by (customer, band)
    wired: Counter[str] = field(default_factory=Counter)  # kWh by plant
    surpluses: list[Surplus] = field(default_factory=list)


def day_totals(day: SettledDay, retail: Retail) -> DayTotals:
    inputs = day.inputs
    totals = DayTotals(
        day=inputs.day.day,
        rulebook=inputs.rulebook.name,
        own_party=inputs.roster.own_party,
        buyer_ids=day.buyers.ids,
        forecast_wh=day.buyers.forecast_wh,
        fmp=day.price_schedule.fmp,
        priced=day.participation.priced,
        alternatives=day.alternatives,
    )
    _add_plants(totals, day)
    _add_allocated_plants(totals, day)
    _add_buyers(totals, day)
    _add_buyers_plants(totals, day)
    _add_customers(totals, day, retail)
    _add_forward_contracts(totals, day)
    _add_wires(totals, day)
    owed = (account for (account, _), amount in totals.charges.items() if amount)
    if not all(account.seller and account.buyer for account in owed):
        inputs.lacks(missing.SINGLE_BUYER)
    inputs.stop_at_gaps()
    return totals


def _sums(values: Ints) -> list[int]:
    """Each row's sum over the day."""
    sums: list[int] = values.sum(axis=-1).tolist()
    return sums


def _add_plants(totals: DayTotals, day: SettledDay) -> None:
    roster = day.inputs.roster
    single_buyer = roster.registry.single_buyer
    generated = _sums(day.metered.generated)
    lines = {line: _sums(amounts) for line, amounts in plant_payments(day).items()}
    for row in rows_where(roster.worked):
        plant = roster.plants[row]
        totals.generated[plant.plant] = generated[row]
        if not roster.charged[row, 0]:
            totals.uncharged.add(plant.plant)
        elif plant.contract == "buyers" and day.inputs.rulebook.wholesale_buyers:
            if roster.own_party and not day.buyers.ids:
                day.inputs.lacks(missing.BUYERS)
            totals.pooled[plant.owner, plant.plant, "uplift"] += sum(lines[line][row] for line in EARNED)
            totals.pooled[plant.owner, plant.plant, "rdt"] += lines["rdt"][row]
            totals.pooled[plant.owner, plant.plant, "rout"] += lines["rout"][row]
        elif plant.participation == "dppa" and not (single_buyer or roster.whole_market or roster.own_party):
            # A factory that checks its own bill holds its plant's output, and need not know who else pays for it.
            day.inputs.notice_day(_NO_SINGLE_BUYER, plant.plant)
        else:
            account = Account(plant.owner, single_buyer, plant.plant)
            totals.charges.update({(account, line): sums[row] for line, sums in lines.items() if sums[row]})


def _add_allocated_plants(totals: DayTotals, day: SettledDay) -> None:
    inputs = day.inputs
    roster = inputs.roster
    allocated = roster.having("contract", "allocated") & roster.having("participation", "direct")
    rows = rows_where(allocated & bool(inputs.buyer_ids))
    plants = [roster.plant_ids[row] for row in rows]
    published = published_quantity(inputs, "qc_kwh", plants, day.buyers.ids)
    if roster.own_party:  # nothing is published for one that is no member
        published = np.where(day.buyers.members, published, or_zero(published))
    for index, row in enumerate(rows):
        planned = day.contracts.planned[row] if day.contracts.by_alpha[row, 0] else day.contracts.recorded[row]
        totals.allocated[plants[index]] = Allocation(
            planned_qc=None if planned.min() == ABSENT else int(planned.sum()),
            contract_price=int(roster.values("contract_price", roster.plant_ids)[row, 0]),
            published_qc=published[index],
        )


def _add_buyers(totals: DayTotals, day: SettledDay) -> None:
    buyers = day.buyers
    for row in rows_where(buyers.metered):
        buyer = buyers.ids[row]
        account = Account(day.inputs.roster.registry.single_buyer, buyer, "")
        if buyers.members[row, 0]:
            totals.bought[buyer] = int(buyers.q.kwh[row].sum())
        totals.charges[account, "spot"] += int(buyers.cm1[row].sum())
        totals.charges[account, "bulk_supply"] += int(buyers.bulk_supply[row].sum())


def _add_buyers_plants(totals: DayTotals, day: SettledDay) -> None:
    """What the buyers pay such a plant period by period comes off what they share at the end."""
    buyers = day.buyers
    for index, plant_row in enumerate(buyers.plant_rows):
        plant = day.inputs.roster.plants[plant_row]
        qm2 = _sums(buyers.qm2[index])
        cm2 = _sums(buyers.cm2[index])
        rc = _sums(buyers.rc[index])
        test_rout = _sums(buyers.test_rout[index])
        for row in rows_where(buyers.charged[index]):
            buyer = buyers.ids[row]
            account = Account(plant.owner, buyer, plant.plant)
            totals.charges[account, "spot"] += cm2[row]
            totals.charges[account, "rc"] += rc[row]
            totals.charges[account, "rout"] += test_rout[row]
            totals.qm2[plant.owner, plant.plant, buyer] += qm2[row]
        if day.inputs.roster.worked[plant_row, 0]:
            totals.pooled[plant.owner, plant.plant, "uplift"] -= sum(cm2)
            totals.pooled[plant.owner, plant.plant, "rout"] -= sum(test_rout)


def _add_customers(totals: DayTotals, day: SettledDay, retail: Retail) -> None:
    customers = day.customers
    lines = {line: _sums(getattr(customers, line)) for line in ("cdn", "cdppa", "ccl", "cbl")}
    for row in rows_where(customers.metered):
        customer = customers.ids[row]
        supplier = day.inputs.roster.registry.parameters.text("supplier", totals.day, customer)
        if not supplier:
            day.inputs.lacks(missing.parameter("supplier"), customer)
            continue
        account = Account(supplier, customer, "")
        totals.charges.update({(account, line): sums[row] for line, sums in lines.items()})
        tariff = retail.tariff(customer, totals.day)
        bands = {id(window): band_of(window, tariff) for window in tariff}
        for period, kwh in enumerate(customers.qkh[row].tolist()):
            band = bands[id(customers.windows[row][period])] if tariff else None
            totals.time_of_use[customer, band] += kwh


def _add_forward_contracts(totals: DayTotals, day: SettledDay) -> None:
    forwards = day.customers.forwards
    for row in rows_where(forwards.charged):
        contract = forwards.contracts[row]
        owner = day.inputs.roster.plants[forwards.plant_of[row]].owner
        sums = ContractDay(
            account=Account(owner, contract.customer, contract.plant),
            qm=int(forwards.term[row].sum()) if forwards.billed[row, 0] else None,
            qc=int(forwards.qc[row].sum()),
            rc=int(forwards.rc[row].sum()),
        )
        totals.contracts[contract.contract] = sums
        totals.charges[sums.account, "rc"] += sums.rc


def _add_wires(totals: DayTotals, day: SettledDay) -> None:
    roster = day.inputs.roster
    for sale in day.wires:
        wire = sale.wire
        owner = roster.plants[roster.plant_row[wire.plant]].owner
        if sale.charged:
            totals.charges[Account(owner, wire.customer, wire.plant), "private_wire"] += int(sale.amount.sum())
        totals.wired[wire.plant] += int(sale.kwh.sum())
        if sale.surplus_charged:
            surplus = Surplus(wire.wire, owner, sale.surplus_kwh, sale.surplus_price, sale.surplus_share)
            totals.surpluses.append(surplus)
