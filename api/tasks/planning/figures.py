"""Working out Qc, prices, caps and x1 from the recorded plans."""

from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Any, Literal

from api.tasks.arguments import Argument, iso
from api.tasks.caller import Caller, Viewpoint
from api.tasks.common_arguments import Reason, writes
from api.tasks.files import Output
from api.tasks.index import TASKS
from api.tasks.planning.views import COLUMNS, Worked, plan_csv, send_plan, show_plan
from api.tasks.roles import INSIDERS, OPERATOR
from api.tasks.task import Task, group, task
from api.writers import table_kind
from domain.errors import Refusal
from domain.messages import Message, Option, label, terms
from ledger.planning import plans

FigureName = Literal["year", "qc", "contract-price", "exchange-difference", "can", "bid-caps", "market-cap", "x1"]
terms(FigureName)
_WHEN = label("A year such as 2026, a month, or a span of days.")
When = Annotated[str, Argument(label("Year, month or days"), _WHEN, "WHEN", positional=True, parse=iso)]
_PLANT = Argument(
    label("Plant"), label("One plant. By default, all."), "ID", flags=("--plant", "--for"), widget="party"
)
Plant = Annotated[str | None, _PLANT]
_BILLED_IN = label("For an exchange-rate difference: the month whose invoice carries it.")
BilledIn = Annotated[str | None, Argument(label("Billed in"), _BILLED_IN, "MONTH", parse=iso)]
_RECORD = Argument(label("Record"), label("Record the figures, for settlement to read."), only_local=True)
_REASON = Argument(label("Reason"), label("Why. Needed when a figure changes a recorded value."), only_local=True)
_CHECK = label("Give a verdict on whether the figures on record agree and keep their bounds.")
_WHY = Argument(label("Show the working"), label("Show each step, down to the facts."))
_TABLE = writes("csv", kind=lambda _: table_kind(label("a table of planned figures"), COLUMNS))

group("plan", label("Work out Qc, prices, caps and x1 from recorded plans."))


def _working_out(figure: FigureName) -> Callable[..., Worked]:
    def work_out(
        viewpoint: Viewpoint,
        when: When,
        plant: Plant = None,
        record: Annotated[bool, _RECORD] = False,
        reason: Annotated[str, _REASON] = "",
        billed_in: BilledIn = None,
        check: Annotated[bool, Argument(label("Check"), _CHECK)] = False,
        why: Annotated[bool, _WHY] = False,
        out: Annotated[Output | None, _TABLE] = None,
    ) -> Worked:
        if record and viewpoint.is_in_the_past:
            past = Message(
                "plan.past", "Figures are recorded from the plans as they stand now, so {record} takes no {as_of}."
            )
            raise Refusal(past.filled(record=Option("record"), as_of=Option("as_of")))
        if record:
            worked = record_plan(viewpoint.caller, figure, when, plant, billed_in, reason)
        else:
            worked = Worked(plans.plan(viewpoint.context, figure, when, plant, billed_in, viewpoint.position))
        if out:
            out.write(f"{figure}-{when}.csv", plan_csv(worked.plan))
        return replace(worked, check=check, why=why)

    work_out.__name__ = "plan_" + figure.replace("-", "_")
    return work_out


@task(
    "plan record",
    label("Record planned figures"),
    label("Work out figures from the plans and record them, for settlement to read."),
    "planning",
    OPERATOR,
    records=True,
)
def record_plan(
    caller: Caller,
    figure: Annotated[FigureName, Argument(label("Figure"), positional=True)],
    when: When,
    plant: Plant = None,
    billed_in: BilledIn = None,
    reason: Reason = "",
) -> Worked:
    return Worked(*plans.record_plan(caller.context, figure, when, plant, billed_in, reason))


task(
    "plan year",
    label("Contract quantities by month"),
    label("Qc for each month of a year, with approved adjustments."),
    "planning",
    INSIDERS,
)(_working_out("year"))
task(
    "plan qc",
    label("Contract quantities by period"),
    label("Qc for each period of a month or week."),
    "planning",
    INSIDERS,
)(_working_out("qc"))
task(
    "plan contract-price",
    label("Contract price"),
    label("The contract price and variable price, from their indexed parts."),
    "planning",
    INSIDERS,
)(_working_out("contract-price"))
task(
    "plan exchange-difference",
    label("Exchange-rate difference"),
    label("A year's exchange-rate difference on loan principal."),
    "planning",
    INSIDERS,
)(_working_out("exchange-difference"))
task("plan can", label("Market capacity price"), label("The capacity price for each period."), "planning", INSIDERS)(
    _working_out("can")
)
task(
    "plan bid-caps",
    label("Bid caps"),
    label("Thermal units' bid caps by month, and hydro's by week."),
    "planning",
    INSIDERS,
)(_working_out("bid-caps"))
task(
    "plan market-cap",
    label("Market price cap"),
    label("The bounds of a year's market price cap."),
    "planning",
    INSIDERS,
)(_working_out("market-cap"))
task(
    "plan x1",
    label("The spot share x1"),
    label("The share that wholesale buyers buy at the spot price from allocated plants."),
    "planning",
    INSIDERS,
)(_working_out("x1"))


def _share_one_view(tasks: list[Task[..., Any]]) -> None:
    for each in tasks:
        each.shows(show_plan)
        each.sends(send_plan)


_share_one_view([each for each in TASKS.values() if each.function.__module__ == __name__])
