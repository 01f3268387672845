"""Works a schedule out, publishes it, and reads it back."""

from dataclasses import dataclass
from datetime import date, datetime

from domain.errors import NotFound, Refusal, StoreFailure
from domain.event import Recorded
from domain.facts.fact import Batch
from domain.facts.values import one_line
from domain.market_time import MARKET_ZONE, Span, market_time
from domain.messages import Message, Option, label, verbatim
from domain.scheduling.runs import Run
from domain.scheduling.schedule import SchedulePublished
from ledger.context import AsOf, Context
from ledger.recording.importing import import_notices
from ledger.recording.what_if import admit
from projections.facts.in_force import Facts
from projections.scheduling import what_if as supposing
from projections.scheduling.auditing import beside_its_facts
from projections.scheduling.feasibility import faults_in
from projections.scheduling.feeding import first_period_facts
from projections.scheduling.inputs import read_inputs
from projections.scheduling.published import publication, publications
from projections.scheduling.recorded import Scheduled
from projections.scheduling.results import work_out
from projections.scheduling.solver.highs import Watch, solver_version


@dataclass(frozen=True)
class Outcome:
    scheduled: Scheduled
    notices: list[Message]
    publication: Recorded[SchedulePublished] | None = None


def draft(context: Context, run: Run, watch: Watch, as_of: AsOf = None) -> Outcome:
    """Records nothing. No schedule is given that the audit's arithmetic would fail."""
    solver_version()  # so that a missing solver is named before any missing fact
    inputs = read_inputs(context.facts(as_of), run)
    scheduled = Scheduled(inputs, work_out(inputs, watch))
    if faults := faults_in(scheduled):
        message = Message("schedule.inexact", "The solver's answer does not keep to the rules. Nothing was recorded.")
        raise Refusal(message, faults)
    return Outcome(scheduled, inputs.horizon.notices.messages())


def publish(
    context: Context, run: Run, watch: Watch, at: datetime | None = None, reason: str = "", as_of: AsOf = None
) -> Outcome:
    """It is solved before the write lock is taken, so that others are not kept waiting."""
    reason = one_line(reason, label("The reason"))
    _require_reason(context.facts(), run, reason)
    worked = draft(context, run, watch, as_of)
    moment = market_time(at or datetime.now(MARKET_ZONE)).replace(microsecond=0)
    with context.writing(reason) as writer:
        now = context.facts(writer.base.position)
        _require_reason(now, run, reason)
        fed = admit(context, now, first_period_facts(now, worked.scheduled))
        if not reason and (corrections := fed.comparison.corrections()):
            message = Message("schedule.corrects", "Nothing was recorded: it changes what is on record. Give {option}.")
            raise Refusal(message.filled(option=Option("reason")), corrections)
        writer.append(SchedulePublished(published_at=moment, schedule=worked.scheduled.schedule))
        fed.append_to(writer)
        notices = [*_if_late(worked.scheduled, moment), *_if_overtaken(now, worked.scheduled), *worked.notices]
        notices += map(verbatim, import_notices(context, fed) if fed.changes else [])
    return Outcome(worked.scheduled, notices, publication(context.facts(writer.head.position), run))


def published(context: Context, run: Run, as_of: AsOf = None) -> Outcome:
    """The last one of that run. It needs no solver."""
    now = context.facts(as_of)
    if (found := publication(now, run)) is None:
        raise NotFound(Message("schedule.unpublished", "The ledger does not hold {run}.", run=run.name()))
    scheduled = with_its_facts(context, found)
    return Outcome(scheduled, _if_late(scheduled, found.event.published_at), found)


def runs_published(context: Context, day: date, as_of: AsOf = None) -> list[Run]:
    """The day-ahead run comes first."""
    runs = (found.event.schedule.run for found in publications(context.facts(as_of), Span.of_day(day)))
    return list(dict.fromkeys(run for run in runs if run.day == day))


def last_scheduled_day(context: Context, as_of: AsOf = None) -> date | None:
    days = reversed(context.source.days_with(SchedulePublished.KIND))
    return next((day for day in days if runs_published(context, day, as_of)), None)


def with_its_facts(context: Context, found: Recorded[SchedulePublished]) -> Scheduled:
    schedule = found.event.schedule
    return beside_its_facts(context.facts(schedule.position, schedule.engine), schedule)


def what_if(context: Context, day: date, batch: Batch, watch: Watch, as_of: AsOf = None) -> supposing.WhatIf:
    """Records nothing."""
    solver_version()
    facts = context.facts(as_of)
    return supposing.what_if(facts, admit(context, facts, batch).after, day, watch)


def _require_reason(facts: Facts, run: Run, reason: str) -> None:
    if not reason and (earlier := publication(facts, run)):
        message = Message(
            "schedule.again", "Nothing was recorded: {run} is at position {position}. To replace it, give {option}."
        )
        raise Refusal(message.filled(run=run.name(), position=earlier.position, option=Option("reason")))


def _if_late(scheduled: Scheduled, moment: datetime) -> list[Message]:
    due = scheduled.schedule.run.due(scheduled.problem.period_minutes, scheduled.inputs.horizon.rules)
    late = Message("schedule.late", "It was published late: at {moment}, and was due by {due}.", moment=moment, due=due)
    return [late] if moment > due else []


def _if_overtaken(now: Facts, scheduled: Scheduled) -> list[Message]:
    schedule = scheduled.schedule
    try:
        if (
            now.position == schedule.position
            or read_inputs(now, schedule.run).problem.digest() == schedule.inputs_digest
        ):
            return []
    except StoreFailure:
        raise
    except Refusal:
        pass  # a fact that it needs has since been withdrawn
    message = Message("schedule.overtaken", "It is worked from position {position}, and its facts have since changed.")
    return [message.filled(position=schedule.position)]
