"""Works water values out, records them, and reads them back."""

from dataclasses import dataclass
from datetime import datetime

from domain.errors import NotFound, Refusal
from domain.event import Recorded
from domain.facts.values import one_line
from domain.market_time import ALWAYS, MARKET_ZONE, Span, market_time
from domain.messages import Message, Option, label
from domain.water.runs import Outlook, Settings
from domain.water.simulation import SimulationRecorded
from ledger.context import AsOf, Context
from ledger.recording.what_if import admit
from projections.facts.in_force import Facts
from projections.findings import Findings
from projections.scheduling.solver.highs import Watch, solver_version
from projections.water.auditing import beside_its_facts, faults_in
from projections.water.feeding import Feed
from projections.water.inputs import read_inputs
from projections.water.results import work_out
from projections.water.simulated import Simulated

TIME_LIMIT_S = 3_600


@dataclass(frozen=True)
class Outcome:
    simulated: Simulated
    feed: Feed
    notices: Findings
    recorded_position: int | None = None


def draft(context: Context, outlook: Outlook, settings: Settings, watch: Watch, as_of: AsOf = None) -> Outcome:
    """Records nothing. No figure is given that the audit's arithmetic would fail."""
    solver_version()  # so that a missing solver is named before any missing fact
    facts = context.facts(as_of)
    problem, notices = read_inputs(facts, outlook, settings, watch)
    found = Simulated(problem, work_out(problem, facts.position, watch))
    if faults := faults_in(found):
        message = Message("schedule.inexact", "The solver's answer does not keep to the rules. Nothing was recorded.")
        raise Refusal(message, faults)
    return Outcome(found, Feed(facts, found), notices)


def check_may_record(facts: Facts, outlook: Outlook, reason: str) -> None:
    """Worth asking before a long run."""
    if not one_line(reason, label("The reason")) and (earlier := _last_of(facts, outlook)):
        message = Message(
            "schedule.again", "Nothing was recorded: {run} is at position {position}. To replace it, give {option}."
        )
        raise Refusal(message.filled(run=outlook.name(), position=earlier.position, option=Option("reason")))


def record(context: Context, worked: Outcome, reason: str = "") -> Outcome:
    """It was solved before the write lock is taken, so that others are not kept waiting."""
    reason = one_line(reason, label("The reason"))
    found = worked.simulated
    outlook = found.simulation.outlook
    with context.writing(reason) as writer:
        now = context.facts(writer.base.position)
        check_may_record(now, outlook, reason)
        feed = Feed(now, found)
        fed = admit(context, now, feed.batch())
        changes = (each for each in fed.changes if (each.event.stream_kind(), each.event.key()) not in feed.filled)
        if not reason and (corrections := [line for change in changes for line in change.corrections]):
            message = Message("schedule.corrects", "Nothing was recorded: it changes what is on record. Give {option}.")
            raise Refusal(message.filled(option=Option("reason")), corrections)
        fed.append_to(writer)
        writer.append(SimulationRecorded(simulation=found.simulation))
    if market_time(datetime.now(MARKET_ZONE)) > outlook.due():
        worked.notices.add(Message("water.late", "It is recorded late: it was due by {due}.", due=outlook.due()))
    if now.position != found.simulation.position:
        message = Message("water.overtaken", "It is worked from position {position}, and leaves out what came later.")
        worked.notices.add(message.filled(position=found.simulation.position))
    return Outcome(found, feed, worked.notices, writer.head.position)


def published(context: Context, outlook: Outlook, watch: Watch, as_of: AsOf = None) -> Outcome:
    """The last one of that span. It needs no solver."""
    if (last := _last_of(context.facts(as_of), outlook)) is None:
        raise NotFound(Message("schedule.unpublished", "The ledger does not hold {run}.", run=outlook.name()))
    found = with_its_facts(context, last, watch)
    return Outcome(found, Feed(context.facts(last.position), found), Findings(), last.position)


def recorded(facts: Facts, span: Span = ALWAYS) -> list[Recorded[SimulationRecorded]]:
    """All that touch the span, replaced or not, the earliest first."""
    return facts.reader.streams_touching(SimulationRecorded.KIND, span)


def with_its_facts(context: Context, found: Recorded[SimulationRecorded], watch: Watch) -> Simulated:
    simulation = found.event.simulation
    return beside_its_facts(context.facts(min(simulation.position, found.position - 1)), simulation, watch)


def _last_of(facts: Facts, outlook: Outlook) -> Recorded[SimulationRecorded] | None:
    history = facts.reader.streams(SimulationRecorded.KIND, [outlook.key()])
    return history[-1] if history else None
