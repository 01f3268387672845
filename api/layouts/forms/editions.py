"""Which forms a rulebook prescribes, and every layout that a statement may hold."""

from typing import NamedTuple

from api.layouts.forms import daily, monthly, summary, supplements
from api.layouts.forms.fields import Layout
from domain.messages import Message, label


class Reserve(NamedTuple):
    """The one payment whose name and tables changed from text to text."""

    line: summary.Line
    daily: Layout
    monthly: Layout


class Forms(NamedTuple):
    source: Message  # holds {number}
    daily: int
    monthly: int
    reserve: Reserve


DECISION_23 = Forms(
    label("After Decision 23 of 2012, Appendix {number}"),
    daily=7,
    monthly=8,
    reserve=Reserve(summary.SPINNING_RESERVE, daily.SPINNING_RESERVE, monthly.SPINNING_RESERVE),
)
DECISION_13 = Forms(
    label("After Decision 13 of 2019, Appendix {number}"),
    daily=3,
    monthly=4,
    reserve=Reserve(summary.FREQUENCY_RESERVE, daily.FREQUENCY_RESERVE, monthly.FREQUENCY_RESERVE),
)
CIRCULAR_16 = Forms(
    label("After Circular 16 of 2025, Appendix VI, Form {number}"),
    daily=13,
    monthly=14,
    reserve=Reserve(summary.FREQUENCY_CONTROL, daily.FREQUENCY_CONTROL, monthly.FREQUENCY_CONTROL),
)


def forms_under(rulebook: str) -> Forms:
    return {"vcgm-2012": DECISION_23, "vwem-2019": DECISION_13}.get(rulebook, CIRCULAR_16)


def every_layout() -> list[Layout]:
    declared = [each for module in (summary, daily, monthly, supplements) for each in vars(module).values()]
    return [
        *(each for each in declared if isinstance(each, Layout)),
        *(supplements.forward(), supplements.private_wire()),
        *(*supplements.ACCOUNTS.values(), *supplements.INVOICES.values()),
    ]
