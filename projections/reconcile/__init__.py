"""Sets someone else's figures against ours, and says where each difference starts."""

from projections.reconcile.reconciling import reconcile
from projections.reconcile.results import Mismatch, Reconciliation, TheirCharge, TheirFigures, TheirRow, Tolerance

__all__ = ["Mismatch", "Reconciliation", "TheirCharge", "TheirFigures", "TheirRow", "Tolerance", "reconcile"]
