"""What a message calls a table, or a thing that is registered. In English a table goes by its own name."""

from collections.abc import Iterable
from functools import reduce

from domain.messages import Message, Text

_TABLES = (
    Message("table.participants", "participants"),
    Message("table.plants", "plants"),
    Message("table.units", "units"),
    Message("table.meters", "meters"),
    Message("table.parameters", "parameters"),
    Message("table.member_steps", "member_steps"),
    Message("table.meter_readings", "meter_readings"),
    Message("table.reactive_readings", "reactive_readings"),
    Message("table.meter_estimates", "meter_estimates"),
    Message("table.scada_samples", "scada_samples"),
    Message("table.monthly_registers", "monthly_registers"),
    Message("table.bids", "bids"),
    Message("table.dispatch_orders", "dispatch_orders"),
    Message("table.contract_quantities", "contract_quantities"),
    Message("table.prices", "prices"),
    Message("table.price_schedule", "price_schedule"),
    Message("table.hour_ahead_schedule", "hour_ahead_schedule"),
    Message("table.capacity_schedule", "capacity_schedule"),
    Message("table.reserves", "reserves"),
    Message("table.load_forecasts", "load_forecasts"),
    Message("table.events", "events"),
    Message("table.outages", "outages"),
    Message("table.other_charges", "other_charges"),
    Message("table.agreed_charges", "agreed_charges"),
    Message("table.reported_readings", "reported_readings"),
    Message("table.agreed_readings", "agreed_readings"),
    Message("table.service_costs", "service_costs"),
    Message("table.dppa_contracts", "dppa_contracts"),
    Message("table.retail_tariffs", "retail_tariffs"),
    Message("table.loss_rates", "loss_rates"),
    Message("table.time_of_use_registers", "time_of_use_registers"),
    Message("table.private_wires", "private_wires"),
    Message("table.balancing_costs", "balancing_costs"),
    Message("table.audits", "audits"),
    Message("table.retail_sales", "retail_sales"),
    Message("table.purchase_ratios", "purchase_ratios"),
    Message("table.buyer_quantities", "buyer_quantities"),
    Message("table.buyer_charges", "buyer_charges"),
    Message("table.allocations", "allocations"),
    Message("table.signing_keys", "signing_keys"),
    Message("table.event_evidence", "event_evidence"),
    Message("table.outage_evidence", "outage_evidence"),
    Message("table.regional_prices", "regional_prices"),
    Message("table.calendar_days", "calendar_days"),
    Message("table.yearly_plans", "yearly_plans"),
    Message("table.monthly_plans", "monthly_plans"),
    Message("table.month_ahead_plans", "month_ahead_plans"),
    Message("table.revised_availability", "revised_availability"),
    Message("table.agreed_months", "agreed_months"),
    Message("table.agreed_weeks", "agreed_weeks"),
    Message("table.reservoirs", "reservoirs"),
    Message("table.stable_outputs", "stable_outputs"),
    Message("table.expected_output", "expected_output"),
    Message("table.declared_capacity", "declared_capacity"),
    Message("table.early_repairs", "early_repairs"),
    Message("table.hydrology_reports", "hydrology_reports"),
    Message("table.low_water_reports", "low_water_reports"),
    Message("table.buyer_forecasts", "buyer_forecasts"),
    Message("table.price_terms", "price_terms"),
    Message("table.fixed_prices", "fixed_prices"),
    Message("table.fuel_prices", "fuel_prices"),
    Message("table.minimum_wages", "minimum_wages"),
    Message("table.consumer_prices", "consumer_prices"),
    Message("table.loan_schedules", "loan_schedules"),
    Message("table.loan_repayments", "loan_repayments"),
    Message("table.new_plants", "new_plants"),
    Message("table.year_ahead_output", "year_ahead_output"),
    Message("table.year_ahead_prices", "year_ahead_prices"),
    Message("table.system_loads", "system_loads"),
    Message("table.peak_loads", "peak_loads"),
    Message("table.yearly_unit_plans", "yearly_unit_plans"),
    Message("table.monthly_unit_plans", "monthly_unit_plans"),
    Message("table.water_values", "water_values"),
    Message("table.diesel_costs", "diesel_costs"),
    Message("table.dispatch_terms", "dispatch_terms"),
    Message("table.regional_loads", "regional_loads"),
    Message("table.fixed_outputs", "fixed_outputs"),
    Message("table.tie_lines", "tie_lines"),
    Message("table.line_limits", "line_limits"),
    Message("table.line_losses", "line_losses"),
    Message("table.unit_states", "unit_states"),
    Message("table.start_times", "start_times"),
    Message("table.prohibited_zones", "prohibited_zones"),
    Message("table.reserve_offers", "reserve_offers"),
    Message("table.reserve_needs", "reserve_needs"),
    Message("table.group_terms", "group_terms"),
    Message("table.group_limits", "group_limits"),
    Message("table.energy_limits", "energy_limits"),
    Message("table.reservoir_terms", "reservoir_terms"),
    Message("table.reservoir_curves", "reservoir_curves"),
    Message("table.reservoir_levels", "reservoir_levels"),
    Message("table.reservoir_limits", "reservoir_limits"),
    Message("table.inflows", "inflows"),
    Message("table.inflow_forecasts", "inflow_forecasts"),
    Message("table.weekly_availability", "weekly_availability"),
    Message("table.water_simulations", "water_simulations"),
    Message("table.schedules", "schedules"),
)
_BY_KIND = {label.code.removeprefix("table."): label for label in _TABLES}

_REGISTERED = {
    "plant": Message("registered.plant", "plant"),
    "unit": Message("registered.unit", "unit"),
    "meter": Message("registered.meter", "meter"),
    "contract": Message("registered.contract", "contract"),
    "line": Message("registered.line", "line"),
    "participant": Message("registered.participant", "participant"),
    "generator": Message("registered.generator", "generator"),
    "buyer": Message("registered.buyer", "buyer"),
    "single_buyer": Message("registered.single_buyer", "single_buyer"),
    "customer": Message("registered.customer", "customer"),
    "operator": Message("registered.operator", "operator"),
}


def table_label(kind: str) -> Text:
    return _BY_KIND.get(kind, kind)


def registered_as(what: str) -> Text:
    return _REGISTERED.get(what, what)


def either(choices: Iterable[object]) -> object:
    return reduce(lambda one, other: Message("list.or", "{one} or {other}", one=one, other=other), choices)


def both(items: Iterable[object]) -> object:
    return reduce(lambda one, other: Message("list.and", "{one} and {other}", one=one, other=other), items)
