"""A plant's contract quantity, and how it moves energy into Qsmp."""

import numpy as np

from domain.messages import Message, label
from projections.formulas import quantities
from projections.formulas.deviation import net
from projections.formulas.expression import FACTOR, Across, ByRules, Choice, Expression, Figure, Noted, Rounded, Rules
from projections.formulas.functions import first, is_zero, least, part_of, when
from projections.formulas.metering import generated, in_market, out_of_market, takes_price
from projections.formulas.scopes import PLANT, UNIT, UNITS

recorded_qc = PLANT.energy(
    "recorded qc", label("R(as recorded)"), label("Recorded contract quantity"), lambda day: day.contracts.recorded
)
alpha = PLANT.parameter("alpha", label("Share of output under contract"), FACTOR)
sells_direct = PLANT.condition(
    Message("why.dppa", "the plant's contracts are with its customers"),
    lambda day: day.inputs.roster.having("participation", "dppa"),
    topic="forward",
)
small_hydro = PLANT.condition(
    Message("why.small_hydro", "the plant is small hydro"),
    lambda day: day.contracts.by_alpha & day.inputs.roster.bidding,
    topic="small_hydro",
)
planned_qc = PLANT.energy(
    "qc_planned", "Qc₀", label("Planned contract quantity"), lambda day: day.contracts.planned
).worked(
    "qc",
    first(
        (out_of_market, 0),
        (sells_direct, 0),
        (takes_price, Rounded(alpha * generated)),
        (small_hydro, Rounded(alpha * Across(UNITS, net))),
        otherwise=recorded_qc,
    ),
)

is_moved = PLANT.condition(
    Message("why.moved", "gas maintenance moves Qc between days"),
    lambda day: np.isin(np.arange(len(day.contracts.qc)), list(day.contracts.moves))[:, None],
)
shift = PLANT.energy(
    "shift", "ΔQc", label("Qc moved by gas maintenance"), lambda day: day.contracts.moved - day.contracts.planned
)
moved_qc = PLANT.energy(
    "qc after gas maintenance", "Qc₁", label("Qc after gas maintenance"), lambda day: day.contracts.moved
).worked("qc", planned_qc + shift)
set_to_meter = PLANT.condition(
    Message("why.set_to_meter", "Qc is set to the meter, up or down"), lambda day: day.contracts.set_to_meter
)
held_down = PLANT.condition(
    Message("why.held_down", "Qc is held down to the meter"), lambda day: day.contracts.held_down
)
_unadjusted = when(is_moved, moved_qc, planned_qc)
qc = PLANT.energy("qc", "Qc", label("Contract quantity"), lambda day: day.contracts.qc).worked(
    "qc", in_market(first((set_to_meter, generated), (held_down, least(_unadjusted, generated)), otherwise=_unadjusted))
)

_all_net = Across(UNITS, net)
_all_qsmp = Across(UNITS, quantities.qsmp)
_COVERED = Message("why.covered", "ΣQsmp {qsmp} already covers Qc {qc}", qsmp=_all_qsmp, qc=planned_qc)
_WITHIN = Message("why.within_qc", "Σnet {net} is within Qc {qc}", net=_all_net, qc=planned_qc)
_SHORT = Message(
    "why.under_qc",
    "ΣQsmp {qsmp} is under Qc {qc}, and contract energy is paid at the market price first",
    qsmp=_all_qsmp,
    qc=planned_qc,
)
qc_weight = UNIT.energy("weight in qc", "w_c", label("Weight in the plant's Qc")).step(
    "contract_first", when(is_zero(_all_qsmp), net, quantities.qsmp)
)
own_qc = UNIT.energy("own qc", "Qc_g", label("Part of Qc, up to the energy left")).step(
    "contract_first", least(part_of(planned_qc, qc_weight, UNITS), net)
)


def _contract_energy_first(before: Figure, moved: Expression) -> Expression:
    @ByRules
    def formula(rules: Rules) -> Expression:
        if not rules.book.contract_energy_first:
            return before
        covered = Choice(_all_qsmp >= planned_qc, Noted(before, _COVERED), moved, is_shortcut=True)
        return Noted(covered, topic="contract_first")

    return in_market(formula)


_topped_up = own_qc + part_of(planned_qc - Across(UNITS, own_qc), net - own_qc, UNITS)
_qsmp = first(
    (_all_net <= planned_qc, Noted(net, _WITHIN)),
    (_all_qsmp < planned_qc, Noted(_topped_up, _SHORT)),
    otherwise=quantities.qsmp,
)
qsmp = UNIT.energy(
    "qsmp", "Qsmp", Message("figure.qsmp", "Energy at the market price"), lambda day: day.contracts.split.qsmp
).worked("qsmp", _contract_energy_first(quantities.qsmp, _qsmp))
qbp = UNIT.energy(
    "qbp", "Qbp", Message("figure.qbp", "Energy paid as bid"), lambda day: day.contracts.split.qbp
).worked("qbp", _contract_energy_first(quantities.qbp, least(quantities.qbp, net - qsmp)))
qcon = UNIT.energy(
    "qcon", "Qcon", Message("figure.qcon", "Constrained-on energy"), lambda day: day.contracts.split.qcon
).worked("qcon", _contract_energy_first(quantities.qcon, net - qsmp - qbp))
