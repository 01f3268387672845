"""A verdict in words, the same in a terminal, on a page and on paper."""

from datetime import date, datetime
from decimal import Decimal

from api.language.names import COLUMNS, LINES, name_of
from api.layouts.forms import summary
from domain.facts.values import canonical
from domain.messages import Message, Text, joined, label, some_of
from projections.reconcile import Differing, Mismatch, NotUnderstood, Reconciliation
from projections.reconcile.columns import MONEY, is_price

WORKINGS_SHOWN = 5
WORKING = label("Working")
NOT_UNDERSTOOD = label("Not understood")
MISSING = label("For a full check, the ledger lacks")
DIFFERENCE_COLUMNS = (
    label("Subject"),
    COLUMNS["date"],
    COLUMNS["period"],
    label("Starts at"),
    label("At stake (đồng)"),
    label("Theirs / ours"),
)
_FILES = {
    "meter_readings": Message("further.meter_readings", "the meter readings"),
    "prices": Message("further.prices", "the published prices (SMP and CAN)"),
    "contract_quantities": Message("further.contract_quantities", "the contract quantities"),
    "buyer_quantities": Message("further.buyer_quantities", "the quantities published to you"),
    "buyer_charges": Message("further.buyer_charges", "the monthly amounts published to you"),
    "bids": Message("further.bids", "the bids"),
    "price_schedule": Message("further.price_schedule", "the price schedule"),
    "dispatch_orders": Message("further.dispatch_orders", "the dispatch log"),
}
_ONLY_CAN = Message("further.can", "the published capacity price (CAN)")
_NAMES: dict[str, Text] = {
    **{line.column: line.name for line in summary.EVERY_LINE if line.column not in LINES},
    **dict.fromkeys(("energy_or_less_rdu", "spot_total"), COLUMNS["total"]),
    **dict.fromkeys(("deviation_price", "uplift_price"), COLUMNS["price"]),
    "capacity": COLUMNS["capacity_mw"],
    "capacity_price": COLUMNS["can"],
    "start": Message("form.start", "Start"),
    "end": Message("form.end", "End"),
    "planned_start": Message("form.planned_start", "Planned start"),
    "planned_end": Message("form.planned_end", "Planned end"),
}


def figure_name(column: str) -> Text:
    return _NAMES.get(column) or name_of(column)


def figure_heading(column: str) -> Text:
    """With its unit, since a form gives in MWh what we give in kWh."""
    if column in MONEY:
        unit = "đ"
    elif column.endswith("_mw"):
        unit = "MW"
    elif column in ("k", "kpp", "x1", "x2", "capacity") or column.endswith(("start", "end")):
        return figure_name(column)
    else:
        unit = "đ/kWh" if is_price(column) else "kWh"
    return joined([figure_name(column), f"({unit})"])


def side(value: int | Decimal | datetime | None) -> int | Decimal | datetime | None:
    """Without the zeros that a change of unit leaves."""
    return Decimal(canonical(value)) if isinstance(value, Decimal) else value


def verdict(found: Reconciliation) -> Message:
    tally = found.tally
    if found.mismatches:
        differs = Message(
            "verdict.differs", "It does not agree: {count:difference|differences}. Theirs less ours is {amount:,} đồng."
        )
        return differs.filled(count=len(found.errors) or len(found.mismatches), amount=found.at_stake)
    if tally.not_understood:
        unread = Message(
            "verdict.not_understood", "It cannot be said to agree: {count:number was|numbers were} not understood."
        )
        return unread.filled(count=tally.not_understood)
    if not tally.agrees:
        return Message("verdict.nothing", "It cannot be said to agree: nothing could be compared.")
    if tally.on_trust:
        partly = Message(
            "verdict.partly",
            "It agrees as far as it could be checked: {agrees:,} agree, and {on_trust:,} were only taken on trust.",
        )
        return partly.filled(agrees=tally.agrees, on_trust=tally.on_trust)
    return Message("verdict.agrees", "All agree: {count:figure|figures}.", count=tally.agrees)


def counts(found: Reconciliation) -> list[tuple[Text, Text | int]]:
    tally = found.tally
    agrees: Text | int = tally.agrees
    if tally.by_arithmetic:
        of_which = Message(
            "verdict.by_arithmetic", "{count:,}, of which {own:,} only with the file's own other figures"
        )
        agrees = of_which.filled(count=tally.agrees, own=tally.by_arithmetic)
    return [
        (Message("verdict.count_agrees", "Agree"), agrees),
        (Message("verdict.count_differs", "Differ"), tally.differs),
        (label("Taken on trust"), tally.on_trust),
        (NOT_UNDERSTOOD, tally.not_understood),
    ]


def advice(found: Reconciliation) -> Message | None:
    if not found.further_files:
        return None
    table, amount = found.further_files[0]
    further = Message("verdict.further_file", "Add {file} next: it would check the most, {amount:,} đồng.")
    file = _ONLY_CAN if table == "prices" and found.lacks_only_can else _FILES[table]
    return further.filled(file=file, amount=amount)


def both_figures(figure: Differing) -> Message:
    return joined([figure.column, joined(map(_side, (figure.theirs, figure.ours)), " / ")])


def _side(value: int | Decimal | date | None) -> Text | date:
    if value is None:
        return "–"
    return value if isinstance(value, date) else Message("verdict.figure", "{figure:,}", figure=value)


def difference_row(found: Mismatch) -> list[Text | date | int | None]:
    figures = some_of([both_figures(figure) for figure in found.figures], 2)
    period = str(found.period or "")
    return [found.subject, found.day, period, figure_name(found.starts_at), found.at_stake, figures]


def grounds(found: Mismatch) -> Message:
    """Where it stands, how ours is reached, and under which article."""
    workings = (
        joined([figure_name(figure.column), figure.working], ": ") for figure in found.figures if figure.working
    )
    return joined([found.place, *workings, found.article], ". ")


def unread(found: NotUnderstood) -> Message:
    return Message(
        "verdict.unread",
        "{place} ({count:number|numbers}): {why}",
        place=found.place,
        count=found.numbers,
        why=found.why,
    )
