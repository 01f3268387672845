"""The report of an audit, or of a bundle's check, for an auditor to sign and file."""

from datetime import datetime
from importlib.metadata import version

from api.language.names import name_of
from api.writers.documents.model import Cell, Document, Fact, Lang, Signature, Table
from domain.engines import LATEST
from domain.market_time import MARKET_ZONE
from domain.messages import Message, label
from ledger.auditing.report import Audit

_TITLE = label("Audit of the settlement ledger")
_OF = label("Of")
_ON = label("Run at")
_RESULT = label("Result")
_PASSED = label("Passed: no fault was found")
_FAILED = label("Failed. Faults found: {count}")
_MONTH = Message("document.month", "Month")
_POSITION = label("Position")
_HASH = label("Head hash")
_LAST = label("Last position")
_PROGRAM = label("Program")
_METHOD = Message(
    "document.each_event_was",
    "Each event was checked against its hash. Each document below was worked again from the facts at its own position "
    "and compared to the đồng. This does not show that the recorded facts are true.",
)
_ANCHORED = Message(
    "document.chain_agrees_with", "The chain agrees with a head held outside it up to position {position}."
)
_UNANCHORED = Message(
    "document.no_head_held",
    "No head held outside vouches for the chain, so one that was rebuilt or cut short is not ruled out.",
)
_FAULTS = label("Faults")
_FOUND = label("Finding")
_REPLAYED = label("Documents replayed")
_REVISION = label("Revision")
_INVOICES = Message("document.invoices", "Invoices")
_PROVISIONAL = label("provisional")
_STATEMENTS = Message("document.published_statements_also", "Published statements also replayed: {count}.")
_AGREES = {True: label("Agrees"), False: label("Differs")}
_CHANGED = label("Months that have changed since they were issued")
_RULES = label("Of which, due to corrected rules")
_RULE = label("Rule")
_ARTICLE = label("Article")
_ENGINE = label("Engine version")
_SINCE = label("Since position")
_LINES = label("Lines changed")
_AUDITOR = Signature(Message("audit_report.auditor", "Auditor"), label("(name and signature)"))


def audit_report(audit: Audit, subject: str, lang: Lang = "vi") -> Document:
    """`subject` names the ledger or the bundle."""
    result = _PASSED if audit.passed else _FAILED.filled(count=len(audit.faults))
    now = datetime.now(MARKET_ZONE).replace(tzinfo=None, microsecond=0)
    facts: list[Fact] = [(_OF, subject), (_ON, now), (_LAST, str(audit.head.position))]
    program = label("vwem-ledger {version}, engine {engine}", version=version("vwem-ledger"), engine=LATEST.number)
    return Document(
        _TITLE,
        lang,
        facts=[*facts, (_RESULT, result)],
        opening=[_METHOD, _ANCHORED.filled(position=audit.anchored) if audit.anchored else _UNANCHORED],
        tables=[_faults(audit), _replayed(audit), _changed(audit), _corrected_rules(audit)],
        notices=audit.notes,
        signatures=[_AUDITOR],
        provenance=[(_HASH, audit.head.hash), (_PROGRAM, program)],
    )


def _faults(audit: Audit) -> Table:
    rows = [(None if fault.position is None else str(fault.position), fault.message) for fault in audit.faults]
    return Table(_FAULTS, [_POSITION, _FOUND], rows)


def _replayed(audit: Audit) -> Table:
    columns = [_MONTH, _REVISION, name_of("issued_on"), _POSITION, _INVOICES]
    rows: list[list[Cell]] = []
    for month, issue in ((replay.month, issue) for replay in audit.months for issue in replay.revisions):
        named: list[Cell] = [
            month,
            str(issue.revision) if issue.revision else _PROVISIONAL,
            issue.issued_on,
            str(issue.position),
        ]
        rows.append([*named, issue.invoices, issue.net, _AGREES[issue.agrees], str(issue.engine_version)])
    note = _STATEMENTS.filled(count=sum(month.statements for month in audit.months))
    return Table(_REPLAYED, [*columns, name_of("net"), _RESULT, _ENGINE], rows, note=note)


def _changed(audit: Audit) -> Table:
    rows = [
        (month.month, str(drift.since), len(drift.lines), drift.net, drift.vat_change, drift.obstacle)
        for month in audit.months
        if (drift := month.drift)
    ]
    columns = [_MONTH, _SINCE, _LINES, name_of("net"), name_of("vat"), _FOUND]
    return Table(_CHANGED, columns, rows)


def _corrected_rules(audit: Audit) -> Table:
    rows = [
        (month.month, share.sentence, share.article, share.net)
        for month in audit.months
        if month.drift
        for share in month.drift.rules
    ]
    return Table(_RULES, [_MONTH, _RULE, _ARTICLE, name_of("net")], rows)
