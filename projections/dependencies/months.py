"""The months to adjust: those that have been issued, and for which issuing again would give a document."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from domain.catalogue import TABLES
from domain.errors import DamagedLedger, Refusal, StoreFailure
from domain.event import Event, Recorded
from domain.invoices import Account, InvoiceIssued, MonthIssued
from domain.market_time import ALWAYS, Span
from domain.messages import Message, Text
from projections.dependencies.affected_days import AffectedDays
from projections.dependencies.kinds import changes_figures
from projections.dependencies.timeline import Heading, NotingReader, Questions, Timeline
from projections.differences.lines import LineChange, VatChange
from projections.facts.in_force import Facts
from projections.invoices import Issuing, issued, last_document, month_documents
from projections.settlement.span import Settlement, settle


@dataclass(frozen=True)
class MonthToAdjust:
    """With no line and no VAT, only figures have changed, and the month needs a revised statement."""

    month: Span
    statement: MonthIssued  # the last one
    lines: list[LineChange] = field(default_factory=list)  # what was invoiced, against a fresh settlement
    vat: list[VatChange] = field(default_factory=list)
    obstacle: Text = ""  # why it cannot be issued as the facts stand

    @property
    def net(self) -> int:
        return sum(line.change for line in self.lines)


def last_statements(facts: Facts) -> dict[Span, MonthIssued]:
    latest = {statement.market_days(): statement for statement in issued(facts, MonthIssued, ALWAYS)}
    return dict(sorted(latest.items()))


def months_affected(after: Facts, events: Iterable[Event], months: Iterable[Span]) -> list[Span]:
    """Those of the months that the events can change, by their old dates or their new. `after` holds the events."""
    news = [Heading.of(Recorded(after.position, event, b"")) for event in events]
    affected = AffectedDays(after, news)
    spans = {span for heading in news for span in affected.spans(heading)}
    return [month for month in months if any(map(month.overlaps, spans))]


def is_affected(timeline: Timeline, facts: Facts, month: Span, after: int) -> bool:
    """Whether an event past position `after`, and among these facts, can change the month."""
    windows = AffectedDays(facts, [])
    for kind in filter(changes_figures, TABLES):
        news = list(timeline.headings(kind, windows.dated_within(kind, month), after, facts.position))
        affected = AffectedDays(facts, news)
        if any(month.overlaps(span) for heading in news for span in affected.spans(heading)):
            return True
    return False


def months_to_adjust(timeline: Timeline, facts: Facts, since: int | None = None) -> Iterator[MonthToAdjust]:
    """With `since`, only those that an event past that position reaches."""
    for month, statement in last_statements(facts).items():
        rules_corrected = since is None and statement.engine_version != facts.engine.number
        may_differ = rules_corrected or is_affected(timeline, facts, month, max(since or 0, statement.position))
        if may_differ and (found := _settled_afresh(facts, statement)):
            yield found


def adjustment_notices(after: Facts, events: Sequence[Event]) -> Iterator[Message]:
    """For an import or its dry run. `after` holds the events."""
    statements = last_statements(after)
    affected = months_affected(after, events, statements) if statements else []
    changed = [found for month in affected if (found := _settled_afresh(after, statements[month]))]
    if months := [found.month for found in changed if not found.obstacle]:
        yield Message(
            "import.months_to_adjust",
            "These facts may change months already issued: {months}. Issue them again to adjust them.",
            months=months,
        )
    for found in changed:
        if found.obstacle:
            yield Message(
                "import.month_blocked",
                "With these facts, {month} cannot be issued again. {obstacle}",
                month=found.month,
                obstacle=found.obstacle,
            )


def _settled_afresh(facts: Facts, statement: MonthIssued) -> MonthToAdjust | None:
    month = statement.market_days()
    without_notices = Facts(NotingReader(facts.reader, Questions()), facts.engine)
    try:
        return adjustment_of(facts, settle(without_notices, month, digest=True), statement)
    except (DamagedLedger, StoreFailure):
        raise
    except Refusal as refusal:
        return MonthToAdjust(month, statement, obstacle=refusal.in_brief())


def adjustment_of(facts: Facts, settlement: Settlement, statement: MonthIssued) -> MonthToAdjust | None:
    """It drafts the very documents that issuing would, so the two cannot disagree. It refuses as issuing does."""
    month = settlement.span
    day = (last_document(facts, month) or statement).issued_on
    if not (documents := month_documents(facts, settlement, Issuing(month, day, "", {}))):
        return None
    found = MonthToAdjust(month, statement)
    vat_invoiced: Counter[Account] = Counter()
    for invoice in issued(facts, InvoiceIssued, month):
        vat_invoiced[invoice.account] += invoice.vat
    for draft in (document for document in documents if isinstance(document, InvoiceIssued)):
        for line, change in draft.lines.items():
            fresh = settlement.charges.get(draft.account, {}).get(line, 0)
            found.lines.append(LineChange(draft.account, line, fresh - change, fresh))
        if draft.vat:
            before = vat_invoiced[draft.account]
            found.vat.append(VatChange(draft.account, before, before + draft.vat))
    return found
