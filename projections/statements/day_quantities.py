"""The energy behind each charge of a settled day, for one account (Decree 254/2026, Appendix, 5(a))."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from domain.exact import Ints, rounded
from domain.facts.registry import THERMAL
from domain.invoices import Account
from domain.rules.buyers import among_buyers
from projections.settlement.day import SettledDay
from projections.settlement.inputs import or_zero


class DayQuantities(NamedTuple):
    """In kWh, by line."""

    own: Counter[str]
    pooled: Counter[str]  # the whole plant's, which its buyers share at the end of the span


def day_quantities(day: SettledDay, account: Account) -> DayQuantities:
    found = DayQuantities(Counter(), Counter())
    roster = day.inputs.roster
    single_buyer = roster.registry.single_buyer
    row = roster.plant_row.get(account.plant)
    if not account.plant:
        if account.seller == single_buyer:
            found.own.update(_from_single_buyer(day, account.buyer))
        if account.seller == roster.registry.parameters.text("supplier", day.inputs.day.day, account.buyer):
            found.own.update(_from_supplier(day, account.buyer))
    elif row is not None and roster.plants[row].owner == account.seller:
        found.own.update(_direct_purchases(day, account))
        if not day.out_of_market.charged[row, 0]:
            return found
        if roster.plants[row].contract == "buyers" and day.inputs.rulebook.wholesale_buyers:
            _add_share(found, day, row, account.buyer)
        elif account.buyer == single_buyer:
            found.own.update(_of_plant(day, row))
    return found


def _sums(energies: dict[str, Ints], row: int) -> dict[str, int]:
    return {line: int(kwh[row].sum()) for line, kwh in energies.items()}


def _of_plant(day: SettledDay, row: int) -> dict[str, int]:
    paid = day.payments
    energies = {
        "rsmp": paid.qsmp,
        "rbp": paid.qbp,
        "rcon": paid.qcon,
        "rdu": paid.qdu,
        "rcan": _capacity_kwh(day),
        "rdt": day.inputs.roster.by_plant(day.capacity.qdt),
        "rspn": _spinning_kwh(day),
        "rsyn": paid.qsyn,
        "rc": day.contracts.qc,
        "rout": day.out_of_market.qout,
    }
    return _sums(energies, row)


def _capacity_kwh(day: SettledDay) -> Ints:
    """Qmq⁺ in the market, or the energy of the capacity schedule where there is one."""
    metered: Ints = day.metered.generated * day.participation.in_market
    if day.capacity.schedule is None:
        return metered
    roster = day.inputs.roster
    scheduled = rounded(roster.by_plant(day.capacity.schedule.paid_kw), day.inputs.day.per_hour)
    return np.where(roster.bidding, scheduled, metered)


def _spinning_kwh(day: SettledDay) -> Ints:
    roster = day.inputs.roster
    spinning_kw = day.capacity.reserve_kw * roster.units_having("technology", *THERMAL) * (day.offers.offered_kw > 0)
    return rounded(roster.by_plant(spinning_kw * (day.capacity.schedule is not None)), day.inputs.day.per_hour)


def _add_share(found: DayQuantities, day: SettledDay, row: int, buyer: str) -> None:
    """A quantity is shared by the same weights as its amount."""
    buyers = day.buyers
    testing = day.inputs.events.on_plants(day.inputs.roster, "test", "agc_test")
    test_kwh = (day.out_of_market.qout * testing * day.inputs.rulebook.test_rout_by_period)[[row]]
    found.pooled["rdt"] = int(day.inputs.roster.by_plant(day.capacity.qdt)[row].sum())
    found.pooled["rout"] = int(day.out_of_market.qout[row].sum()) - int(test_kwh.sum())
    if buyer in buyers.ids:
        energies = {
            "spot": buyers.qm2[buyers.plant_rows.tolist().index(row)],
            "rc": among_buyers(day.contracts.qc[[row]], or_zero(buyers.forecast_wh))[0],
            "rout": among_buyers(test_kwh, buyers.member_kwh)[0],
        }
        found.own.update(_sums(energies, buyers.ids.index(buyer)))


def _from_single_buyer(day: SettledDay, buyer: str) -> dict[str, int]:
    if buyer not in day.buyers.ids:
        return {}
    return _sums({"spot": day.buyers.qm1, "bulk_supply": day.buyers.bulk_kwh}, day.buyers.ids.index(buyer))


def _from_supplier(day: SettledDay, customer: str) -> dict[str, int]:
    customers = day.customers
    if customer not in customers.ids:
        return {}
    energies = dict.fromkeys(("cdn", "cdppa", "ccl"), customers.qkhhc) | {"cbl": customers.qkh - customers.qkhhc}
    return _sums(energies, customers.ids.index(customer))


def _direct_purchases(day: SettledDay, account: Account) -> Counter[str]:
    found: Counter[str] = Counter()
    forwards = day.customers.forwards
    for contract, qc in zip(forwards.contracts, forwards.qc, strict=True):
        if (contract.plant, contract.customer) == (account.plant, account.buyer):
            found["rc"] += int(qc.sum())
    for sale in day.wires:
        if (sale.wire.plant, sale.wire.customer) == (account.plant, account.buyer):
            found["private_wire"] += int(sale.kwh.sum())
    return found
