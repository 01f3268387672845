"""Where each operating event stands in its confirmation, and what the evidence says of its times."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from domain.billing.confirmation_steps import ConfirmationStep, ReviewStep
from domain.billing.confirmations import Confirmation, Review
from domain.billing.evidence import Ruling, rulings
from domain.billing.tables import Edge, EventTimeEvidenced
from domain.facts.operations import OperatingEventLogged
from domain.market_time import Span
from domain.messages import Message, Term, Text, label
from domain.procedure.working_days import WorkingDays
from projections.billing.leaving_conditions import ARTICLES, check_leaving
from projections.billing.paid_starts import Condition, check_paid_start, unmet
from projections.facts.in_force import Facts, by_key, latest
from projections.facts.reader import Events
from projections.facts.registry import Registry
from projections.facts.wording import describe
from projections.operations.fault_stops import fault_stop_warnings
from projections.settlement.operating_events import counted_version

_NOT_MET = Message("paid_start.not_met", "this condition of the event is not met: {condition}")


@dataclass(frozen=True)
class EventStanding:
    latest: OperatingEventLogged
    counted: OperatingEventLogged | None  # the version that settlement uses
    plant: str
    party: str  # the plant's owner, or the customer; empty for an event on the market
    standing: str
    deadline: date | None
    steps: tuple[ConfirmationStep, ...]
    conditions: list[Condition]  # of a paid start
    warnings: list[Text]
    notices: tuple[Message, ...] = ()  # of the step that returned it


def _touches(confirmation: Confirmation, span: Span) -> bool:
    versions = (confirmation.latest, confirmation.counted)
    return any(version and version.market_days().overlaps(span) for version in versions)


class EventRegister:
    def __init__(self, facts: Facts, calendar: WorkingDays) -> None:
        self._facts = facts
        self._calendar = calendar
        self.registry = Registry(facts)

    def confirmation(self, event: str) -> Confirmation:
        history = self._facts.reader.streams(OperatingEventLogged.KIND, [event])
        return self._confirmation(event, history, self._facts.reader.streams(ConfirmationStep.KIND, [event]))

    def _confirmation(self, event: str, history: Events, steps: Events) -> Confirmation:
        found = latest(history)
        taken = tuple(recorded.event for recorded in steps)
        return Confirmation(event, found.event if found else None, counted_version(history), taken, self._calendar)

    def confirmations(self, span: Span) -> list[Confirmation]:
        histories = self._facts.histories(OperatingEventLogged, span)
        steps = by_key(self._facts.reader.streams(ConfirmationStep.KIND, histories))
        found = (self._confirmation(name, history, steps.get(name, [])) for name, history in sorted(histories.items()))
        return [confirmation for confirmation in found if _touches(confirmation, span)]

    def review(self, plant: str, month: Span) -> Review:
        steps = self._facts.reader.streams(ReviewStep.KIND, [f"{plant}|{month}"])
        return Review(plant, month, tuple(recorded.event for recorded in steps), self._calendar)

    def in_review(self, event: OperatingEventLogged, on: date) -> bool:
        months = {Span.month_of(moment.date()) for moment in (event.start, event.end or event.start)}
        return any(self.review(self.plant_of(event), month).is_open(on) for month in months)

    def plant_of(self, event: OperatingEventLogged) -> str:
        if event.subject in self.registry.units.by_id:
            return self.registry.units.nearest(event.subject, event.start.date()).plant
        return event.subject if event.subject in self.registry.plants.by_id else ""

    def party_of(self, event: OperatingEventLogged) -> str:
        plant = self.plant_of(event)
        return self.registry.plants.nearest(plant, event.start.date()).owner if plant else event.subject

    def rulings(self, event: OperatingEventLogged) -> dict[Edge, Ruling]:
        plant = self.plant_of(event)
        technology = self.registry.plants.nearest(plant, event.start.date()).technology if plant else ""
        return rulings(event.kind, technology, self._evidence.get(event.event, ()), self.rulebook_of(event))

    def rulebook_of(self, event: OperatingEventLogged) -> str:
        return self.registry.rulebook(event.start.date()).name

    @cached_property
    def _evidence(self) -> dict[str, list[EventTimeEvidenced]]:
        by_event: dict[str, list[EventTimeEvidenced]] = {}
        for piece in self._facts.records(EventTimeEvidenced):
            by_event.setdefault(piece.event, []).append(piece)
        return by_event

    def in_words(self, event: str, subject: str | None) -> dict[Text, Text]:
        """What a step on the event would rest on. The id may once have been another subject's, which is not shown."""
        confirmation = self.confirmation(event)
        if confirmation.latest is None:
            return {}
        if confirmation.latest.subject != subject:
            return {label("Its last version"): label("on another subject")}
        parts: dict[Text, Text] = {label("Its last version"): describe(confirmation.latest)}
        if confirmation.counted and confirmation.counted != confirmation.latest:
            parts[label("The version that settlement uses")] = describe(confirmation.counted)
        for edge, ruling in self.rulings(confirmation.latest).items():
            parts[label("Its {edge} by the evidence", edge=Term(edge))] = str(ruling.evidence.time)
        return parts

    def conditions(self, event: OperatingEventLogged) -> list[Condition]:
        if event.kind in ARTICLES:
            return check_leaving(self._facts, event)
        return check_paid_start(self._facts, self.registry, event) if event.kind == "paid_start" else []

    def standing(self, confirmation: Confirmation, on: date) -> EventStanding:
        assert confirmation.latest
        shown = confirmation.counted or confirmation.latest
        conditions = self.conditions(shown)
        against = [
            found.message for edge, found in self.rulings(shown).items() if found.evidence.time != getattr(shown, edge)
        ]
        failed = [_NOT_MET.filled(condition=condition) for condition in unmet(conditions)]
        versions = dict.fromkeys((shown, confirmation.latest))
        stops = (warning for each in versions for warning in fault_stop_warnings(self._facts, self.registry, each))
        warnings: list[Text] = [*against, *failed, *dict.fromkeys(stops)]
        return EventStanding(
            confirmation.latest,
            confirmation.counted,
            self.plant_of(shown),
            self.party_of(shown),
            confirmation.standing(on),
            confirmation.deadline,
            confirmation.steps,
            conditions,
            [] if confirmation.status == "withdrawn" else warnings,
        )
