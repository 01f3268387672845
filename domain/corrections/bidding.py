"""Corrections to bids, outages and the adjustment of Qc."""

from dataclasses import dataclass

from domain.corrections.correction import FROM_2025, Correction


@dataclass(frozen=True, kw_only=True)
class BiddingRules:
    """The fields of a rulebook that these corrections set."""

    gas_shortage_zeroes_qbp: bool = True  # and Qcon


VERSION_2: tuple[Correction, ...] = (
    Correction(
        "gas-shortage-keeps-qbp",
        "A gas shortage only lowers Qc: Qbp and Qcon are worked as in any other period.",
        "Circular 16/2025, App. III Art. 6, 34(1)",
        FROM_2025,
        {"gas_shortage_zeroes_qbp": False},
    ),
)
