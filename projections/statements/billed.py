"""One account's month as an invoice bills it: the quantity and amount of each line, day by day."""

from collections import Counter
from datetime import date
from typing import NamedTuple

from domain.exact import apportion, positive
from domain.invoices import Account, InvoiceIssued
from domain.market_time import Span
from projections.facts.in_force import Facts
from projections.settlement.day import Engine, SettledDay
from projections.settlement.readings import MeterReadings
from projections.settlement.roster import MeterGroup, rows_of
from projections.settlement.span import Settlement, settle
from projections.statements.day_quantities import DayQuantities, day_quantities

BY_THE_MONTH = ("other", "ancillary")  # these are worked from no energy, so their quantity is one month


class Entry(NamedTuple):
    day: date | None  # None for what is worked only for the whole month
    line: str
    quantity: int
    amount: int


def billed(facts: Facts, invoice: InvoiceIssued) -> list[Entry]:
    """All that the account came to when the invoice was issued. `facts` are of its position and engine version."""
    month, account = invoice.market_days(), invoice.account
    if invoice.kind == "provisional":
        return [Entry(None, "provisional", _provisional_kwh(facts, month, account), invoice.net)]
    by_day: dict[date, DayQuantities] = {}

    def on_day(day: SettledDay) -> None:
        by_day[day.inputs.day.day] = day_quantities(day, account)

    settlement = settle(facts, month, on_day)
    entries = []
    for line, amount in settlement.charges.get(account, {}).items():
        daily = [Entry(day.day, line, by_day[day.day].own[line], day.charges[account, line]) for day in settlement.days]
        pooled_kwh = sum(quantities.pooled[line] for quantities in by_day.values())
        quantity = _whole_month_quantity(settlement, account, line, pooled_kwh)
        entries += [*daily, Entry(None, line, quantity, amount - sum(entry.amount for entry in daily))]
    return entries


def _whole_month_quantity(settlement: Settlement, account: Account, line: str, pooled_kwh: int) -> int:
    if line in BY_THE_MONTH:
        return 1
    if line == "uplift":
        return sum(day.qm2[account.seller, account.plant, account.buyer] for day in settlement.days)
    kwh_by_buyer: Counter[str] = Counter()
    for item in settlement.items:
        if (item.seller, item.plant, item.line) == (account.seller, account.plant, line):
            kwh_by_buyer[item.buyer] += item.kwh or 0
    shared = settlement.shared.get((account.seller, account.plant, line))
    of_plant = kwh_by_buyer[""] + pooled_kwh
    share = _share(of_plant, shared.weights, account.buyer) if shared else of_plant
    return kwh_by_buyer[account.buyer] + share


def _share(kwh: int, weights: dict[str, int], buyer: str) -> int:
    return dict(zip(weights, apportion(kwh, list(weights.values())), strict=True)).get(buyer, 0)


def _provisional_kwh(facts: Facts, month: Span, account: Account) -> int:
    """ΣQmq⁺, which wholesale buyers share by their own energy (C45 Art. 107(3))."""
    engine = Engine(facts)
    whole_kwh = shared_kwh = 0
    bought: Counter[str] = Counter()
    for day in month:
        inputs = engine.inputs(day)
        roster, readings = inputs.roster, MeterReadings(inputs)
        buyers = MeterGroup(roster, "main", rows_of(inputs.buyer_ids), len(inputs.buyer_ids))
        row = roster.plant_row.get(account.plant)
        if row is None or not (plant := roster.plants[row]).contract:
            continue
        if plant.contract == "buyers":
            member_kwh = readings.of(buyers).kwh * roster.are_members(inputs.buyer_ids)
            bought.update(dict(zip(inputs.buyer_ids, member_kwh.sum(axis=1).tolist(), strict=True)))
        if plant.owner != account.seller:
            continue
        generated = int(positive(readings.of(roster.plant_meters, roster.having("plant", plant.plant)).kwh[row]).sum())
        if plant.contract == "buyers" and inputs.rulebook.wholesale_buyers:
            shared_kwh += generated
        elif account.buyer == roster.registry.single_buyer:
            whole_kwh += generated
    return whole_kwh + _share(shared_kwh, dict(sorted(bought.items())), account.buyer)
