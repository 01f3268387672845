"""Corrections to bids, outages and the adjustment of Qc."""

from dataclasses import dataclass

from domain.corrections.correction import EVERY_RULEBOOK, FROM_2025, Correction
from domain.facts.registry import THERMAL
from domain.messages import Message, label


@dataclass(frozen=True, kw_only=True)
class BiddingRules:
    """The fields of a rulebook that these corrections set."""

    zero_bid_needs_no_pmin: bool = False
    flat_bid_below_pmin: bool = False
    only_last_bid_examined: bool = False
    thermal_revision_may_change_prices: bool = False
    revision_on_accepted_ground: bool = False  # it need not meet the eight-hour windows
    down_unit_offers_nothing: bool = False
    default_bid_must_fit: bool = False
    standby_exceeds_72_hours: bool = False
    boiler_log_counts_at: tuple[str, ...] = (*THERMAL, "hydro")
    repair_within_outage_counts: bool = False
    touching_interventions_are_one: bool = False
    gas_shortage_zeroes_qbp: bool = True  # and Qcon
    coal_shortage_by_whole_day: bool = False
    slow_start_by_delay: bool = False
    gas_maintenance_moves_qc: bool = False


_BIDS = (
    Correction(
        "zero_bid_is_valid",
        Message(
            "correction.zero_bid_is_valid", "A thermal unit may bid 0 MW throughout and still state its minimum output."
        ),
        label("Circular 45/2018, Art. 46(1), 47(1)(c)"),
        EVERY_RULEBOOK,
        {"zero_bid_needs_no_pmin": True},
    ),
    Correction(
        "flat_bid_below_minimum",
        Message(
            "correction.flat_bid_below_minimum",
            "A thermal bid with the same MW in every band may be below the unit's minimum output and its declared MW.",
        ),
        label("Circular 16/2025, Art. 48(1)(đ), (2)(d)"),
        FROM_2025,
        {"flat_bid_below_pmin": True},
    ),
    Correction(
        "only_last_bid_examined",
        Message(
            "correction.only_last_bid_examined",
            "Only the last bid before the gate is examined, and if it is invalid no earlier one revives.",
        ),
        label("Circular 45/2018, Art. 50(1), 51(2)"),
        EVERY_RULEBOOK,
        {"only_last_bid_examined": True},
    ),
    Correction(
        "revision_to_start_or_stop",
        Message(
            "correction.revision_to_start_or_stop",
            "A thermal unit's later bid may change prices to start or stop at the floor, or to synchronise early.",
        ),
        label("Circular 45/2018, Art. 46(2)(c), 47(2)(a)"),
        EVERY_RULEBOOK,
        {"thermal_revision_may_change_prices": True},
    ),
    Correction(
        "revision_within_eight_hours",
        Message(
            "correction.revision_within_eight_hours",
            "A revised bid that the operator accepted need not be eight hours ahead, nor keep its first band.",
        ),
        label("Circular 29/2026, Art. 49"),
        ("vwem-2026",),
        {"revision_on_accepted_ground": True},
    ),
    Correction(
        "down_unit_offers_nothing",
        Message(
            "correction.down_unit_offers_nothing",
            "The default bid of a thermal unit that is in an outage or repair offers nothing.",
        ),
        label("Circular 45/2018, Art. 51(3)(a)"),
        EVERY_RULEBOOK,
        {"down_unit_offers_nothing": True},
    ),
    Correction(
        "default_bid_fits_unit",
        Message(
            "correction.default_bid_fits_unit",
            "A thermal unit's default bid passes over bids made while it was down and, if it is "
            "running, those to stop.",
        ),
        label("Circular 45/2018, Art. 51(3)(a)"),
        EVERY_RULEBOOK,
        {"default_bid_must_fit": True},
    ),
)

_OUTAGES = (
    Correction(
        "standby_over_72_hours",
        Message(
            "correction.standby_over_72_hours", "Bids at the floor make a return final only after more than 72 hours."
        ),
        label("Decision 13/2019, Art. 44(2)(c)"),
        EVERY_RULEBOOK,
        {"standby_exceeds_72_hours": True},
    ),
    Correction(
        "boilers_only_at_coal_plants",
        Message(
            "correction.boilers_only_at_coal_plants", "A boiler's outage or repair adjusts Qc only at a coal plant."
        ),
        label("Decision 13/2019, Art. 30(2), (4); Circular 16/2025, Art. 40(1)"),
        ("vwem-2019", "vwem-2025"),
        {"boiler_log_counts_at": ("coal",)},
    ),
    Correction(
        "repair_within_outage",
        Message(
            "correction.repair_within_outage",
            "An unplanned repair adjusts Qc even if it starts during another outage or repair.",
        ),
        label("Circular 16/2025, Art. 40(2)(c)"),
        FROM_2025,
        {"repair_within_outage_counts": True},
    ),
    Correction(
        "touching_interventions",
        Message(
            "correction.touching_interventions",
            "Interventions that touch or overlap count as one towards the 24 hours that stop the market.",
        ),
        label("Decision 23/2012, Art. 41, 46"),
        ("vcgm-2012",),
        {"touching_interventions_are_one": True},
    ),
)

_FUEL_AND_STARTS = (
    Correction(
        "gas_shortage_keeps_qbp",
        Message(
            "correction.gas_shortage_keeps_qbp",
            "A gas shortage only lowers Qc: Qbp and Qcon are worked as in any other period.",
        ),
        label("Circular 16/2025, App. III Art. 6, 34(1)"),
        FROM_2025,
        {"gas_shortage_zeroes_qbp": False},
    ),
    Correction(
        "coal_shortage_by_day",
        Message(
            "correction.coal_shortage_by_day",
            "A coal shortage lowers Qc for the whole day, and only if the plant declared less than that day's Qc.",
        ),
        label("Circular 16/2025, App. III Art. 34(2)"),
        FROM_2025,
        {"coal_shortage_by_whole_day": True},
    ),
    Correction(
        "slow_start_delay",
        Message(
            "correction.slow_start_delay",
            "A slow start lowers Qc from two hours past the contract's time to the period of its end, unless on test.",
        ),
        label("Circular 16/2025, App. III Art. 35, 54"),
        FROM_2025,
        {"slow_start_by_delay": True},
    ),
    Correction(
        "gas_maintenance_moves_qc",
        Message(
            "correction.gas_maintenance_moves_qc",
            "Gas maintenance on other days than planned moves those days' Qc within the month.",
        ),
        label("Circular 16/2025, App. III Art. 34(3), 53"),
        FROM_2025,
        {"gas_maintenance_moves_qc": True},
    ),
)

VERSION_2: tuple[Correction, ...] = (*_BIDS, *_OUTAGES, *_FUEL_AND_STARTS)
