"""Energy sold over a private wire, and the surplus that goes to the grid (N57 Art. 6)."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from domain.exact import MICRO, Ints, positive, scaled, times
from domain.facts.direct_purchase import PrivateWireAgreed
from domain.messages import Message
from projections.settlement import missing
from projections.settlement.inputs import Inputs
from projections.settlement.operating_day import OperatingDay
from projections.settlement.readings import Reading
from projections.settlement.roster import MeterGroup

ROOFTOP_SURPLUS_SHARE = MICRO // 5  # Art. 6(3), unless the parameter says otherwise
AMENDED_ON = date(2026, 6, 26)

_NEGATIVE = Message("notice.wire_negative", "A private wire's reading is negative. Check its meter's factor")
_OVER_CEILING = Message("notice.wire_over_ceiling", "A private wire's price is above {ceiling}, which is paid instead")


@dataclass(frozen=True)
class WireSale:
    wire: PrivateWireAgreed
    charged: bool  # or else it is here only for the surplus of its plant
    reading: Reading
    kwh: Ints  # by period
    price: int
    amount: Ints
    surplus_charged: bool
    surplus_kwh: int  # over the day; 0 unless this is the wire that says who buys it
    surplus_price: int
    surplus_share: int | None  # the most that is paid for, as a share of the plant's output


def sell_over_wires(day: OperatingDay) -> list[WireSale]:
    inputs = day.inputs
    wires = [wire for wire in inputs.facts.records(PrivateWireAgreed) if inputs.day.day in wire.validity()]
    # Art. 6(3): the limit on a rooftop's surplus counts all that its wires carried.
    limited = {wire.plant for wire in wires if wire.surplus == "rooftop_to_grid" and _sells_surplus(inputs, wire)}
    sales = []
    for wire in wires:
        read = _sells(inputs, wire, wire.customer) or wire.plant in limited
        if not (read or _sells_surplus(inputs, wire)):
            continue
        meter = MeterGroup.of_one(inputs.roster, wire.meter)
        if wire.plant in inputs.roster.plant_row and meter.ids:
            sales.append(_sale(day, wire, day.readings.of(meter, read)))
        else:
            inputs.lacks(missing.WIRE_REGISTRATION, wire.wire)
    return sales


def _sells(inputs: Inputs, wire: PrivateWireAgreed, buyer: str) -> bool:
    """Whether its plant's sale to this buyer belongs in this ledger."""
    owner = inputs.roster.registry.plants.nearest(wire.plant, inputs.day.day).owner
    return inputs.roster.is_own(owner, buyer)


def _sells_surplus(inputs: Inputs, wire: PrivateWireAgreed) -> bool:
    return wire.surplus is not None and _sells(inputs, wire, wire.surplus_buyer)


def _sale(day: OperatingDay, wire: PrivateWireAgreed, reading: Reading) -> WireSale:
    inputs = day.inputs
    row = inputs.roster.plant_row[wire.plant]
    charged = _sells(inputs, wire, wire.customer)
    surplus_charged = _sells_surplus(inputs, wire)
    if surplus_charged and not inputs.roster.plant_meters.metered[row]:
        inputs.lacks(missing.MAIN_METER, wire.plant)
    elif surplus_charged:
        day.require_output(inputs.roster.having("plant", wire.plant))
    inputs.notice(_NEGATIVE, [wire.wire], reading.kwh < 0)
    kwh = positive(reading.kwh[0])
    price = _agreed_price(inputs, wire) if charged else 0
    return WireSale(
        wire=wire,
        charged=charged,
        reading=reading,
        kwh=kwh,
        price=price,
        amount=times(kwh, price),
        surplus_charged=surplus_charged,
        surplus_kwh=int(day.metered.generated[row].sum()) if surplus_charged else 0,
        surplus_price=_surplus_price(inputs, wire) if surplus_charged else 0,
        surplus_share=_surplus_share(inputs, wire),
    )


def _agreed_price(inputs: Inputs, wire: PrivateWireAgreed) -> int:
    if inputs.roster.registry.parameters.text("agreed_price_capped", inputs.day.day) == "no":
        return scaled(wire.agreed_price)
    return _at_most(inputs, wire, scaled(wire.agreed_price), "price_ceiling", wire.plant)


def _surplus_price(inputs: Inputs, wire: PrivateWireAgreed) -> int:
    price = _number(inputs, "last_year_mean_smp") if wire.surplus_price is None else scaled(wire.surplus_price)
    if wire.surplus == "agreed":  # Art. 6(2)
        return _at_most(inputs, wire, price, "price_ceiling", wire.plant)
    return _at_most(inputs, wire, price, "ground_solar_ceiling")  # Art. 6(3)-(4)


def _surplus_share(inputs: Inputs, wire: PrivateWireAgreed) -> int | None:
    if wire.surplus != "rooftop_to_grid":
        return None
    share = inputs.roster.registry.parameters.number("rooftop_surplus_share", inputs.day.day, wire.plant)
    return ROOFTOP_SURPLUS_SHARE if share is None else share


def _at_most(inputs: Inputs, wire: PrivateWireAgreed, price: int, ceiling: str, subject: str = "") -> int:
    most = _number(inputs, ceiling, subject)
    if price > most:
        inputs.notice_day(_OVER_CEILING.filled(ceiling=ceiling), wire.wire)
    return min(price, most)


def _number(inputs: Inputs, name: str, subject: str = "") -> int:
    return int(inputs.parameter(name, [subject], np.ones((1, 1), np.bool_))[0, 0])
