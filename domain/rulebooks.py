"""The rulebooks. The engine is one; each rulebook is a record of where it differs from the one before."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

from domain.corrections.bidding import BiddingRules
from domain.corrections.planning import PlanningRules
from domain.corrections.procedure import ProcedureRules
from domain.corrections.quantities import QuantityRules
from domain.facts.registry import THERMAL
from domain.messages import Message, label

_GAS = ("gas",)
_COAL = ("coal",)


@dataclass(frozen=True)
class QcCut:
    """An event that holds Qc down to the meter, for plants of some technologies."""

    kind: str
    technologies: tuple[str, ...]
    raises_too: bool = False


@dataclass(frozen=True)
class Rulebook(BiddingRules, QuantityRules, PlanningRules, ProcedureRules):
    name: str
    text: Message
    thermal_floor: int  # the lowest price that a thermal unit may bid, in đ/kWh
    rebids: Literal["half_hour_ahead", "eight_hour_windows"]
    default_bids: Literal["latest", "weekly_set", "contract"]
    idle_thermal_offers: bool
    leaves_market: tuple[str, ...]
    leaves_market_if_buyers: tuple[str, ...]  # further events, for a plant contracted to the wholesale buyers
    short_intervention_stops_market: bool
    deviation: Literal["terminal", "metered", "metered_with_no_allowance"]
    deviation_from_mw: int  # a plant with less installed has no Qdu
    contract_energy_first: bool
    outage_cuts_qc_of: tuple[str, ...]
    unplanned_repair: Literal["no_cut", "from_start", "as_forced"]
    qc_cuts: tuple[QcCut, ...]
    capacity: Literal["metered", "scheduled"]
    pays_condensers: bool
    wholesale_buyers: bool
    test_rout_by_period: bool
    published_price_decimals: int  # those of SMP, CAN and the price cap


VWEM_2019 = Rulebook(
    name="vwem-2019",
    text=label("Circular 45/2018/TT-BCT and Decision 13/QĐ-ĐTĐL"),
    thermal_floor=1,  # Art. 14
    rebids="half_hour_ahead",  # Art. 47, 50
    default_bids="latest",  # Art. 51(3)
    idle_thermal_offers=True,  # Art. 79
    leaves_market=(
        "test",
        "agc_test",
        "run_during_planned_outage",
        "islanded",
        "above_declared",
        "foreign_grid",
        "made_indirect",
    ),
    leaves_market_if_buyers=(),  # Art. 97-98
    short_intervention_stops_market=True,  # Art. 99-100
    deviation="terminal",  # Art. 86(2)
    deviation_from_mw=0,
    contract_energy_first=True,  # Art. 87
    outage_cuts_qc_of=(*THERMAL, "hydro"),  # Art. 39
    unplanned_repair="no_cut",
    qc_cuts=(QcCut("gas_shortage", _GAS, raises_too=True),),  # Decision 13, Art. 33
    capacity="metered",  # Art. 89
    pays_condensers=False,
    wholesale_buyers=True,  # Art. 91-93
    test_rout_by_period=False,
    published_price_decimals=6,
)

VWEM_2025 = replace(
    VWEM_2019,
    name="vwem-2025",
    text=label("Circular 16/2025/TT-BCT"),
    thermal_floor=0,  # Art. 15
    default_bids="weekly_set",  # Art. 53
    idle_thermal_offers=False,  # Art. 81(1)(b)
    deviation="metered",  # Art. 88(2)(d)
    outage_cuts_qc_of=THERMAL,  # Art. 40(1)
    unplanned_repair="from_start",  # Art. 40(2)(c)
    qc_cuts=(QcCut("gas_shortage", _GAS), QcCut("coal_shortage", _COAL), QcCut("slow_start", _GAS + _COAL)),  # Art. 40
    published_price_decimals=1,  # App. III Art. 3
)

VWEM_2026 = replace(
    VWEM_2025,
    name="vwem-2026",
    text=label("Circular 29/2026/TT-BCT"),
    rebids="eight_hour_windows",  # Art. 48, 51(2)
    leaves_market=(
        "test",
        "run_during_planned_outage",
        "islanded",
        "above_declared",
        "foreign_grid",
        "made_indirect",
    ),  # Art. 105
    leaves_market_if_buyers=("agc_test",),  # Art. 106
    deviation_from_mw=30,  # Art. 93(1)(c)
    unplanned_repair="as_forced",  # Art. 39(2)(c)
    test_rout_by_period=True,  # Art. 106(3)
)

VCGM_2012 = replace(
    VWEM_2019,
    name="vcgm-2012",
    text=label("Decision 23/QĐ-ĐTĐL (2012)"),
    default_bids="contract",  # Art. 41
    leaves_market=("test", "foreign_grid", "single_cycle", "secondary_fuel"),  # Art. 39(1), 51
    short_intervention_stops_market=False,  # Art. 46
    deviation="metered_with_no_allowance",  # Art. 42(4)
    contract_energy_first=False,
    outage_cuts_qc_of=(),
    qc_cuts=(QcCut("constrained_down", (*THERMAL, "hydro", "small_reservoir_hydro")),),  # Art. 51(6)
    capacity="scheduled",  # Art. 40, 44, 48
    pays_condensers=True,  # Art. 51(1)
    wholesale_buyers=False,  # Art. 37
)

RULEBOOKS = {book.name: book for book in (VCGM_2012, VWEM_2019, VWEM_2025, VWEM_2026)}
"""As the first engine version has them. `domain.engines` applies the corrections."""
_IN_FORCE_FROM = ((date(2026, 7, 20), VWEM_2026), (date(2025, 2, 1), VWEM_2025), (date(2019, 1, 1), VWEM_2019))

# For each rulebook, the first day that a text which we do not hold may govern: that of its entry into force where it
# is known, and else that of its signing.
_NOT_HELD = (
    (VCGM_2012, date(2013, 3, 25), label("Circular 03/2013, and the texts after it up to 2018")),
    (VWEM_2019, date(2019, 11, 14), label("Circular 24/2019")),
    (VWEM_2019, date(2024, 11, 25), label("Circular 21/2024")),
    (VWEM_2025, date(2025, 6, 3), label("Circular 36/2025")),
    (
        VWEM_2026,
        date.min,
        label("the formulas and appendices of Circular 29/2026, for which Circular 16/2025's stand in"),
    ),
)


def default_rulebook(day: date) -> str:
    return next((book for first_day, book in _IN_FORCE_FROM if day >= first_day), VCGM_2012).name


def texts_not_held(rulebook: Rulebook, day: date) -> list[Message]:
    """Amendments and appendices that may govern the day, and that this product was not built from."""
    return [text for book, first_day, text in _NOT_HELD if book.name == rulebook.name and day >= first_day]
