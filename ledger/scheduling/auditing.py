"""The part of an audit that checks the published schedules and the recorded simulations."""

from collections.abc import Callable
from dataclasses import dataclass, field

from domain.errors import Refusal, StoreFailure
from domain.market_time import ALWAYS, Span
from domain.messages import Message, Option, joined
from ledger.context import Context
from ledger.scheduling import simulations
from ledger.scheduling.watching import watch
from projections.replay import Fault
from projections.scheduling.auditing import Checked, check
from projections.scheduling.published import publications
from projections.scheduling.solver.highs import OutOfTime, SolverAbsent
from projections.water import auditing as water

_LONGEST_RESOLVE_S = 24 * 3_600


@dataclass
class ScheduleAudit:
    faults: list[Fault] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    unchecked: list[Message] = field(default_factory=list)  # also among the notes


def audit_schedules(
    context: Context, head: int, month: Span | None, on_step: Callable[[Message], None] = lambda _: None
) -> ScheduleAudit:
    """Those that were replaced are checked too."""
    audit = ScheduleAudit()
    try:
        listed = publications(context.facts(head), month or ALWAYS)
    except StoreFailure:
        raise
    except Refusal as damage:
        return ScheduleAudit([Fault(None, "replay", damage.message)])
    unsolved = 0
    for found in listed:
        schedule = found.event.schedule
        on_step(schedule.run.name())
        try:
            then = context.facts(min(schedule.position, found.position - 1), schedule.engine)
            checked = check(then, schedule, watch())
        except StoreFailure:
            raise
        except Refusal as damage:
            checked = Checked([damage.message])
        audit.faults += (Fault(found.position, "replay", _about(schedule.run.name(), each)) for each in checked.faults)
        audit.notes += (_about(schedule.run.name(), each) for each in checked.notices)
        unsolved += not (checked.solved or checked.faults)
    if listed:
        audit.notes.append(Message("audit.schedules", "Published schedules checked: {count:,}.", count=len(listed)))
    if unsolved:
        message = Message(
            "audit.schedules_unsolved",
            "NOT CHECKED: that {count:,} of them are the cheapest. They keep to the rules. For the rest: {command}",
        )
        audit.unchecked.append(message.filled(count=unsolved, command='pip install "vwem-ledger[scheduling]"'))
    audit.notes += audit.unchecked
    return audit


def audit_simulations(
    context: Context, head: int, month: Span | None, on_step: Callable[[Message], None], resolve: bool
) -> ScheduleAudit:
    """Solving one again can take many minutes, so that is done only if asked."""
    audit = ScheduleAudit()
    try:
        listed = simulations.recorded(context.facts(head), month or ALWAYS)
    except Refusal as damage:
        return ScheduleAudit([Fault(None, "replay", damage.message)])
    for each in listed:
        name = each.event.simulation.outlook.name()
        on_step(name)
        clock = watch(_LONGEST_RESOLVE_S, on_step)
        try:
            found = simulations.with_its_facts(context, each, clock)
            faults = water.faults_in(found) or water.faults_in_feed(context.facts(each.position), found)
            faults += water.against_fresh_run(found, clock) if resolve and not faults else []
        except (SolverAbsent, OutOfTime):
            raise  # no fault of the ledger's, and no pass either
        except Refusal as damage:
            faults = [joined([damage.message, *damage.details[:5]])]
        audit.faults += (Fault(each.position, "replay", _about(name, fault)) for fault in faults)
    if listed:
        audit.notes.append(Message("audit.simulations", "Recorded simulations checked: {count:,}.", count=len(listed)))
    if listed and not resolve:
        message = Message(
            "audit.simulations_unsolved",
            "NOT CHECKED: that their costs and water values are the solver's. To solve them again, give {option}.",
        )
        audit.notes.append(message.filled(option=Option("resolve")))
    return audit


def _about(run: Message, message: Message) -> Message:
    return joined([run, message], ": ")
