"""Corrections to quantities, payments and charges."""

from dataclasses import dataclass

from domain.corrections.correction import EVERY_RULEBOOK, FROM_2025, Correction
from domain.interpretations import Ratios, Remainder


@dataclass(frozen=True, kw_only=True)
class QuantityRules:
    """The fields of a rulebook that these corrections set."""

    default_remainder: Remainder = "running"
    default_ratios: Ratios = "exact"
    replaced_meter_is_one_point: bool = False


VERSION_2: tuple[Correction, ...] = (
    Correction(
        "one_unit_takes_the_rest",
        "Each unit's share of its plant's metered energy is rounded by itself, and one unit takes the rest.",
        "Circular 16/2025, App. III Art. 2(4)",
        FROM_2025,
        {"default_remainder": "last"},
    ),
    Correction(
        "rounded_ratios",
        "X1 and X2 are rounded to three decimals of a percent, and a buyer's Qm2 is X2 times its metered energy.",
        "Circular 16/2025, Art. 93(2); App. III Art. 3",
        FROM_2025,
        {"default_ratios": "percent"},
    ),
    Correction(
        "replaced_meter",
        "On the day on which one meter replaces another, the two are one metering point: "
        "an interval that either has read is not missing, and no estimate is added to it.",
        "Circular 45/2018, Art. 76-77",
        EVERY_RULEBOOK,
        {"replaced_meter_is_one_point": True},
    ),
)
