"""Explains a plant's quantities and its payments for energy."""

from collections.abc import Callable, Iterator

import numpy as np

from domain.exact import ABSENT, plain
from projections.explain import units
from projections.explain.contracts import qc, settled
from projections.explain.market import fmp, out_because, pb_min, price, smp, zero_when_out
from projections.explain.meters import plant_qmq, unit_qmq
from projections.explain.node import MARKET, Node
from projections.explain.period import DONG, KWH, PRICE, Period, once, summed


def _taking_price(p: Period, row: int) -> list[Node | None]:
    by_parameter = p.roster.registry.takes_price(p.roster.plants[row], p.date)
    return [p.plant_fact(row), p.parameter("takes_price", p.plant(row)) if by_parameter else None]


def of_units(p: Period, figure: str, row: int, value: tuple[int, str], topic: str, part: Callable[[int], Node]) -> Node:
    """A plant's figure that is the sum of its units'."""
    if zero := zero_when_out(p, figure, p.plant(row), value[1], row):
        return zero
    if not p.roster.bidding[row, 0]:
        why = "the plant takes the price, and has only Qsmp"
        return p.node(figure, p.plant(row), value, "0", "price_taker", lambda: _taking_price(p, row), why)
    parts = [part(unit) for unit in p.units_of(row)]
    numbers = summed([int(node.value or 0) for node in parts])
    if figure in ("rcon", "rdu", "rdt") and (by_plant := p.interpretation("reading_money")):
        formula = f"R(the sum of its units' exact amounts) = {numbers}"
        return p.payment((figure, p.plant(row), value), formula, topic, lambda: [*parts, by_plant])
    formula = f"the sum over its units = {numbers}"
    return p.node(figure, p.plant(row), value, formula, topic, lambda: parts)


@once
def quantity(p: Period, row: int, figure: str) -> Node:
    """A plant's qdu, qbp, qcon or qsmp."""
    value = p.at(getattr(p.day.payments, figure), row), KWH
    if figure == "qsmp" and p.day.participation.in_market[row, p.column] and not p.roster.bidding[row, 0]:
        inputs = plant_qmq(p, row), *_taking_price(p, row)
        return p.node(figure, p.plant(row), value, "Qmq⁺", "price_taker", lambda: inputs, "the plant takes the price")
    return of_units(
        p, figure, row, value, figure, lambda u: units.qdu(p, u) if figure == "qdu" else settled(p, u, figure)
    )


@once
def pb_max(p: Period) -> Node:
    paid, column = p.day.payments, p.column

    def inputs() -> Iterator[Node]:
        yield smp(p)
        dearest = p.at(paid.pb_max)
        for row in np.flatnonzero(
            (p.day.quantities.pcon == dearest)[:, column] & (p.day.contracts.split.qcon > 0)[:, column]
        ):
            yield from (units.pcon(p, int(row)), settled(p, int(row), "qcon"))
        for row in np.flatnonzero((paid.highest_price == dearest)[:, column] & (paid.qbp > 0)[:, column]):
            yield quantity(p, int(row), "qbp")

    formula = f"the highest of SMP {smp(p).value}, each Pcon with Qcon > 0, and each highest Pⱼ with Qbp > 0"
    choice = "The text says only 'the dearest unit paid'. It is taken after contract energy has moved into Qsmp."
    head = "pb_max", MARKET, (p.at(paid.pb_max), PRICE)
    return price(
        p, "pb_max", paid.pb_max, "energy_payment", lambda: p.node(*head, formula, "energy_payment", inputs, "", choice)
    )


def rsmp(p: Period, row: int) -> Node:
    qsmp, value = quantity(p, row, "qsmp"), (p.at(p.day.payments.rsmp, row), DONG)
    formula = f"R(Qsmp × SMP) = R({qsmp.value} × {smp(p).value})"
    zero = zero_when_out(p, "rsmp", p.plant(row), DONG, row)
    return zero or p.payment(("rsmp", p.plant(row), value), formula, "energy_payment", lambda: [qsmp, smp(p)])


def rbp(p: Period, row: int) -> Node:
    qbp, head = quantity(p, row, "qbp"), ("rbp", p.plant(row), (p.at(p.day.payments.rbp, row), DONG))
    if not qbp.value:
        return p.node(*head, "0", "energy_payment", lambda: [qbp], "Qbp is 0")
    bands = [band for unit in p.units_of(row) for band in units.bands_above_cap(p, unit)]
    offered = " + ".join(f"{kwh} × {plain(band_price)}" for kwh, band_price in bands)
    rest = f"({sum(kwh for kwh, _ in bands)} − {qbp.value}) × {plain(p.at(p.day.payments.highest_price, row))}"
    return p.node(
        *head,
        f"R(ΣQⱼ × Pⱼ − (ΣQⱼ − Qbp) × highest Pⱼ) = R({offered} − {rest})",
        "energy_payment",
        lambda: [
            qbp,
            *(units.scheduled_above_cap(p, unit) for unit in p.units_of(row)),
            p.interpretation("reading_halves"),
        ],
        reading="It follows the text even where that makes it negative." if head[2][0] < 0 else "",
    )


def unit_rcon(p: Period, row: int) -> Node:
    qcon, head = settled(p, row, "qcon"), ("rcon", p.unit(row), (p.at(p.day.payments.unit_rcon, row), DONG))
    if not qcon.value:
        return p.node(*head, "0", "energy_payment", lambda: [qcon], "Qcon is 0")
    pcon = units.pcon(p, row)
    return p.unit_payment(head, ("Qcon × Pcon", f"{qcon.value} × {pcon.value}"), "energy_payment", lambda: [qcon, pcon])


def unit_rdu(p: Period, row: int) -> Node:
    qdu, off = units.qdu(p, row), p.at(p.day.deviation.qdu, row)
    head = "rdu", p.unit(row), (p.at(p.day.payments.unit_rdu, row), DONG)
    if off > 0:
        terms = "Qdu × pb_min", f"{off} × {pb_min(p).value}"
        return p.unit_payment(head, terms, "energy_payment", lambda: [qdu, pb_min(p)], "a surplus earns the lowest bid")
    if off < 0:
        terms = "|Qdu| × (SMP − pb_max)", f"{-off} × ({smp(p).value} − {pb_max(p).value})"
        why = "a shortfall pays for the dearest energy that replaced it"
        return p.unit_payment(head, terms, "energy_payment", lambda: [qdu, smp(p), pb_max(p)], why)
    return p.node(*head, "0", "energy_payment", lambda: [qdu], "Qdu is 0")


@once
def rc(p: Period, row: int) -> Node:
    contracted, owner = qc(p, row), p.plant(row)
    head = "rc", owner, (p.at(p.day.payments.rc, row), DONG)
    if not contracted.value:
        return p.node(*head, "0", "rc", lambda: [contracted], "Qc is 0")
    numbers = f"R(({p.number('contract_price', owner)} − {fmp(p).value}) × {contracted.value})"
    inputs = contracted, p.parameter("contract_price", owner), fmp(p)
    return p.payment(head, f"R((contract_price − FMP) × Qc) = {numbers}", "rc", lambda: inputs)


@once
def qout(p: Period, row: int) -> Node:
    head = "qout", p.plant(row), (p.at(p.day.out_of_market.qout, row), KWH)
    if p.day.participation.in_market[row, p.column]:
        return p.node(*head, "0", "out", lambda: [p.plant_fact(row)], "the plant is in the market")
    why, facts = out_because(p, row)
    return p.node(*head, "Qmq⁺", "out", lambda: [plant_qmq(p, row), *facts], why)


def rout(p: Period, row: int) -> Node:
    outside, owner, energy = p.day.out_of_market, p.plant(row), qout(p, row)
    head = "rout", owner, (p.at(outside.rout, row), DONG)
    if not energy.value:
        return p.node(*head, "0", "out", lambda: [energy], "Qout is 0")
    if not outside.charged[row, 0]:
        why = "the plant has no contract price or no contract, and is here for its energy only"
        return p.node(*head, "0", "out", lambda: [energy, p.plant_fact(row)], why)
    tested = [unit for unit in p.units_of(row) if p.at(outside.unit_test_price, unit) != ABSENT]
    tests = [f"{p.at(p.day.metered.qmq, unit)} × {plain(p.at(outside.unit_test_price, unit))}" for unit in tested]
    if (whole_price := p.at(outside.plant_test_price, row)) != ABSENT:
        tests.append(f"{energy.value} × {plain(whole_price)}")

    configuration_price = p.at(outside.configuration_price, row)
    by_contract = configuration_price == ABSENT

    def inputs() -> Iterator[Node | None]:
        yield energy
        if by_contract:
            yield p.parameter("contract_price", owner)
        else:
            yield from p.plant_events(row, *p.rulebook.paid_at_own_price)
        yield from (unit_qmq(p, unit) for unit in tested)
        yield from (p.parameter("variable_price", owner), *p.plant_events(row, "test")) if tests else ()

    name = "contract_price" if by_contract else "the configuration's price"
    rate = p.number("contract_price", owner) if by_contract else plain(configuration_price)
    rest = f"R({p.at(outside.qout, row) - p.at(outside.qtest, row)} × {rate})"
    formula = f"R(Q_test × its price) + R((Qout − Q_test) × {name}) = R({' + '.join(tests)}) + {rest}"
    return p.payment(head, formula if tests else f"R(Qout × {name}) = {rest}", "out", inputs)
