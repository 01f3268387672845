"""What each forward contract earned, as bars side by side."""

from collections.abc import Sequence

from markupsafe import Markup

from api.tasks.own_ledger.earnings import Earned
from api.web.charts.plot import Plot
from api.web.page import Page
from domain.market_time import Span

_COLOURS = 5
_MILLION = 10**6
_BILLION = 10**9
_GROUP_WIDTH = 0.7


def colours(rows: Sequence[Earned]) -> dict[str, str]:
    contracts = dict.fromkeys(row.contract for row in rows)
    return {contract: f"region{at % _COLOURS}" for at, contract in enumerate(contracts)}


def earnings_chart(page: Page, rows: Sequence[Earned], steps: Sequence[Span]) -> Markup:
    """`steps` are the months or days along the axis. One with no row stays empty."""
    _ = page.language
    amounts = [0, *(row.rc for row in rows)]
    is_large = max(map(abs, amounts)) >= 5 * _BILLION
    scale = _BILLION if is_large else _MILLION
    plot = Plot(_("Earnings by contract"), 220, (0, len(steps)), (min(amounts) / scale, max(amounts) / scale))
    plot.y_axis(_, _("billion đ") if is_large else _("million đ"))
    plot.x_axis(
        (at + 0.5, f"{step.first:%m/%Y}" if step.is_month else str(step.first.day)) for at, step in enumerate(steps)
    )
    kinds = colours(rows)
    width = _GROUP_WIDTH / len(kinds)
    for row in rows:
        left = steps.index(Span.parse(row.span)) + (1 - _GROUP_WIDTH) / 2 + width * list(kinds).index(row.contract)
        kind = f"bar {kinds[row.contract]}" + (" unused" if row.days < row.days_in_force else "")
        tip = f"{row.contract} · {_.span(row.span)}: {_.number(row.rc)} đ"
        link = page.url("/contracts", contract=row.contract, span=row.span)
        plot.box((left, left + width), (0, row.rc / scale), kind, tip, link, gap=0.5)
    return plot.svg()
