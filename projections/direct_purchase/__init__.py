"""Direct purchase's yearly figures: the balancing charge, and who may take part next year."""

from projections.direct_purchase.balancing import BalancingCharge, Component, balancing_charge
from projections.direct_purchase.eligible import Eligibility, eligibility

__all__ = ["BalancingCharge", "Component", "Eligibility", "balancing_charge", "eligibility"]
