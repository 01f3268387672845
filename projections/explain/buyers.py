"""Explains what a wholesale buyer takes and pays in a period."""

from domain.facts.series import LoadForecast
from projections.explain.market import all_buyers_q, buyer_q, cfmp, loss_factor, market_stops, out_because
from projections.explain.meters import plant_qmq
from projections.explain.node import MARKET, Node, Owner
from projections.explain.payments import qout, rc, rout
from projections.explain.period import DONG, FACTOR, KWH, Period, once, summed


def _buyer(p: Period, row: int) -> Owner:
    return Owner("buyer", p.day.buyers.ids[row])


def _plant(p: Period, at: int) -> tuple[int, str]:
    row = int(p.day.buyers.plant_rows[at])
    return row, p.roster.plant_ids[row]


def _weight(p: Period, row: int) -> str:
    return f"by Q(l) {p.at(p.day.buyers.q.kwh, row)} of {p.at(p.day.losses.bought)}"


@once
def qm1(p: Period, row: int) -> Node:
    owner = _buyer(p, row)
    head = "qm1", owner, (p.at(p.day.buyers.qm1, row), KWH)
    if not p.day.participation.priced[p.column]:
        return p.node(*head, "0", "out", lambda: market_stops(p), "the period has no prices")
    formula = f"R(x1 × Q) = R({p.number('x1', owner)} × {buyer_q(p, row).value})"
    return p.node(*head, formula, "spot", lambda: [buyer_q(p, row), p.parameter("x1", owner)])


def _at_cfmp(p: Period, figure: str, energy: Node, amount: int) -> Node:
    if not energy.value:
        return p.node(figure, energy.owner, (amount, DONG), "0", "spot", lambda: [energy], "no energy was bought")
    formula = f"R({energy.figure} × CFMP) = R({energy.value} × {cfmp(p).value})"
    return p.payment((figure, energy.owner, (amount, DONG)), formula, "spot", lambda: [energy, cfmp(p)])


def cm1(p: Period, row: int) -> Node:
    return _at_cfmp(p, "cm1", qm1(p, row), p.at(p.day.buyers.cm1, row))


@once
def _x2(p: Period, at: int) -> Node:
    plant, name = _plant(p, at)
    assert p.day.buyers.x2 is not None
    rounding = f"R{p.day.inputs.interpretations.ratio_decimals}"
    bought = p.at(p.day.losses.bought)
    numbers = f"{p.at(p.day.metered.generated, plant)} / ({loss_factor(p).value} × {bought})"
    return p.node(
        *(f"x2 of {name}", MARKET, (p.at(p.day.buyers.x2, at), FACTOR)),
        f"{rounding}(Qmq⁺ / (k × ΣQ(l))) = {rounding}({numbers})" if bought else "0",
        "spot",
        lambda: [plant_qmq(p, plant), loss_factor(p), all_buyers_q(p), p.interpretation("reading_ratios")],
        "" if bought else "the buyers took no energy",
    )


@once
def qm2_from(p: Period, row: int, at: int) -> Node:
    plant, name = _plant(p, at)
    head = f"qm2 from {name}", _buyer(p, row), (p.at(p.day.buyers.qm2, at, row), KWH)
    if not p.day.participation.in_market[plant, p.column]:
        return p.node(*head, "0", "out", lambda: out_because(p, plant)[1], "the plant is out of the market")
    if p.day.buyers.x2 is not None:
        ratio = _x2(p, at)
        formula = f"R(X2 × Q) = R({ratio.value} × {buyer_q(p, row).value})"
        return p.node(*head, formula, "spot", lambda: [ratio, buyer_q(p, row)])
    whole = f"R({p.at(p.day.metered.generated, plant)} / {loss_factor(p).value})"
    inputs = plant_qmq(p, plant), loss_factor(p), buyer_q(p, row), all_buyers_q(p), p.interpretation("reading_ratios")
    return p.node(*head, f"its part of R(Qmq⁺ / k) = {whole}, {_weight(p, row)}", "spot", lambda: inputs)


def cm2_from(p: Period, row: int, at: int) -> Node:
    return _at_cfmp(p, f"cm2 to {_plant(p, at)[1]}", qm2_from(p, row, at), p.at(p.day.buyers.cm2, at, row))


def _over_plants(p: Period, figure: str, row: int, unit: str, parts: list[Node]) -> Node:
    values = [int(part.value or 0) for part in parts]
    formula = f"the sum over the plants contracted to the buyers = {summed(values)}"
    return p.node(figure, _buyer(p, row), (sum(values), unit), formula, "spot", lambda: parts or [buyer_q(p, row)])


@once
def qm2(p: Period, row: int) -> Node:
    return _over_plants(p, "qm2", row, KWH, [qm2_from(p, row, at) for at in range(len(p.day.buyers.plant_rows))])


def cm2(p: Period, row: int) -> Node:
    return _over_plants(p, "cm2", row, DONG, [cm2_from(p, row, at) for at in range(len(p.day.buyers.plant_rows))])


def rc_to(p: Period, row: int, at: int) -> Node:
    (plant, name), buyers = _plant(p, at), p.day.buyers
    whole, rows = rc(p, plant), range(len(buyers.ids))
    return p.node(
        *(f"rc to {name}", _buyer(p, row), (p.at(buyers.rc, at, row), DONG)),
        f"its part of the plant's Rc {whole.value}, by each buyer's load forecast",
        "buyers_rc",
        lambda: [whole, *(p.series(LoadForecast, buyers.ids[other], _buyer(p, other)) for other in rows)],
    )


def test_rout_to(p: Period, row: int, at: int) -> Node:
    plant, name = _plant(p, at)
    head = f"rout to {name} for a test", _buyer(p, row), (p.at(p.day.buyers.test_rout, at, row), DONG)
    formula = f"its part of the plant's Rout {p.at(p.day.out_of_market.rout, plant)}, {_weight(p, row)}"
    return p.node(*head, formula, "out", lambda: [rout(p, plant), buyer_q(p, row), all_buyers_q(p)])


def _qo_from(p: Period, row: int, at: int) -> Node:
    plant, name = _plant(p, at)
    k = loss_factor(p).value or 1
    return p.node(
        *(f"qo from {name}", _buyer(p, row), (p.at(p.day.buyers.qo, at, row), KWH)),
        f"its part of R(Qout / k) = R({p.at(p.day.out_of_market.qout, plant)} / {k}), {_weight(p, row)}",
        "bulk_supply",
        lambda: [qout(p, plant), loss_factor(p), buyer_q(p, row), all_buyers_q(p)],
        reading="Energy already paid to the plant by contract is deducted, so that buyers do not pay twice.",
    )


@once
def bulk_kwh(p: Period, row: int) -> Node:
    buyers = p.day.buyers
    outside = [_qo_from(p, row, at) for at in range(len(buyers.plant_rows)) if p.at(buyers.qo, at, row)]
    inputs = [buyer_q(p, row), qm1(p, row), qm2(p, row), *outside]
    formula = f"Q − Qm1 − ΣQm2 − Qo = {' − '.join(str(node.value) for node in inputs)}"
    return p.node("bulk_kwh", _buyer(p, row), (p.at(buyers.bulk_kwh, row), KWH), formula, "bulk_supply", lambda: inputs)


def bulk_supply(p: Period, row: int) -> Node:
    owner, energy = _buyer(p, row), bulk_kwh(p, row)
    head, rate = (
        ("bulk_supply", owner, (p.at(p.day.buyers.bulk_supply, row), DONG)),
        p.parameter("bulk_supply_price", owner),
    )
    if rate is None:
        return p.node(*head, "0", "bulk_supply", lambda: [energy], "no bulk_supply_price is on record")
    formula = f"R(bulk_kwh × bulk_supply_price) = R({energy.value} × {rate.value})"
    return p.node(*head, formula, "bulk_supply", lambda: [energy, rate])
