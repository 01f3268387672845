"""Explains a plant's contract quantity, and how it moves energy into Qsmp."""

from collections.abc import Iterator

from domain.facts.series import ContractQuantitiesSet
from projections.explain import units
from projections.explain.market import zero_when_out
from projections.explain.meters import plant_qmq
from projections.explain.node import Node
from projections.explain.period import KWH, Period, once
from projections.explain.qc_grounds import grounds, moved_qc


@once
def planned_qc(p: Period, row: int) -> Node:
    contracts, owner = p.day.contracts, p.plant(row)
    head = "qc_planned", owner, (p.at(contracts.planned, row), KWH)
    if zero := zero_when_out(p, "qc_planned", owner, KWH, row):
        return zero
    if p.roster.plants[row].participation == "dppa":
        return p.node(*head, "0", "forward", lambda: [p.plant_fact(row)], "its contracts are with its customers")
    if not contracts.by_alpha[row, 0]:
        return p.node(*head, "R(as recorded)", "qc", lambda: [p.series(ContractQuantitiesSet, owner.name, owner)])
    numbers = f"R({p.number('alpha', owner)} × {p.at(contracts.alpha_of, row)})"
    if p.roster.bidding[row, 0]:
        inputs = [p.parameter("alpha", owner), *(units.net(p, unit) for unit in p.units_of(row))]
        return p.node(*head, f"R(alpha × Σnet) = {numbers}", "small_hydro", lambda: inputs, "the plant is small hydro")
    inputs = [p.parameter("alpha", owner), plant_qmq(p, row)]
    return p.node(*head, f"R(alpha × Qmq⁺) = {numbers}", "price_taker", lambda: inputs, "the plant takes the price")


@once
def qc(p: Period, row: int) -> Node:
    contracts = p.day.contracts
    owner = p.plant(row)
    if zero := zero_when_out(p, "qc", owner, KWH, row):
        return zero
    moved = moved_qc(p, row, planned_qc(p, row))
    metered = p.at(p.day.metered.generated, row)
    found = list(grounds(p, row))
    by_meter = contracts.set_to_meter[row, p.column] or contracts.held_down[row, p.column]
    if contracts.set_to_meter[row, p.column]:
        formula = f"Qmq⁺ = {metered}, up or down"
    elif by_meter:
        formula = f"min(Qc, Qmq⁺) = min({moved.value}, {metered})"
    else:
        formula = f"as {'moved' if row in contracts.moves else 'planned'} = {moved.value}"

    def inputs() -> Iterator[Node | None]:
        yield moved
        yield plant_qmq(p, row) if by_meter else None
        yield from (fact for ground in found for fact in ground.facts())

    why = "; ".join(ground.words for ground in found)
    interpretations = " ".join(dict.fromkeys(ground.interpretation for ground in found if ground.interpretation))
    return p.node("qc", owner, (p.at(contracts.qc, row), KWH), formula, "qc", inputs, why, interpretations)


@once
def settled(p: Period, row: int, figure: str) -> Node:
    """A unit's qsmp, qbp or qcon."""
    plant, split = p.plant_of(row), p.day.contracts.split
    if zero := zero_when_out(p, figure, p.unit(row), KWH, plant):
        return zero
    head = figure, p.unit(row), (p.at(getattr(split, figure), row), KWH)
    before = {"qsmp": units.first_qsmp, "qbp": units.first_qbp, "qcon": units.first_qcon}[figure](p, row)
    if not p.rulebook.contract_energy_first:
        return p.node(*head, f"unchanged = {before.value}", figure, lambda: [before])
    own, planned = p.units_of(plant), p.at(p.day.contracts.planned, plant)
    plant_net, plant_qsmp = (
        sum(p.at(kwh, u) for u in own) for kwh in (p.day.deviation.net, p.day.quantities.split.qsmp)
    )
    net, qsmp, qbp = (p.at(kwh, row) for kwh in (p.day.deviation.net, split.qsmp, split.qbp))
    if plant_net <= planned:
        formula, why = f"net = {net}" if figure == "qsmp" else "0", f"Σnet {plant_net} is within Qc {planned}"
    elif plant_qsmp < planned:
        formula = {
            "qsmp": f"its part of Qc {planned}, apportioned by Qsmp and capped at net {net}",
            "qbp": f"min(Qbp, net − Qsmp) = min({before.value}, {net} − {qsmp})",
            "qcon": f"net − Qsmp − Qbp = {net} − {qsmp} − {qbp}",
        }[figure]
        why = f"ΣQsmp {plant_qsmp} is under Qc {planned}, and contract energy is paid at the market price first"
    else:
        formula, why = f"unchanged = {before.value}", f"ΣQsmp {plant_qsmp} already covers Qc {planned}"
    compared = units.net if plant_net <= planned else units.first_qsmp
    return p.node(
        *head, formula, "contract_first", lambda: [before, planned_qc(p, plant), *(compared(p, u) for u in own)], why
    )
