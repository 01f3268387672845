"""Which issued months need issuing again."""

from ledger.context import AsOf, Context
from projections.dependencies.months import MonthToAdjust
from projections.dependencies.months import months_to_adjust as find_months_to_adjust


def months_to_adjust(context: Context, as_of: AsOf = None, since: int | None = None) -> list[MonthToAdjust]:
    """Each issued month for which `issue` would give a document, or which it would refuse for want of a fact.

    With `since`, only those that the events past that position reach.
    """
    return list(find_months_to_adjust(context.source, context.facts(as_of), since))
