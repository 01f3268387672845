"""Who a caller is, as far as violation cases go."""

from api.tasks.caller import Caller
from domain.oversight.violations import REGULATOR
from projections.access.cases import CaseReader
from projections.billing.claims import operator_of
from projections.facts.registry import Registry


def case_reader(caller: Caller) -> CaseReader:
    """Whoever runs a command holds the ledger itself, so nothing can be kept from them."""
    if caller.is_local:
        return CaseReader(REGULATOR, "")
    if caller.holder.role == "operator":
        return CaseReader("operator", operator_of(Registry(caller.context.facts())))
    return CaseReader(caller.holder.role, caller.holder.participant)
