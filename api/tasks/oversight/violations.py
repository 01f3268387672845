"""Reporting a suspected violation, and the regulator's steps."""

import datetime as dt
from collections.abc import Callable, Iterator
from typing import Annotated

from pydantic import BaseModel

from api.layouts.view import Bare, Block, Cell, Details, Link, Notices, Table
from api.tasks.arguments import Argument
from api.tasks.caller import Caller, Viewpoint
from api.tasks.case_readers import case_reader
from api.tasks.common_arguments import Reason, StepDate
from api.tasks.denials import Forbidden
from api.tasks.index import TASKS
from api.tasks.procedure.calendar import duty_table
from api.tasks.roles import EVERY_ROLE, REGULATOR, Roles
from api.tasks.task import group, task
from domain.messages import Message, Term, joined, label
from domain.oversight.violations import STEP_NAMES, Case, CaseStep, Outcome
from ledger.oversight import violations

group("violation", label("Report a suspected violation, and follow the regulator's case."))

REPORTERS: Roles = ("operator", "participant", "regulator")
CaseId = Annotated[str, Argument(label("Case"), label("Its id, such as VIO-0001."), "ID", positional=True)]
_REPORTER = Argument(
    label("Reporter"), label("A participant's id, or anyone's name and address."), "NAME", flags=("--reporter", "--by")
)
_ACCUSED = Argument(
    label("Accused"), label("A participant, a plant or the operator."), "ID", flags=("--accused", "--against")
)
_ACT = Argument(label("The act"), label("What seems to break the rules."), "TEXT", widget="long")
_TIME = Argument(label("When it happened"), metavar="TEXT")
_PLACE = Argument(label("Where it happened"), metavar="TEXT")
_OUTCOME = Argument(Message("violation.finding", "Finding"), label("Whether the verification found a violation."))


class CaseStepTaken(BaseModel):
    step: str
    date: dt.date
    due_on: dt.date | None
    late: bool
    reason: str


class ViolationCase(BaseModel):
    case: str
    status: str
    outcome: Outcome | None
    reporter: str
    accused: str
    act: str
    time: str
    place: str
    steps: list[CaseStepTaken]


def send_case(case: Case) -> ViolationCase:
    steps = []
    for index, step in enumerate(case.steps):
        due_on = case.due_for(index)
        late = due_on is not None and step.on > due_on
        steps.append(CaseStepTaken(step=step.STEP, date=step.on, due_on=due_on, late=late, reason=step.reason))
    standing = {"status": case.status, "outcome": case.outcome, "steps": steps}
    return ViolationCase.model_validate(vars(case.report) | standing)


def _status(case: Case) -> Message:
    return joined([Term(case.status), Term(case.outcome) if case.outcome else None], ": ")


def show_case(case: Case) -> Iterator[Block]:
    report = case.report
    said = [(_REPORTER, report.reporter), (_ACCUSED, report.accused), (_ACT, report.act)]
    said += [(_TIME, report.time), (_PLACE, report.place)]
    yield Details([(label("Status"), _status(case)), *((about.title, text) for about, text in said)], case.title)
    rows: list[list[Cell]] = [
        [STEP_NAMES[step.STEP], step.on, sent.due_on, joined([Term("late") if sent.late else None, step.reason], "; ")]
        for step, sent in zip(case.steps, send_case(case).steps, strict=True)
    ]
    yield Table([label("Step"), label("Date"), label("Deadline"), label("Note")], rows)
    if duties := violations.duties_in(case):
        yield duty_table(duties)
    for step in filter(case.allows, STEP_NAMES):
        yield Link(STEP_NAMES[step], f"violation {step}", {"case": case.id})


@task(
    "violation open",
    label("Report a violation"),
    label("Report a suspected violation to the regulator, and print the id of its case."),
    "oversight",
    REPORTERS,
    records=True,
    status=201,
)
def open_case(
    caller: Caller,
    accused: Annotated[str, _ACCUSED],
    act: Annotated[str, _ACT],
    time: Annotated[str, _TIME],
    place: Annotated[str, _PLACE],
    reporter: Annotated[str, _REPORTER] = "",
    date: StepDate = None,
    reason: Reason = "",
) -> Case:
    own = case_reader(caller).party
    if own and reporter not in ("", own):
        raise Forbidden(Message("access.acts_for", "You may act only for {party}.", party=own))
    said = {"reporter": own or reporter, "accused": accused, "act": act, "time": time, "place": place}
    return violations.report(caller.context, caller.dated(date), reason, **said)


@open_case.shows
def show_opening(case: Case) -> Iterator[Block]:
    yield Notices([label("Until it is closed, the server shows the case only to the regulator and the reporter.")])
    yield Bare(case.id)


def _taking(step: CaseStep) -> Callable[..., Case]:
    def take(caller: Caller, case: CaseId, date: StepDate = None, reason: Reason = "") -> Case:
        return violations.take_step(caller.context, case, step, date, reason)

    take.__name__ = f"violation_{step}"
    return take


task(
    "violation accept",
    label("Take up a case"),
    label("As the regulator, take up a reported violation."),
    "oversight",
    REGULATOR,
    records=True,
)(_taking("accept"))
task(
    "violation decline",
    label("Decline a case"),
    label("As the regulator, decline a reported violation."),
    "oversight",
    REGULATOR,
    records=True,
)(_taking("decline"))
task(
    "violation verify",
    label("Begin verifying a case"),
    label("Record the day on which the verification began."),
    "oversight",
    REGULATOR,
    records=True,
)(_taking("verify"))
task(
    "violation extend",
    label("Extend a verification"),
    label("Give a complex case 30 more working days."),
    "oversight",
    REGULATOR,
    records=True,
)(_taking("extend"))


@task(
    "violation close",
    label("Close a case"),
    label("Record whether there was a violation. A fine goes to the State, and is never invoiced."),
    "oversight",
    REGULATOR,
    records=True,
)
def close_case(
    caller: Caller, case: CaseId, outcome: Annotated[Outcome, _OUTCOME], date: StepDate = None, reason: Reason = ""
) -> Case:
    return violations.take_step(caller.context, case, "close", date, reason, outcome)


@task("violation list", label("Violation cases"), label("List the cases that you may see."), "oversight", EVERY_ROLE)
def list_cases(viewpoint: Viewpoint) -> list[Case]:
    return violations.cases(viewpoint.context, case_reader(viewpoint.caller), viewpoint.position)


@list_cases.sends
def send_cases(cases: list[Case]) -> list[ViolationCase]:
    return [*map(send_case, cases)]


@list_cases.shows
def show_cases(cases: list[Case]) -> Iterator[Block]:
    rows: list[list[Cell]] = [
        [Link(case.id, "violation show", {"case": case.id}), case.report.on, case.report.accused, _status(case)]
        for case in cases
    ]
    columns = [label("Case"), label("Date"), _ACCUSED.title, label("Status")]
    yield Table(columns, rows) if rows else label("There is no case that you may see.")
    yield Link(STEP_NAMES["open"], "violation open")


@task("violation show", label("A case's steps"), label("Show one case, and what is due next."), "oversight", EVERY_ROLE)
def get_case(viewpoint: Viewpoint, case: CaseId) -> Case:
    return violations.named(list_cases(viewpoint), case)


open_case.sends(send_case)
for _step in ("accept", "decline", "verify", "extend", "close", "show"):
    TASKS[f"violation {_step}"].shows(show_case)
    TASKS[f"violation {_step}"].sends(send_case)
