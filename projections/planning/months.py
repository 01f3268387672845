"""Each month's contract quantity once the approved adjustments are counted."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from domain.errors import NotFound
from domain.market_time import Span
from domain.messages import Action, Message, joined
from domain.planning.adjustment import MonthMove, QcAdjustment, QcAdjustmentApproved, QcAdjustmentEvent
from domain.planning.numbers import as_decimal
from domain.planning.quantities import PlanCannotBeMet
from domain.planning.quantity_tables import AvailabilityRevised, MonthAheadPlanned, MonthlyQuantityAgreed
from domain.planning.workings import Task
from projections.planning.book import PlanBook, once
from projections.planning.outputs import Output, ParameterOutput, Working
from projections.planning.steps import Step, given, total, worked
from projections.planning.year import (
    first_qc_day,
    minimum_month,
    planned_availability,
    planned_month,
    qc_months,
)


class Approved(NamedTuple):
    approved_at: int
    proposed_at: int
    adjustment: QcAdjustment


def adjustments(book: PlanBook) -> list[QcAdjustment]:
    histories = book.facts.histories(QcAdjustmentEvent).values()
    return [QcAdjustment.of(step.event for step in history) for history in histories]


def adjustment_named(book: PlanBook, name: str) -> QcAdjustment:
    if (history := book.facts.histories(QcAdjustmentEvent).get(name.strip().upper())) is None:
        raise NotFound(
            Message(
                "qc_adjustment.unknown",
                "There is no adjustment {name!r}. {action} lists them.",
                name=name[:100],
                action=Action("plan adjustments"),
            )
        )
    return QcAdjustment.of(step.event for step in history)


@once
def approved(book: PlanBook) -> list[Approved]:
    """Those that count, in the order in which they were approved."""
    return sorted(
        Approved(step.position, history[0].position, adjustment)
        for history in book.facts.histories(QcAdjustmentEvent).values()
        if (adjustment := QcAdjustment.of(step.event for step in history)).counts
        for step in history
        if isinstance(step.event, QcAdjustmentApproved)
    )


def moves_of(book: PlanBook, plant: str, month: Span) -> Iterator[tuple[Approved, MonthMove]]:
    for found in approved(book):
        if found.adjustment.proposal.plant == plant:
            yield from ((found, move) for move in found.adjustment.proposal.moves if move.month == str(month))


def month_quantity(book: PlanBook, plant: str, month: Span) -> Step:
    step = planned_month(book, plant, month)
    for found, move in moves_of(book, plant, month):
        if move.before_kwh != step.value:
            raise PlanCannotBeMet(
                Message(
                    "qc_adjustment.base_changed",
                    "Adjustment {id} was approved on a Qc of {before:,} kWh for {month}, but the plan now gives "
                    "{now:,} kWh. Annul it and propose it again, or restore the plan.",
                    id=found.adjustment.id,
                    before=move.before_kwh,
                    month=month,
                    now=as_decimal(step.value),
                )
            )
        source = book.method(month.last).cites.adjustments
        step = worked("qc_month", move.after_kwh, "qc_month + qc_moved", source, step, _moved(found, move))
    return step


def _moved(found: Approved, move: MonthMove) -> Step:
    proposal = found.adjustment.proposal
    name = f"qc_adjustments {proposal.adjustment}"
    plans = Message("formula.plans_of_adjustment", "the plans behind {name}", name=name)
    inputs = (
        Step("ground", Fraction(0), name, positions=(found.proposed_at,), words=proposal.ground),
        Step("status", Fraction(0), name, positions=(found.approved_at,), words="approved"),
        Step("facts", Fraction(len(proposal.worked_from)), plans, positions=proposal.worked_from),
    )
    formula = Message("formula.as_approved", "as approved in {id}", id=proposal.adjustment)
    return worked("qc_moved", move.after_kwh - move.before_kwh, formula, "", *inputs)


def availability(book: PlanBook, plant: str, month: Span) -> Step:
    revised = book.find(AvailabilityRevised, plant, month)
    return given(revised, "revised_kwh", "available_kwh") if revised else planned_availability(book, plant, month)


def above_availability(book: PlanBook, plant: str, month: Span, qc_kwh: Fraction | int) -> list[Message]:
    available = availability(book, plant, month).value
    if qc_kwh <= available:
        return []
    return [
        Message(
            "plan.above_available",
            "Qc of {qc:,} kWh for {month} is {excess:,} kWh above the {available:,} kWh available. "
            "Correct the plan, or propose an availability adjustment.",
            qc=as_decimal(qc_kwh),
            month=month,
            excess=as_decimal(qc_kwh - available),
            available=as_decimal(available),
        )
    ]


def work_year(book: PlanBook, task: Task) -> Working:
    plant = task.subject
    outputs = []
    notices = []
    first_qc_day(book, plant, task.span)
    months = qc_months(book, plant, task.first_day.year)
    for month in months:
        outputs += _month_outputs(book, plant, month)
        if outputs and outputs[-1].name == "qc_month" and outputs[-1].span == month:
            excesses = above_availability(book, plant, month, outputs[-1].step.value)
            notices += [joined([plant, excess], ": ") for excess in excesses]
    fixed = [output.step for output in outputs if output.name == "qc_month"]
    if len(fixed) == len(months):
        outputs.append(Output(plant, task.span, total("qc_year", fixed)))
    else:
        notices.append(
            Message(
                "plan.months_without_qc",
                "{plant}: {count} months have no Qc yet, for want of month_ahead_plans.",
                plant=plant,
                count=len(months) - len(fixed),
            )
        )
    return Working(task, sorted(outputs, key=lambda output: output.name), notices)


def _month_outputs(book: PlanBook, plant: str, month: Span) -> list[Output]:
    outputs: list[Output] = []
    method = book.method(first_qc_day(book, plant, month))
    agreed = book.find(MonthlyQuantityAgreed, plant, month)
    if method.year_ahead:
        planned = planned_month(book, plant, month)
        formula = Message("formula.annual_plan", "qc_month before any adjustment")
        step = worked("annual_plan_kwh", planned.value, formula, "C45 Art. 40(2)", planned)
        outputs.append(ParameterOutput(plant, month, step, carries_over=False))
    elif not agreed and (minimum := minimum_month(book, plant, month)):
        outputs.append(Output(plant, month, minimum))
    month_ahead = book.find(MonthAheadPlanned, plant, month)
    if method.year_ahead or agreed or month_ahead:
        outputs.append(Output(plant, month, month_quantity(book, plant, month)))
    return outputs
