"""Software is audited before its first use, and after any change to a calculation (C45 Art. 113)."""

from domain.market_time import Span
from domain.messages import Message
from domain.oversight.reports import AuditArranged
from projections.facts.in_force import Facts
from projections.facts.registry import Registry

_UNAUDITED = Message(
    "issue.unaudited", "No software audit in the table audits names engine version {version} (Circular 45, Art. 113)."
)


def software_audit_notices(facts: Facts, month: Span) -> list[Message]:
    """The duty is the operator's, so only a ledger of the whole market is told."""
    version = str(facts.engine.number)
    is_audited = any(audit.kind == "software" and audit.scope == version for audit in facts.records(AuditArranged))
    if is_audited or not Registry(facts).whole_market(month.last):
        return []
    return [_UNAUDITED.filled(version=version)]
