"""A published schedule. Its MW, flows and prices are every member's to see (C45 Art. 54), and no bid is shown."""

from typing import Annotated

from fastapi import Query, Response

from api.tasks.roles import EVERY_ROLE
from api.tasks.scheduling import summary_of, violation_table
from api.web.charts import schedule as charts
from api.web.page import OnPage, page_routes
from domain.facts.values import Day
from ledger.scheduling import schedules
from projections.scheduling.recorded import Scheduled

routes = page_routes()


@routes.get("/schedule", EVERY_ROLE, long=True)
def schedule(
    page: OnPage,
    date: Day | None = None,
    run: Annotated[str, Query(max_length=40)] = "",
    period: Annotated[int, Query(ge=0, le=48)] = 0,
) -> Response:
    viewpoint = page.viewpoint
    day = date or schedules.last_scheduled_day(viewpoint.context, viewpoint.position) or page.chosen_day(None, "")
    runs = {each.key(): each for each in schedules.runs_published(viewpoint.context, day, viewpoint.position)}
    if not runs:
        return page.render("schedule", day=day, runs=runs)
    chosen = runs.get(run) or next(iter(runs.values()))
    outcome = schedules.published(viewpoint.context, chosen, viewpoint.position)
    found = outcome.scheduled
    summary = summary_of(outcome)
    grid = found.problem.grid
    numbers = [each.number for each in found.problem.periods]
    column = numbers.index(period) if period in numbers else int(grid.load_kw.sum(axis=0).argmax())
    return page.render(
        "schedule",
        day=day,
        runs=runs,
        chosen=chosen,
        summary=summary,
        violations=violation_table(summary.violations),
        layers=charts.by_technology(found),
        stack=charts.stack_chart(page, found),
        prices=charts.price_chart(page, found),
        has_penalties=charts.is_penalty(found.prices).any(),
        regions=[(f"region{row % charts.REGION_COLOURS}", name) for row, name in enumerate(grid.regions)],
        flows=[
            (line.name, grid.regions[line.sender], grid.regions[line.receiver], charts.flow_chart(page, found, row))
            for row, line in enumerate(grid.lines)
        ],
        window=f"{(chosen.first_period - 1) // found.problem.per_hour:02}:00" if chosen.kind == "window" else None,
        numbers=numbers,
        period=found.problem.periods[column],
        units=page.leaf(_units(found, column)),
    )


def _units(found: Scheduled, column: int) -> list[tuple[str, str, int, int, int]]:
    """Those that the limits move furthest come first."""
    fleet = found.problem.fleet
    figures = (values[:, column].tolist() for values in (found.power_kw, found.unconstrained_kw, found.reserve_kw))
    rows = zip(fleet.ids, fleet.technologies, *figures, strict=True)
    listed = [row for row, present in zip(rows, fleet.present[:, column], strict=True) if present]
    return sorted(listed, key=lambda row: -abs(row[2] - row[3]))
