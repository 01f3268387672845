"""Working out water values and the plans ahead, and recording them."""

import datetime as dt
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated

from pydantic import BaseModel, Field

from api.layouts.view import Block, Cell, Details, Notices, Table
from api.tasks.arguments import Argument, iso
from api.tasks.caller import Caller, Viewpoint
from api.tasks.common_arguments import Reason, writes_folder
from api.tasks.denials import Forbidden
from api.tasks.files import Output
from api.tasks.roles import EVERY_ROLE, OPERATOR
from api.tasks.scheduling import LocalReason
from api.tasks.task import task
from api.writers.tables.csv_text import csv_file
from domain.errors import Refusal
from domain.market_time import Span
from domain.messages import Message, Option, label
from domain.planning.keys import week_of
from domain.water.runs import EXTRA_WEEKS, ROUNDS, YEAR_WEEKS, Ahead, Outlook, Settings
from ledger.scheduling import simulations
from ledger.scheduling.watching import watch
from projections.findings import Findings
from projections.scheduling.solver.highs import Watch
from projections.water.caveats import caveats, shortfalls
from projections.water.tables import MaySeePlant, fed_tables, reservoir_weeks, result_tables

Kind = Annotated[Ahead, Argument(label("Simulation of"), label("A year, a month or a week."), positional=True)]
When = Annotated[
    str,
    Argument(label("Year, month or Monday"), label("Such as 2027, 2026-10 or 2026-10-05."), "WHEN", positional=True),
]
Weeks = Annotated[
    int | None,
    Argument(label("Weeks with inputs"), label("52 by default, or enough to cover the year."), "N"),
]
ExtraWeeks = Annotated[int, Argument(label("Added weeks"), label("They repeat the inputs; 156 by default."), "N")]
Rounds = Annotated[int, Argument(label("Most rounds"), label("It stops sooner if it converges; 200 by default."), "N")]
Seed = Annotated[int, Argument(label("Random seed"), label("It picks the paths of inflow; 0 by default."), "N")]
Published = Annotated[bool, Argument(label("As published"), label("Give the recorded simulation, with no solver."))]
Record = Annotated[bool, Argument(label("Record the results"), label("For planning to read."), only_local=True)]
TimeLimit = Annotated[
    int | None, Argument(label("Time limit"), label("In seconds; 3600 by default."), "SECONDS", only_local=True)
]


class WaterValue(BaseModel):
    plant: str
    week: dt.date
    own_value: Decimal | None
    water_value: Decimal | None = Field(description="That of the largest reservoir in the plant's cascade.")
    optimal_level_m: Decimal | None = Field(description="At the week's end.")


class SimulationSummary(BaseModel):
    """The result tables come with a format."""

    outlook: Outlook
    settings: Settings
    position: int = Field(description="Of the facts that it was worked from.")
    recorded_position: int | None
    solver: str
    inputs_digest: str
    rounds: int
    converged: bool
    expected_cost: int = Field(description="The lower bound, in đồng.")
    simulated_cost: int
    standard_error: int
    water_values: list[WaterValue]
    notices: list[Message]


@task(
    "simulate",
    label("Water values"),
    label("Work out the water values and expected output of a year, month or week, or give the recorded ones."),
    "scheduling",
    EVERY_ROLE,
    route="GET /simulations/{ahead}/{when}",
)
def simulate(
    viewpoint: Viewpoint,
    ahead: Kind,
    when: When,
    weeks: Weeks = None,
    extra_weeks: ExtraWeeks = EXTRA_WEEKS,
    rounds: Rounds = ROUNDS,
    seed: Seed = 0,
    published: Published = False,
    record: Record = False,
    reason: LocalReason = "",
    time_limit: TimeLimit = None,
    out: Annotated[Output | None, writes_folder()] = None,
) -> SimulationSummary:
    outlook = outlook_of(ahead, when)
    if record and published:
        message = Message("run.period_and_window", "Give {period} or {window}, not both.")
        raise Refusal(message.filled(period=Option("record"), window=Option("published")))
    if reason and not record:
        message = Message("water.only_recording", "{reason} goes only with {record}.")
        raise Refusal(message.filled(reason=Option("reason"), record=Option("record")))
    context = viewpoint.context
    clock = _clock(viewpoint.caller, time_limit)
    if published:
        outcome = simulations.published(context, outlook, clock, viewpoint.position)
    elif viewpoint.party:
        message = Message("water.only_recorded", "A participant is shown only recorded simulations. Give {option}.")
        raise Forbidden(message.filled(option=Option("published")))
    else:
        if record:
            simulations.check_may_record(context.facts(), outlook, reason)
        settings = Settings(weeks=_weeks(outlook, weeks), extra_weeks=extra_weeks, rounds=rounds, seed=seed)
        with viewpoint.heavy_work():
            outcome = simulations.draft(context, outlook, settings, clock, viewpoint.position)
    if out:  # first, so that a long run is not lost if it cannot be recorded
        fed = {} if viewpoint.party else fed_tables(outcome.feed.facts)
        for name, rows in (result_tables(outcome.simulated, own_plants(viewpoint)) | fed).items():
            out.write(f"{name}.csv", csv_file(rows))
    return _summary(viewpoint, simulations.record(context, outcome, reason) if record else outcome)


@task(
    "record-simulation",
    label("Record water values"),
    label("Work out a simulation and record it, for planning to read. Replacing one needs a reason."),
    "scheduling",
    OPERATOR,
    records=True,
    route="POST /simulations/{ahead}/{when}",
    status=201,
)
def record_simulation(
    caller: Caller,
    ahead: Kind,
    when: When,
    weeks: Weeks = None,
    extra_weeks: ExtraWeeks = EXTRA_WEEKS,
    rounds: Rounds = ROUNDS,
    seed: Seed = 0,
    reason: Reason = "",
) -> SimulationSummary:
    return simulate(caller.at(), ahead, when, weeks, extra_weeks, rounds, seed, record=True, reason=reason)


def outlook_of(ahead: Ahead, when: str) -> Outlook:
    text = iso(when.strip())
    if ahead == "month":
        return Outlook(ahead=ahead, first_day=Span.parse_month(text).first)
    if ahead == "year":
        if not re.fullmatch(r"199[0-9]|20[0-9]{2}", text):
            raise Refusal(Message("water.not_a_year", "{text!r} is not a year. Write it like 2027.", text=when[:60]))
        return Outlook(ahead=ahead, first_day=dt.date(int(text), 1, 1))
    span = Span.parse(text)
    if (week := week_of(span.first)) != span and span != Span.of_day(week.first):
        raise Refusal(Message("water.not_a_monday", "Name a week by its Monday, such as {monday}.", monday=week.first))
    return Outlook(ahead=ahead, first_day=span.first)


def _weeks(outlook: Outlook, given: int | None) -> int:
    return max(YEAR_WEEKS, outlook.result_weeks) if given is None else given


def _clock(caller: Caller, limit_s: int | None) -> Watch:
    """On a server others wait for their turn, so a run has only as long as a schedule."""
    return watch(simulations.TIME_LIMIT_S if limit_s is None and caller.is_local else limit_s, caller.progress)


def own_plants(viewpoint: Viewpoint) -> MaySeePlant:
    """A plant's output and water value are its owner's to see (C45 Art. 30(3))."""
    return lambda plant, day: viewpoint.holds("plant", plant, day)


def _summary(viewpoint: Viewpoint, outcome: simulations.Outcome) -> SimulationSummary:
    simulation = outcome.simulated.simulation
    findings = Findings()
    findings.extend([*shortfalls(outcome.simulated), *outcome.notices, *outcome.feed.notices])
    return SimulationSummary(
        **{name: value for name, value in vars(simulation).items() if name in SimulationSummary.model_fields},
        recorded_position=outcome.recorded_position,
        water_values=[WaterValue(**row._asdict()) for row in reservoir_weeks(outcome.simulated, own_plants(viewpoint))],
        notices=[*caveats(simulation), *viewpoint.own_findings(findings).messages()],
    )


@simulate.shows
@record_simulation.shows
def show_simulation(summary: SimulationSummary) -> Iterator[Block]:
    run = summary.outlook.name()
    if position := summary.recorded_position:
        yield label("This is {run}, as published at position {position}.", run=run, position=position)
    else:
        yield label("This is a draft of {run}. Nothing was recorded.", run=run)
    yield Details(
        [
            (label("From position"), str(summary.position)),
            (label("Solver"), summary.solver),
            (label("Rounds"), summary.rounds),
            (label("Expected cost (đồng)"), summary.expected_cost),
            (label("Mean cost of the paths (đồng)"), summary.simulated_cost),
            (label("Its standard error (đồng)"), summary.standard_error),
        ]
    )
    monday = summary.outlook.monday(0)
    first = (each for each in summary.water_values if each.week == monday)
    rows: list[list[Cell]] = [[each.plant, each.own_value, each.water_value, each.optimal_level_m] for each in first]
    columns = [label("Plant"), label("Own value (đ/kWh)"), label("Water value (đ/kWh)"), label("Optimal level (m)")]
    yield Table(columns, rows, label("The week of {monday}", monday=monday))
    yield Notices(summary.notices)
