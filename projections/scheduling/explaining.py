"""Why a unit was scheduled where it was: its bands, its region's price, and the limits that bind, with their prices."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import numpy as np

from domain.errors import NotFound
from domain.event import Recorded
from domain.exact import MILLI, plain, unscaled
from domain.facts.bids import BidSubmitted
from domain.messages import Message, joined
from domain.scheduling.facts import NATIONAL, OutputFixed, UnitStateSet
from domain.scheduling.runs import Period
from domain.scheduling.schedule import OFF, Binding, Limit, SchedulePublished
from projections.explain.leaves import Leaves
from projections.explain.node import MARKET, Node, Origin, Owner
from projections.scheduling.limits import LIMIT_NAMES
from projections.scheduling.recorded import Scheduled

_PRICE = "đ/kWh"
_AS_PUBLISHED = Message("explain.as_scheduled", "from the published schedule")
_SOURCE = Message("explain.schedule_source", "Circular 45, Art. 53; Decision 23, App. 3-4")


class ScheduledPower:
    """It reads only what was published, and never solves. `leaves` are those at the schedule's own position."""

    def __init__(self, found: Scheduled, subject: str, period: Period, leaves: Leaves) -> None:
        self._found = found
        self._fleet = fleet = found.problem.fleet
        self._leaves = leaves
        self._subject = subject
        self._period = period
        self._column = found.problem.periods.index(period)
        if subject not in fleet.ids or not fleet.present[fleet.ids.index(subject), self._column]:
            message = Message("explain.not_scheduled", "{name!r} is no unit or fixed plant of {run}.")
            raise NotFound(message.filled(name=subject[:100], run=found.schedule.run.name()))
        self._row = fleet.ids.index(subject)
        self._at = self._row, self._column
        self._owner = Owner("plant" if fleet.fixed[self._at] else "unit", subject)
        self._region = int(fleet.region[self._at])

    def tree(self, publication: Recorded[SchedulePublished]) -> Node:
        def inputs() -> Iterator[Node | None]:
            yield from self._bands()
            yield self._regional_price()
            yield from self._limits()
            yield from self._full_lines()
            yield self._leaves.cell(UnitStateSet, self._key(), *self._period, self._owner)
            free = Message("explain.unconstrained", "What the merit order alone would give it.")
            yield self._node("unconstrained_mw", self._found.unconstrained_kw[self._at], "MW", free)
            yield _as_published(publication)

        cleared = [unscaled(kw, MILLI) for kw in self._found.cleared_kw[:, *self._at].tolist() if kw]
        root = self._node("mw", self._found.power_kw[self._at], "MW", self._why())
        return replace(root, formula=joined(cleared or [0], " + "), source=_SOURCE, find_inputs=inputs)

    def _node(self, figure: str, thousandths: int, unit: str, why: Message, owner: Owner | None = None) -> Node:
        day, period = self._period
        value = plain(thousandths, MILLI)
        return Node(
            figure, value, _AS_PUBLISHED, owner=owner or self._owner, day=day, period=period, unit=unit, why=why
        )

    def _key(self) -> str:
        return f"{self._subject}|{self._period.day}"

    def _why(self) -> Message:
        if self._fleet.fixed[self._at]:
            return Message("explain.fixed", "Its fixed output, with any standby called and less any cut.")
        if self._found.problem.operation.states[self._at] == OFF:
            return Message("explain.off", "It is off: it declares nothing, or its recorded or published state is off.")
        if self._found.states[self._at] == OFF:
            return Message("explain.stopped", "It is off: it was not needed, or was stopped for gas or a surplus.")
        cleared_kw = self._found.cleared_kw[:, *self._at]
        if not cleared_kw.any():
            return Message("explain.no_band", "None of its bands is taken.")
        band = int(np.flatnonzero(cleared_kw)[-1])
        if cleared_kw[band] == self._fleet.widths_kw[band, *self._at]:
            return Message("explain.whole_band", "It runs to the top of band {band}.", band=band + 1)
        return Message("explain.part_band", "It runs part of the way into band {band}.", band=band + 1)

    def _bands(self) -> Iterator[Node | None]:
        if self._fleet.fixed[self._at]:
            yield self._leaves.cell(OutputFixed, self._key(), *self._period, self._owner)
            return
        widths_kw = self._fleet.widths_kw[:, *self._at]
        for band in np.flatnonzero(widths_kw).tolist():
            offer = Message("explain.band", "Taken of {mw} MW offered at {price} đ/kWh.")
            why = offer.filled(mw=unscaled(widths_kw[band], MILLI), price=unscaled(self._fleet.prices[band, *self._at]))
            yield self._node(f"mw{band + 1}", self._found.cleared_kw[band, *self._at], "MW", why)
        if key := self._found.inputs.offers.fact_key(self._subject, *self._at):
            made_for = date.fromisoformat(key.split("|")[1])
            yield self._leaves.cell(BidSubmitted, key, made_for, self._period.number, self._owner)

    def _regional_price(self) -> Node:
        why = Message("explain.regional_price", "The saving from the last kW of load in {region}. It is not SMP.")
        why = why.filled(region=self._found.problem.grid.regions[self._region])
        return self._node("regional_price", self._found.prices[self._region, self._column], _PRICE, why, MARKET)

    def _limits(self) -> Iterator[Node]:
        for binding in filter(self._bears_on_it, self._found.schedule.binding):
            yield self._node(binding.kind, binding.price, _PRICE, _binds(binding))
        for violation in filter(self._bears_on_it, self._found.schedule.violations):
            why = Message("explain.gives_way", "{subject}: this much gives way ({rule}).")
            why = why.filled(subject=violation.subject, rule=LIMIT_NAMES[violation.kind])
            yield self._node(violation.kind, violation.amount, "kWh" if violation.kind == "energy" else "MW", why)

    def _bears_on_it(self, limit: Limit) -> bool:
        """The ramp into the next period holds this one too."""
        problem = self._found.problem
        periods = problem.periods[self._column : self._column + (2 if limit.kind == "ramp" else 1)]
        if not any(limit.day == day and limit.period in (number, None) for day, number in periods):
            return False
        region = problem.grid.regions[self._region]
        match limit.kind:
            case "group" | "energy":
                return bool(problem.groups.subject_factors[problem.groups.ids.index(limit.subject), self._row])
            case "reserve" | "least_reserve":
                return limit.subject in (region, NATIONAL) and bool(self._fleet.reserve_offer_kw[self._at])
            case "shortage" | "surplus":
                return limit.subject == region
        return limit.subject == self._subject

    def _full_lines(self) -> Iterator[Node]:
        """Those across which the price steps."""
        grid = self._found.problem.grid
        prices = self._found.prices[:, self._column]
        for row, line in enumerate(grid.lines):
            flow_kw = self._found.flow_kw[row, self._column]
            is_full = flow_kw in (grid.forward_kw[row, self._column], -grid.reverse_kw[row, self._column])
            if is_full and prices[line.sender] != prices[line.receiver]:
                why = Message(
                    "explain.full_line",
                    "The line {line} is full. The price is {sent} đ/kWh in {sender}, and {received} in {receiver}.",
                    line=line.name,
                    sender=grid.regions[line.sender],
                    receiver=grid.regions[line.receiver],
                    sent=unscaled(prices[line.sender], MILLI),
                    received=unscaled(prices[line.receiver], MILLI),
                )
                yield self._node("flow_mw", flow_kw, "MW", why, MARKET)


def _binds(binding: Binding) -> Message:
    floor = Message("explain.floor", "{subject} is at a lower limit{when} ({rule}). Easing it would save this much.")
    ceiling = Message(
        "explain.ceiling", "{subject} is at an upper limit{when} ({rule}). Easing it would save this much."
    )
    when = f" [{binding.period}]" if binding.kind == "ramp" else ""
    return (floor if binding.price > 0 else ceiling).filled(
        subject=binding.subject, when=when, rule=LIMIT_NAMES[binding.kind]
    )


def _as_published(publication: Recorded[SchedulePublished]) -> Node:
    schedule = publication.event.schedule
    stamp = publication.stamp
    origin = Origin(publication.position, stamp.recorder, stamp.recorded_at, stamp.reason, "", "", None)
    source = Message("explain.worked_from", "the facts at position {position}, by {solver}")
    return Node(
        "schedule",
        schedule.run.name(),
        source=source.filled(position=schedule.position, solver=schedule.solver),
        origin=origin,
    )
