"""What a year's repayments of a plant's foreign loans cost above their base exchange rates."""

from collections.abc import Sequence
from fractions import Fraction

from domain.errors import Refusal
from domain.event import Recorded
from domain.market_time import Span
from domain.messages import Message
from domain.planning import contract_price as rules
from domain.planning.contract_tables import PrincipalRepaid, PrincipalScheduled
from domain.planning.numbers import as_decimal
from domain.planning.workings import Task
from projections.planning.book import PlanBook
from projections.planning.contract_price import is_on_c12
from projections.planning.outputs import ChargeOutput, Working
from projections.planning.steps import Step, given, worked

Repayments = Sequence[Recorded[PrincipalRepaid]]


def work_exchange_difference(book: PlanBook, task: Task) -> Working:
    """By the model of the price terms in force at the end of the year."""
    plant = task.subject
    year = task.first_day.year
    repayments = [one for one in book.facts.recorded(PrincipalRepaid, task.span) if one.event.plant == plant]
    repayments.sort(key=lambda one: (one.event.date, one.event.repayment))
    on_c12 = is_on_c12(book, plant, task.last_day)
    step = (_in_full if on_c12 else _up_to_the_schedule)(book, task, repayments)
    span = Span.parse(task.billed_in) if task.billed_in else task.span
    charge = ChargeOutput(plant, span, step, f"FED-{plant}-{year}", f"exchange-rate difference for {year}")
    return Working(task, [charge], _against_the_schedule(book, task, repayments, on_c12))


def _up_to_the_schedule(book: PlanBook, task: Task, repayments: Repayments) -> Step:
    if others := [one.event.repayment for one in repayments if one.event.currency]:
        raise Refusal(
            Message(
                "plan.only_dollars",
                "Repayment {repayment} names its own currency, and the model contract c45 counts only dollars. "
                "Give it as repaid_usd, or record price_terms with model = c12.",
                repayment=others[0],
            )
        )
    schedule = book.need(PrincipalScheduled, task.subject, task.first_day.year)
    scheduled = given(schedule, "scheduled_usd")
    base_rate = given(schedule, "base_exchange_rate")
    repaid = [given(one, "repaid_usd") for one in repayments]
    rates = [given(one, "exchange_rate") for one in repayments]
    counted = rules.principal_counted([usd.value for usd in repaid], scheduled.value)
    amount = rules.exchange_difference(counted, [rate.value for rate in rates], base_rate.value)
    formula = Message(
        "formula.exchange_difference",
        "R(Σ repaid_usd × (exchange_rate − base_exchange_rate)), on at most scheduled_usd",
    )
    source = "C45 PPA App. V, part III.2.5"
    return worked("exchange_difference", amount, formula, source, scheduled, base_rate, *repaid, *rates)


def _in_full(book: PlanBook, task: Task, repayments: Repayments) -> Step:
    if not repayments:  # only a schedule shows that the plant has a loan at all
        book.need(PrincipalScheduled, task.subject, task.first_day.year)
    repaid = [given(one, "repaid_amount" if one.event.currency else "repaid_usd", "repaid") for one in repayments]
    rises = [_rise(book, one) for one in repayments]
    amount = rules.exchange_difference_in_full([step.value for step in repaid], [step.value for step in rises])
    return worked("exchange_difference", amount, "R(Σ repaid × rate_rise)", "C12 Art. 17(2)", *repaid, *rises)


def _rise(book: PlanBook, repayment: Recorded[PrincipalRepaid]) -> Step:
    repaid = repayment.event
    terms = repayment if repaid.currency else book.need(PrincipalScheduled, repaid.plant, repaid.date.year)
    rate = given(repayment, "exchange_rate")
    base_rate = given(terms, "base_exchange_rate")
    formula = "exchange_rate − base_exchange_rate"
    return worked("rate_rise", rate.value - base_rate.value, formula, "C12 Art. 17(2)", rate, base_rate)


def _against_the_schedule(book: PlanBook, task: Task, repayments: Repayments, on_c12: bool) -> list[Message]:
    schedule = book.find(PrincipalScheduled, task.subject, task.first_day.year)
    repaid_usd = sum(Fraction(one.event.repaid_usd or 0) for one in repayments)
    if schedule is None or repaid_usd == (scheduled_usd := Fraction(schedule.event.scheduled_usd)):
        return []
    if repaid_usd < scheduled_usd:
        effect = Message("plan.repaid_less", "check that loan_repayments is complete")
    elif on_c12:
        effect = Message("plan.repaid_more_counted", "all of it is counted")
    else:
        effect = Message("plan.repaid_more", "the excess is not counted")
    notice = Message(
        "plan.repaid_differs", "{plant}: {repaid:,} USD was repaid against {scheduled:,} scheduled; {effect}."
    )
    return [
        notice.filled(
            plant=task.subject, repaid=as_decimal(repaid_usd), scheduled=as_decimal(scheduled_usd), effect=effect
        )
    ]
