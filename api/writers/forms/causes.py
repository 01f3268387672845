"""What caused an adjustment: facts that were recorded, and rules that were corrected."""

from collections.abc import Iterator, Sequence

from api.language.names import name_of
from api.writers.documents.model import Row, Table
from api.writers.forms import phrases
from domain.invoices import Cause
from domain.messages import Message, Text, joined, label
from projections.access.cause_words import cause_reason
from projections.statements.invoice_papers import InvoicePapers

_CAUSES = label("What caused the adjustment")
CAUSES_SHEET = label("Causes")
_CAUSE_COLUMNS = (
    label("Ledger positions"),
    label("Reason"),
    label("Facts changed"),
)
_MORE = Message("document.and_more", "and {count} more")
_OF_OTHERS = label("Facts of other parties ({count})")
_UNTRACED = label("Other differences")
_SETTLED = label("The month's settlement replaces the provisional amount")
_RULE = Message("document.corrected_rule", "Corrected rule")


def cause_tables(papers: InvoicePapers, sheet: Text = "") -> Iterator[Table]:
    """Whatever the recorded causes leave over has a row of its own, so that the table reaches the invoice's net."""
    invoice = papers.invoice
    if papers.original is None and not invoice.causes:
        return
    named = papers.cause_facts or [cause.facts for cause in invoice.causes]
    rows = [
        Row([_positions(cause), cause_reason(cause), _facts(cause, facts), cause.amount])
        for cause, facts in zip(invoice.causes, named, strict=True)
    ]
    if rest := invoice.net - sum(cause.amount for cause in invoice.causes):
        was_provisional = papers.earlier and papers.earlier[-1].kind == "provisional"
        rows.append(Row([None, (_SETTLED if was_provisional else _UNTRACED), None, rest]))
    if rows:
        columns = [*_CAUSE_COLUMNS, phrases.in_dong("net")]
        yield Table(_CAUSES, columns, rows, [name_of("total"), None, None, invoice.net], sheet=sheet)


def _positions(cause: Cause) -> str | None:
    if cause.rules:
        return None
    return "-".join(map(str, dict.fromkeys((cause.first_position, cause.last_position))))


def _facts(cause: Cause, named: Sequence[Text]) -> Text:
    if cause.rules:
        return _RULE  # its reason is the rule's sentence and article
    if not cause.facts:
        return _OF_OTHERS.filled(count=cause.fact_count)
    unnamed = cause.fact_count - len(cause.facts)
    return joined([*named, _MORE.filled(count=unnamed) if unnamed > 0 else ""], "; ")
