"""The six ways to estimate one meter's half-hour, in the order in which they are tried (D35 Art. 4-10)."""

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
from projections.metering.meter_book import MeterBook, backups_of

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
    total, terms = Fraction(0), []
    for meter in meters:
        if (energy := measure(meter)) is None:
            return None
        total += energy if signed else abs(energy)
        terms.append(f"{meter.meter} {_kwh(energy if signed else abs(energy))}")
    return total, " + ".join(terms) or "0"


@dataclass
class Estimator:
    """For one meter on one day. `legs_of` gives a unit's curve for a half-hour, or None where it is not known."""

    meter: MeterRegistered
    day: date
    meters: list[MeterRegistered]
    registry: Registry
    book: MeterBook
    legs_of: Callable[[str, int], Sequence[Leg] | None]

    def estimate(self, start_s: int) -> Estimate | None:
        def read(meter: MeterRegistered) -> Fraction | None:
            return self.book.read_kwh(meter, start_s)

        def read_or_sampled(meter: MeterRegistered) -> Fraction | None:
            return self.book.sampled_kwh(meter, start_s) if (energy := read(meter)) is None else energy

        methods: tuple[tuple[EstimationMethod, Callable[[], Worked]], ...] = (
            ("backup", lambda: next(filter(None, (_total([b], read) for b in self._backups)), None)),
            ("node_balance", lambda: self._at_node(read) or self._across_transformer(read)),
            ("scada", lambda: _total([self.meter], read_or_sampled)),
            ("scada", lambda: self._at_node(read_or_sampled) or self._across_transformer(read_or_sampled)),
            ("dispatch_log", lambda: self._from_orders(start_s, read)),
        )
        for method, work in methods:
            if worked := work():
                net_wh = round_half_away(worked[0] * MILLI / Fraction(self.meter.factor))
                return Estimate(max(net_wh, 0), max(-net_wh, 0), method, f"{worked[1]} kWh")
        return self._interpolated(start_s)

    @cached_property
    def _backups(self) -> list[MeterRegistered]:
        return backups_of(self.meter, self.meters)

    def _at_node(self, measure: Measure) -> Worked:
        """A backup meter repeats another, so it is not part of the balance."""
        others = [m for m in self.meters if m.node and m.node == self.meter.node and m.role != "backup"]
        others = [meter for meter in others if meter is not self.meter]
        total = _total(others, measure) if others else None
        return total and (-total[0], f"−({total[1]})")

    @cached_property
    def _plant(self) -> str:
        subject, units = self.meter.subject, self.registry.units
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
        loss, meters = (
            self.registry.parameters.text("transformer_loss", self.day, self._plant),
            self._beside("auxiliary"),
        )
        used = _total(meters, measure, signed=False) if meters else None
        return (*used, Fraction(loss)) if used and loss else None

    def _across_transformer(self, measure: Measure) -> Worked:
        terminals, mains = self._beside("terminal", "steam_turbine"), self._beside("main")
        covered = {meter.subject for meter in [*terminals, self.meter] if meter.role == "terminal"}
        made, sent, own_use = _total(terminals, measure), _total(mains, measure), self._own_use(measure)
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
        units = [self.meter.subject] if at_terminal and self.meter.subject in self.registry.units.by_id else self._units
        curves = [self.legs_of(unit, start_s) for unit in units]
        same = [m for m in self._beside(self.meter.role) if not at_terminal or m.subject in units]
        others = _total(same, measure)
        if self.meter.role not in ("main", "terminal") or None in curves or not any(curves) or not others:
            return None
        if at_terminal and self._beside("steam_turbine"):
            return None  # the orders include the steam turbine's share, which this meter does not
        ordered = sum((rules.ordered_kwh(legs, start_s, start_s + INTERVAL_S) for legs in curves if legs), Fraction(0))
        energy, words = ordered, f"ordered for {', '.join(units)} {_kwh(ordered)}"
        if not at_terminal and (own_use := self._own_use(measure)):
            energy, words = (
                ordered * (1 - own_use[2]) - own_use[0],
                f"{words} × (1 − {_fraction(own_use[2])}) − ({own_use[1]})",
            )
        elif not at_terminal:
            k = self.registry.plants.nearest(self._plant, self.day).k
            energy, words = ordered * Fraction(k), f"{words} × k {k}"
        return energy - others[0], words + (f" − ({others[1]})" if same else "")

    def _interpolated(self, start_s: int) -> Estimate | None:
        """For a lone gap between real readings. Export and import are each worked on their own."""
        around = [self.book.channels_wh(self.meter.meter, start_s + step * INTERVAL_S) for step in (-2, -1, 1, 2)]
        if not (around[1] and around[2]):
            return None
        used = [read for read in (around if all(around) else around[1:3]) if read]
        rule: Callable[..., Fraction] = rules.quadratic if all(around) else rules.linear
        exports, imports = zip(*used, strict=True)
        shown = (
            f"{name} {', '.join(plain(wh, MILLI) for wh in own)}"
            for name, own in (("exports", exports), ("imports", imports))
            if any(own)
        )
        words = f"neighbouring {' and '.join(shown) or 'readings of 0'} kWh"
        return Estimate(
            round_half_away(rule(*exports)),
            round_half_away(rule(*imports)),
            "quadratic" if all(around) else "linear",
            words,
        )


def _fraction(share: Fraction) -> str:
    return plain(round_half_away(share * MILLI * MILLI))
