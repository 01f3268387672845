"""Decides what an import would record: what is new, what corrects the record, and what must be refused."""

from projections.admission.changes import Change, Changes, find_changes
from projections.admission.consistency import inconsistencies

__all__ = ["Change", "Changes", "find_changes", "inconsistencies"]
