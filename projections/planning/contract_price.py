"""A plant's contract price for a month, and its exchange-rate difference for a year."""

from fractions import Fraction

from domain.errors import Refusal
from domain.event import Recorded
from domain.facts.registry import THERMAL
from domain.market_time import Span
from domain.planning import contract_price as rules
from domain.planning.contract_tables import (
    ConsumerPricesPublished,
    FixedPriceAgreed,
    FuelPriced,
    MinimumWageSet,
    PriceTermsAgreed,
    PrincipalRepaid,
    PrincipalScheduled,
)
from domain.planning.numbers import r6, shown
from domain.planning.workings import Task
from projections.planning.book import PlanBook
from projections.planning.outputs import ChargeOutput, Output, ParameterOutput, Working
from projections.planning.steps import Step, given, total, worked

_PART = "C45 PPA App. V, part "


class _Month:
    """The price's parts on the terms and indices in force on the month's first day, or a new contract's."""

    def __init__(self, book: PlanBook, task: Task) -> None:
        self.book, self.plant = book, task.subject
        self.day = next((day for day in task.span if book.find_on(PriceTermsAgreed, self.plant, day)), task.last_day)
        self.terms: Recorded[PriceTermsAgreed] = book.need_on(PriceTermsAgreed, self.plant, self.day)
        self.years = self.day.year - self.terms.event.base_year
        if self.years < 0:
            raise Refusal(f"{task.span} is before the base_year of price_terms, {self.terms.event.base_year}.")

    def term(self, column: str) -> Step:
        return given(self.terms, column)

    def escalated(self, figure: str, part: str, source: str) -> Step:
        base, rate = self.term(part), self.term("escalation")
        value = rules.escalated(base.value, rate.value, self.years)
        formula = f"{part} × (1 + escalation)^{self.years}"
        return worked(figure, value, formula, _PART + source, base, rate, self.term("base_year"))

    def labour(self) -> Step:
        base, source = self.term("labour_part"), _PART + "I.1.3(b)"
        if self.terms.event.labour_index == "minimum_wage":
            wage = given(self.book.need_on(MinimumWageSet, self.plant, self.day), "minimum_wage")
            terms = base, wage, self.term("base_wage")
            value = rules.indexed(*(term.value for term in terms))
            return worked("labour", value, "labour_part × minimum_wage / base_wage", source, *terms)
        published = self.book.need_each(ConsumerPricesPublished, [], range(self.terms.event.base_year, self.day.year))
        changes = [given(year, "cpi_change") for year in published]
        value = rules.by_consumer_prices(base.value, (change.value for change in changes))
        return worked("labour", value, "labour_part × Π(1 + min(cpi_change, 0.025))", source, base, *changes)

    def wear(self) -> Step:
        decay, began = self.term("efficiency_decay"), self.term("commercial_date")
        assert self.terms.event.commercial_date
        value = rules.wear(decay.value, self.terms.event.commercial_date, self.day)
        formula = "1 + whole years since commercial_date × efficiency_decay"
        return worked("wear", value, formula, _PART + "I.1.4", decay, began)

    def fuel(self, fuel: str, source: str) -> Step:
        base = self.term(f"{fuel}_part")
        if not base.value:
            return worked(fuel, 0, f"{fuel}_part", _PART + source, base)
        price = given(self.book.need(FuelPriced, self.plant, f"{self.day:%Y-%m}"), f"{fuel}_price")
        wear, base_price = self.wear(), self.term(f"base_{fuel}_price")
        value = rules.indexed(base.value * wear.value, price.value, base_price.value)
        formula = f"{fuel}_part × wear × {fuel}_price / base_{fuel}_price"
        return worked(fuel, value, formula, _PART + source, base, wear, price, base_price)

    def fixed_parts(self) -> list[Step]:
        fixed = given(self.book.need(FixedPriceAgreed, self.plant, self.day.year), "fixed_price")
        maintenance = self.escalated("maintenance", "maintenance_part", "I.1.3(a)")
        return [fixed, total("fixed_om", [maintenance, self.labour()], _PART + "I.1.3")]

    def variable(self) -> Step:
        escalated, wear = self.escalated("other_escalated", "other_variable_part", "I.1.4(c)"), self.wear()
        value, source = escalated.value * wear.value, _PART + "I.1.4(c)"
        other = worked("other_variable", value, "other_escalated × wear", source, escalated, wear)
        fuels = self.fuel("main_fuel", "I.1.4(a)"), self.fuel("secondary_fuel", "I.1.4(b)")
        return total("variable", [*fuels, other], _PART + "I.1.4")


def _rounded(figure: str, source: str, *parts: Step) -> Step:
    formula = f"R6({' + '.join(part.figure for part in parts)})"
    return worked(figure, r6(sum(part.value for part in parts)), formula, _PART + source, *parts)


def work_contract_price(book: PlanBook, task: Task) -> Working:
    thermal, month = book.plant(task.subject, task.first_day).technology in THERMAL, _Month(book, task)
    parts = month.fixed_parts()
    if thermal:
        parts += [month.variable(), month.fuel("transport", "I.1.5")]
    elif month.terms.event.main_fuel_part or month.terms.event.other_variable_part:
        raise Refusal(f"{task.subject} is not a thermal plant, so price_terms must leave its variable parts empty.")
    prices = [_rounded("contract_price", "I.1.1" if thermal else "I.2.1", *parts)]
    prices += [_rounded("variable_price", "I.1.4", part) for part in parts if part.figure == "variable"]
    outputs = [Output(task.subject, task.span, part) for part in parts]
    outputs += [ParameterOutput(task.subject, task.span, price) for price in prices]
    amended = book.find_on(PriceTermsAgreed, task.subject, task.last_day) != month.terms
    notice = f"{task.subject}: price_terms that begin during {task.span} apply from the next month."
    return Working(task, outputs, [notice] if amended else [])


def work_exchange_difference(book: PlanBook, task: Task) -> Working:
    plant, year = task.subject, task.first_day.year
    schedule = book.need(PrincipalScheduled, plant, year)
    scheduled, base_rate = given(schedule, "scheduled_usd"), given(schedule, "base_exchange_rate")
    found = [one for one in book.facts.recorded(PrincipalRepaid, task.span) if one.event.plant == plant]
    found.sort(key=lambda one: (one.event.date, one.event.repayment))
    repaid, rates = [given(one, "repaid_usd") for one in found], [given(one, "exchange_rate") for one in found]
    counted = rules.principal_counted([usd.value for usd in repaid], scheduled.value)
    amount = rules.exchange_difference(counted, [rate.value for rate in rates], base_rate.value)
    formula = "R(Σ repaid_usd × (exchange_rate − base_exchange_rate)), on at most scheduled_usd"
    step = worked("exchange_difference", amount, formula, _PART + "III.2.5", scheduled, base_rate, *repaid, *rates)
    span = Span.parse(task.billed_in) if task.billed_in else task.span
    charge = ChargeOutput(plant, span, step, f"FED-{plant}-{year}", f"exchange-rate difference for {year}")
    return Working(
        task, [charge], _repayment_notices(plant, sum((usd.value for usd in repaid), Fraction(0)), scheduled)
    )


def _repayment_notices(plant: str, repaid_usd: Fraction, scheduled: Step) -> list[str]:
    if repaid_usd == scheduled.value:
        return []
    effect = "the excess is not counted" if repaid_usd > scheduled.value else "check that loan_repayments is complete"
    return [f"{plant}: {shown(repaid_usd)} USD was repaid against {shown(scheduled.value)} scheduled; {effect}."]
