"""Works a day as far as the ledger allows, and says which of its figures can then be relied on."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date

from domain.errors import Refusal, StoreFailure
from domain.messages import Message
from projections.findings import Finding, Findings, Incomplete, wanted_in
from projections.settlement.day import Engine, SettledDay
from projections.settlement.inputs import Inputs

EVERYTHING = frozenset(("meter_readings", "dispatch_orders", "contract_quantities", "bids", "price_schedule", "prices"))
"""What a ledger lacks when it cannot work the day at all."""

_METER = {"meter_readings", "meters"}
_DISPATCH = {*_METER, "dispatch_orders", "units"}
_CONTRACT = {"contract_quantities", "alpha", "dppa_contracts", "allocations", "buyer_quantities"}
_FMP = {"smp", "can"}
_SPLIT = {*_DISPATCH, *_CONTRACT, "bids", "price_schedule", "price_cap", "smp"}
_RESTS_ON: dict[str, set[str]] = {
    **dict.fromkeys(("qmq", "settled_kwh", "imported_kwh", "qout", "capacity_mw", "q", "qkh", "kwh"), _METER),
    **dict.fromkeys(("qdu", "surplus_kwh"), _DISPATCH),
    **dict.fromkeys(("qbp", "qcon", "qsmp", "rsmp", "rbp", "bid_price"), _SPLIT),
    **dict.fromkeys(("qc", "qc_planned"), _CONTRACT),
    **{name: {name} for name in ("smp", "can", "pb_min", "contract_price")},
    "qdd": {"dispatch_orders", "units"},
    "fmp": _FMP,
    "k": {"k"},
    "cfmp": {*_FMP, "k"},
    "rcan": {*_METER, "can"},
    "rc": {*_CONTRACT, *_FMP, "contract_price"},
    "qm2": {*_METER, "qm2_kwh", "k"},
    "cm2": {*_METER, *_FMP, "qm2_kwh", "k"},
    "qm1": {*_METER, "x1"},
    "cm1": {*_METER, *_FMP, "x1", "k"},
}
"""By table or by parameter. Any other figure is relied on only when nothing is lacking."""
_BY_UNIT = ("qmq", "qout")  # a unit's part of these may be weighed by its orders
_NO_ORDERS = wanted_in("dispatch_orders", Message("missing.dispatch_orders", "dispatch orders"))


class _Lenient(Inputs):
    def stop_at_gaps(self) -> None:
        """What is missing stands at zero, and `Lacking` keeps out all that rests on it."""


class LenientEngine(Engine):
    half_hourly = False  # where no length of period is on record

    def inputs(self, day: date, or_half_hourly: bool = False) -> Inputs:
        return _Lenient(**vars(super().inputs(day, self.half_hourly)))

    def as_far_as_it_goes(self, day: date, gaps: Findings) -> SettledDay | None:
        try:
            with suppress(ArithmeticError):
                settled = self.settle(day)
                for unit in _never_ordered(settled):
                    settled.inputs.lacks(_NO_ORDERS, unit)
                gaps.extend(settled.inputs.gaps)
                return settled
        except Incomplete as incomplete:
            gaps.extend(incomplete.gaps)
        except StoreFailure:
            raise
        except Refusal as refusal:
            gaps.add(refusal.message, day=day)
        return None


def _never_ordered(day: SettledDay) -> Iterator[str]:
    """The engine takes a unit with no orders to be stopped. That is no ground for calling a statement wrong."""
    roster = day.inputs.roster
    unordered = day.dispatch.before_first_order
    for row, plant in enumerate(roster.plant_ids):
        units = roster.plant_of == row
        may_have_run = day.metered.generated[row].any() or not day.metered.main.known[row].all()
        if roster.bidding[row, 0] and units.any() and unordered[units].all() and may_have_run:
            yield plant


class Lacking:
    def __init__(self, day: SettledDay) -> None:
        self._day = day
        self._gaps = [(self._plant_of(gap), _names(gap)) for gap in day.inputs.gaps]
        self._by_plant: dict[str, frozenset[str]] = {}

    def _plant_of(self, gap: Finding) -> str:
        roster = self._day.inputs.roster
        meters = roster.registry.meters
        subject = meters.nearest(gap.subject, self._day.inputs.day.day).subject if gap.subject in meters.by_id else ""
        row = roster.plant_of_subject.get(subject or gap.subject)
        return "" if row is None else roster.plant_ids[row]

    def of(self, plant: str) -> frozenset[str]:
        """The tables, columns and parameters. Another plant's do not matter, unless prices are computed from them."""
        if plant not in self._by_plant:
            self._by_plant[plant] = frozenset(self._lacking(plant))
        return self._by_plant[plant]

    def _lacking(self, plant: str) -> set[str]:
        day = self._day
        roster = day.inputs.roster
        names = {name for whose, own in self._gaps if not plant or whose in ("", plant) for name in own}
        if roster.whole_market and any(not _SPLIT.isdisjoint(own) for _, own in self._gaps):
            names |= {"smp", "k", "pb_min", "price_schedule"}
        rows = [roster.plant_row[plant]] if plant in roster.plant_row else list(range(len(roster.plants)))
        contracts = day.contracts
        follows_output = (contracts.by_alpha | contracts.held_down | contracts.set_to_meter)[rows].any()
        if follows_output and not _DISPATCH.isdisjoint(names):
            names.add("alpha")
        return names

    def spoils(self, table: str, column: str, plant: str) -> bool:
        if not self._gaps or not (names := self.of(plant)):
            return False
        rests_on = _RESTS_ON.get(column)
        if column in ("rc", "qc") and table != "plant_periods":
            rests_on = None
        if column in ("capacity_mw", "rcan") and self._day.inputs.rulebook.capacity != "metered":
            rests_on = None
        if table == "unit_periods" and column in _BY_UNIT:
            rests_on = _DISPATCH
        return rests_on is None or "" in names or not rests_on.isdisjoint(names)


def _names(gap: Finding) -> set[str]:
    """A gap that does not say where it belongs is named "", and spoils everything."""
    return {gap.wanted.table, gap.wanted.field or gap.wanted.table} if gap.wanted else {""}
