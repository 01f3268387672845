"""The charges that exist only for a whole month (C45 Art. 40(2), 97-98, 104; N57 Art. 6, 16(5))."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from domain.exact import ABSENT, MICRO, Ints, apportion, apportion_rows, round_half_away
from domain.facts.direct_purchase import BANDS, TimeOfUseRegistersRead
from domain.facts.fact import Record
from domain.facts.metering import MonthlyRegisterRead
from domain.facts.operations import OtherChargeAgreed
from domain.market_time import Span
from domain.rulebooks import Rulebook
from domain.rules.payments import contract_difference
from projections.findings import Findings
from projections.settlement.day import Engine
from projections.settlement.inputs import or_zero
from projections.settlement.operating_events import counted_events
from projections.settlement.retail import band_of
from projections.settlement.totals import DayTotals, Surplus

ANCILLARY_SERVICE = "ancillary_service"  # the kind of an agreed charge that has the line `ancillary`


class Item(NamedTuple):
    """One part of a monthly line, with its working. `buyer` is empty where the plant's contract says who pays."""

    seller: str
    buyer: str
    plant: str
    line: str
    amount: int
    working: str
    facts: tuple[Record, ...]
    kwh: int | None = None  # the energy that it is worked on, if any
    month: Span | None = None
    periods: tuple[tuple[int, int], ...] = ()  # an allocated contract's Qc(l) and amount, in each period of its days
    whole_kwh: int | None = None  # what kwh is a share of


@dataclass(frozen=True)
class Month:
    engine: Engine
    span: Span
    days: Sequence[DayTotals]
    gaps: Findings
    notices: Findings

    def items(self) -> list[Item]:
        return [item._replace(month=self.span) for item in self._items()]

    @property
    def _rulebook(self) -> Rulebook:
        return self.engine.registry.rulebook(self.span.last)

    @property
    def _single_buyer(self) -> str:
        """Empty if none is registered."""
        return next(iter(self.engine.registry.with_role("single_buyer")), "")

    def _items(self) -> Iterator[Item]:
        yield from self._other_charges()
        yield from self._paid_starts()
        yield from self._register_differences()
        yield from self._allocated_contracts()
        yield from self._time_of_use_differences()
        yield from self._surpluses()

    def _of_plant(self, plant: str, line: str, amount: int, working: str, *facts: Record) -> Item:
        owner = self.engine.registry.plants.nearest(plant, self.span.last).owner
        return Item(owner, "", plant, line, amount, working, facts)

    def _other_charges(self) -> Iterator[Item]:
        """Ancillary services are the single buyer's, and never shared (C45 Art. 95, 98(1); C16 Art. 97, 101(1))."""
        for charge in self.engine.facts.records(OtherChargeAgreed, self.span):
            item = self._of_plant(charge.plant, "other", charge.amount, f"{charge.kind}, as agreed", charge)
            if not self._rulebook.ancillary_has_own_line:
                yield item
            elif charge.kind != ANCILLARY_SERVICE:
                self._notice_if_like_ancillary(charge)
                yield item
            elif self._single_buyer:
                yield item._replace(buyer=self._single_buyer, line="ancillary")
            else:
                self.gaps.add("a participant with the role single_buyer")

    def _notice_if_like_ancillary(self, charge: OtherChargeAgreed) -> None:
        if any(word in charge.kind.casefold() for word in ("ancillary", "phụ trợ", "phu tro")):
            message = f"Charge {charge.charge} is on the line other, as its kind is not exactly {ANCILLARY_SERVICE}"
            self.notices.add(message, charge.plant)

    def _paid_starts(self) -> Iterator[Item]:
        registry = self.engine.registry
        for event in counted_events(self.engine.facts, self.span):
            if event.kind == "paid_start" and (day := event.start.date()) in self.span:
                is_unit = event.subject in registry.units.by_id
                plant = registry.units.nearest(event.subject, day).plant if is_unit else event.subject
                units = [event.subject] if is_unit else [u.unit for u in registry.units.on(day) if u.plant == plant]
                cost = registry.parameters.find("start_cost", day, units[0] if len(units) == 1 else "")
                if event.price is not None:
                    yield self._of_plant(plant, "other", round_half_away(event.price), "a paid start's price", event)
                elif cost:
                    amount = round_half_away(Decimal(cost.value))
                    yield self._of_plant(plant, "other", amount, "a paid start, at start_cost", event, cost)
                else:
                    self.gaps.add(f"parameter start_cost, or a price on event {event.event}", event.subject, day)

    def _register_differences(self) -> Iterator[Item]:
        for register in self.engine.facts.records(MonthlyRegisterRead, self.span):
            plant, read = register.plant, round_half_away(register.kwh)
            metered = sum(day.generated[plant] for day in self.days)
            if price := self.engine.registry.parameters.find("contract_price", self.span.last, plant):
                amount = round_half_away((read - metered) * Fraction(price.value))
                working = f"R((register {read} − ΣQmq⁺ {metered}) × contract_price {price.value})"
                item = self._of_plant(plant, "register_difference", amount, working, register, price)
                yield item._replace(kwh=read - metered)
            elif read != metered and plant not in self.days[-1].uncharged:
                self.gaps.add("parameter contract_price", plant, self.span.last)

    def _allocated_contracts(self) -> Iterator[Item]:
        for plant in sorted({plant for day in self.days for plant in day.allocated}):
            days = [day for day in self.days if plant in day.allocated]
            buyers = sorted({buyer for day in days for buyer in day.buyer_ids})
            forecasts = np.hstack([self._forecasts(day, buyers) for day in days])
            qc, plan = self._allocated_qc(plant, days)
            shares = apportion(qc, forecasts.sum(axis=1).tolist())
            by_period = apportion_rows(np.array(shares, np.int64), forecasts.T).T
            prices = np.hstack([self._contract_prices(plant, day) for day in days])
            owed = contract_difference(by_period, prices, np.hstack([or_zero(day.fmp) for day in days]))
            for row, (buyer, share) in enumerate(zip(buyers, shares, strict=True)):
                working = f"Σ R((contract_price − FMP) × Qc(l)), with Qc(l) {share} of the month's {qc} by forecast"
                amounts = owed[row].tolist()
                item = Item(self._single_buyer, buyer, plant, "rc", sum(amounts), working, plan, share, whole_kwh=qc)
                yield item._replace(periods=tuple(zip(by_period[row].tolist(), amounts, strict=True)))

    def _forecasts(self, day: DayTotals, buyers: list[str]) -> Ints:
        self.gaps.flag("load forecasts", day.buyer_ids, day.day, day.forecast_wh == ABSENT)
        forecasts = np.zeros((len(buyers), len(day.priced)), np.int64)
        forecasts[[buyers.index(buyer) for buyer in day.buyer_ids]] = or_zero(day.forecast_wh)
        return forecasts

    def _allocated_qc(self, plant: str, days: list[DayTotals]) -> tuple[int, tuple[Record, ...]]:
        """The annual plan's figure (C45 Art. 40(2)), or the month-ahead plan's (C16 Art. 41(2)(b))."""
        plan = self.engine.registry.parameters.find("annual_plan_kwh", self.span.last, plant)
        by_annual_plan = self._rulebook.allocates_annual_plan
        if plan and plan.valid_from in self.span and by_annual_plan:
            return round_half_away(Decimal(plan.value)), (plan,)
        needed = "contract quantities (Qc) for every period" + (", or annual_plan_kwh" if by_annual_plan else "")
        for day in days:
            if day.allocated[plant].planned_qc is None:
                self.gaps.add(needed, plant, day.day)
        return sum(day.allocated[plant].planned_qc or 0 for day in days), ()

    def _contract_prices(self, plant: str, day: DayTotals) -> list[int]:
        """Zero, like FMP, in a period with no prices."""
        price = day.allocated[plant].contract_price
        if price == ABSENT and day.priced.any():
            self.gaps.add("parameter contract_price", plant, day.day)
        return [max(price, 0) if priced else 0 for priced in day.priced]

    def _time_of_use_differences(self) -> Iterator[Item]:
        for registers in self.engine.facts.records(TimeOfUseRegistersRead, self.span):
            customer, last = registers.customer, self.span.last
            tariff = self.engine.retail.tariff(customer, last)
            supplier = self.engine.registry.parameters.text("supplier", last, customer)
            prices = {band: {w.price: w for w in tariff if band_of(w, tariff) == band} for band in BANDS}
            metered: Counter[str | None] = Counter()
            for day in self.days:
                metered.update({band: kwh for (name, band), kwh in day.time_of_use.items() if name == customer})
            if not (supplier and metered) or metered[None] or any(len(own) != 1 for own in prices.values()):
                self.gaps.add("a main meter, a supplier and a tariff with one price for each of three bands", customer)
                continue
            for band in BANDS:
                read, (window,) = round_half_away(getattr(registers, f"{band}_kwh")), prices[band].values()
                amount = round_half_away((read - metered[band]) * Fraction(window.price))
                working = f"R(({band} register {read} − ΣQkh {metered[band]}) × {window.price})"
                kwh = read - metered[band]
                yield Item(supplier, customer, "", "register_difference", amount, working, (registers, window), kwh)

    def _surpluses(self) -> Iterator[Item]:
        """A rooftop's limit holds over the month, or over each part of it that has one price and share."""
        stretches: dict[Surplus, list[tuple[int, int]]] = {}
        for day in self.days:
            for surplus in day.surpluses:
                output = surplus.kwh + day.wired[surplus.wire.plant]
                stretches.setdefault(surplus._replace(kwh=0), []).append((surplus.kwh, output))
        for (wire, owner, _, price, share), energies in stretches.items():
            exported, output = (sum(kwh) for kwh in zip(*energies, strict=True))
            paid = exported if share is None else min(exported, round_half_away(Fraction(output * share, MICRO)))
            working = f"R({paid} kWh × {Decimal(price) / MICRO}), of a surplus of {exported} and an output of {output}"
            amount = round_half_away(Fraction(paid * price, MICRO))
            yield Item(owner, wire.surplus_buyer, wire.plant, "surplus", amount, working, (wire,), paid)
