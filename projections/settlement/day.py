"""Settles one trading day. Every step keeps what it worked out, so that explanations show the engine's own values."""

from dataclasses import dataclass
from datetime import date

from domain.market_time import TradingDay
from domain.rules.offers import Offers
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.findings import Findings
from projections.settlement import notices
from projections.settlement.bid_book import BidBook
from projections.settlement.buyers import Buyers, Losses, buyers, losses
from projections.settlement.capacity import Capacity, capacity
from projections.settlement.contracts import Contracts, contracts
from projections.settlement.curves import CurveBook, Dispatch
from projections.settlement.customers import Customers, customers
from projections.settlement.inputs import Incomplete, Inputs
from projections.settlement.intervention import with_contract_bids
from projections.settlement.metered import Metered, meter_plants
from projections.settlement.operating_events import EventLog
from projections.settlement.out_of_market import OutOfMarket, out_of_market
from projections.settlement.outage_log import OutageLog
from projections.settlement.participation import Participation, standing
from projections.settlement.plant_payments import Payments, plant_payments
from projections.settlement.private_wires import WireSale, wire_sales
from projections.settlement.readings import MeterReadings
from projections.settlement.retail import Retail
from projections.settlement.roster import MeterGroup, Roster, rows_of
from projections.settlement.schedule import PriceSchedule, schedule
from projections.settlement.submissions import Submissions
from projections.settlement.unit_energy import UnitDeviation, UnitQuantities, deviated, unit_energy


@dataclass(frozen=True)
class SettledDay:
    inputs: Inputs
    participation: Participation
    offers: Offers
    dispatch: Dispatch
    metered: Metered
    price_schedule: PriceSchedule
    deviation: UnitDeviation
    quantities: UnitQuantities
    contracts: Contracts
    out_of_market: OutOfMarket
    capacity: Capacity
    payments: Payments
    losses: Losses
    buyers: Buyers
    customers: Customers
    wires: list[WireSale]

    @property
    def alternatives(self) -> dict[str, str]:
        """Each interpretation that the day rests on and that is not the default."""
        return notices.alternatives_used(self.inputs, self.dispatch)


class Engine:
    """Settles any day, and a run of days more quickly, since it carries bids and curves from each to the next."""

    def __init__(self, facts: Facts) -> None:
        self.facts, self.registry, self._events = facts, Registry(facts), EventLog(facts)
        self.retail = Retail(facts, self.registry)
        self._submissions = Submissions(facts, self.registry, self._events)
        self._curves, self._outages = CurveBook(facts, self._submissions), OutageLog(facts, self._submissions)
        self._bids = BidBook(self._submissions, [])
        self._roster: tuple[int, Roster] | None = None

    def settle(self, day: date) -> SettledDay:
        """Raises Incomplete if a fact that the day needs is not on record."""
        inputs = self.inputs(day)
        market = standing(inputs)
        readings = MeterReadings(inputs)
        offers, dispatch = self.dispatch(inputs)
        offers = with_contract_bids(inputs, market, offers, self._submissions.bidders(day, inputs.roster.unit_ids))
        energy = meter_plants(inputs, readings, dispatch.qdd)
        load = readings.of(MeterGroup(inputs.roster, "main", rows_of(inputs.buyer_ids), len(inputs.buyer_ids)))
        prices = schedule(inputs, market, offers, energy, dispatch.qdd)
        deviation = deviated(inputs, market.unit_bidding, energy, dispatch)
        units = unit_energy(inputs, market.unit_bidding, offers, dispatch, energy, deviation, prices)
        contracted = contracts(inputs, market, energy, deviation.net, units.split, self._outages, offers)
        outside = out_of_market(inputs, market, energy)
        paid_capacity = capacity(inputs, market, offers, energy, prices, contracted)
        payments = plant_payments(inputs, market, energy, deviation.qdu, units, prices, contracted, outside)
        grid_losses = losses(inputs, market, energy, load, prices)
        settled = SettledDay(
            inputs=inputs,
            participation=market,
            offers=offers,
            dispatch=dispatch,
            metered=energy,
            price_schedule=prices,
            deviation=deviation,
            quantities=units,
            contracts=contracted,
            out_of_market=outside,
            capacity=paid_capacity,
            payments=payments,
            losses=grid_losses,
            buyers=buyers(inputs, market, energy, outside, payments.rc, load, grid_losses),
            customers=customers(inputs, market, energy, readings, grid_losses, prices.fmp, self.retail),
            wires=wire_sales(inputs, readings, energy),
        )
        inputs.stop_at_gaps()
        return _with_notices(settled)

    def inputs(self, day: date, or_half_hourly: bool = False) -> Inputs:
        """Meter data can be checked and estimated before any period length is on record."""
        trading_day = self.registry.trading_day(day) or (TradingDay(day, 30) if or_half_hourly else None)
        if trading_day is None:
            gaps = Findings()
            gaps.add("parameter period_minutes", day=day)
            raise Incomplete(gaps)
        if self._roster is None or self._roster[0] != self.registry.stretch(day):
            self._roster = self.registry.stretch(day), Roster(self.registry, day)
        return Inputs(
            self.facts, trading_day, self.registry.rulebook(day), self._roster[1], self._events.on(trading_day)
        )

    def dispatch(self, inputs: Inputs) -> tuple[Offers, Dispatch]:
        if self._bids.units != inputs.roster.unit_ids:
            self._bids = BidBook(self._submissions, inputs.roster.unit_ids)
        offers = self._bids.in_force(inputs.day, inputs.notices)
        return offers, self._curves.on(inputs.day, inputs.roster.unit_ids, offers)


def _with_notices(day: SettledDay) -> SettledDay:
    inputs = day.inputs
    running = day.participation.unit_bidding & (day.metered.qmq > 0)
    message = "A unit metered energy before its first order on record, while its curve stands at 0"
    inputs.notice(message, inputs.roster.unit_ids, running & day.dispatch.before_first_order)
    inputs.notice_estimates("plant", inputs.roster.plant_ids, day.metered.estimated)
    inputs.notice_estimates("buyer", day.buyers.ids, day.buyers.q.estimated)
    inputs.notice_estimates("customer", day.customers.ids, day.customers.reading.estimated)
    notices.notice_lapsed_meters(inputs)
    notices.notice_unread_texts(inputs, direct_purchase=bool(day.wires or day.customers.ids))
    if day.buyers.ids and not inputs.roster.whole_market:
        message = "whole_market is not yes, so shares are among only the buyers that have meters here"
        inputs.notices.add(message, day=inputs.day.day)
    notices.notice_alternatives(inputs, day.alternatives)
    notices.notice_finer_values(inputs, day.price_schedule, day.participation.priced)
    notices.notice_idle_takes_price(inputs)
    notices.notice_uncontracted(inputs, day.customers.forwards)
    return day
