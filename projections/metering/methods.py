"""The ways to estimate one meter's half-hour, in the order in which they are tried (D35 Art. 4-10)."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from domain.exact import MILLI, plain, round_half_away
from domain.facts.metering import EstimationMethod
from domain.facts.registry import MeterRegistered
from domain.market_time import INTERVAL_S
from domain.rules import estimates as rules
from domain.rules.dispatch import Leg
from projections.facts.registry import Registry
from projections.metering.meter_book import Flow, MeterBook

Measure = Callable[[MeterRegistered], Fraction | None]
Worked = tuple[Fraction, str] | None  # kWh after the meter's factor, and its inputs in words


class Estimate(NamedTuple):
    export_wh: int
    import_wh: int
    method: EstimationMethod
    inputs: str


def _kwh(energy: Fraction) -> str:
    return plain(round_half_away(energy * MILLI), MILLI)


def _total(meters: Iterable[MeterRegistered], measure: Measure, signed: bool = True) -> Worked:
    """None if any of them has no value."""
    total = Fraction(0)
    terms = []
    for meter in meters:
        if (energy := measure(meter)) is None:
            return None
        total += energy if signed else abs(energy)
        terms.append(f"{meter.meter} {_kwh(energy if signed else abs(energy))}")
    return total, " + ".join(terms) or "0"


@dataclass
class Estimator:
    """For one point on one day. `legs_of` gives a unit's curve for a half-hour, or None where it is not known."""

    meter: MeterRegistered
    day: date
    meters: list[MeterRegistered]  # the first of each point
    registry: Registry
    book: MeterBook
    legs_of: Callable[[str, int], Sequence[Leg] | None]

    def estimate(self, start_s: int) -> Estimate | None:
        def read(meter: MeterRegistered) -> Fraction | None:
            return self.book.read_kwh(meter, start_s)

        def read_or_sampled(meter: MeterRegistered) -> Fraction | None:
            return self.book.sampled_kwh(meter, start_s) if (energy := read(meter)) is None else energy

        for backup in self._backups:
            if flow := self.book.flow(backup, start_s):
                words = f"{backup.meter} {_kwh(flow.outward)}" + (f" − {_kwh(flow.inward)}" if flow.inward else "")
                return self._as_estimate(flow, "backup", f"{words} kWh")
        if (agreed := self.book.agreed_kwh(self.meter, start_s)) is not None:  # PPA Art. 6(2)(đ)
            return self._as_estimate(Flow.of_net(agreed), "agreed", f"agreed_readings {_kwh(agreed)} kWh")
        methods: tuple[tuple[EstimationMethod, Callable[[], Worked]], ...] = (
            ("node_balance", lambda: self._at_node(read) or self._across_transformer(read)),
            ("scada", lambda: self._sampled(start_s)),
            ("scada", lambda: self._at_node(read_or_sampled) or self._across_transformer(read_or_sampled)),
            ("dispatch_log", lambda: self._from_orders(start_s, read_or_sampled)),
        )
        for method, work in methods:
            if worked := work():
                return self._as_estimate(Flow.of_net(worked[0]), method, f"{worked[1]} kWh")
        return self._interpolated(start_s)

    def _as_estimate(self, flow: Flow, method: EstimationMethod, inputs: str) -> Estimate:
        return Estimate(*flow.on_the_dial(self.meter).in_wh(), method, inputs)

    @cached_property
    def _backups(self) -> list[MeterRegistered]:
        return self.book.backups(self.meter, self.day)

    def _sampled(self, start_s: int) -> Worked:
        """At the point itself, or else at its backup."""
        for meter in (self.meter, *self._backups):
            if (energy := self.book.sampled_kwh(meter, start_s)) is not None:
                return energy, f"{meter.meter} {_kwh(energy)}"
        return None

    def _at_node(self, measure: Measure) -> Worked:
        """A backup meter repeats another, so it is not part of the balance."""
        others = [m for m in self.meters if m.node and m.node == self.meter.node and m.role != "backup"]
        others = [meter for meter in others if meter is not self.meter]
        total = _total(others, measure) if others else None
        return total and (-total[0], f"−({total[1]})")

    @cached_property
    def _plant(self) -> str:
        subject = self.meter.subject
        units = self.registry.units
        return units.nearest(subject, self.day).plant if subject in units.by_id else subject

    @cached_property
    def _units(self) -> list[str]:
        """Those behind the meter: its own unit, or all of its plant's."""
        units = self.registry.units.on(self.day)
        own = [unit.unit for unit in units if unit.unit == self.meter.subject]
        has_own_main = self.meter.role == "main" or any(m.subject in own and m.role == "main" for m in self.meters)
        return own if own and has_own_main else [unit.unit for unit in units if unit.plant == self._plant]

    def _beside(self, *roles: str) -> list[MeterRegistered]:
        """The other meters of those roles on the same units, and on the plant if these are all of its units."""
        whole = all(unit.unit in self._units for unit in self.registry.units.on(self.day) if unit.plant == self._plant)
        subjects = {*self._units, *([self._plant] if whole else [])}
        return [m for m in self.meters if m.subject in subjects and m.role in roles and m is not self.meter]

    def _own_use(self, measure: Measure) -> tuple[Fraction, str, Fraction] | None:
        """Auxiliary energy, the same in words, and the transformer's loss; if both are on record."""
        loss = self.registry.parameters.text("transformer_loss", self.day, self._plant)
        meters = self._beside("auxiliary")
        used = _total(meters, measure, signed=False) if meters else None
        return (*used, Fraction(loss)) if used and loss else None

    def _across_transformer(self, measure: Measure) -> Worked:
        terminals = self._beside("terminal", "steam_turbine")
        mains = self._beside("main")
        covered = {meter.subject for meter in [*terminals, self.meter] if meter.role == "terminal"}
        made = _total(terminals, measure)
        sent = _total(mains, measure)
        own_use = self._own_use(measure)
        if not (made and sent and own_use and covered and (self._plant in covered or covered >= set(self._units))):
            return None
        used, use, loss = own_use
        if self.meter.role == "main":
            words = f"({made[1]}) × (1 − {_fraction(loss)}) − ({use})" + (f" − ({sent[1]})" if mains else "")
            return made[0] * (1 - loss) - used - sent[0], words
        if self.meter.role == "private_wire" or not mains or loss == 1:
            return None
        words = f"({sent[1]} + {use}) / (1 − {_fraction(loss)})" + (f" − ({made[1]})" if terminals else "")
        return (sent[0] + used) / (1 - loss) - made[0], words

    def _from_orders(self, start_s: int, measure: Measure) -> Worked:
        at_terminal = self.meter.role == "terminal"
        if self.meter.role not in ("main", "terminal") or (at_terminal and self._beside("steam_turbine")):
            return None  # the orders include a steam turbine's share, which a terminal meter does not
        units = [self.meter.subject] if at_terminal and self.meter.subject in self.registry.units.by_id else self._units
        made = self._generated(units, start_s, {} if at_terminal else self._at_terminals(measure))
        same = [m for m in self._beside(self.meter.role) if not at_terminal or m.subject in units]
        others = _total(same, measure)
        if not made or not others:
            return None
        energy, words = made if at_terminal else self._sent_out(*made, measure)
        return energy - others[0], words + (f" − ({others[1]})" if same else "")

    def _at_terminals(self, measure: Measure) -> dict[str, tuple[Fraction, str]]:
        """What each unit's terminal meters measured, where that is known."""
        terminals = self._beside("terminal")
        own_meters = {unit: [meter for meter in terminals if meter.subject == unit] for unit in self._units}
        measured = {unit: total for unit, own in own_meters.items() if own and (total := _total(own, measure))}
        if not (steam_meters := self._beside("steam_turbine")):
            return measured
        # An order includes its unit's share of the steam turbine, so readings and orders cannot be mixed here.
        if not (steam := _total(steam_meters, measure)) or not measured or len(measured) < len(self._units):
            return {}
        energy, words = measured[self._units[-1]]
        return measured | {self._units[-1]: (energy + steam[0], f"{words} + {steam[1]}")}

    def _generated(self, units: list[str], start_s: int, measured: dict[str, tuple[Fraction, str]]) -> Worked:
        """For each unit its terminal energy, or else the area under its curve (Art. 8)."""
        unmeasured = [unit for unit in units if unit not in measured]
        terms = list(measured.values())
        if unmeasured:
            curves = [self.legs_of(unit, start_s) for unit in unmeasured]
            if None in curves or not any(self.legs_of(unit, start_s) for unit in units):
                return None
            ordered = sum(rules.ordered_kwh(legs, start_s, start_s + INTERVAL_S) for legs in curves if legs)
            terms.append((Fraction(ordered), f"ordered for {', '.join(unmeasured)} {_kwh(Fraction(ordered))}"))
        if not terms:
            return None
        words = " + ".join(words for _, words in terms)
        return Fraction(sum(energy for energy, _ in terms)), f"({words})" if measured else words

    def _sent_out(self, generated: Fraction, words: str, measure: Measure) -> tuple[Fraction, str]:
        if own_use := self._own_use(measure):
            used, use, loss = own_use
            return generated * (1 - loss) - used, f"{words} × (1 − {_fraction(loss)}) − ({use})"
        k = self.registry.plants.nearest(self._plant, self.day).k
        return generated * Fraction(k), f"{words} × k {k}"

    def _nearest(self, start_s: int, direction: int) -> dict[int, Flow]:
        """The two nearest real readings on one side, by their distance in intervals. The first must be adjacent."""
        found: dict[int, Flow] = {}
        for step in range(direction, direction * (rules.FURTHEST_NEIGHBOUR + 1), direction):
            if flow := self.book.flow(self.meter, start_s + step * INTERVAL_S):
                found[step] = flow
            if len(found) != 1:
                break
        return found

    def _interpolated(self, start_s: int) -> Estimate | None:
        """For a lone gap between real readings. Export and import are each worked on their own."""
        around = self._nearest(start_s, -1) | self._nearest(start_s, 1)
        if not {-1, 1} <= around.keys():
            return None
        is_quadratic = len(around) == 4
        steps = sorted(around) if is_quadratic else [-1, 1]
        rule = rules.quadratic if is_quadratic else rules.linear
        outward = rule({step: around[step].outward for step in steps})
        inward = rule({step: around[step].inward for step in steps})
        channels = zip(*(around[step].on_the_dial(self.meter) for step in steps), strict=True)
        shown = (
            f"{name} {', '.join(map(_kwh, own))}"
            for name, own in zip(("exports", "imports"), channels, strict=True)
            if any(own)
        )
        words = f"neighbouring {' and '.join(shown) or 'readings of 0'} kWh"
        if steps[-1] - steps[0] > 4:
            words += f", at {', '.join(f'{step:+}' for step in steps)} intervals"
        return self._as_estimate(Flow(outward, inward), "quadratic" if is_quadratic else "linear", words)


def _fraction(share: Fraction) -> str:
    return plain(round_half_away(share * MILLI * MILLI))
