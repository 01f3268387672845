"""The steps from a dispute's answer to its decision and appeal."""

import datetime as dt
from typing import Annotated, Literal

from api.readers.options import ReadOptions
from api.tasks import disputing
from api.tasks.arguments import Argument
from api.tasks.caller import Caller
from api.tasks.common_arguments import DecimalMark, Encoding, Seen, StepDate
from api.tasks.disputes.arguments import DisputeId, Note, TakenBy
from api.tasks.disputes.taken import Taken, send_step, show_step, taken
from api.tasks.files import SentFile
from api.tasks.roles import OPERATOR, PARTIES
from api.tasks.task import Task, task
from domain.messages import label
from ledger.billing import dispute_deciding
from ledger.billing import disputing as use_cases

Move = Literal["accept", "answer", "escalate", "withdraw"]
_ANSWER = Argument(label("The answer"), None, "TEXT", flags=("--text", "--reason"), widget="long")
_UNTIL = Argument(label("Talks until"), label("The new last day of talks."), "DATE")
_OUTCOME = Argument(label("Outcome"), label("upheld, partly_upheld, rejected or withdrawn."), "OUTCOME")
_VERSION = Argument(label("Version accepted"), label("The party whose version is accepted."), "ID", widget="party")
_ACCEPTED = Argument(
    label("Corrections accepted"), label("Corrections to record in place of any version."), "PATH", flags=("--accept",)
)
_SET_ASIDE = Argument(
    label("Set aside the earlier decision"), label("On appeal, also undo the corrections of the earlier decision.")
)


def _own(caller: Caller, dispute: str) -> str:
    return disputing.dispute(caller.at(), dispute).id


@task(
    "dispute accept",
    label("Accept a late dispute"),
    label("As the other party, let a time-barred dispute go on."),
    "procedure",
    PARTIES,
    records=True,
    route="by hand",
    page="/disputes",
)
def accept_dispute(
    caller: Caller, dispute: DisputeId, text: Note = "", date: StepDate = None, by: TakenBy = "", seen: Seen = None
) -> Taken:
    name = _own(caller, dispute)
    return taken(use_cases.accept_dispute(caller.context, name, caller.dated(date), caller.acting_for(by), text, seen))


@task(
    "dispute answer",
    label("Answer a dispute"),
    label("Answer, as either party. The other party's first answer is due within 15 days."),
    "procedure",
    PARTIES,
    records=True,
    route="by hand",
    page="/disputes",
)
def answer_dispute(
    caller: Caller,
    dispute: DisputeId,
    text: Annotated[str, _ANSWER],
    date: StepDate = None,
    by: TakenBy = "",
    seen: Seen = None,
) -> Taken:
    name = _own(caller, dispute)
    return taken(use_cases.answer_dispute(caller.context, name, text, caller.dated(date), caller.acting_for(by), seen))


@task(
    "dispute escalate",
    label("Escalate or appeal"),
    label("Take a dispute to the regulator: after the talks, or as an appeal against a decision or a time bar."),
    "procedure",
    PARTIES,
    records=True,
    route="by hand",
    page="/disputes",
)
def escalate_dispute(
    caller: Caller, dispute: DisputeId, text: Note = "", date: StepDate = None, by: TakenBy = "", seen: Seen = None
) -> Taken:
    name = _own(caller, dispute)
    return taken(
        use_cases.escalate_dispute(caller.context, name, caller.dated(date), caller.acting_for(by), text, seen)
    )


@task(
    "dispute withdraw",
    label("Withdraw a dispute"),
    label("As the claimant, drop a dispute. Under appeal, whoever appealed drops the appeal."),
    "procedure",
    PARTIES,
    records=True,
    route="by hand",
    page="/disputes",
)
def withdraw_dispute(
    caller: Caller, dispute: DisputeId, text: Note = "", date: StepDate = None, by: TakenBy = "", seen: Seen = None
) -> Taken:
    name = _own(caller, dispute)
    return taken(
        use_cases.withdraw_dispute(caller.context, name, caller.dated(date), caller.acting_for(by), text, seen)
    )


@task(
    "dispute extend",
    label("Extend the talks"),
    label("Record the parties' agreement to talk for longer."),
    "procedure",
    OPERATOR,
    records=True,
    route="POST /disputes/{dispute}/extension",
    page="/disputes",
)
def extend_talks(
    caller: Caller,
    dispute: DisputeId,
    until: Annotated[dt.date, _UNTIL],
    text: Note = "",
    date: StepDate = None,
    by: TakenBy = "",
) -> Taken:
    return taken(use_cases.extend_dispute(caller.context, dispute, until, date, by, text))


@task(
    "dispute resolve",
    label("Decide a dispute"),
    label("Record a decision, or the regulator's ruling, with the corrections accepted. The next issue adjusts."),
    "procedure",
    OPERATOR,
    records=True,
    route="POST /disputes/{dispute}/resolution",
    page="/disputes",
)
def resolve_dispute(
    caller: Caller,
    dispute: DisputeId,
    outcome: Annotated[str, _OUTCOME] = "",
    version: Annotated[str, _VERSION] = "",
    corrections: Annotated[list[SentFile] | None, _ACCEPTED] = None,
    set_aside: Annotated[bool, _SET_ASIDE] = False,
    text: Note = "",
    date: StepDate = None,
    by: TakenBy = "",
    decimal: DecimalMark = None,
    encoding: Encoding = None,
    seen: Seen = None,
) -> Taken:
    batch = disputing.corrections_in(caller, corrections, ReadOptions(decimal, encoding)) if corrections else None
    resolved = dispute_deciding.resolve_dispute(
        caller.context, dispute, outcome, date, by, text, batch, seen, version=version, set_aside=set_aside
    )
    return taken(resolved, batch.notices if batch else ())


MOVES: dict[Move, Task[..., Taken]] = {
    "accept": accept_dispute,
    "answer": answer_dispute,
    "escalate": escalate_dispute,
    "withdraw": withdraw_dispute,
}
for _step in (accept_dispute, answer_dispute, escalate_dispute, withdraw_dispute, extend_talks, resolve_dispute):
    _step.sends(send_step)
    _step.shows(show_step)
