"""Sets someone else's figures against the ledger and against each other, and accounts for every one."""

from projections.reconcile.reconciling import reconcile
from projections.reconcile.results import Differing, FurtherFile, Mismatch, Reconciliation, Tally, Tolerance
from projections.reconcile.theirs import NotUnderstood, TheirCharge, TheirFigures, TheirRow

__all__ = [
    "Differing",
    "FurtherFile",
    "Mismatch",
    "NotUnderstood",
    "Reconciliation",
    "Tally",
    "TheirCharge",
    "TheirFigures",
    "TheirRow",
    "Tolerance",
    "reconcile",
]
