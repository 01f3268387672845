"""Corrections to quantities, payments and charges."""

from dataclasses import dataclass

from domain.corrections.correction import EVERY_RULEBOOK, FROM_2025, Correction
from domain.interpretations import Ratios, Remainder
from domain.messages import Message, label


@dataclass(frozen=True, kw_only=True)
class QuantityRules:
    """The fields of a rulebook that these corrections set."""

    default_remainder: Remainder = "running"
    default_ratios: Ratios = "exact"
    frequency_control_qcon_by_meter: bool = True
    paid_at_own_price: tuple[str, ...] = ()  # kinds of event whose price stands for the contract price
    allocates_annual_plan: bool = True
    ancillary_has_own_line: bool = False
    span_has_month_lines: bool = False  # for each whole month of a longer span
    replaced_meter_is_one_point: bool = False


VERSION_2: tuple[Correction, ...] = (
    Correction(
        "one_unit_takes_the_rest",
        Message(
            "correction.one_unit_takes_the_rest",
            "Each unit's share of its plant's metered energy is rounded by itself, and one unit takes the rest.",
        ),
        label("Circular 16/2025, App. III Art. 2(4)"),
        FROM_2025,
        {"default_remainder": "last"},
    ),
    Correction(
        "rounded_ratios",
        Message(
            "correction.rounded_ratios",
            "X1 and X2 are rounded to three decimals of a percent, and a buyer's Qm2 is X2 times its metered energy.",
        ),
        label("Circular 16/2025, Art. 93(2); App. III Art. 3"),
        FROM_2025,
        {"default_ratios": "percent"},
    ),
    Correction(
        "replaced_meter",
        Message(
            "correction.replaced_meter",
            "On the day on which one meter replaces another, the two are one metering point: "
            "an interval that either has read is not missing, and no estimate is added to it.",
        ),
        label("Circular 45/2018, Art. 76-77"),
        EVERY_RULEBOOK,
        {"replaced_meter_is_one_point": True},
    ),
    Correction(
        "frequency_control_by_curve",
        Message(
            "correction.frequency_control_by_curve",
            "Under frequency control Qcon comes from the dispatch curve, so a deviation is not paid "
            "as both Qdu and Qcon.",
        ),
        label("Decision 23/2012, Art. 42(3)"),
        ("vcgm-2012",),
        {"frequency_control_qcon_by_meter": False},
    ),
    Correction(
        "configuration_price",
        Message(
            "correction.configuration_price",
            "Energy made in single cycle or on another fuel is paid at the contract's price for that configuration.",
        ),
        label("Decision 23/2012, Art. 51(4)"),
        ("vcgm-2012",),
        {"paid_at_own_price": ("single_cycle", "secondary_fuel")},
    ),
    Correction(
        "allocated_month_plan",
        Message(
            "correction.allocated_month_plan",
            "The buyers share an allocated plant's Qc as the month-ahead plan has it, and not as the annual plan does.",
        ),
        label("Circular 16/2025, Art. 41(2)(b)"),
        FROM_2025,
        {"allocates_annual_plan": False},
    ),
    Correction(
        "ancillary_payer",
        Message(
            "correction.ancillary_payer",
            "The single buyer pays for ancillary services, on a line of their own, whatever the plant's contract.",
        ),
        label("Circular 45/2018, Art. 95, 98(1), 105; Circular 16/2025, Art. 97, 101(1)"),
        EVERY_RULEBOOK,
        {"ancillary_has_own_line": True},
    ),
    Correction(
        "months_of_a_span",
        Message(
            "correction.months_of_a_span", "A span longer than a month has the monthly lines of each whole month in it."
        ),
        label("Circular 45/2018, Art. 97-98, 104"),
        EVERY_RULEBOOK,
        {"span_has_month_lines": True},
    ),
)
