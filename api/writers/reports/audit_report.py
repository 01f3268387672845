"""The report of an audit, or of a bundle's check, for an auditor to sign and file."""

from datetime import datetime
from importlib.metadata import version
from typing import NamedTuple

from api.language.names import name_of
from api.writers.documents.model import Cell, Document, Fact, Lang, Signature, Table
from domain.engines import LATEST
from domain.market_time import MARKET_ZONE, Span
from domain.messages import Message, Term, joined, label
from ledger.auditing.story import Story
from ledger.proofs.report import Audit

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
_METHOD = (
    label("Each event was checked against its SHA-256 hash, and against the one before it in the chain."),
    label("Each document was worked again from the facts at its own position, under its own engine version."),
    label("Every line was compared to the đồng, and every period's figures through the statement's digest."),
)
_OF_A_LEDGER = label("The index was checked against the events, and each published schedule against the rules.")
_OF_A_BUNDLE = label("Each event that the replay reads, or that is dated in the month, had to be in the bundle.")
_OF_A_STORY = label("Each correction was valued by settling with it and without it.")
_NEVER_CHECKED = (
    label("That the recorded facts are true: no meter, bid or contract was compared with its original."),
    label("That the program reads the law rightly. The working papers let a month be re-performed without it."),
    label("That payments on record were made: no bank statement was seen."),
)
_OTHER_MONTHS = label("The documents of other months.")
_NO_STORY = label("Estimates, corrections, deadlines and interpretations. They are listed for one month that passes.")


class Scope(NamedTuple):
    name: str  # of the ledger or the bundle, if it has one
    month: Span | None  # None is every month
    is_bundle: bool


def audit_report(audit: Audit, scope: Scope, story: Story | None, lang: Lang = "vi") -> Document:
    result = _PASSED if audit.passed else _FAILED.filled(count=len(audit.faults))
    now = datetime.now(MARKET_ZONE).replace(tzinfo=None, microsecond=0)
    source = label("Audit bundle") if scope.is_bundle else label("Ledger")
    facts: list[Fact] = [
        (_OF, joined([source, scope.name])),
        (_MONTH, joined([scope.month]) if scope.month else label("Every month that has a document")),
        (_LAST, str(audit.head.position)),
        (_REPLAYED, audit.documents),
        (_ON, now),
        (_RESULT, result),
    ]
    method = [*_METHOD, _OF_A_BUNDLE if scope.is_bundle else _OF_A_LEDGER, *([_OF_A_STORY] if story else [])]
    findings = [_faults(audit), _replayed(audit), _changed(audit), _corrected_rules(audit), _looks(story)]
    program = label("vwem-ledger {version}, engine {engine}", version=version("vwem-ledger"), engine=LATEST.number)
    return Document(
        _TITLE,
        lang,
        heading=label("Scope"),
        facts=facts,
        opening=[_ANCHORED.filled(position=audit.anchored)] if audit.anchored else [],
        tables=[_listed(label("Method"), label("Work done"), method), *findings, _unchecked(audit, scope, story)],
        notices=[note for note in audit.notes if note not in audit.unchecked],
        signatures=[_AUDITOR],
        provenance=[(_HASH, audit.head.hash), (_PROGRAM, program)],
    )


def _listed(title: Message, heading: Message, items: list[Message]) -> Table:
    return Table(title, [label("No."), heading], [(str(number), item) for number, item in enumerate(items, 1)])


def _unchecked(audit: Audit, scope: Scope, story: Story | None) -> Table:
    items = [*audit.unchecked, *(story.unchecked if story else [_NO_STORY])]
    items += [] if audit.anchored else [_UNANCHORED]
    items += [_OTHER_MONTHS] if scope.month else []
    return _listed(label("What was not checked"), label("What"), [*items, *_NEVER_CHECKED])


def _looks(story: Story | None) -> Table:
    rows: list[list[Cell]] = [
        [joined(map(Term, look.grounds), "; "), look.what, str(look.position or ""), look.at_stake]
        for look in (story.looks if story else ())
    ]
    columns = [label("Ground"), label("What"), _POSITION, label("At stake (đồng)")]
    note = label("These are no faults. An empty amount could not be valued.")
    return Table(label("What deserves a look"), columns, rows, note=note)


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
