"""The share of the wholesale buyers' energy that is bought at the spot price from allocated plants."""

from dataclasses import replace

from domain.messages import Message
from domain.planning.quantities import spot_share
from domain.planning.quantity_tables import MonthlyLoadForecast
from domain.planning.workings import Task
from projections.planning.book import PlanBook
from projections.planning.months import month_quantity
from projections.planning.outputs import ParameterOutput, Working
from projections.planning.steps import given, plan_lacks, rows_for, total, worked
from projections.planning.year import planned_month

_RATIOS = "reading_ratios"


def work_x1(book: PlanBook, task: Task) -> Working:
    """The 2019 method takes the year's plan as it was made. From 2025 it takes the month as it stands."""
    month = task.span
    method = book.method(task.first_day)
    buyers = book.registry.with_role("buyer")
    plants = sorted({p.plant for day in month for p in book.registry.plants.on(day) if p.contract == "allocated"})
    if not plants or not buyers:
        raise plan_lacks(
            Message(
                "plan.no_allocation", "wholesale buyers, and plants with contract allocated, in {month}", month=month
            )
        )
    horizon, quantity = ("year_ahead", planned_month) if method.year_ahead else ("month_ahead", month_quantity)
    forecasts = {buyer: book.find(MonthlyLoadForecast, buyer, month, horizon) for buyer in buyers}
    if absent := [rows_for("buyer_forecasts", buyer, month, horizon) for buyer in buyers if not forecasts[buyer]]:
        raise plan_lacks(*absent)
    forecast = total("buyers_forecast_kwh", (given(one, "forecast_kwh") for one in forecasts.values() if one))
    allocated = total("allocated_kwh", (replace(quantity(book, p, month), figure=f"qc_month of {p}") for p in plants))
    interpretations = book.registry.interpretations(month.first)
    x1 = spot_share(allocated.value, forecast.value, interpretations.ratio_decimals)
    formula = f"R{interpretations.ratio_decimals}(allocated_kwh / buyers_forecast_kwh)"
    chosen = [book.parameter(_RATIOS, month.first)] if _RATIOS in interpretations.alternatives else []
    own = [b for b in buyers if (found := book.registry.parameters.find("x1", month.last, b)) and found.subject]
    notices = [
        Message("plan.own_x1", "{buyer} has an x1 of its own on record, which wins over the market's.", buyer=buyer)
        for buyer in own
    ]
    step = worked("x1", x1, formula, method.cites.x1, allocated, forecast, *chosen)
    return Working(task, [ParameterOutput("", month, step)], notices)
