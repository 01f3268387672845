"""Trying other bids, load or outages on a day's schedule."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Annotated

from pydantic import BaseModel, Field

from api.layouts.view import Block, Cell, Notices, Table
from api.readers import ReadOptions, read_files, read_uploads
from api.tasks.arguments import Argument
from api.tasks.caller import Viewpoint
from api.tasks.common_arguments import DecimalMark
from api.tasks.files import SentFile
from api.tasks.roles import INSIDERS
from api.tasks.scheduling import TimeLimit, TradingDate
from api.tasks.task import task
from domain.errors import NotFound
from domain.facts.fact import Batch
from domain.messages import Message, Text, label, verbatim
from ledger.scheduling import schedules
from ledger.scheduling.watching import watch
from projections.findings import ranges
from projections.scheduling.what_if import Moved, Revenue

Supposed = Annotated[
    list[SentFile],
    Argument(label("Files"), label("Input tables with the other bids, load or outages."), "PATH…", positional=True),
]
Plant = Annotated[
    str | None, Argument(label("Plant"), label("Give this plant's revenue line by line."), "ID", flags=("--for",))
]


class ScheduleChange(BaseModel):
    """Each list holds only what differs. Nothing was recorded."""

    bid_cost: tuple[int, int] = Field(description="Before and after.")
    penalty_cost: tuple[int, int]
    mw: list[Moved]
    regional_prices: list[Moved]
    expected_smp: list[Moved]
    plant: str | None
    revenue: list[Revenue] | None = Field(description="Every line, had plants run to each schedule. See the notices.")
    notices: list[Message]


@task(
    "what-if",
    label("Try other bids, load or outages"),
    label("Show how other facts would change a day's schedule, its prices and each plant's revenue. Records nothing."),
    "scheduling",
    INSIDERS,
    route="POST /schedules/{day}/what-if",
)
def what_if(
    viewpoint: Viewpoint,
    day: TradingDate,
    files: Supposed,
    plant: Plant = None,
    decimal: DecimalMark = None,
    time_limit: TimeLimit = None,
) -> ScheduleChange:
    context = viewpoint.context
    batch = _read(viewpoint, files, ReadOptions(decimal=decimal))
    with viewpoint.heavy_work():
        found = schedules.what_if(context, day, batch, watch(time_limit, viewpoint.caller.progress), viewpoint.position)
    if plant and plant not in found.after.inputs.horizon.registry.plants.by_id:
        raise NotFound(Message("what_if.no_plant", "{name!r} is not a registered plant.", name=plant[:100]))
    before = found.before.schedule
    after = found.after.schedule
    return ScheduleChange(
        bid_cost=(before.bid_cost, after.bid_cost),
        penalty_cost=(before.penalty_cost, after.penalty_cost),
        mw=found.power,
        regional_prices=found.regional_prices,
        expected_smp=found.expected_smp,
        plant=plant,
        revenue=found.revenue and [line for line in found.revenue if plant in (None, line.plant)],
        notices=[*map(verbatim, batch.notices), *found.notices],
    )


def _read(viewpoint: Viewpoint, files: list[SentFile], options: ReadOptions) -> Batch:
    if paths := [file.source for file in files if isinstance(file.source, Path)]:
        return read_files(paths, viewpoint.context, options)
    return read_uploads([(file.name, file.read()) for file in files], viewpoint.context, options)


@what_if.shows
def show_change(change: ScheduleChange) -> Iterator[Block]:
    yield label("Nothing was recorded.")
    yield Notices(change.notices)
    amounts: list[tuple[Text, int, int]] = [
        (label("Cost of bids (đồng)"), *change.bid_cost),
        (label("Penalties (đồng)"), *change.penalty_cost),
    ]
    yield _amounts(label("Figure"), amounts, "")
    if change.revenue:
        before: Counter[str] = Counter()
        after: Counter[str] = Counter()
        for line in change.revenue:
            before[line.line if change.plant else line.plant] += line.before
            after[line.line if change.plant else line.plant] += line.after
        amounts = [(name, before[name], after[name]) for name in before if change.plant or before[name] != after[name]]
        title = label("Revenue in đồng, if every plant runs to its schedule")
        yield _amounts(label("Line") if change.plant else label("Plant"), amounts, title)
    yield from _moves(label("Expected SMP (đ/kWh)"), change.expected_smp)
    yield from _moves(label("Regional prices (đ/kWh)"), change.regional_prices)
    yield from _moves(label("Scheduled MW"), change.mw)


def _amounts(heading: Message, amounts: list[tuple[Text, int, int]], title: Text) -> Table:
    rows: list[list[Cell]] = [[name, before, after, after - before] for name, before, after in amounts]
    before = sum(amount for _, amount, _ in amounts)
    after = sum(amount for _, _, amount in amounts)
    total: list[Cell] = [label("Total"), before, after, after - before]
    return Table([heading, label("Before"), label("After the change"), label("Change")], rows, title, total)


def _moves(title: Message, moves: list[Moved]) -> Iterator[Table]:
    alike = groupby(moves, lambda move: (move.subject, move.before, move.after))
    rows: list[list[Cell]] = [
        [subject, ranges(move.period for move in own), before, after] for (subject, before, after), own in alike
    ]
    if rows:
        yield Table([label("Of"), label("Periods"), label("Before"), label("After the change")], rows, title)
