"""The draft of a year's audit report, in the four parts of Circular 45, Art. 125(1)."""

from dataclasses import replace

from api.writers.documents.model import Document
from api.writers.reports.periodic import table_of
from domain.messages import joined, label
from ledger.oversight.yearly_audit import YearFindings

_FINDINGS = label(
    "This is a draft for the independent auditor. Only a fault in part 3 fails the audit: the other parts are findings."
)


def yearly_audit_report(replays: Document, year: int, findings: YearFindings) -> Document:
    """`replays` is the plain report of the same audit, whose tables become the third part."""
    parts = {
        label("Data"): [*map(table_of, findings.data)],
        label("Steps of calculation"): [*map(table_of, findings.steps)],
        label("Results"): list(replays.tables),
        label("Procedure"): [*map(table_of, findings.procedure)],
    }
    tables = [
        replace(table, title=joined([f"{part}.{number}.", joined([heading, table.title], ": ")]))
        for part, (heading, own) in enumerate(parts.items(), 1)
        for number, table in enumerate(own, 1)
    ]
    title = label("Audit of the market's data and compliance in {year}", year=str(year))
    return replace(replays, title=title, heading="", opening=[_FINDINGS, *replays.opening], tables=tables)
