"""A plant's contract price for a month, under the model contract of Circular 45/2018 or of Circular 12/2025."""

from datetime import date
from math import prod

from domain.errors import Refusal
from domain.event import Recorded
from domain.facts.registry import THERMAL
from domain.messages import Message
from domain.planning import contract_price as rules
from domain.planning.contract_tables import (
    FUELS,
    ConsumerPricesPublished,
    FixedPriceAgreed,
    FuelPriced,
    MinimumWageSet,
    PriceTermsAgreed,
)
from domain.planning.numbers import r6
from domain.planning.workings import Task
from projections.planning.book import PlanBook
from projections.planning.outputs import Output, ParameterOutput, Working
from projections.planning.steps import Step, given, total, worked

# For each figure, its part of Appendix V of C45's model contract, and its clause of C12 Art. 18.
_SOURCES = {
    "thermal_price": ("I.1.1", ""),
    "other_price": ("I.2.1", ""),
    "fixed_om": ("I.1.3", "(1)"),
    "maintenance": ("I.1.3(a)", "(1)(a)"),
    "labour": ("I.1.3(b)", "(1)(b)"),
    "variable": ("I.1.4", "(2)"),
    "main_fuel": ("I.1.4(a)", "(2)(a)"),
    "secondary_fuel": ("I.1.4(b)", "(2)(b)"),
    "other_variable": ("I.1.4(c)", "(2)(c)"),
    "transport": ("I.1.5", "(2)(d)"),
}


def is_on_c12(book: PlanBook, plant: str, day: date) -> bool:
    """A signed contract keeps its model (C12 Art. 27(3)). Terms that name none go by the day from which they hold."""
    first_day = book.registry.rulebook(day).c12_contracts_from
    if first_day is None or (terms := book.find_on(PriceTermsAgreed, plant, day)) is None:
        return False
    return terms.event.model == "c12" if terms.event.model else terms.event.valid_from >= first_day


class _Month:
    """The price's parts on the terms and indices in force on the month's first day, or a new contract's."""

    def __init__(self, book: PlanBook, task: Task) -> None:
        self.book = book
        self.plant = task.subject
        self.day = next((day for day in task.span if book.find_on(PriceTermsAgreed, self.plant, day)), task.last_day)
        self.terms: Recorded[PriceTermsAgreed] = book.need_on(PriceTermsAgreed, self.plant, self.day)
        self.on_c12 = is_on_c12(book, self.plant, self.day)
        self.years = self.day.year - self.terms.event.base_year
        if self.years < 0:
            raise Refusal(
                Message(
                    "plan.before_base_year",
                    "{span} is before the base_year of price_terms, {year}.",
                    span=task.span,
                    year=self.terms.event.base_year,
                )
            )

    def source(self, figure: str) -> str:
        part, clause = _SOURCES[figure]
        return f"C12 Art. 18{clause}" if self.on_c12 else f"C45 PPA App. V, part {part}"

    def term(self, column: str) -> Step:
        return given(self.terms, column)

    def escalated(self, figure: str, name: str) -> Step:
        base = self.term(f"{name}_part")
        rate = self.term("escalation")
        value = rules.escalated(base.value, rate.value, self.years)
        formula = f"{name}_part × (1 + escalation)^{self.years}"
        return worked(figure, value, formula, self.source(name), base, rate, self.term("base_year"))

    def labour(self) -> Step:
        base = self.term("labour_part")
        source = self.source("labour")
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
        decay = self.term("efficiency_decay")
        began = self.term("commercial_date")
        assert self.terms.event.commercial_date
        value = rules.wear(decay.value, self.terms.event.commercial_date, self.day)
        formula = Message("formula.wear", "1 + whole years since commercial_date × efficiency_decay")
        return worked("wear", value, formula, self.source("variable"), decay, began)

    def fuel(self, fuel: str) -> Step:
        base = self.term(f"{fuel}_part")
        if not base.value:
            return worked(fuel, 0, f"{fuel}_part", self.source(fuel), base)
        prices = self.book.need(FuelPriced, self.plant, f"{self.day:%Y-%m}")
        price = given(prices, f"{fuel}_price")
        factors = [base, self.wear()]
        if self.on_c12 and fuel != "secondary_fuel":
            factors.insert(1, given(prices, "heat_rate_factor"))
        base_price = self.term(f"base_{fuel}_price")
        value = rules.indexed(
            prod((step.value for step in factors[1:]), start=base.value), price.value, base_price.value
        )
        formula = f"{' × '.join(step.figure for step in factors)} × {fuel}_price / base_{fuel}_price"
        return worked(fuel, value, formula, self.source(fuel), *factors, price, base_price)

    def fixed_parts(self) -> list[Step]:
        fixed = given(self.book.need(FixedPriceAgreed, self.plant, self.day.year), "fixed_price")
        maintenance = self.escalated("maintenance", "maintenance")
        return [fixed, total("fixed_om", [maintenance, self.labour()], self.source("fixed_om"))]

    def fuel_parts(self) -> list[Step]:
        """The variable price comes first. C12 has transport inside it, and C45 beside it."""
        escalated = self.escalated("other_escalated", "other_variable")
        wear = self.wear()
        value = escalated.value * wear.value
        source = self.source("other_variable")
        other = worked("other_variable", value, "other_escalated × wear", source, escalated, wear)
        parts = [self.fuel("main_fuel"), self.fuel("secondary_fuel"), other]
        if self.on_c12:
            return [total("variable", [*parts, self.fuel("transport")], self.source("variable"))]
        return [total("variable", parts, self.source("variable")), self.fuel("transport")]

    def burns_fuel(self, technology: str) -> bool:
        checked = (*FUELS, "other_variable") if self.on_c12 else ("main_fuel", "other_variable")
        has_parts = any(getattr(self.terms.event, f"{name}_part") for name in checked)
        if technology in THERMAL or (self.on_c12 and technology == "biomass" and has_parts):
            return True
        if has_parts:
            raise Refusal(
                Message(
                    "plan.not_thermal",
                    "{plant} is not a thermal plant, so price_terms must leave its variable parts empty.",
                    plant=self.plant,
                )
            )
        return False

    def rounded(self, figure: str, source: str, *parts: Step) -> Step:
        formula = f"R6({' + '.join(part.figure for part in parts)})"
        return worked(figure, r6(sum(part.value for part in parts)), formula, self.source(source), *parts)


def work_contract_price(book: PlanBook, task: Task) -> Working:
    technology = book.plant(task.subject, task.first_day).technology
    month = _Month(book, task)
    parts = month.fixed_parts()
    if month.burns_fuel(technology):
        fuel_parts = month.fuel_parts()
        parts += fuel_parts
        prices = [month.rounded("contract_price", "thermal_price", *parts)]
        prices.append(month.rounded("variable_price", "variable", fuel_parts[0]))
        notices = _unused_factor(month)
    else:
        prices = [month.rounded("contract_price", "other_price", *parts)]
        notices = []
    outputs = [Output(task.subject, task.span, part) for part in parts]
    outputs += [ParameterOutput(task.subject, task.span, price) for price in prices]
    if book.find_on(PriceTermsAgreed, task.subject, task.last_day) != month.terms:
        notices.append(
            Message(
                "plan.terms_from_next_month",
                "{plant}: price_terms that begin during {span} apply from the next month.",
                plant=task.subject,
                span=task.span,
            )
        )
    return Working(task, outputs, notices)


def _unused_factor(month: _Month) -> list[Message]:
    if month.on_c12 or not any(month.term(f"{fuel}_part").value for fuel in FUELS):
        return []
    if month.book.need(FuelPriced, month.plant, f"{month.day:%Y-%m}").event.heat_rate_factor == 1:
        return []
    return [
        Message(
            "plan.heat_rate_unused",
            "{plant}: heat_rate_factor is not used, since its price is worked on the model contract c45.",
            plant=month.plant,
        )
    ]
