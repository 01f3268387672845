"""Each interpretation of the law in words."""

from domain.messages import Message, joined, label
from projections.reconcile import Reconciliation
from projections.reconcile.results import Explanation

TITLE = label("Another interpretation would explain it")
_MEANINGS = {
    ("reading_qdu", "unit"): label("Qdu worked for each unit"),
    ("reading_qdu", "plant"): label("Qdu netted over the plant"),
    ("reading_qcon", "above"): label("Qcon from the time above the schedule alone"),
    ("reading_qcon", "net"): label("Qcon net of the time below the schedule"),
    ("reading_pcon", "peak"): label("Pcon at the period's highest power"),
    ("reading_pcon", "mean"): label("Pcon at the period's mean power"),
    ("reading_72_hours", "next_period"): label("the 72 hours counted from the period after the trip"),
    ("reading_72_hours", "same_period"): label("the 72 hours counted from the trip's own period"),
    ("reading_ramp", "second"): label("orders timed to the second"),
    ("reading_ramp", "minute"): label("orders timed to the minute"),
    ("reading_ratios", "percent"): label("ratios rounded to three decimals of a percentage"),
    ("reading_ratios", "fraction"): label("ratios rounded to three decimals"),
    ("reading_ratios", "exact"): label("ratios kept exact"),
    ("reading_remainder", "last"): label("the rest of the meter given to the last unit"),
    ("reading_remainder", "largest"): label("the rest of the meter given to the largest unit"),
    ("reading_remainder", "running"): label("the meter shared by a running total"),
    ("reading_qdd", "rounded"): label("Qdd rounded before it is used"),
    ("reading_qdd", "exact"): label("Qdd kept exact"),
    ("reading_money", "unit"): label("payments rounded for each unit"),
    ("reading_money", "plant"): label("payments rounded for the whole plant"),
    ("reading_halves", "away"): label("halves rounded away from zero"),
    ("reading_halves", "even"): label("halves rounded to even"),
}
_ALL = Message("interpretation.explains_all", "With {meanings}, all {count:,} rows that differ would agree.")
_SOME = Message("interpretation.explains_some", "With {meanings}, {left:,} rows would differ, and not {count:,}.")
_ADOPTED = Message("interpretation.adopted", "Recorded: from {day}, this ledger settles with {meanings}.")
_ROWS = Message("interpretation.rows", "To settle that way, import these rows of the table parameters:\n{rows}")


def meaning(name: str, value: str) -> Message:
    return _MEANINGS[name, value]


def explains(explanation: Explanation, found: Reconciliation) -> Message:
    meanings = [meaning(*choice) for choice in explanation.parameters.items()]
    said = _SOME if explanation.rows_left else _ALL
    return said.filled(meanings=meanings, left=explanation.rows_left, count=len(found.mismatches))


def adopted(explanation: Explanation, found: Reconciliation) -> Message:
    meanings = [meaning(*choice) for choice in explanation.parameters.items()]
    return _ADOPTED.filled(meanings=meanings, day=found.span.first)


def parameter_rows(explanation: Explanation, found: Reconciliation) -> Message:
    rows = (f"{name},,{found.span.first},{value}" for name, value in explanation.parameters.items())
    return _ROWS.filled(rows=joined(["name,subject,valid_from,value", *rows], "\n"))
