"""A month at a glance, and its charges."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any

from fastapi import Response

from api.serving.downloads import download
from api.tasks import disputing, metering
from api.tasks.auditing.audit import recent_audit
from api.tasks.caller import Viewpoint, parse_span, today
from api.tasks.checking.desks import is_unclaimed
from api.tasks.own_ledger.money import own_party
from api.tasks.parties import party_names
from api.tasks.procedure.calendar import duty_table, get_timetable, list_duties
from api.tasks.procedure.checklist import get_checklist
from api.tasks.roles import EVERY_ROLE, INSIDERS
from api.tasks.settling import tables
from api.web.charts.prices import price_chart
from api.web.page import OnPage, Page, matches, page_routes
from api.web.pages.start import who_are_you
from domain.errors import MissingFacts
from domain.exact import ABSENT
from domain.invoices import Account, Charges
from domain.market_time import ONE_DAY, Span
from domain.messages import Text, label, some_of
from domain.procedure.life_cycle import Duty
from ledger.settling.settlement import settle
from projections.findings import runs
from projections.settlement.span import LINES
from projections.settlement.tables import DayTable

routes = page_routes()
DUTIES = {
    "pay": label("Invoices to pay"),
    "collect": label("Invoices to collect"),
    "await": label("Awaited from others"),
    "answer": label("Disputes to answer"),
    "talk": label("Disputes in talks"),
    "confirm_event": label("Events to confirm"),
    "contest_event": label("Events open to contest"),
    "agree_event": label("Events to agree"),
    "review_events": label("Reviews to finish"),
    "answer_statement": label("Statements to answer"),
    "finalise_statement": label("Statements to make final"),
    "issue": label("Months to issue"),
    "adjust": label("Months to adjust"),
}


@routes.get("/", EVERY_ROLE, long=True)
def first_page(page: OnPage, month: str = "") -> Response:
    if not month and page.may_record("operator") and is_unclaimed(page.viewpoint):
        return who_are_you(page)
    if not (month or page.bundle) and own_party(page.viewpoint):
        return page.done(page.url("/money"))
    return month_at_a_glance(page, month)


@routes.get("/month", EVERY_ROLE, long=True)
def month_at_a_glance(page: OnPage, month: str = "") -> Response:
    whole, viewpoint = page.chosen_month(month), page.viewpoint
    span: Span | None = whole
    days = None
    missing: list[Text] = []
    try:
        viewpoint.whole_settlement(whole)
    except MissingFacts as gaps:
        days = _settled_days(page, whole)
        missing = [*gaps.details] or [gaps.message]
        span = _longest_run(viewpoint, days, whole)
    return page.render(
        "month",
        month=whole,
        missing=[] if viewpoint.party else missing,
        settled_days=days,
        span=span,
        figures=_figures(page, span) if span else None,
        invoices=viewpoint.invoices(str(whole)),
        disputes=[found for found in disputing.disputes_about(viewpoint, whole) if not found.ended],
    )


def _settled_days(page: Page, month: Span) -> list[date]:
    viewpoint, metered = page.viewpoint, [day for day in page.trading_days() if day in month]
    return viewpoint.remembered(
        ("days", month), lambda: [day for day in metered if _settles(viewpoint, day)], heavy=True
    )


def _settles(viewpoint: Viewpoint, day: date) -> bool:
    with suppress(MissingFacts):
        settle(viewpoint.context, Span.of_day(day), viewpoint.position)
        return True
    return False


def _longest_run(viewpoint: Viewpoint, days: list[date], month: Span) -> Span | None:
    spans = (Span(*map(date.fromordinal, ends)) for ends in runs(day.toordinal() for day in days))
    if longest := max((span for span in spans if span != month), key=len, default=None):
        with suppress(MissingFacts):
            return viewpoint.whole_settlement(longest).span
    return None


def _figures(page: Page, span: Span) -> dict[str, Any]:
    viewpoint, prices = page.viewpoint, list[DayTable]()
    viewpoint.each_day(span, "prices", prices.append)
    charges, peak = viewpoint.charges(span), max(prices, key=lambda day: int(day.columns["smp"].max()))
    smp = peak.columns["smp"][0]
    paying = {account: lines for account, lines in charges.items() if account.buyer == viewpoint.party}
    return {
        "sold": _by_line({account: lines for account, lines in charges.items() if account not in paying}),
        "bought": _by_line(paying),
        "accounts": len(charges),
        "uninvoiced": _uninvoiced(viewpoint, span, charges) if span.is_month else None,
        "peak": None if smp.max() == ABSENT else (int(smp.max()), peak.day, int(smp.argmax()) + 1),
        "chart": price_chart(page, prices),
        "rulebooks": viewpoint.whole_settlement(span).rulebooks,
        "notices": viewpoint.notices(span).messages(),
    }


def _by_line(charges: Charges) -> dict[str, int]:
    summed: Counter[str] = Counter()
    for lines in charges.values():
        summed.update(lines)
    return {line: summed[line] for line in LINES if line in summed}


def _uninvoiced(viewpoint: Viewpoint, month: Span, charges: Charges) -> int:
    """How many accounts differ from what has been invoiced. A sum could hide differences that cancel."""
    left: dict[Account, Counter[str]] = {account: Counter(lines) for account, lines in charges.items()}
    for invoice in viewpoint.invoices(str(month)):
        left.setdefault(invoice.account, Counter()).subtract(invoice.lines)
    return sum(any(lines.values()) for lines in left.values())


@routes.get("/month/gaps", EVERY_ROLE, long=True)
def gaps(page: OnPage, month: str = "") -> Response:
    whole = page.chosen_month(month)
    span = Span(whole.first, min(whole.last, max(today() - ONE_DAY, whole.first)))
    try:
        checked = metering.check(page.viewpoint, span)
        findings, notices = checked.findings, checked.notices
    except MissingFacts:
        return page.render("month_gaps", findings=None, notices=[])
    return page.render("month_gaps", findings=findings.messages(), notices=notices.messages())


@routes.get("/month/audit", EVERY_ROLE, long=True)
def verdict(page: OnPage, month: str = "") -> Response:
    return page.render("month_audit", timed=recent_audit(page.caller, page.chosen_month(month)))


@routes.get("/month/checklist", INSIDERS, long=True)
def checklist(page: OnPage, month: str = "") -> Response:
    found = get_checklist(page.viewpoint, page.chosen_month(month))
    parties = some_of([party for party, _ in Counter(duty.party for duty in found.late).most_common()], 4)
    return page.render("month_checklist", steps=found.steps, late=duty_table(found.late), late_parties=parties)


@routes.get("/month/deadlines", EVERY_ROLE, long=True)
def deadlines(page: OnPage, month: str = "") -> Response:
    viewpoint = page.viewpoint
    whole = page.chosen_month(month)
    is_issued = any(invoice.kind != "provisional" for invoice in viewpoint.invoices(page.month))
    fixed = [] if is_issued else [due for due in get_timetable(viewpoint, whole).deadlines if due.about == page.month]
    kinds: dict[str, list[Duty]] = {}
    for duty in (_as_seen_by(viewpoint.party, each) for each in list_duties(viewpoint).duties):
        kinds.setdefault(duty.kind, []).append(duty)
    return page.render("month_deadlines", kinds=kinds, duty_names=DUTIES, fixed=fixed)


def _as_seen_by(party: str, duty: Duty) -> Duty:
    """What is owed to a participant is not for it to do. Talks are for both sides."""
    if party in ("", duty.party) or duty.kind == "talk":
        return duty
    return replace(duty, kind="collect" if duty.kind == "pay" else "await")


@routes.get("/charges", EVERY_ROLE, long=True)
def charges(page: OnPage, span: str, line: str = "", search: str = "") -> Response:
    days = parse_span(span)
    page.chosen_month(f"{days.first:%Y-%m}")
    names = party_names(page.viewpoint)
    rows = [
        (account, name, amount)
        for account, lines in page.viewpoint.charges(days).items()
        for name, amount in lines.items()
        if line in ("", name) and matches(search, (*account, *(names.get(party, "") for party in account)))
    ]
    shown = {"rows": page.leaf(rows), "total": sum(row[-1] for row in rows)}
    return page.render("charges", span=days, line=line, lines=LINES, search=search, **shown)


@routes.get("/download/table", EVERY_ROLE, long=True)
def download_table(page: OnPage, span: str, table: tables.TableName) -> Response:
    return download(tables.table_csv(page.viewpoint, days := parse_span(span), table), f"{table}-{days}.csv", "csv")
