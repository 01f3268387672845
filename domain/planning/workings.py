"""The record of a calculation whose results were put on record: what it was, and what it was worked from."""

from typing import Literal

from domain.event import Event, Frozen
from domain.facts.fact import join_key
from domain.facts.values import Day, Month, OptionalId
from domain.market_time import Span
from domain.planning.keys import span_name

Calculation = Literal[
    "year", "qc", "contract-price", "exchange-difference", "can", "thermal-cap", "hydro-cap", "market-cap", "x1"
]
SOURCE = "vwem plan"


class Task(Frozen):
    """One calculation, for one plant, unit or the market, over one year, month or week."""

    calculation: Calculation
    subject: OptionalId = ""
    first_day: Day
    last_day: Day
    billed_in: Month | None = None  # the month whose invoice carries an exchange-rate difference

    @property
    def span(self) -> Span:
        return Span(self.first_day, self.last_day)

    @property
    def figure(self) -> str:
        """What a user asks for, to have it done."""
        return "bid-caps" if self.calculation in ("thermal-cap", "hydro-cap") else self.calculation

    @property
    def source(self) -> str:
        """What its results are stored with as their source."""
        return f"{SOURCE} {self.figure} {span_name(self.span)}"

    def key(self) -> str:
        return join_key(self.calculation, self.subject, self.first_day, self.last_day)


class PlanWorked(Event):
    """The task, done again on the ledger as it stood at `basis` and under that engine version, gives its figures."""

    KIND = "plan_workings"

    task: Task
    basis: int
    worked_from: tuple[int, ...]  # the positions of the facts that it used
    engine_version: int = 1

    def key(self) -> str:
        return self.task.key()

    def about(self) -> str:
        return self.task.subject

    def market_days(self) -> Span:
        return Span.parse(self.task.billed_in) if self.task.billed_in else self.task.span
