"""Reports a suspected violation, and takes the regulator's steps (C45 Art. 127-130)."""

from datetime import date

from domain.errors import NotFound, Refusal
from domain.facts.values import one_line
from domain.messages import Message, Option, label
from domain.oversight.violations import (
    REGULATOR,
    STEP_NAMES,
    VIOLATION_EVENTS,
    Case,
    CaseStep,
    Outcome,
    ViolationReported,
    ViolationStep,
)
from domain.procedure.dates import require_within_a_year
from domain.procedure.life_cycle import Duty
from ledger.billing.calendar import with_lateness
from ledger.billing.procedure import step_day
from ledger.billing.working_days import working_days
from ledger.context import AsOf, Context
from projections.access import Party
from projections.access.cases import CaseReader
from projections.billing.claims import operator_of
from projections.facts.in_force import Facts
from projections.facts.registry import Registry

_EVENTS = {event.STEP: event for event in VIOLATION_EVENTS}


def cases_in(facts: Facts) -> list[Case]:
    if not (histories := facts.histories(ViolationStep)):
        return []
    registry = Registry(facts)
    calendar = working_days(facts)
    found = []
    for history in histories.values():
        steps = tuple(recorded.event for recorded in history)
        found.append(Case(steps[0], steps, calendar, registry.rulebook(steps[0].on).name))
    return found


def cases(context: Context, reader: CaseReader, as_of: AsOf = None) -> list[Case]:
    facts = context.facts(as_of)
    registry = Registry(facts)
    return [case for case in cases_in(facts) if reader.sees(case, registry)]


def named(among: list[Case], name: str) -> Case:
    """The answer is the same whether the case is hidden or does not exist."""
    for case in among:
        if case.id == name.strip().upper():
            return case
    raise NotFound(Message("violation.unknown", "There is no case {case!r} that you may see.", case=name[:60]))


def report(context: Context, on: date | None, reason: str = "", **said: str) -> Case:
    """`said` is the reporter, the accused, the act, and its time and place (Art. 127(2))."""
    on = step_day(context, on)
    require_within_a_year(on, context.today)
    said = {name: one_line(text, STEP_NAMES["open"]) for name, text in said.items()}
    if empty := [name for name, text in said.items() if not text]:
        raise Refusal(Message("argument.missing", "Give {option}.", option=Option(empty[0])))
    with context.writing() as writer:  # a stamp's reason is shown in the log, so none is given
        facts = context.facts(writer.base.position)
        if said["accused"] != operator_of(Registry(facts)):
            Party(facts, said["accused"])  # refuses one that is not registered
        name = f"VIO-{len(facts.histories(ViolationStep)) + 1:04}"
        writer.append(ViolationReported(case=name, on=on, reason=one_line(reason, label("The reason")), **said))
    return named(cases_in(context.facts(writer.head.position)), name)


def take_step(
    context: Context, name: str, step: CaseStep, on: date | None, reason: str = "", outcome: Outcome | None = None
) -> Case:
    on = step_day(context, on)
    require_within_a_year(on, context.today)
    reason = one_line(reason, label("The reason"))
    with context.writing() as writer:
        case = named(cases_in(context.facts(writer.base.position)), name)
        case.require(step, on)
        finding = {"outcome": outcome} if outcome else {}
        writer.append(_EVENTS[step](case=case.id, on=on, reason=reason, **finding))
    return named(cases_in(context.facts(writer.head.position)), name)


def duties_in(case: Case) -> list[Duty]:
    return case.duties(case.id, {REGULATOR: REGULATOR, "reporter": case.report.reporter})


def duties(context: Context, reader: CaseReader, party: str | None, on: date | None, as_of: AsOf = None) -> list[Duty]:
    on = step_day(context, on)
    seen = (case for case in cases(context, reader, as_of) if party in (None, case.report.reporter))
    found = [duty for case in seen for duty in duties_in(case.as_on(on))]
    return with_lateness(context, found, on, working_days(context.facts(as_of))) if found else []
