"""Working a schedule out, and publishing it."""

import datetime as dt
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Annotated

from pydantic import BaseModel, Field

from api.layouts.view import Block, Cell, Details, Notices, Table
from api.tasks.arguments import Argument, iso
from api.tasks.caller import Caller, Viewpoint, today
from api.tasks.common_arguments import Reason, writes_folder
from api.tasks.denials import Forbidden
from api.tasks.files import Output
from api.tasks.roles import EVERY_ROLE, OPERATOR
from api.tasks.task import task
from api.writers.tables.csv_text import csv_file
from domain.errors import Refusal
from domain.market_time import FIRST_DAY, LAST_DAY
from domain.messages import Message, Option, Text, label
from domain.scheduling.runs import Run
from domain.scheduling.schedule import LimitKind
from ledger.scheduling import schedules
from ledger.scheduling.watching import watch
from projections.findings import ranges
from projections.scheduling.horizon import run_of
from projections.scheduling.limits import LIMIT_NAMES
from projections.scheduling.recorded import Scheduled
from projections.scheduling.tables import decimal, result_tables


def parse_moment(text: str) -> dt.datetime:
    with suppress(ValueError):
        if FIRST_DAY <= (moment := dt.datetime.fromisoformat(iso(text))).date() <= LAST_DAY and ":" in text:
            return moment
    raise Refusal(Message("argument.not_a_moment", "{text!r} is not a time. Write 2026-10-04T15:30.", text=text[:60]))


TradingDate = Annotated[dt.date, Argument(label("Trading day"), label("Such as 2026-10-05."), "DAY", positional=True)]
NextPeriod = Annotated[
    int | None, Argument(label("Period"), label("The next-period run that starts at this period."), "N")
]
Window = Annotated[
    str | None, Argument(label("Window"), label("The run from 00:00, 08:00 or 16:00 to midnight."), "HH:MM")
]
Published = Annotated[bool, Argument(label("As published"), label("Give the recorded schedule, with no solver."))]
Publish = Annotated[bool, Argument(label("Publish"), label("Record the schedule."), only_local=True)]
_AT = Argument(label("Published at"), label("When it was published. Now by default."), "TIME", parse=parse_moment)
PublishedAt = Annotated[dt.datetime | None, _AT]
LocalAt = Annotated[dt.datetime | None, Argument(_AT.title, _AT.help, "TIME", parse=parse_moment, only_local=True)]
LocalReason = Annotated[str, Argument(label("Reason"), label("Why, for the record."), "TEXT", only_local=True)]
TimeLimit = Annotated[
    int | None, Argument(label("Time limit"), label("In seconds; 600 by default."), "SECONDS", only_local=True)
]


class GivesWay(BaseModel):
    kind: LimitKind
    subject: str
    date: dt.date
    periods: list[int] = Field(description="Empty for an energy limit, which is the whole day's.")
    most: Decimal = Field(description="In any of those periods: MW, or for energy kWh.")


class ScheduleSummary(BaseModel):
    """The result tables come with a format."""

    run: Run
    position: int = Field(description="Of the facts that it was worked from.")
    published_position: int | None
    solver: str
    inputs_digest: str
    bid_cost: int
    penalty_cost: int
    regional_prices: dict[str, tuple[Decimal, Decimal]] = Field(description="The lowest and the highest.")
    violations: list[GivesWay]
    notices: list[Message]


@task(
    "schedule",
    label("The day's schedule"),
    label("Work out the constrained schedule of a day or of its next periods, or give the published one."),
    "scheduling",
    EVERY_ROLE,
    route="GET /schedules/{day}",
)
def schedule(
    viewpoint: Viewpoint,
    day: TradingDate,
    period: NextPeriod = None,
    window: Window = None,
    published: Published = False,
    publish: Publish = False,
    at: LocalAt = None,
    reason: LocalReason = "",
    time_limit: TimeLimit = None,
    out: Annotated[Output | None, writes_folder()] = None,
) -> ScheduleSummary:
    context = viewpoint.context
    run = run_of(context.facts(viewpoint.position), day, period, window)
    if publish and published:
        message = Message("run.period_and_window", "Give {period} or {window}, not both.")
        raise Refusal(message.filled(period=Option("publish"), window=Option("published")))
    if (at or reason) and not publish:
        message = Message("schedule.only_publishing", "{options} go only with {publish}.")
        raise Refusal(message.filled(options=[Option("at"), Option("reason")], publish=Option("publish")))
    clock = watch(time_limit, viewpoint.caller.progress)
    if published:
        outcome = schedules.published(context, run, viewpoint.position)
    elif viewpoint.party:
        message = Message("schedule.only_published", "A participant is shown only published schedules. Give {option}.")
        raise Forbidden(message.filled(option=Option("published")))
    elif publish:
        outcome = schedules.publish(context, run, clock, at, reason, viewpoint.position)
    else:
        with viewpoint.heavy_work():
            outcome = schedules.draft(context, run, clock, viewpoint.position)
    if out:
        _write(viewpoint, outcome.scheduled, out)
    return summary_of(outcome)


@task(
    "publish-schedule",
    label("Publish a schedule"),
    label("Work out a schedule and record it. Replacing one needs a reason."),
    "scheduling",
    OPERATOR,
    records=True,
    route="POST /schedules/{day}",
    status=201,
)
def publish_schedule(
    caller: Caller,
    day: TradingDate,
    period: NextPeriod = None,
    window: Window = None,
    at: PublishedAt = None,
    reason: Reason = "",
) -> ScheduleSummary:
    run = run_of(caller.context.facts(), day, period, window)
    with caller.at().heavy_work():
        return summary_of(schedules.publish(caller.context, run, watch(None, caller.progress), at, reason))


def _write(viewpoint: Viewpoint, found: Scheduled, out: Output) -> None:
    """Others' bids are secret until the day ends (C45 Art. 118(1)(b))."""
    tables = result_tables(found, lambda unit, day: day < today() or viewpoint.holds("unit", unit, day))
    for name, rows in tables.items():
        out.write(f"{name}.csv", csv_file(rows))


def summary_of(outcome: schedules.Outcome) -> ScheduleSummary:
    found = outcome.scheduled.schedule
    by_rule: dict[tuple[LimitKind, str, dt.date], dict[int | None, int]] = {}
    for each in found.violations:
        by_rule.setdefault((each.kind, each.subject, each.day), {})[each.period] = each.amount
    return ScheduleSummary(
        **found.model_dump(include={"run", "position", "solver", "inputs_digest", "bid_cost", "penalty_cost"}),
        published_position=outcome.publication.position if outcome.publication else None,
        regional_prices={each.region: (decimal(min(each.prices)), decimal(max(each.prices))) for each in found.regions},
        violations=[
            GivesWay(kind=kind, subject=name, date=day, periods=[*filter(None, own)], most=decimal(max(own.values())))
            for (kind, name, day), own in by_rule.items()
        ],
        notices=outcome.notices,
    )


def violation_table(violations: list[GivesWay]) -> Table:
    columns: list[Text] = [label("Limit"), label("Of"), label("Date"), label("Periods"), label("At most"), label("In")]
    rows: list[list[Cell]] = [
        [
            LIMIT_NAMES[each.kind],
            each.subject,
            each.date,
            ranges(each.periods),
            each.most,
            "MW" if each.periods else "kWh",
        ]
        for each in violations
    ]
    return Table(columns, rows, label("What gives way"))


@schedule.shows
@publish_schedule.shows
def show_schedule(summary: ScheduleSummary) -> Iterator[Block]:
    run = summary.run.name()
    if summary.published_position:
        yield label("This is {run}, as published at position {position}.", run=run, position=summary.published_position)
    else:
        yield label("This is a draft of {run}. Nothing was recorded.", run=run)
    yield Details(
        [
            (label("From position"), str(summary.position)),
            (label("Solver"), summary.solver),
            (label("Cost of bids (đồng)"), summary.bid_cost),
            (label("Penalties (đồng)"), summary.penalty_cost),
        ]
    )
    prices: list[list[Cell]] = [[region, *own] for region, own in summary.regional_prices.items()]
    yield Table([label("Region"), label("Lowest"), label("Highest")], prices, label("Regional prices (đ/kWh)"))
    yield violation_table(summary.violations) if summary.violations else label("No limit gives way.")
    shed = [each.subject for each in summary.violations if each.kind == "shortage"]
    warning = [Message("schedule.shortage", "Warning: load is shed in {regions}.", regions=shed)] if shed else []
    yield Notices([*warning, *summary.notices])
