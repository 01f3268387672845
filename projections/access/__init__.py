"""Whose is this, on that day, and who may see it (C45 Art. 116-118; C16 Art. 119-121 and App. V)."""

from projections.access.audiences import Audience, Everyone, PartiesTo, Public
from projections.access.ownership import Ownership
from projections.access.party import Party

__all__ = ["Audience", "Everyone", "Ownership", "PartiesTo", "Party", "Public"]
