"""The letter that objects to a statement. It is in Vietnamese, whatever its writer's language."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date

from api.layouts import interpretations, verdict
from api.writers.documents.amount_words import in_words
from api.writers.documents.cells import shown
from api.writers.documents.model import Cell
from api.writers.letters.letter import Letter
from domain.messages import Joined, Message, Text, joined, label
from projections.reconcile import Mismatch, Reconciliation
from projections.reconcile.objection import Objection

MOST_LISTED = 100
_BLANK = "…………"
_OPERATOR = Message("letter.operator", "The System and Market Operator")
_HEADINGS = (
    Message("letter.rank", "No."),
    Message("letter.where", "Day, period and subject"),
    Message("letter.figure", "Figure"),
    Message("letter.theirs", "As stated"),
    Message("letter.ours", "As we work it"),
    Message("letter.stake", "Difference (đồng)"),
)


@dataclass(frozen=True)
class Particulars:
    """What the ledger does not know. Anything left empty is a blank to fill in."""

    today: date
    number: str = ""
    place: str = ""
    addressee: str = ""
    company: str = ""  # as the statement names it


def objection_letter(objection: Objection, given: Particulars) -> Letter:
    found = objection.found
    sender = objection.sender.name if objection.sender else given.company or _BLANK
    unknown = _BLANK if objection.is_about_a_bill else _OPERATOR
    addressee = given.addressee or (objection.addressee.name if objection.addressee else unknown)
    subject = Message("letter.subject", "Re: errors in the statement for {span}", span=_when(found))
    dated = Message(
        "letter.dated", "{place}, {day:%d} / {day:%m} / {day:%Y}", place=given.place or _BLANK, day=given.today
    )
    return Letter(
        title=_vi(Message("letter.title", "Official letter on the statement for {span}", span=_when(found))),
        issuer=_vi(sender).upper(),
        number=_vi(Message("letter.number", "No.: {number}", number=given.number or f"{_BLANK}/{_BLANK}")),
        subject=_vi(subject),
        dated=_vi(dated),
        addressee=_vi(Message("letter.to", "To: {addressee}", addressee=addressee)),
        opening=_all(_opening(objection, sender)),
        headings=_all(_HEADINGS),
        widths_mm=[12, 25, 41, 29, 29, 29],
        text_columns=3,
        rows=[_all(row) for row in _rows(found)],
        closing=_all(_closing(objection, sender)),
        copies=_all(
            [
                Message("letter.copies", "Copies to:"),
                Message("letter.copy_above", "- As above;"),
                Message("letter.copy_filed", "- On file."),
            ]
        ),
        signer=_all(
            [
                Message("letter.signer", "FOR THE COMPANY"),
                Message("letter.sign_here", "(Signature, full name and seal)"),
            ]
        ),
    )


def _vi(cell: Cell) -> str:
    return shown(cell, "vi")


def _all(cells: Iterable[Cell]) -> list[str]:
    return list(map(_vi, cells))


def _when(found: Reconciliation) -> Message:
    if found.span.is_month:
        return Message("letter.month", "the month {span}", span=found.span)
    return Message("letter.days", "the trading day {span}", span=found.span)


def _opening(objection: Objection, sender: str) -> Iterator[Text]:
    found = objection.found
    of_plant = Message("letter.of_plant", "{span} of the plant {plant}", span=_when(found), plant=objection.plant)
    yield Message(
        "letter.checked",
        "{sender} has checked the statement for {span} against its own data and the rules in force, "
        "and reports {count:difference|differences}:",
        sender=sender,
        span=of_plant if objection.plant else _when(found),
        count=len(found.errors or found.mismatches),
    )


def _rows(found: Reconciliation) -> Iterator[list[Cell]]:
    errors = found.errors or found.mismatches
    for rank, row in enumerate(errors[:MOST_LISTED], 1):
        period = Message("letter.period", "period {period}", period=row.period) if row.period else None
        first: list[Cell] = [str(rank), joined([row.day, period, row.subject], ", ")]
        stake = joined(["≈" if row.estimated else "", _vi(row.at_stake)])
        for at, figure in enumerate(row.figures):
            figures: list[Cell] = [
                verdict.figure_heading(figure.column),
                *map(verdict.side, (figure.theirs, figure.ours)),
            ]
            yield ["", "", *figures, ""] if at else [*first, *figures, stake]
        yield [_grounds(row)]
    if rest := errors[MOST_LISTED:]:
        more = Message("letter.more", "{count:,} smaller differences, of {amount:,} đồng in all, are not listed here.")
        yield [more.filled(count=len(rest), amount=sum(row.at_stake for row in rest))]
    yield ["", Message("letter.total", "Total"), "", "", "", found.at_stake]


def _grounds(row: Mismatch) -> Message:
    workings = [figure.working for figure in row.figures if figure.working]
    article = _without_rulebook(row.article)
    return joined(
        [
            Message("letter.working", "Working: {working}.", working=joined(workings, "; ")) if workings else None,
            Message("letter.article", "Under: {article}.", article=article) if article else None,
            Message("letter.place", "See {place}.", place=row.place) if row.place else None,
        ]
    )


def _without_rulebook(article: Text) -> object:
    """The rulebook's name is ours, and means nothing to the addressee."""
    cited = article.values.get("text") if isinstance(article, Message) else None
    return cited.parts[0] if isinstance(cited, Joined) else article


def _closing(objection: Objection, sender: str) -> Iterator[Text]:
    found = objection.found
    if found.at_stake:
        lower = Message(
            "letter.lower", "In all, the statement is {amount:,} đồng lower than our figures ({words}), before VAT."
        )
        higher = Message(
            "letter.higher", "In all, the statement is {amount:,} đồng higher than our figures ({words}), before VAT."
        )
        total = (lower if found.at_stake < 0 else higher).filled(
            amount=objection.amount, words=in_words(objection.amount)
        )
        is_estimated = any(row.estimated for row in found.errors)
        yield joined([total, label("An amount marked ≈ is an estimate.") if is_estimated else None])
    yield Message("letter.rounding", "In the working, R( ) means rounded to a whole number.")
    if found.explanations:
        asked = Message("letter.interpretation", "Please say which interpretation you apply.")
        yield joined([interpretations.explains(found.explanations[0], found), asked])
    yield from filter(None, [deadline(objection)])
    yield Message(
        "letter.request",
        "{sender} asks you to review these figures, correct the statement and answer in writing. Respectfully.",
        sender=sender,
    )


def deadline(objection: Objection) -> Message | None:
    if due := objection.due:
        by_hour = Message("letter.due_hour", "Errors are to be reported before {hour} on {day} ({article}).")
        by_day = Message("letter.due_day", "Errors are to be reported by the end of {day} ({article}).")
        return (by_hour if due.hour else by_day).filled(hour=due.hour, day=due.on, article=objection.due_under)
    if objection.invoice_under:
        within = Message(
            "letter.due_invoice", "A correction may be asked for within a month of the invoice ({article})."
        )
        return within.filled(article=objection.invoice_under)
    return None
