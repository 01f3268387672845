"""Who sees a violation case. The operator may be the accused, so it has no more right than a participant."""

from typing import NamedTuple

from domain.oversight.violations import REGULATOR, Case
from projections.facts.registry import Registry


class CaseReader(NamedTuple):
    role: str
    party: str  # the participant, or the operator's id; empty for the regulator and an auditor

    def sees(self, case: Case, registry: Registry) -> bool:
        """Until it is closed, a case is the regulator's and the reporter's alone (C45 Art. 128(3), 129(3))."""
        if self.role == REGULATOR or self.party == case.report.reporter:
            return True
        if case.outcome is None:
            return False
        return self.role != "participant" or self.party in (case.report.accused, owner_of_accused(case, registry))


def owner_of_accused(case: Case, registry: Registry) -> str | None:
    accused = case.report.accused
    return registry.plants.nearest(accused, case.report.on).owner if accused in registry.plants.by_id else None
