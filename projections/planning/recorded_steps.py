"""How a recorded Qc, price, cap or x1 came about: the steps as they were worked when it was recorded."""

from datetime import date
from fractions import Fraction

from domain.event import Event
from domain.exact import MICRO
from domain.facts.operations import OtherChargeAgreed
from domain.facts.parameters import ParameterSet
from domain.facts.series import ContractQuantitiesSet, PricesPublished
from domain.market_time import Span
from domain.planning.workings import Calculation
from projections.facts.in_force import Facts
from projections.planning.book import PlanBook
from projections.planning.earlier import as_recorded, worked_in
from projections.planning.steps import Step

_WORKED_BY: dict[str, tuple[Calculation, ...]] = {
    "qc": ("qc",),
    "can": ("can",),
    "contract_price": ("contract-price",),
    "variable_price": ("contract-price",),
    "annual_plan_kwh": ("year",),
    "bid_cap": ("thermal-cap", "hydro-cap"),
    "x1": ("x1",),
    "exchange_difference": ("exchange-difference",),
}


def recorded_step(facts: Facts, fact: Event, period: int | None) -> Step | None:
    """None for a fact that was not worked here, or whose value has since been imported over."""
    if isinstance(fact, ParameterSet) and fact.name in _WORKED_BY:
        return _find(facts, fact.name, fact.subject, fact.valid_from, None, Fraction(fact.value))
    if isinstance(fact, OtherChargeAgreed) and fact.charge.startswith("FED-"):
        return _find(facts, "exchange_difference", fact.plant, fact.market_days().first, None, Fraction(fact.amount))
    if isinstance(fact, ContractQuantitiesSet | PricesPublished) and period is not None and period in fact.slots:
        name, subject = ("qc", fact.subject) if isinstance(fact, ContractQuantitiesSet) else (fact.subject, "")
        return _find(facts, name, subject, fact.day, period, Fraction(fact.cells()[period][0], MICRO))
    return None


def _find(facts: Facts, name: str, subject: str, day: date, period: int | None, value: Fraction) -> Step | None:
    book = PlanBook(facts)
    for record in worked_in(book, Span.of_day(day)):
        task = record.task
        if task.calculation in _WORKED_BY.get(name, ()) and task.subject in _owners(book, subject, day):
            outputs = (o for o in as_recorded(book, record).outputs if (o.name, o.subject) == (name, subject))
            steps = (output.step_at(day, period) for output in outputs)
            if found := next((step for step in steps if step and step.value == value), None):
                return found
    return None


def _owners(book: PlanBook, subject: str, day: date) -> set[str]:
    """A hydro unit's cap is worked with its plant's."""
    units = book.registry.units
    return {subject, units.nearest(subject, day).plant} if subject in units.by_id else {subject}
