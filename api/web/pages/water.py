"""A recorded simulation: one reservoir's level and water value by week, for its owner alone (C45 Art. 30(3))."""

from typing import Annotated

from fastapi import Query, Response

from api.tasks.roles import EVERY_ROLE
from api.tasks.water import own_plants
from api.web.charts import water as charts
from api.web.page import OnPage, page_routes
from domain.exact import ABSENT
from ledger.scheduling import simulations
from ledger.scheduling.watching import watch
from projections.water.caveats import caveats

routes = page_routes()


@routes.get("/water", EVERY_ROLE, long=True)
def water(
    page: OnPage, run: Annotated[str, Query(max_length=40)] = "", plant: Annotated[str, Query(max_length=100)] = ""
) -> Response:
    viewpoint = page.viewpoint
    recorded = simulations.recorded(viewpoint.context.facts(viewpoint.position))
    runs = {each.event.key(): each for each in recorded}
    if not runs:
        return page.render("water", runs={})
    chosen = runs.get(run) or recorded[-1]
    found = viewpoint.remembered(
        ("simulation", chosen.position), lambda: simulations.with_its_facts(viewpoint.context, chosen, watch()), True
    )
    problem = found.problem
    may_see = own_plants(viewpoint)
    weeks = [list(found.reservoir_weeks(week)) for week in range(len(problem.weeks))]
    rows = {row.plant: at for own in weeks for at, row in enumerate(own) if may_see(row.plant, row.week)}
    stores = [name for name, at in rows.items() if problem.reservoirs.curves[at].levels_m]
    plant = plant if plant in rows else next(iter([*stores, *rows]), "")
    shown = []
    for week, own in zip(problem.weeks, weeks, strict=True):
        if plant and may_see(plant, week.monday):
            limit_m3 = int(week.rivers.limit_m3[rows[plant]])
            limit_m = None if limit_m3 == ABSENT else problem.reservoirs.curves[rows[plant]].level_m(limit_m3)
            shown.append((own[rows[plant]], limit_m))
    return page.render(
        "water",
        runs={key: each.event.simulation.outlook for key, each in reversed(runs.items())},
        simulation=found.simulation,
        plants=list(rows),
        plant=plant,
        weeks=shown,
        last_result=found.simulation.weeks[-1].monday,
        levels=charts.level_chart(page, shown),
        values=charts.value_chart(page, [row for row, _ in shown]),
        notices=caveats(found.simulation),
    )
