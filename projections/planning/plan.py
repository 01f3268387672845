"""The worked figures for one request, and what recording them would put on record."""

from collections.abc import Iterator
from dataclasses import dataclass

from pydantic import ValidationError

from domain.errors import Refusal
from domain.event import Source
from domain.facts.fact import Batch, Entry
from domain.market_time import Span
from domain.messages import Message, Option, joined
from domain.planning.numbers import as_decimal
from domain.planning.workings import PlanWorked
from domain.rulebooks import texts_not_held
from projections.facts.in_force import Facts
from projections.planning.book import PlanBook
from projections.planning.outputs import Figure, Working
from projections.planning.steps import Step
from projections.planning.tasks import agenda_for, parse_when, work


@dataclass(frozen=True)
class Plan:
    """`figures` are beside those on record at `position`. `steps` say how each output was worked, by its subject."""

    position: int
    figures: list[Figure]
    steps: list[tuple[str, Span, Step]]
    notices: list[Message]
    faults: list[Message]

    @property
    def agrees(self) -> bool:
        return not self.faults and not any(figure.differs for figure in self.figures)


class Planner:
    def __init__(
        self, facts: Facts, figure: str, when: str | int | Span, plant: str | None, billed_in: Span | None
    ) -> None:
        self.book = PlanBook(facts)
        span = parse_when(when)
        agenda = agenda_for(self.book, figure, span, plant)
        if billed_in and (figure != "exchange-difference" or billed_in.first.year < span.last.year):
            raise Refusal(
                Message(
                    "plan.billed_in",
                    "Only an exchange-rate difference is billed in a month, and not in one before its year.",
                )
            )
        billing = {"billed_in": str(billed_in) if billed_in else None}
        self.workings = work(self.book, [task.model_copy(update=billing) for task in agenda.tasks])
        self._figures = [working.figures(self.book) for working in self.workings]
        self._notices = [*agenda.notices, *(line for working in self.workings for line in working.notices)]
        if texts := texts_not_held(self.book.registry.rulebook(span.last), span.last):
            self._notices.append(
                Message(
                    "plan.texts_not_held",
                    "Worked without these texts, which may apply: {texts}",
                    texts=joined(texts, "; "),
                )
            )

    def plan(self) -> Plan:
        return Plan(
            self.book.facts.position,
            [figure for figures in self._figures for figure in figures],
            [(output.subject, output.span, output.step) for working in self.workings for output in working.outputs],
            list(dict.fromkeys(self._notices)),
            [fault for working in self.workings for fault in working.faults],
        )

    def batch(self) -> Batch:
        if not (entries := [entry for working in self.workings for entry in self._entries(working)]):
            raise Refusal(
                Message(
                    "plan.nothing_to_record",
                    "Settlement reads none of these figures, so there is nothing to record. "
                    "An exchange-rate difference needs the month in which it is billed ({option}).",
                    option=Option("billed_in"),
                )
            )
        return Batch(entries)

    def _entries(self, working: Working) -> Iterator[Entry]:
        for output in working.outputs:
            try:
                facts = output.facts(self.book)
            except ValidationError:
                raise Refusal(
                    Message(
                        "plan.cannot_record",
                        "{figure} of {subject} for {span} comes to {value}, which cannot be recorded. "
                        "Look for an input in the wrong unit.",
                        figure=output.name,
                        subject=output.subject,
                        span=output.span,
                        value=as_decimal(output.step.value),
                    )
                ) from None
            yield from (Entry(fact, Source(file=working.task.source)) for fact in facts)

    def records(self) -> Iterator[PlanWorked]:
        """What each result was worked from, unless the ledger already says the same."""
        facts = self.book.facts
        for working, figures in zip(self.workings, self._figures, strict=True):
            if recorded := {output.name for output in working.outputs if output.facts(self.book)}:
                record = PlanWorked(
                    task=working.task,
                    basis=facts.position,
                    worked_from=working.worked_from(),
                    engine_version=facts.engine.number,
                )
                before = [found.event for found in facts.reader.streams(PlanWorked.KIND, [record.key()])][-1:]
                known = any(old.model_copy(update={"basis": record.basis}) == record for old in before)
                if not known or any(f.recorded_micros != f.micros for f in figures if f.name in recorded):
                    yield record
