"""Energy sold over a private wire, and the surplus that goes to the grid (N57 Art. 6)."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from domain.exact import MICRO, Ints, positive, scaled, times
from domain.facts.direct_purchase import PrivateWireAgreed
from projections.settlement.inputs import Inputs
from projections.settlement.metered import Metered
from projections.settlement.readings import MeterReadings, Reading
from projections.settlement.roster import MeterGroup

ROOFTOP_SURPLUS_SHARE = MICRO // 5  # Art. 6(3), unless the parameter says otherwise
AMENDED_ON = date(2026, 6, 26)


@dataclass(frozen=True)
class WireSale:
    wire: PrivateWireAgreed
    reading: Reading
    kwh: Ints  # by period
    price: int
    amount: Ints
    surplus_kwh: int  # over the day; 0 unless this is the wire that says who buys it
    surplus_price: int
    surplus_share: int | None  # the most that is paid for, as a share of the plant's output


def wire_sales(inputs: Inputs, readings: MeterReadings, energy: Metered) -> list[WireSale]:
    day, sales = inputs.day.day, []
    for wire in (wire for wire in inputs.facts.records(PrivateWireAgreed) if day in wire.validity()):
        meter = MeterGroup.of_one(inputs.roster, wire.meter)
        if wire.plant not in inputs.roster.plant_row or not meter.ids:
            inputs.gaps.add("a registration of the wire's plant and meter", wire.wire, day)
            continue
        row, reading = inputs.roster.plant_row[wire.plant], readings.of(meter)
        if wire.surplus and not inputs.roster.plant_meters.metered[row]:
            inputs.gaps.add("a main meter", wire.plant, day)
        inputs.notice("A private wire's reading is negative. Check its meter's factor", [wire.wire], reading.kwh < 0)
        kwh, price = positive(reading.kwh[0]), _agreed_price(inputs, wire)
        surplus_kwh = int(energy.generated[row].sum()) if wire.surplus else 0
        surplus = surplus_kwh, _surplus_price(inputs, wire), _surplus_share(inputs, wire)
        sales.append(WireSale(wire, reading, kwh, price, times(kwh, price), *surplus))
    return sales


def _number(inputs: Inputs, name: str, subject: str = "") -> int:
    return int(inputs.parameter(name, [subject], np.ones((1, 1), np.bool_))[0, 0])


def _at_most(inputs: Inputs, wire: PrivateWireAgreed, price: int, ceiling: str, subject: str = "") -> int:
    if price > (most := _number(inputs, ceiling, subject)):
        inputs.notices.add(
            f"A private wire's price is above {ceiling}, which is paid instead", wire.wire, inputs.day.day
        )
    return min(price, most)


def _agreed_price(inputs: Inputs, wire: PrivateWireAgreed) -> int:
    if inputs.roster.registry.parameters.text("agreed_price_capped", inputs.day.day) == "no":
        return scaled(wire.agreed_price)
    return _at_most(inputs, wire, scaled(wire.agreed_price), "price_ceiling", wire.plant)


def _surplus_price(inputs: Inputs, wire: PrivateWireAgreed) -> int:
    if wire.surplus is None:
        return 0
    price = _number(inputs, "last_year_mean_smp") if wire.surplus_price is None else scaled(wire.surplus_price)
    if wire.surplus == "agreed":
        return _at_most(inputs, wire, price, "price_ceiling", wire.plant)
    return _at_most(inputs, wire, price, "ground_solar_ceiling")


def _surplus_share(inputs: Inputs, wire: PrivateWireAgreed) -> int | None:
    if wire.surplus != "rooftop_to_grid":
        return None
    share = inputs.roster.registry.parameters.number("rooftop_surplus_share", inputs.day.day, wire.plant)
    return ROOFTOP_SURPLUS_SHARE if share is None else share
