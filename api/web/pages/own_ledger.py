"""One party's own money, and its forward contracts: from a year down to a period, and their amendment."""

from fastapi import Response

from api.serving.problems import problem_of
from api.tasks.caller import parse_span
from api.tasks.own_ledger import amending, earnings
from api.tasks.own_ledger.money import get_money, own_party
from api.tasks.roles import EVERY_ROLE, OPERATOR
from api.web.charts.earnings import colours, earnings_chart
from api.web.page import OnPage, Page, page_routes
from domain.errors import Refusal
from domain.market_time import Span
from projections.settlement.tables import DayTable

routes = page_routes()
_TERMS = ("contract", "since", "share", "strike_price")


@routes.get("/money", EVERY_ROLE, long=True)
def money(page: OnPage, month: str = "", party: str = "") -> Response:
    viewpoint = page.viewpoint
    whole = page.chosen_month(month)
    if not (party or viewpoint.party or own_party(viewpoint)):
        return page.done(page.url("/do/money", month=month))
    found = get_money(viewpoint, whole, party or None)
    return page.render("money", found=found, month=whole, party=party)


@routes.get("/contracts", EVERY_ROLE, long=True)
def contracts(page: OnPage, span: str = "", contract: str = "", month: str = "") -> Response:
    """A year shows its months, a month its days, and a day its periods."""
    year = page.chosen_month(month).first.year
    span = span or str(year)
    days = parse_span(f"{span}-01..{span}-12" if span.isdigit() else span)
    by_day = days.last in Span.month_of(days.first)
    found = earnings.get_earnings(page.viewpoint, days, contract or None, "day" if by_day else "month")
    steps = list(dict.fromkeys(map(Span.of_day if by_day else Span.month_of, days)))
    is_one_day = len(days) == 1
    return page.render(
        "contracts",
        found=found,
        span=span,
        days=days,
        contract=contract,
        by="day" if by_day else "month",
        years=sorted({year, days.first.year, *(day.year for day in page.trading_days())}, reverse=True),
        chart=earnings_chart(page, found.rows, steps) if found.rows and not is_one_day else None,
        legend=[(kind, name) for name, kind in colours(found.rows).items()],
        periods=_periods(page, days) if found.rows and is_one_day else None,
        terms=earnings.terms_table(found.terms),
        days_covered=earnings.days_covered,
        left_out=earnings.LEFT_OUT,
    )


def _periods(page: Page, day: Span) -> list[dict[str, object]]:
    tables: list[DayTable] = []
    page.viewpoint.each_day(day, "contract_periods", tables.append)
    return [dict(row) for table in tables for row in table.rows()]


@routes.get("/contracts/amend", OPERATOR, long=True)
def amend(page: OnPage) -> Response:
    """The button that records appears only under the change's worth."""
    task = amending.amend_contract
    sent = {name: page.request.query_params.get(name, "").strip() for name in _TERMS}
    signed = earnings.contracts_seen(page.viewpoint)
    problem = None
    previewed = None
    if sent["contract"] and sent["since"] and not page.as_of:
        try:
            with page.viewpoint.heavy_work():
                previewed = task.run(page.caller, {name: sent[name] or None for name in sent} | {"dry_run": True})
        except Refusal as refusal:
            problem = problem_of(refusal, page.caller.holder, page.language)
    effect = previewed and previewed.done.effect
    return page.render(
        "contract_amend",
        problem.status if problem else 200,
        task=task,
        fields={field.name: field for field in task.fields},
        sent=sent,
        signed=signed,
        terms=earnings.terms_table(
            [own for each in signed for own in earnings.terms_of(page.viewpoint, each.contract)]
        ),
        problem=problem,
        receipt=previewed.done.receipt if previewed else None,
        worth=list(amending.show_worth(previewed, effect)) if previewed and effect else [],
    )
