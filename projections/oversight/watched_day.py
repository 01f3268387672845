"""One day's indicators, from its price schedule. No contract is read."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from domain.exact import ABSENT, Ints, Mask, positive
from domain.facts.registry import THERMAL, UnitRegistered
from domain.messages import Message
from domain.oversight import indicators
from domain.rules import price_schedule
from domain.rules.offers import Basis
from projections.findings import Findings
from projections.settlement.day import Engine
from projections.settlement.deviation import deviate_from_dispatch
from projections.settlement.inputs import Inputs
from projections.settlement.operating_day import OperatingDay
from projections.settlement.roster import Roster, column, rows_of
from projections.settlement.schedule import schedule_prices

_EXCUSES = ("startup", "shutdown", "gas_shortage", "coal_shortage")
_NO_COST = Message(
    "monitor.no_cost",
    "A thermal unit has neither reference_cost nor variable_price, so it shows no mark-up and no withholding",
)


@dataclass(frozen=True)
class Sellers:
    """An owner, or all the owners that have one `group`."""

    ids: list[str]
    of_plant: Ints
    of_unit: Ints

    @classmethod
    def of(cls, roster: Roster, day: date) -> "Sellers":
        def seller(owner: str) -> str:
            group = roster.registry.parameters.find("group", day, owner)
            return group.value if group and group.subject else owner

        by_plant = [seller(plant.owner) for plant in roster.plants]
        ids = sorted(set(by_plant))
        row = rows_of(ids)
        of_plant = np.array([row[name] for name in by_plant], np.int64)
        return cls(ids, of_plant, of_plant[roster.plant_of])

    def summed(self, values: Ints | Mask, seller_of: Ints) -> Ints:
        sums = np.zeros((len(self.ids), values.shape[1]), np.int64)
        np.add.at(sums, seller_of, values.astype(np.int64))
        return sums


@dataclass(frozen=True)
class WatchedDay:
    """A seller's or a unit's figure is zero in a period in which it is out of the market."""

    day: date
    priced: Mask
    market: dict[str, Ints]  # by period, ABSENT where a figure does not exist
    sellers: Sellers
    trading: Mask  # this and the next two are by seller
    generated: Ints
    pivotal: Mask
    units: list[str]
    bidding: Mask  # from here on, by unit
    marginal_kw: Ints
    counted: dict[str, Ints | Mask]  # what is summed over a span
    notices: Findings


class Watch(Engine):
    """Goes only as far as the price schedule and the deviations."""

    def watch(self, trading_day: date) -> WatchedDay:
        day = self._operate(self.inputs(trading_day))
        inputs = day.inputs
        roster = inputs.roster
        prices = schedule_prices(day)
        qdu = deviate_from_dispatch(day).qdu
        excused = self._excused(inputs)
        inputs.stop_at_gaps()
        stack = prices.stack
        assert stack

        bidding = day.participation.unit_bidding
        sellers = Sellers.of(roster, trading_day)
        generated = sellers.summed(day.metered.generated * day.participation.in_market, sellers.of_plant)
        widths_kw = day.offers.widths_kw() * prices.offering
        offered_kw = sellers.summed(widths_kw.sum(axis=0), sellers.of_unit)
        cost = _costs(day)
        lowered = indicators.at_cost(day.offers.prices, cost)
        stack_at_cost = price_schedule.stack(widths_kw, lowered, stack.load_kw, roster.units_by_id)
        smp = np.minimum(stack.last_price, prices.cap)
        smp_at_cost = np.minimum(stack_at_cost.last_price, prices.cap)
        supply = indicators.Supply(roster.installed_kw, day.offers, day.metered.terminal, inputs.day.per_hour)
        answerable = bidding & indicators.worth_running(smp, cost) & ~excused
        return WatchedDay(
            day=trading_day,
            priced=day.participation.priced,
            market={
                "load_mw": stack.load_kw,
                "offered_mw": offered_kw.sum(axis=0),
                "hhi": indicators.concentration(generated),
                "rsi1": indicators.residual_supply(offered_kw, stack.load_kw, largest=1),
                "rsi3": indicators.residual_supply(offered_kw, stack.load_kw, largest=3),
                "smp": smp,
                "smp_at_cost": smp_at_cost,
                "markup": indicators.markup(smp, smp_at_cost),
            },
            sellers=sellers,
            trading=sellers.summed(day.participation.in_market, sellers.of_plant) > 0,
            generated=generated,
            pivotal=indicators.pivotal(offered_kw, stack.load_kw),
            units=roster.unit_ids,
            bidding=bidding,
            marginal_kw=stack.marginal_kw,
            counted={
                "gap_kwh": supply.gap_kwh(smp) * answerable,
                "unoffered_kwh": supply.unoffered_kwh() * answerable,
                "qdu_periods": qdu != 0,
                "qdu_over": positive(qdu),
                "qdu_under": positive(-qdu),
                "default_bids": bidding & ~np.isin(day.offers.basis, (Basis.SUBMITTED, Basis.CONTRACT)),
            },
            notices=inputs.notices,
        )

    def _excused(self, inputs: Inputs) -> Mask:
        roster = inputs.roster
        excused = inputs.events.on_units(roster, *_EXCUSES)
        for outage in self._outages.touching(inputs.day, set(roster.unit_ids), inputs.gaps):
            excused[roster.unit_row[outage.opening.unit], inputs.day.touched(outage.start_s, outage.end_s)] = True
        return excused


def _costs(day: OperatingDay) -> Ints:
    """By unit, ABSENT where it has none."""
    roster = day.inputs.roster
    parameters = roster.registry.parameters
    today = day.inputs.day.day

    def cost(unit: UnitRegistered) -> int:
        own = parameters.find("reference_cost", today, unit.unit)
        found = parameters.number("reference_cost", today, unit.unit if own and own.subject else unit.plant)
        if found is None:
            found = parameters.number("variable_price", today, unit.plant)
        return ABSENT if found is None else found

    thermal = roster.units_having("technology", *THERMAL)
    costs = np.where(thermal, column([cost(unit) for unit in roster.units]), ABSENT)
    for row in np.flatnonzero(thermal[:, 0] & (costs[:, 0] == ABSENT) & day.participation.unit_bidding.any(axis=1)):
        day.inputs.notice_day(_NO_COST, roster.unit_ids[row])
    return costs
