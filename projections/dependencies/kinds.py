"""What each kind of event bears on. A kind that is not listed counts as reaching every day, which only costs time."""

from enum import Enum, auto

from domain.access import ACCESS_EVENTS
from domain.billing.events import BILLING_EVENTS, BILLING_TABLES
from domain.planning.facts import PLANNING_EVENTS, PLANNING_TABLES
from domain.scheduling.facts import SCHEDULING_TABLES
from domain.water.facts import WATER_TABLES


class Bearing(Enum):
    OWN_DAY = auto()
    DAYS_OF_ITS_MONTH = auto()
    MONTH_SUMS = auto()  # the lines that exist only for a whole month, and no day's figures
    BIDS_IN_FORCE = auto()  # its day and those after, since a bid runs on as a default and a dispatch curve runs on
    OUTAGES = auto()
    OPERATING_EVENTS = auto()
    PARAMETERS = auto()
    EVERY_DAY = auto()
    ADVICE = auto()  # plans, checks, deadlines and notices, and no figure
    NOTHING = auto()


_KINDS: dict[Bearing, tuple[str, ...]] = {
    Bearing.OWN_DAY: (
        "meter_readings",
        "meter_estimates",
        "prices",
        "price_schedule",
        "hour_ahead_schedule",
        "capacity_schedule",
        "reserves",
        "load_forecasts",
        "purchase_ratios",
        "buyer_quantities",
        "allocations",
    ),
    Bearing.DAYS_OF_ITS_MONTH: ("contract_quantities",),  # gas maintenance moves Qc between a month's days
    Bearing.MONTH_SUMS: (
        "other_charges",
        "agreed_charges",
        "monthly_registers",
        "time_of_use_registers",
        "buyer_charges",
    ),
    Bearing.BIDS_IN_FORCE: ("bids", "dispatch_orders"),
    Bearing.OUTAGES: ("outages",),
    Bearing.OPERATING_EVENTS: ("events",),
    Bearing.PARAMETERS: ("parameters",),
    Bearing.EVERY_DAY: (
        "participants",
        "plants",
        "units",
        "meters",
        "member_steps",
        "dppa_contracts",
        "private_wires",
        "retail_tariffs",
        "loss_rates",
    ),
    Bearing.ADVICE: (
        "reactive_readings",
        "scada_samples",
        "reported_readings",
        "agreed_readings",  # settlement reads the estimate that is made of one
        "meter_objections",
        "service_costs",
        "balancing_costs",
        "retail_sales",
        "signing_keys",
        "audits",
        "confirmations",
        "violations",
        "record_answers",
        "event_reviews",
        "water_simulations",
        "schedules",  # what settlement reads of one is recorded beside it, as facts
        *(table.KIND for table in (*SCHEDULING_TABLES, *WATER_TABLES)),
        *(event.KIND for event in (*PLANNING_TABLES, *PLANNING_EVENTS, *BILLING_TABLES)),
    ),
    Bearing.NOTHING: (
        "statements",
        "reports",
        "issues",
        "invoices",
        *(event.KIND for event in (*ACCESS_EVENTS, *BILLING_EVENTS)),
    ),
}
BEARINGS = {kind: bearing for bearing, kinds in reversed(_KINDS.items()) for kind in kinds}
"""Of a kind that is listed twice, the first holds."""

READ_FOR_NOTICES = frozenset(event.KIND for event in PLANNING_EVENTS)
"""A settlement reads these only to warn of a stale plan. They are no cause of a change, and no bundle needs them."""

PAYMENT_TERMS = frozenset(("payment_days", "deposit_rate"))
"""Parameters that change no amount on an invoice."""
VAT_RATE = "vat_rate"


def bearing_of(kind: str) -> Bearing:
    return BEARINGS.get(kind, Bearing.EVERY_DAY)


def changes_figures(kind: str) -> bool:
    return bearing_of(kind) not in (Bearing.ADVICE, Bearing.NOTHING)


def changes_no_result(kind: str) -> bool:
    """Neither a figure nor a notice, a check or a plan."""
    return bearing_of(kind) is Bearing.NOTHING
