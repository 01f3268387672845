"""What each unit and each plant with fixed output can give in a week's blocks, and at what cost."""

from datetime import date

import numpy as np

from domain.exact import MICRO, MILLI, Ints, Mask, apportion_rows, positive, round_half_away, scaled
from domain.facts.registry import HYDRO
from domain.messages import Message
from domain.planning.caps import variable_cost
from domain.planning.market_tables import UnitMonthPlanned, UnitYearPlanned
from domain.scheduling.facts import NATIONAL
from domain.scheduling.problem import Fleet, Grid
from domain.water.facts import WeeklyAvailabilityDeclared
from domain.water.problem import NO_PLANT, Sources
from projections.facts.in_force import Facts
from projections.scheduling.horizon import Horizon
from projections.water.rivers import RiverBook


class SourceBook:
    def __init__(self, facts: Facts, rivers: RiverBook) -> None:
        self.rivers = rivers
        self.monthly = {(plan.unit, plan.month): plan for plan in facts.records(UnitMonthPlanned)}
        self.yearly = {(plan.unit, plan.year): plan for plan in facts.records(UnitYearPlanned)}
        declared = facts.records(WeeklyAvailabilityDeclared)
        self.available_mw = {(each.unit, each.week): each.available_mw for each in declared}

    def week(self, horizon: Horizon, fleet: Fleet, grid: Grid, minutes: Ints) -> Sources:
        monday = horizon.run.day
        registry = horizon.registry
        is_unit = fleet.bidding.any(axis=1)
        thermal = is_unit & fleet.thermal[:, 0]
        installed_kw, available_kw, cost = np.zeros((3, len(fleet.ids)), np.int64)
        for row in np.flatnonzero(is_unit).tolist():
            unit = fleet.ids[row]
            installed_mw = registry.units.nearest(unit, monday).installed_mw
            installed_kw[row] = scaled(installed_mw, MILLI)
            available_kw[row] = scaled(self.available_mw.get((unit, monday), installed_mw), MILLI)
            cost[row] = self._cost(horizon, unit, monday) if thermal[row] else 0
        above = Message("water.above_installed", "available_mw is above the unit's installed MW, and is used")
        horizon.notices.flag(above, fleet.ids, monday, (available_kw > installed_kw)[:, None])
        self._require_a_model(horizon, fleet)
        region = fleet.region[np.arange(len(fleet.ids)), fleet.present.argmax(axis=1)]
        available = (fleet.bidding @ minutes) * available_kw[:, None]
        offered = np.minimum(fleet.reserve_offer_kw, available_kw[:, None]) @ minutes
        return Sources(
            ids=fleet.ids,
            plants=fleet.plants,
            k=np.array([scaled(registry.plants.nearest(plant, monday).k) for plant in fleet.plants], np.int64),
            region=region,
            reservoir=np.array([self.rivers.row_of.get(plant, NO_PLANT) for plant in fleet.plants], np.int64),
            thermal=thermal,
            cost=cost,
            installed_kw=installed_kw,
            available_kw=available_kw,
            dispatched=fleet.bidding,
            most=available - _reserve(horizon, grid, region, offered, grid.required_kw @ minutes),
            fixed=fleet.fixed_kw @ minutes,
        )

    def _cost(self, horizon: Horizon, unit: str, monday: date) -> int:
        plan = self.monthly.get((unit, f"{monday:%Y-%m}")) or self.yearly.get((unit, monday.year))
        if plan is None:
            missing = Message("water.no_cost", "the unit's variable cost, in monthly_unit_plans or yearly_unit_plans")
            horizon.gaps.add(missing, unit, monday)
        return round_half_away(variable_cost(plan) * MICRO) if plan else 0

    def _require_a_model(self, horizon: Horizon, fleet: Fleet) -> None:
        """A unit burns fuel or uses water. Any other output must be given."""
        hydro = np.isin(fleet.technologies, HYDRO)
        other: Mask = fleet.bidding & ~fleet.thermal & ~hydro[:, None]
        unfixed = Message("water.no_fixed_output", "the fixed output of a plant that is neither thermal nor hydro")
        horizon.flag(horizon.gaps, unfixed, fleet.plants, other)
        for row in np.flatnonzero(hydro & fleet.bidding.any(axis=1)).tolist():
            self.rivers.require_terms(fleet.plants[row], horizon.periods[int(fleet.bidding[row].argmax())].day)


def _reserve(horizon: Horizon, grid: Grid, region: Ints, offered: Ints, required: Ints) -> Ints:
    """Shared by what each unit offers (C45 Art. 44(3)). Regions go first, and the nation counts their shares."""
    held = np.zeros_like(offered)
    for row, area in enumerate([*grid.regions, NATIONAL]):
        listed = ((region == row) | (area == NATIONAL))[:, None]
        left = (offered - held) * listed
        needed = positive(required[row] - (held * listed).sum(axis=0))
        held += apportion_rows(np.minimum(needed, left.sum(axis=0)), left)
        if (needed > left.sum(axis=0)).any():
            short = Message("water.reserve_short", "Less reserve is offered than is needed, and only that is held back")
            horizon.notices.add(short, area, horizon.run.day)
    return held
