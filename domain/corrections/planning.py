"""Corrections to the figures that are fixed before the month."""

from dataclasses import dataclass
from datetime import date

from domain.corrections.correction import EVERY_RULEBOOK, FROM_2025, Correction
from domain.messages import Message, label


@dataclass(frozen=True, kw_only=True)
class PlanningRules:
    """The fields of a rulebook that these corrections set."""

    alpha_reaches_one_after: date | None = None
    december_repair_lapses: bool = False
    repair_moves_within_months: tuple[tuple[str, int], ...] = ()  # by technology; for any other it is the year
    can_decimals: int = 6
    c12_contracts_from: date | None = None  # with no date, every contract is on the model of Circular 45/2018


CAN_TO_ONE_DECIMAL = Correction(
    "can_to_one_decimal",
    Message("correction.can_to_one_decimal", "A worked CAN is rounded to one decimal."),
    label("Circular 16/2025, App. III Art. 3"),
    FROM_2025,
    {"can_decimals": 1},
)
C12_CONTRACTS = Correction(
    "contract_price_of_circular_12",
    Message(
        "correction.contract_price_of_circular_12",
        "Under the model contract of 2025, fuel transport is part of the variable price, both it "
        "and the main fuel take "
        "the heat-rate factor, and the exchange-rate difference covers all principal repaid in any currency.",
    ),
    label("Circular 12/2025, Art. 17-18"),
    EVERY_RULEBOOK,
    {"c12_contracts_from": date(2025, 2, 1)},
)
VERSION_2: tuple[Correction, ...] = (
    Correction(
        "alpha_up_to_one",
        Message(
            "correction.alpha_up_to_one",
            "Alpha may be as high as 1 in a year or month that begins after 14 November 2019.",
        ),
        label("Circular 45/2018, Art. 16(4), as amended by Circular 24/2019 (from secondary sources)"),
        ("vwem-2019",),
        {"alpha_reaches_one_after": date(2019, 11, 14)},
    ),
    Correction(
        "december_repair_lapses",
        Message(
            "correction.december_repair_lapses",
            "When a repair is moved, December gives up its part of Qc even if no month can take it.",
        ),
        label("Decision 13, Art. 25(2)-(3)"),
        ("vwem-2019",),
        {"december_repair_lapses": True},
    ),
    Correction(
        "repair_moves_within_quarter",
        Message(
            "correction.repair_moves_within_quarter",
            "A moved repair keeps the Qc of each quarter for a coal plant, and of each half-year for a gas plant.",
        ),
        label("Circular 16/2025, App. III Art. 25(2)"),
        FROM_2025,
        {"repair_moves_within_months": (("coal", 3), ("gas", 6))},
    ),
    CAN_TO_ONE_DECIMAL,
    C12_CONTRACTS,
)
