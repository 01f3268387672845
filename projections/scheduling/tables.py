"""A schedule's result tables. Each gives its header and then its rows."""

from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal

import numpy as np

from domain.exact import ABSENT, unscaled
from domain.scheduling.arithmetic import earlier
from projections.scheduling.recorded import Scheduled

Rows = Iterator[tuple[object, ...]]
MaySeeBid = Callable[[str, date], bool]


def decimal(thousandths: int | np.integer) -> Decimal:
    """MW from kW, or a price from its thousandths."""
    return Decimal(int(thousandths)).scaleb(-3)


def result_tables(found: Scheduled, may_see_bid: MaySeeBid = lambda unit, day: True) -> dict[str, Rows]:
    schedule = found.schedule
    return {
        "schedule": _schedule(found),
        "regions": _regions(found),
        "flows": _flows(found),
        "expected_prices": _expected_prices(found),
        "merit_order": _merit_order(found, may_see_bid),
        "starts_stops": _starts_and_stops(found),
        "stop_order": iter([("rank", "unit"), *enumerate(schedule.stop_order, 1)]),
        "warnings": _warnings(found),
        "cost": iter([("bid_cost", "penalty_cost"), (schedule.bid_cost, schedule.penalty_cost)]),
    }


def _schedule(found: Scheduled) -> Rows:
    yield "subject", "date", "period", "mw", "reserve_mw", "unconstrained_mw"
    for each in found.schedule.subjects:
        values = zip(found.schedule.periods, each.power_kw, each.reserve_kw, each.unconstrained_kw, strict=True)
        for period, power_kw, reserve_kw, unconstrained_kw in values:
            if power_kw is not None:
                yield each.subject, *period, decimal(power_kw), decimal(reserve_kw), decimal(unconstrained_kw)


def _regions(found: Scheduled) -> Rows:
    yield "region", "date", "period", "load_mw", "regional_price", "shortage_mw", "surplus_mw", "residual_mw"
    grid = found.problem.grid
    unbalanced = found.given_way("shortage", grid.regions), found.given_way("surplus", grid.regions)
    figures = np.stack([grid.load_kw, found.prices, *unbalanced, found.residual_kw], axis=-1)
    for region, own in zip(grid.regions, figures, strict=True):
        for period, values in zip(found.schedule.periods, own, strict=True):
            yield region, *period, *map(decimal, values)


def _flows(found: Scheduled) -> Rows:
    yield "line", "date", "period", "flow_mw", "loss_mw"
    for each in found.schedule.lines:
        for period, flow_kw, loss_kw in zip(found.schedule.periods, each.flow_kw, each.loss_kw, strict=True):
            yield each.line, *period, decimal(flow_kw), decimal(loss_kw)


def _expected_prices(found: Scheduled) -> Rows:
    yield "date", "period", "expected_smp"
    for period, price in zip(found.schedule.periods, found.schedule.expected_smp, strict=True):
        yield *period, None if price is None else unscaled(price)


def _merit_order(found: Scheduled, may_see_bid: MaySeeBid) -> Rows:
    yield "date", "period", "rank", "unit", "band", "price", "width_mw", "cleared_mw"
    fleet = found.problem.fleet
    shown = {day: [may_see_bid(unit, day) for unit in fleet.ids] for day in found.problem.days}
    for column, period in enumerate(found.schedule.periods):
        bands, rows = np.nonzero(fleet.widths_kw[:, :, column] * fleet.bidding[:, column])
        figures = (values[bands, rows, column].tolist() for values in (fleet.prices, fleet.widths_kw, found.cleared_kw))
        prices, widths_kw, cleared_kw = figures
        listed = sorted(zip(prices, rows.tolist(), bands.tolist(), widths_kw, cleared_kw, strict=True))
        for rank, (price, row, band, width, cleared) in enumerate(listed, 1):
            if shown[period.day][row]:
                yield *period, rank, fleet.ids[row], band + 1, unscaled(price), decimal(width), decimal(cleared)


def _starts_and_stops(found: Scheduled) -> Rows:
    yield "unit", "date", "period", "action"
    fleet = found.problem.fleet
    before_kw = earlier(np.where(fleet.bidding, found.power_kw, ABSENT), found.problem.operation.opening_kw)
    moves = fleet.bidding & (before_kw != ABSENT) & ((before_kw > 0) != (found.power_kw > 0))
    for row, column in np.argwhere(moves).tolist():
        yield fleet.ids[row], *found.schedule.periods[column], "start" if found.power_kw[row, column] else "stop"


def _warnings(found: Scheduled) -> Rows:
    yield "kind", "subject", "date", "period", "amount"
    for each in found.schedule.violations:
        yield each.kind, each.subject, each.day, each.period, decimal(each.amount)
    for period, lossless in zip(found.schedule.periods, found.schedule.lossless, strict=True):
        if lossless:
            yield "no_losses", "", *period, None
