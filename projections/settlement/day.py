"""Settles one trading day. Every step keeps what it worked out, so that explanations show the engine's own values."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from domain.market_time import TradingDay
from domain.messages import Message
from domain.rules.offers import Offers
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.findings import Findings, Incomplete
from projections.settlement import missing, notices
from projections.settlement.bid_book import BidBook
from projections.settlement.buyers import Buyers, charge_buyers
from projections.settlement.capacity import Capacity, pay_capacity
from projections.settlement.contracts import Contracts, adjust_contract_quantities
from projections.settlement.curves import CurveBook, Dispatch
from projections.settlement.customers import Customers, charge_customers
from projections.settlement.deviation import UnitDeviation, deviate_from_dispatch
from projections.settlement.inputs import Inputs, complete_days
from projections.settlement.intervention import with_contract_bids
from projections.settlement.losses import Losses, find_losses, meter_buyers
from projections.settlement.metered import meter_plants
from projections.settlement.operating_day import OperatingDay
from projections.settlement.operating_events import EventLog
from projections.settlement.out_of_market import OutOfMarket, pay_out_of_market
from projections.settlement.outage_log import OutageLog
from projections.settlement.participation import find_participation
from projections.settlement.plant_payments import Payments, pay_plants
from projections.settlement.private_wires import WireSale, sell_over_wires
from projections.settlement.purchases import PlantFigures
from projections.settlement.readings import MeterReadings
from projections.settlement.retail import Retail
from projections.settlement.roster import Roster
from projections.settlement.schedule import PriceSchedule, schedule_prices
from projections.settlement.submissions import Submissions
from projections.settlement.unit_energy import UnitQuantities, split_metered_energy


@dataclass(frozen=True)
class SettledDay(OperatingDay):
    """The whole working of a day. It can still read the ledger; `DayResult` is what is kept."""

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
        self.facts = facts
        self.registry = Registry(facts)
        self.retail = Retail(facts, self.registry)
        self._events = EventLog(facts)
        self._submissions = Submissions(facts, self.registry, self._events)
        self._curves = CurveBook(facts, self._submissions)
        self._outages = OutageLog(facts, self._submissions)
        self._bids = BidBook(self._submissions, [])
        self._rosters: dict[tuple[int, str], Roster] = {}  # only the latest is kept

    def settle(self, trading_day: date) -> SettledDay:
        """Raises Incomplete if a fact that the day needs is not on record. Articles are those of Circular 45/2018."""
        day = self._operate(self.inputs(trading_day))
        load = meter_buyers(day)  # Art. 76
        prices = schedule_prices(day)  # Art. 79
        deviation = deviate_from_dispatch(day)  # Art. 86(2)
        quantities = split_metered_energy(day, deviation, prices)  # Art. 86(3)-(5)
        contracts = adjust_contract_quantities(day, deviation, quantities, self._outages)  # Art. 39, 87
        out_of_market = pay_out_of_market(day)  # Art. 97-100
        capacity = pay_capacity(day, prices, contracts)  # Art. 89, 94
        payments = pay_plants(day, prices, deviation, quantities, contracts)  # Art. 88, 90
        losses = find_losses(day, load, prices)  # Art. 82-84
        buyers = charge_buyers(day, load, losses, PlantFigures(payments.rc, out_of_market, prices.fmp))  # Art. 91-93
        customers = charge_customers(day, losses, prices, self.retail)  # Decree 57, Art. 14-18
        wires = sell_over_wires(day)  # Decree 57, Art. 6
        day.inputs.stop_at_gaps()
        notices.notice_doubts(day, prices, buyers, customers, wires)
        return SettledDay(
            **vars(day),
            price_schedule=prices,
            deviation=deviation,
            quantities=quantities,
            contracts=contracts,
            out_of_market=out_of_market,
            capacity=capacity,
            payments=payments,
            losses=losses,
            buyers=buyers,
            customers=customers,
            wires=wires,
        )

    def settle_or_refuse(self, day: date) -> SettledDay:
        """For one day by itself. What it lacks is refused as missing facts."""
        gaps = Findings()
        settled = list(complete_days([day], self.settle, gaps))
        gaps.refuse(settling(day))
        return settled[0]

    def gaps_of(self, days: Iterable[date]) -> Findings:
        """Every fact that these days lack."""
        gaps = Findings()
        for _ in complete_days(days, self.settle, gaps):
            pass
        return gaps

    def _operate(self, inputs: Inputs) -> OperatingDay:
        participation = find_participation(inputs)  # Art. 97-100
        offers, dispatch = self.dispatch(inputs)  # Art. 46-51, 86(2)(a)
        bidders = self._submissions.bidders(inputs.day.day, inputs.roster.unit_ids)
        offers = with_contract_bids(inputs, participation, offers, bidders)  # Decision 23, Art. 41
        readings = MeterReadings(inputs)
        metered = meter_plants(inputs, readings, dispatch.qdd)  # Art. 76
        return OperatingDay(inputs, participation, offers, dispatch, readings, metered)

    def inputs(self, day: date, or_half_hourly: bool = False) -> Inputs:
        """Meter data can be checked and estimated before any period length is on record."""
        trading_day = self.registry.trading_day(day)
        if trading_day is None and or_half_hourly:
            trading_day = TradingDay(day, 30)
        if trading_day is None:
            gaps = Findings()
            gaps.add(missing.parameter("period_minutes"), day=day)
            raise Incomplete(gaps)
        rulebook = self.registry.rulebook(day)
        return Inputs(self.facts, trading_day, rulebook, self._roster(day), self._events.on(trading_day))

    def _roster(self, day: date) -> Roster:
        stretch = self.registry.stretch(day), self.registry.rulebook(day).name
        if stretch not in self._rosters:
            self._rosters = {stretch: Roster(self.registry, day)}
        return self._rosters[stretch]

    def dispatch(self, inputs: Inputs) -> tuple[Offers, Dispatch]:
        """The bids in force, and the curves that the orders trace at those bids' ramp rates."""
        units = inputs.roster.unit_ids
        if self._bids.units != units:
            self._bids = BidBook(self._submissions, units)
        offers = self._bids.in_force(inputs.day, inputs.notices)
        return offers, self._curves.on(inputs.day, units, offers)


def settling(span: object) -> Message:
    """What cannot be done while facts are missing, for `Findings.refuse`."""
    return Message("doing.settle", "settle {span}", span=span)
