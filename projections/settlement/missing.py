"""The facts that a settlement can lack. Each names its table, and its parameter or column, so a form can ask for it."""

from domain.market_time import Span
from domain.messages import Message
from projections.findings import wanted_in

METER_READINGS = wanted_in("meter_readings", Message("missing.meter_readings", "meter readings"))
MAIN_METER = wanted_in("meters", Message("missing.main_meter", "a main meter"))
UNITS = wanted_in("units", Message("missing.units", "the units of a plant that bids"))
VALID_BID = wanted_in("bids", Message("missing.bid", "a valid bid"))
STANDBY_BID = wanted_in(
    "bids",
    Message("missing.standby_bid", "a valid bid, to tell whether a return was final before a failed start"),
)
CAPACITY_PRICE = wanted_in("prices", Message("missing.can", "the capacity price can"), "can")
LOSS_FACTOR = wanted_in(
    "prices",
    Message("missing.k", "the loss factor k, as published"),
    "k",
)
LOAD_FORECASTS = wanted_in("load_forecasts", Message("missing.load_forecasts", "load forecasts"))
CONTRACT_QUANTITIES = wanted_in("contract_quantities", Message("missing.qc", "contract quantities (Qc)"))
WHOLE_MONTH_QC = wanted_in(
    "contract_quantities",
    Message("missing.month_qc", "contract quantities (Qc) for every period"),
)
WHOLE_MONTH_QC_OR_PLAN = wanted_in(
    "contract_quantities",
    Message("missing.month_qc_or_plan", "contract quantities (Qc) for every period, or annual_plan_kwh"),
)
SINGLE_BUYER = wanted_in(
    "participants",
    Message("missing.single_buyer", "a participant with the role single_buyer"),
)
METERED_BUYER = wanted_in(
    "meters",
    Message("missing.metered_buyer", "a wholesale buyer with a main meter, to pay for"),
)
KPP = wanted_in(
    "parameters",
    Message(
        "missing.kpp",
        "parameter kpp (or voltage_kv of 22 or more, with the supplier's loss_rates of two years before)",
    ),
    "kpp",
)
RETAIL_PRICE = wanted_in(
    "retail_tariffs",
    Message("missing.retail_price", "a retail price (the parameter tariff, and its rows in retail_tariffs)"),
)
TIME_OF_USE_TARIFF = wanted_in(
    "retail_tariffs",
    Message("missing.time_of_use", "a main meter, a supplier and a tariff with one price for each of three bands"),
)
WIRE_REGISTRATION = wanted_in(
    "meters",
    Message("missing.wire_registration", "a registration of the wire's plant and meter"),
)
ALLOCATED_ENERGY = wanted_in(
    "allocations",
    Message("missing.allocated", "the published allocated_kwh (or the plant's main meter and the contract's share)"),
    "allocated_kwh",
)
MATCHED_ENERGY = wanted_in("allocations", Message("missing.matched", "the published matched_kwh"), "matched_kwh")
BUYERS = wanted_in(
    "participants", Message("missing.buyers", "the wholesale buyers, as participants with the role buyer")
)


def parameter(name: str) -> Message:
    return wanted_in("parameters", Message("missing.parameter", "parameter {name}", name=name), name)


def published(table: str, column: str) -> Message:
    message = Message("missing.published", "{column}, as published", column=column)
    return wanted_in(table, message, column)


def plant_of_contract(contract: str) -> Message:
    message = Message("missing.contract_plant", "a registration of the plant of contract {contract}", contract=contract)
    return wanted_in("plants", message)


def event_price(event: str, most: int) -> Message:
    message = Message(
        "missing.event_price", "a price of at most {most:,} đ/kWh on event {event}", most=most, event=event
    )
    return wanted_in("events", message, "price")


def start_cost(event: str) -> Message:
    message = Message("missing.start_cost", "parameter start_cost, or a price on event {event}", event=event)
    return wanted_in("parameters", message, "start_cost")


def buyer_quantity(column: str, plant: str) -> Message:
    message = Message("missing.buyer_quantity", "the published {column} for {plant}", column=column, plant=plant)
    if column == "qm2_kwh":
        message = Message("missing.qm2", "the published qm2_kwh for {plant}, or its x2 in purchase_ratios", plant=plant)
    return wanted_in("buyer_quantities", message, column)


def uplift(plant: str, month: Span) -> Message:
    message = Message(
        "missing.uplift", "the published uplift of {plant} for {month} (0 if there was none)", plant=plant, month=month
    )
    return wanted_in("buyer_charges", message, "uplift")


def contract_term(name: str) -> Message:
    return wanted_in("dppa_contracts", Message("missing.contract_term", "the contract's {name}", name=name), name)
