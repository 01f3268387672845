"""Corrections to deadlines, evidence and terms of payment."""

from dataclasses import dataclass

from domain.corrections.correction import FROM_2025, Correction
from domain.messages import Message, label


@dataclass(frozen=True, kw_only=True)
class ProcedureRules:
    """The fields of a rulebook that these corrections set."""

    buyer_sees_plant: bool = False
    due_at_month_end: bool = False  # where no `payment_days` is on record


VERSION_2: tuple[Correction, ...] = (
    Correction(
        "due_at_month_end",
        Message(
            "correction.due_at_month_end",
            "With no payment_days on record, an invoice falls due on the last day of the month in which it is sent.",
        ),
        label("Decision 23/2012, Art. 37(4)"),
        ("vcgm-2012",),
        {"due_at_month_end": True},
    ),
    Correction(
        "buyer_sees_plant",
        Message(
            "correction.buyer_sees_plant",
            "A plant's buyer is shown its statements, its events and its figures for each period.",
        ),
        label("Circular 16/2025, App. V, Table 02"),
        FROM_2025,
        {"buyer_sees_plant": True},
    ),
)
