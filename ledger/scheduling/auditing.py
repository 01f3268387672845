"""The part of an audit that checks the published schedules."""

from collections.abc import Callable
from dataclasses import dataclass, field

from domain.errors import Refusal, StoreFailure
from domain.market_time import ALWAYS, Span
from domain.messages import Message, joined
from ledger.context import Context
from ledger.scheduling.watching import watch
from projections.replay import Fault
from projections.scheduling.auditing import Checked, check
from projections.scheduling.published import publications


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


def _about(run: Message, message: Message) -> Message:
    return joined([run, message], ": ")
