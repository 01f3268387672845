"""A month's or a week's contract quantity, period by period."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from domain.errors import Refusal
from domain.exact import MICRO, MILLI, round_half_away
from domain.facts.registry import THERMAL
from domain.facts.series import ContractQuantitiesSet
from domain.market_time import Span
from domain.messages import Message, joined
from domain.planning.moves import cap_periods
from domain.planning.quantities import PlanCannotBeMet, period_quantities
from domain.planning.quantity_tables import CapacityDeclared, OutputExpected, StableOutputDeclared, WeeklyQuantityAgreed
from domain.planning.workings import Task
from projections.planning.book import PlanBook
from projections.planning.curves import Curve, Period, periods_of
from projections.planning.months import above_availability, month_quantity, moves_of
from projections.planning.outputs import SeriesOutput, Working
from projections.planning.steps import Step, given, total, worked
from projections.planning.year import NO_PLANNED_QC, alpha_of, is_weekly, share_of


def energy_kwh(power_kw: int, period: Period) -> int:
    """R(E(P))."""
    return (2 * power_kw + period.per_hour) // (2 * period.per_hour)


class Limits:
    """The least and the most that a plant makes in each period in which it runs (C45 Art. 38(3)-(4))."""

    def __init__(self, book: PlanBook, plant: str, periods: Sequence[Period]) -> None:
        days = dict.fromkeys(period.day for period in periods)
        self.declared = Curve.read(book, CapacityDeclared, plant, periods)
        undeclared = {p.day: None for p, kw in zip(periods, self.declared.values, strict=True) if kw is None}
        self.installed = {day: total("capacity_mw", book.installed_mw(plant, day)) for day in undeclared}
        thermal = [day for day in days if book.plant(plant, day).technology in THERMAL]
        self.stable = {day: given(book.need_on(StableOutputDeclared, plant, day), "stable_mw") for day in thermal}
        installed_kw = {day: int(step.value * MILLI) for day, step in self.installed.items()}
        stable_kw = {day: int(step.value * MILLI) for day, step in self.stable.items()}
        self.least_kwh = [energy_kwh(stable_kw.get(period.day, 0), period) for period in periods]
        self.most_kwh = [
            energy_kwh(installed_kw[period.day] if kw is None else kw, period)
            for period, kw in zip(periods, self.declared.values, strict=True)
        ]

    def at(self, index: int) -> list[Step]:
        day = self.declared.periods[index].day
        undeclared = self.declared.values[index] is None
        capacity = self.installed[day] if undeclared else self.declared.at(index)
        steps = [worked("most_kwh", self.most_kwh[index], "R(E(capacity_mw))", "", capacity)]
        if day in self.stable:
            steps.append(worked("least_kwh", self.least_kwh[index], "R(E(stable_mw))", "", self.stable[day]))
        return steps

    def whole(self) -> list[Step]:
        declared = [self.declared.whole()] if any(self.declared.positions) else []
        return [*declared, *dict.fromkeys(self.installed.values()), *dict.fromkeys(self.stable.values())]


@dataclass(frozen=True)
class Allocation:
    quantity: Step
    expected: Curve
    limits: Limits
    caps_kwh: list[int | None]
    qc_kwh: list[int]
    source: str

    def whole(self) -> Step:
        return self._step(sum(self.qc_kwh), None, self.expected.whole(), *self.limits.whole())

    def why(self, index: int) -> Step:
        kwh = self.qc_kwh[index]
        remark = None
        if kwh == self.caps_kwh[index]:
            remark = Message(
                "formula.held_by_repair",
                "here held to the {cap} kWh left by a repair brought forward (D13 Art. 28)",
                cap=kwh,
            )
        elif kwh and kwh in (self.limits.most_kwh[index], self.limits.least_kwh[index]):
            limit = "most_kwh" if kwh == self.limits.most_kwh[index] else "least_kwh"
            remark = Message("formula.at_limit", "here at {limit}", limit=limit)
        return self._step(kwh, remark, self.expected.at(index), self.expected.whole(), *self.limits.at(index))

    def _step(self, kwh: int, remark: Message | None, *inputs: Step) -> Step:
        formula = Message(
            "formula.qc_period",
            "{quantity} apportioned by expected_kwh, within each period's limits",
            quantity=self.quantity.figure,
        )
        return worked("qc", kwh, joined([formula, remark], "; "), self.source, *inputs, self.quantity)


def allocate(book: PlanBook, plant: str, span: Span) -> Allocation:
    """`span` is a month, or a week for a plant whose Qc is set weekly."""
    days = [day for day in book.qc_days(plant, span) if is_weekly(book, plant, day) != span.is_month]
    if not days:
        raise Refusal(NO_PLANNED_QC.filled(plant=plant, span=span))
    periods = periods_of(book, days)
    expected = Curve.read(book, OutputExpected, plant, periods)
    limits = Limits(book, plant, periods)
    expected_wh = expected.complete()
    quantity = month_quantity(book, plant, span) if span.is_month else _week_quantity(book, plant, span, expected)
    cut_kwh, caps = _early_repairs(book, plant, span)
    caps_kwh = [caps.get(period[:2]) for period in periods]
    uncut = period_quantities(int(quantity.value) + cut_kwh, expected_wh, limits.least_kwh, limits.most_kwh)
    qc_kwh = cap_periods(uncut, caps_kwh)
    if sum(qc_kwh) != quantity.value:
        raise PlanCannotBeMet(
            Message(
                "qc_adjustment.repair_changed",
                "The repair brought forward was approved as taking {approved:,} kWh out of {span}, but on the "
                "present plan it takes {now:,} kWh. Annul the adjustment and propose it again.",
                approved=cut_kwh,
                span=span,
                now=sum(uncut) - sum(qc_kwh),
            )
        )
    return Allocation(quantity, expected, limits, caps_kwh, qc_kwh, book.method(days[0]).cites.periods)


def _week_quantity(book: PlanBook, plant: str, week: Span, expected: Curve) -> Step:
    if agreed := book.find(WeeklyQuantityAgreed, plant, week.first):
        kwh = given(agreed, "agreed_kwh")
        return worked("qc_week", round_half_away(kwh.value), "R(agreed_kwh)", "C45 Art. 42", kwh)
    return share_of("qc_week", alpha_of(book, plant, expected.periods[0].day), expected.whole(), "C45 Art. 42")


def _early_repairs(book: PlanBook, plant: str, span: Span) -> tuple[int, dict[tuple[date, int], int]]:
    """What repairs brought forward took out of the month, and the caps by which they took it."""
    cut_kwh = 0
    caps = dict[tuple[date, int], int]()
    for found, move in moves_of(book, plant, span):
        proposal = found.adjustment.proposal
        if proposal.caps and proposal.month == move.month:
            cut_kwh += move.before_kwh - move.after_kwh
            caps |= {(cap.day, cap.period): cap.most_kwh for cap in proposal.caps}  # a later cap is always lower
    return cut_kwh, caps


def work_periods(book: PlanBook, task: Task) -> Working:
    plant = task.subject
    span = task.span
    if span.is_month and (excess := above_availability(book, plant, span, month_quantity(book, plant, span).value)):
        raise PlanCannotBeMet(excess[0])
    found = allocate(book, plant, span)
    values = [kwh * MICRO for kwh in found.qc_kwh]
    periods = found.expected.periods
    output = SeriesOutput(plant, span, found.whole(), ContractQuantitiesSet, plant, periods, values, found.why)
    notices = []
    if not any(found.limits.declared.positions):
        notices.append(
            Message(
                "plan.capped_at_installed",
                "{plant}: with no declared_capacity on record, periods are capped at installed MW.",
                plant=plant,
            )
        )
    if found.quantity.value and not any(found.expected.values):
        notices.append(
            Message(
                "plan.spread_evenly",
                "{plant}: no output is expected in {span}, so its Qc is spread evenly.",
                plant=plant,
                span=span,
            )
        )
    return Working(task, [output], notices)
